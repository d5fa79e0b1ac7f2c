"""Log-Euclidean features of the spatial covariance."""

from collections.abc import Sequence

import torch
from pydantic import PositiveFloat
from torch import Tensor

from eegdl.dsp.covariance import (
    covariance,
    diagonal_loading,
    distinct_entries,
    matrix_log,
    tapered_spectrum,
)
from eegdl.dsp.filters import Bands, check_band
from eegdl.errors import InputError
from eegdl.features.feature import Feature


class LogCovariance(Feature):
    """Matrix logarithm of the spatial covariance in each band.

    For a band's covariance ``C``, the feature is ``logm(C + shrinkage * trace(C) / n_chans * I)``.
    Each channel gets the non-redundant part of its row of that symmetric matrix, so the output is
    ``(..., n_chans, n_bands * (n_chans // 2 + 1))``. A band excludes its upper edge, and is cut off
    at the Nyquist frequency.
    """

    def __init__(
        self,
        sfreq: float,
        bands: Bands = ((1, 8), (8, 13), (13, 30), (30, 50)),
        shrinkage: PositiveFloat = 1e-3,
    ) -> None:
        super().__init__()
        self.sfreq = sfreq
        nyquist = sfreq / 2
        self.bands = [(low, min(high, nyquist) if low < nyquist else high) for low, high in bands]
        self.shrinkage = shrinkage
        for band in self.bands:
            check_band(band, sfreq)

    def forward(self, signal: Tensor) -> Tensor:
        return self._logarithms(self.summarize(signal))

    def summarize(self, signal: Tensor) -> Tensor:
        """The covariance in each band, ``(..., n_bands, n_chans, n_chans)`` in µV²."""
        spectrum, n_times = tapered_spectrum(signal), signal.shape[-1]
        frequencies = torch.arange(spectrum.shape[-1]) * self.sfreq / n_times
        matrices = []
        for low, high in self.bands:
            if not (bins := (frequencies >= low) & (frequencies < high)).any():
                raise InputError(
                    f"A window of {n_times / self.sfreq:g} s is too short to resolve "
                    f"{low:g}-{high:g} Hz.\nRaise input.window, or widen the band."
                )
            matrices.append(covariance(spectrum[..., bins]))
        return torch.stack(matrices, dim=-3)

    def of_channels(self, summary: Tensor, rows: Sequence[int], n_chans: int) -> Tensor:
        return self._logarithms(summary[..., rows, :][..., rows])

    def _logarithms(self, matrices: Tensor) -> Tensor:
        entries = distinct_entries(matrix_log(diagonal_loading(matrices, self.shrinkage)))
        return entries.transpose(-3, -2).flatten(-2)
