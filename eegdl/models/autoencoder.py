"""A one-class detector that scores windows by an autoencoder's reconstruction error."""

from collections.abc import Sequence
from itertools import zip_longest
from statistics import fmean
from typing import Any, Literal

import torch
from pydantic import NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt
from torch import Tensor

from eegdl.models.reconstruction import Optimization, Reconstruction
from eegdl.networks.autoencoders import (
    ConvAutoencoder,
    MaskedConv,
    MaskedMultiChannel,
    MultiChannelAutoencoder,
)
from eegdl.scoring.one_class import Detector
from eegdl.scoring.profile import band_profile, deviation_from, flattened, held_out_deviations
from eegdl.settings.instantiate import Factory
from eegdl.training.schedule import warmup_cosine

_NETWORKS = {"cnn": ConvAutoencoder, "multichannel": MultiChannelAutoencoder}
_MASKED_NETWORKS = {"cnn": MaskedConv, "multichannel": MaskedMultiChannel}
_PIECES_PER_WINDOW = 16
_INFERENCE_BATCH_SIZE = 8


class Autoencoder(Detector):
    """A one-class detector with an autoencoder for one user (after Haga 2020, section 4.5).

    The network trains on the first half of the user's enrollment, and the second half sets the
    threshold. The score is the negated error divided by the user's median error on the second half,
    which makes scores comparable between users.

    Parameters
    ----------
    sfreq
        Sampling frequency in Hz.
    architecture
        ``"cnn"`` or ``"multichannel"``. See ``eegdl.networks.autoencoders``.
    error
        How a window's error is measured. ``"mean"`` is the mean squared residual, as in the thesis.
        ``"profile"`` is how far the residual's power in each channel and band deviates from the
        user's typical values.
    c
        Factor of the part average limit (Haga 2020, eq. 4.2). A higher value accepts more.
    n_latent
        Size of the latent code, without ``masked``.
    epochs
        Training epochs per user.
    batch_size
        Windows per training batch. With ``masked``, windows are first cut into 16 pieces.
    lr
        The learning rate. Without ``masked``, it is capped at 1 / fan-in for each parameter.
    seed
        Seed of the initial weights and the batch order. All users get the same seed.
    optimizer, scheduler
        Factories of a torch optimizer and scheduler. The default is Adam, with a cosine decay
        if ``masked``.
    callbacks
        Lightning callbacks. If they or the scheduler watch ``development/loss``, the last quarter
        of the first half is held out to measure it.
    masked
        Whether each channel is reconstructed from the other channels alone, which makes the network
        learn what is personal. If not, the networks and their training are the thesis's.
    """

    min_windows = 4
    stores_features = False
    shape: Tensor
    moments: Tensor
    usual: Tensor
    median: Tensor
    c: float

    def __init__(
        self,
        sfreq: float,
        architecture: Literal["cnn", "multichannel"],
        error: Literal["mean", "profile"] = "profile",
        c: NonNegativeFloat = 6.0,
        n_latent: PositiveInt = 16,
        epochs: PositiveInt = 8,
        batch_size: PositiveInt = 16,
        lr: PositiveFloat = 1e-3,
        seed: NonNegativeInt = 0,
        optimizer: Factory | None = None,
        scheduler: Factory | None = None,
        callbacks: Any = None,
        masked: bool = True,
    ) -> None:
        super().__init__(c, "shape", "moments", "usual", "median")
        self.sfreq = sfreq
        self.architecture = architecture
        self.error = error
        self.n_latent = n_latent
        self.epochs = epochs
        self.batch_size = batch_size
        self.lr = lr
        self.seed = seed
        self.masked = masked
        scheduler = scheduler or (warmup_cosine if masked else None)
        self.optimization = Optimization(optimizer, scheduler, callbacks)
        self.register_load_state_dict_pre_hook(_rebuild)

    @property
    def losses(self) -> list[float]:
        """The training loss of each epoch."""
        return [epoch["train/loss"] for epoch in self.history]

    def fit(self, features: Tensor) -> None:
        """Train the network and set the threshold on ``(n_windows, n_chans, n_times)``."""
        self.shape = torch.tensor(features.shape[1:])
        training, held_out = self._prepared(features).tensor_split(2)
        deviation = training.std(dim=(0, 2), keepdim=True, correction=0)
        # The lower bound prevents a division by zero for a flat channel.
        deviation = deviation.clamp(min=0.01 * deviation.mean() + 1e-6)
        self.moments = torch.cat([training.mean(dim=(0, 2), keepdim=True), deviation])
        self.history = self._train(self._standardize(training))
        self.to(features.device)
        residuals = self._residuals(held_out)
        unexplained = residuals.square().sum() / self._standardize(held_out).square().sum()
        self.explained = 1 - float(unexplained.nan_to_num(1, 1))
        errors = self._errors(residuals)
        if self.error == "profile":
            self.usual, errors = errors, held_out_deviations(errors)
        self.median = errors.quantile(0.5).clamp(min=1e-3)
        self._set_limit(-errors / self.median, self.c, min_step=0.01)

    def forward(self, features: Tensor) -> Tensor:
        """Score windows: ``(n_windows, n_chans, n_times)`` -> ``(n_windows,)``."""
        errors = self._errors(self._residuals(self._prepared(features)))
        if self.error == "profile":
            errors = deviation_from(self.usual, errors)
        return -errors / self.median

    @staticmethod
    def diagnostics(detectors: Sequence[Any]) -> dict[str, Any]:
        """Mean loss per epoch and held-out explained variance over users. Empty once loaded."""
        if not (trained := [each for each in detectors if hasattr(each, "history")]):
            return {}
        # With early stopping, later epochs have fewer users.
        epochs = [[*filter(None, each)] for each in zip_longest(*(d.history for d in trained))]
        return {
            "history": [
                {n: fmean(user[n] for user in epoch) for n in epoch[0]} for epoch in epochs
            ],
            "explained": fmean(each.explained for each in trained),
        }

    def _build(self, shape: Tensor) -> None:
        n_chans, n_times = shape.tolist()
        if self.masked:
            self.network = _MASKED_NETWORKS[self.architecture](n_chans)
        else:
            self.network = _NETWORKS[self.architecture](n_chans, n_times, self.n_latent)

    def _prepared(self, features: Tensor) -> Tensor:
        return flattened(features, self.sfreq) if self.masked else features

    def _train(self, windows: Tensor) -> list[dict[str, float]]:
        # Reseeding for each user makes the network independent of who else is enrolled.
        with torch.random.fork_rng(devices=[]), torch.enable_grad():
            torch.default_generator.manual_seed(self.seed)
            self._build(self.shape)
            task = Reconstruction(self.network, self.lr, self.optimization, self.masked)
            if self.masked:
                # A few dozen windows would give too few steps.
                length = max(1, windows.shape[-1] // _PIECES_PER_WINDOW)
                windows = windows.unfold(-1, length, length).transpose(1, 2).flatten(0, 1)
            history = task.train_on(windows, self.epochs, self.batch_size)
        self.network.requires_grad_(False).zero_grad()
        return history

    def _standardize(self, features: Tensor) -> Tensor:
        return (features - self.moments[0]) / self.moments[1]

    def _residuals(self, features: Tensor) -> Tensor:
        chunks = self._standardize(features).split(_INFERENCE_BATCH_SIZE)
        return torch.cat([self.network(chunk) - chunk for chunk in chunks])

    def _errors(self, residuals: Tensor) -> Tensor:
        if self.error == "profile":
            sfreq = (
                self.sfreq * residuals.shape[-1] / int(self.shape[1]) if self.masked else self.sfreq
            )
            return band_profile(residuals, sfreq).double()
        return residuals.square().mean(dim=(1, 2)).double()


def _rebuild(module: Autoencoder, state: dict[str, Tensor], prefix: str, *_: Any) -> None:
    """Build the network for the saved input shape, so that its weights can be loaded."""
    module._build(state[f"{prefix}shape"])
    module.network.requires_grad_(False)
