"""Train one user's autoencoder, which happens during enrollment."""

import math
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import torch
from lightning.pytorch.callbacks import ModelCheckpoint
from lightning.pytorch.loggers.logger import DummyLogger
from torch import Tensor, nn
from torch.nn.functional import mse_loss
from torch.utils.data import DataLoader, TensorDataset

from eegdl.datamodules.batch import Batch
from eegdl.errors import InputError
from eegdl.training.callbacks import History
from eegdl.training.lightning_setup import new_trainer, quiet_lightning
from eegdl.training.module import TrainableModule
from eegdl.training.optimization import DEVELOPMENT_LOSS, make_optimizer
from eegdl.training.selection import (
    Callbacks,
    callback_list,
    explained_refusals,
    fresh_callbacks,
    monitored_metrics,
    restore_best,
)

_DEVELOPMENT_FRACTION = 0.25
# In standard deviations of a channel. Without it, a network relies on exact dependencies between
# channels, such as those that cleaning by ICA leaves, and these differ in the next recording.
_NOISE = 0.3


class Optimization:
    """An autoencoder's optimizer, scheduler and callbacks, checked before any long work."""

    def __init__(
        self,
        optimizer: Callable[..., Any] | None,
        scheduler: Callable[..., Any] | None,
        callbacks: Callbacks | None,
    ) -> None:
        self.optimizer, self.scheduler = optimizer, scheduler
        self.callbacks = callback_list(callbacks)
        self.monitored = monitored_metrics(self.callbacks, scheduler)
        if optimizer:
            make_optimizer(optimizer, [torch.zeros(2, 2)], lr=1e-3)
        for name in set(self.monitored) - {DEVELOPMENT_LOSS, "train/loss"}:
            raise InputError(f"An autoencoder does not log {name}.\nWatch {DEVELOPMENT_LOSS}.")


class Reconstruction(TrainableModule):
    """Trains a network to reproduce its input. A masked one gets that input with noise."""

    def __init__(
        self, network: nn.Module, lr: float, optimization: Optimization, is_masked: bool
    ) -> None:
        super().__init__()
        self.network, self.lr, self.is_masked = network, lr, is_masked
        self.optimization, self.scheduler_factory = optimization, optimization.scheduler

    def train_on(self, windows: Tensor, epochs: int, batch_size: int) -> list[dict[str, float]]:
        """Train on ``(n_windows, n_chans, n_times)``, and return each epoch's losses."""
        validates = DEVELOPMENT_LOSS in self.optimization.monitored
        n_held_out = math.ceil(_DEVELOPMENT_FRACTION * len(windows)) if validates else 0
        training, held_out = (
            TensorDataset(part, part.new_zeros(len(part)))
            for part in windows.split([len(windows) - n_held_out, n_held_out])
        )
        history, device = History("Lower model.scorer.detector.lr."), windows.device
        with TemporaryDirectory() as folder, quiet_lightning(), explained_refusals():
            callbacks = fresh_callbacks(self.optimization.callbacks, Path(folder))
            for each in callbacks:
                if isinstance(each, ModelCheckpoint):
                    # These settings may come from a saved model, which must not choose the path.
                    each.dirpath, each.filename = folder, "best"
            trainer = new_trainer(
                callbacks=[history, *callbacks],
                accelerator=device.type,
                devices=[device.index or 0] if device.type == "cuda" else 1,
                max_epochs=epochs,
                limit_val_batches=1.0 if validates else 0,
                # Some callbacks, such as LearningRateMonitor, refuse to run without a logger.
                logger=DummyLogger(),
                log_every_n_steps=1,
            )
            shuffled = DataLoader(training, batch_size, shuffle=True)
            trainer.fit(self, shuffled, DataLoader(held_out, batch_size))
            restore_best(self, callbacks)
        # Free Adam's moments. The trainer is in a reference cycle, so it is collected late.
        trainer.optimizers[0].state.clear()
        return history.epochs

    def loss_terms(self, batch: Batch) -> dict[str, Tensor]:
        inputs = batch.signal
        if self.is_masked and self.training:
            # Drawn on the CPU, where the seed is set for each user.
            inputs = inputs + _NOISE * torch.randn(inputs.shape).to(inputs)
        return {"loss": mse_loss(self.network(inputs), batch.signal)}

    def validation_step(self, batch: list[Tensor]) -> None:
        self._log_terms("development", self.loss_terms(Batch.of(batch)), len(batch[0]))

    def make_optimizer(self, fused: bool = True) -> torch.optim.Optimizer:
        groups: Any = [{"params": [each]} for each in self.parameters()]
        if factory := self.optimization.optimizer:
            optimizer = make_optimizer(factory, groups, lr=self.lr)
        else:
            optimizer = torch.optim.Adam(groups, self.lr, fused=True)
        # Adam moves every weight by about the learning rate. In a layer with 300,000 inputs that
        # changes the output far too much, so each rate is capped at 1 / fan-in.
        for group in () if self.is_masked else optimizer.param_groups:
            group["lr"] = min(group["lr"], 1 / group["params"][0][0].numel())
        return optimizer
