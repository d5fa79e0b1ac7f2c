"""The base classes of encoders, and the input scalings that they share."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

import torch
from pydantic import PositiveFloat
from torch import Tensor, nn
from torch.nn.functional import batch_norm

from eegdl.networks.input_spec import InputSpec
from eegdl.networks.whitening import SharedWhitening, Whitening
from eegdl.settings.describe import RecordsArguments

Scaling = Literal["whiten", "robust", "percentile", "standardize", "window", "none"] | PositiveFloat

# In µV. It keeps a flat channel finite.
_MIN_DEVIATION = 1e-3


class TrainingSet(NamedTuple):
    """The training samples, as passed to `Encoder.initialize`."""

    # Each call iterates over batches (batch, *input_spec.shape), always in the same order.
    batches: Callable[[], Iterable[Tensor]]
    people: Tensor  # (n_samples,) index of each sample's subject.
    groups: Tensor  # (n_samples,) index of each sample's recording group.
    are_enrolled: bool = False  # Whether these subjects will be enrolled, for lack of a background.
    is_local: Tensor | None = None  # (n_samples,) whether of the tested data, not of background=.


class Encoder(RecordsArguments, nn.Module):
    """Base class of encoders: ``(batch, *input_spec.shape)`` in µV to ``(batch, n_dims)``."""

    n_dims: int
    refits: bool = False  # Whether refit may be called after training, with other subjects.
    # What its weights do not depend on: "channels" and "sfreq". For any channels, it reads a buffer
    # ``positions``, ``(n_chans, 3)``, which a shallow copy for another montage replaces.
    adapts_to: tuple[str, ...] = ()

    def initialize(self, samples: TrainingSet) -> Tensor | None:
        """Fit the closed-form parts before gradient training. The default does nothing.

        Return the samples' embeddings ``(n_samples, n_dims)`` if they are already useful.
        """
        return None

    def refit(self, samples: TrainingSet) -> None:
        """Fit the closed-form parts after training, or instead of it. Default: `initialize`."""
        self.initialize(samples)

    @property
    def trained_part(self) -> "Encoder":
        """The part that an objective trains: everything before any closed-form projection."""
        return self

    def use_scaling(self, scaling: Scaling) -> None:
        """Choose how the input is scaled. By default, an encoder conditions its input itself."""


class ScaledEncoder(Encoder):
    """Base class of encoders whose input is scaled as ``model.scaling`` says.

    - ``"whiten"`` applies ``Whitening``.
    - ``"standardize"`` removes each channel's mean from the window, and divides by the channel's
      standard deviation in the training data.
    - ``"window"`` z-scores each channel of each window.
    - ``"robust"`` does that with the median and the interquartile range.
    - ``"percentile"`` divides each channel of each window by its magnitude's 95th percentile.
    - ``"none"`` passes µV. A number multiplies µV, so ``1e-6`` gives volts.

    For an encoder that takes any channels, all channels share what is fitted.
    """

    def __init__(self, input_spec: InputSpec) -> None:
        super().__init__()
        self.input_spec = input_spec
        self.scaling: Scaling = "standardize"
        self.whitening: Whitening | None = None
        self.register_load_state_dict_pre_hook(_match_scaling)

    def use_scaling(self, scaling: Scaling) -> None:
        """Choose how the input is scaled, unless the weights have been trained with a scaling."""
        counts = (each for name, each in self.named_buffers() if name.endswith("batches_tracked"))
        if not (any(counts) or (self.whitening and self.whitening.is_fitted)):
            self.scaling = scaling
            kind = SharedWhitening if self.adapts_to else Whitening
            self.whitening = kind(self.input_spec) if scaling == "whiten" else None

    def initialize(self, samples: TrainingSet) -> None:
        if self.whitening and not self.whitening.is_fitted:
            self.whitening.fit(map(self.input_spec.rows, samples.batches()))

    def _scaled(self, inputs: Tensor, standardize: Callable[[Tensor], Tensor]) -> Tensor:
        rows = self.input_spec.rows(inputs)
        if self.whitening:
            return self.whitening(rows)
        if self.scaling == "none":
            return rows
        if not isinstance(self.scaling, str):
            return rows * self.scaling
        if self.scaling == "percentile":
            return rows / _quantiles(rows.abs(), 0.95)[0].clamp(min=_MIN_DEVIATION)
        if self.scaling == "robust":
            low, median, high = _quantiles(rows, 0.25, 0.5, 0.75)
            return (rows - median) / (high - low).clamp(min=_MIN_DEVIATION)
        centred = rows - rows.mean(dim=-1, keepdim=True)
        if self.scaling == "window":
            return centred / centred.std(dim=-1, keepdim=True).clamp(min=_MIN_DEVIATION)
        if self.adapts_to:
            return standardize(centred.flatten(0, 1)[:, None]).view_as(centred)
        return standardize(centred)


class InputNorm(nn.BatchNorm1d):
    """Standardise an input with any number of axes by the statistics of all training batches.

    torch's batch norm does that with ``momentum=None``, but waits for the GPU in every step.
    """

    running_mean: Tensor
    running_var: Tensor
    num_batches_tracked: Tensor

    def __init__(self, n_features: int, eps: float = 1e-5) -> None:
        super().__init__(n_features, eps, momentum=None, affine=False)

    def forward(self, inputs: Tensor) -> Tensor:
        if not self.training:
            return batch_norm(inputs, self.running_mean, self.running_var, eps=self.eps)
        mean, var = torch.zeros_like(self.running_mean), torch.zeros_like(self.running_var)
        outputs = batch_norm(inputs, mean, var, training=True, momentum=1.0, eps=self.eps)
        weight = self.num_batches_tracked.add_(1).to(mean.dtype).reciprocal()
        self.running_mean.lerp_(mean, weight)
        self.running_var.lerp_(var, weight)
        return outputs


def _quantiles(rows: Tensor, *shares: float) -> list[Tensor]:
    """Along the last axis. ``torch.quantile`` refuses large batches and half precision."""
    ordered, last = rows.sort(dim=-1).values, rows.shape[-1] - 1
    places = ((int(share * last), share * last % 1) for share in shares)
    return [ordered[..., n, None].lerp(ordered[..., n + 1, None], rest) for n, rest in places]


def _match_scaling(encoder: ScaledEncoder, state: dict[str, Tensor], prefix: str, *_: Any) -> None:
    """Weights that were saved without a whitening were trained on standardized input."""
    has_weights = any(name.startswith(prefix) for name in state)
    if encoder.whitening and has_weights and f"{prefix}whitening.matrix" not in state:
        encoder.scaling, encoder.whitening = "standardize", None
