"""How long a signal's trace is."""

import math

import torch
from torch import Tensor

from eegdl.dsp.filters import Bands, hamming_bands
from eegdl.errors import InputError
from eegdl.features.feature import FLOOR, Feature


def mean_curve_length(signal: Tensor) -> Tensor:
    """Mean absolute step between neighbouring samples (Yahyaei 2022, eq. 3.1).

    ``(..., n_times)`` in µV -> ``(...)`` in µV.
    """
    return signal.diff().abs_().mean(dim=-1)


class MeanCurveLength(Feature):
    """One value for each channel, or for each of ``bands`` (Hz); with ``log``, its logarithm."""

    def __init__(self, sfreq: float, bands: Bands | None = None, log: bool = False) -> None:
        super().__init__()
        self.sfreq = sfreq
        self.bands = bands
        self.log = log

    def forward(self, signal: Tensor) -> Tensor:
        signals = hamming_bands(signal, self.sfreq, self.bands) if self.bands else signal[None]
        lengths = mean_curve_length(signals).movedim(0, -1)
        return (lengths + FLOOR).log() if self.log else lengths


class KatzDimension(Feature):
    """Katz's fractal dimension of the trace in µV with a time step of 1 (Yahyaei 2022, eq. 3.5).

    It depends on the unit, since it measures lengths across both axes.
    """

    def forward(self, signal: Tensor) -> Tensor:
        n_steps = signal.shape[-1] - 1
        if n_steps < 2:
            raise InputError("Two samples are too short a window for KFD.\nRaise input.window.")
        length = signal.diff().square_().add_(1).sqrt_().sum(dim=-1, keepdim=True)
        times = torch.arange(n_steps + 1, dtype=signal.dtype, device=signal.device)
        reach = (signal - signal[..., :1]).square_().add_(times.square()).amax(dim=-1, keepdim=True)
        return math.log(n_steps) / (n_steps * reach.sqrt() / length).log().clamp(min=FLOOR)
