"""Features based on the length of a signal's curve."""

import math

import torch
from torch import Tensor

from eegdl.dsp.filters import Bands, hamming_bands
from eegdl.errors import InputError
from eegdl.features.feature import FLOOR, Feature


class MeanCurveLength(Feature):
    """Mean curve length of each channel (Yahyaei 2022, eq. 3.1).

    ``MCL = mean(|x[n] - x[n - 1]|)`` in µV, or with ``log`` its natural logarithm. The output is
    ``(..., n_chans, n_bands)``. ``bands=None`` gives one value, of the unfiltered signal.
    """

    def __init__(self, sfreq: float, bands: Bands | None = None, log: bool = False) -> None:
        super().__init__()
        self.sfreq = sfreq
        self.bands = bands
        self.log = log

    def forward(self, signal: Tensor) -> Tensor:
        signals = hamming_bands(signal, self.sfreq, self.bands) if self.bands else signal[None]
        lengths = signals.diff().abs_().mean(dim=-1).movedim(0, -1)
        return (lengths + FLOOR).log() if self.log else lengths


class KatzDimension(Feature):
    """Katz's fractal dimension of each channel (Yahyaei 2022, eq. 3.5).

    ``KFD = log(n) / log(n d / L)``, where ``n`` is the number of steps between samples, ``L`` is
    the length of the curve, and ``d`` is its greatest distance from the first point. Distances
    combine amplitude in µV with time in samples, so the value depends on the signal's unit. The
    output is ``(..., n_chans, 1)``.
    """

    def forward(self, signal: Tensor) -> Tensor:
        n_steps = signal.shape[-1] - 1
        if n_steps < 2:
            raise InputError("KFD needs a window of at least 3 samples.\nRaise input.window.")
        length = signal.diff().square_().add_(1).sqrt_().sum(dim=-1, keepdim=True)
        times = torch.arange(n_steps + 1, dtype=signal.dtype, device=signal.device)
        squared_distances = (signal - signal[..., :1]).square_().add_(times.square())
        diameter = squared_distances.amax(dim=-1, keepdim=True).sqrt()
        return math.log(n_steps) / (n_steps * diameter / length).log().clamp(min=FLOOR)
