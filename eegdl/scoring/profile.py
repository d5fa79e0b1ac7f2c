"""Spectral profiles of reconstruction errors, and their distance from a user's enrollment."""

from itertools import pairwise

import torch
from torch import Tensor

from eegdl.dsp.covariance import tapered_spectrum
from eegdl.dsp.spectra import welch_frequencies, welch_psd

_EDGES = (1, 4, 8, 13, 20, 30, 40, 50, 58, 62, 80)
_TOP, _MIN_BINS = 45.0, 8
# Added to each standard deviation of log power, so that a band that barely varied during
# enrollment does not dominate the score.
_MIN_DEVIATION = 0.05


def flattened(signal: Tensor, sfreq: float) -> Tensor:
    """Keep 1 to 45 Hz, and undo the 1/f slope so that slow waves do not dominate a fit.

    ``(..., n_times)`` is also tapered and resampled to about 90 Hz, unless it is too short.
    """
    freqs = torch.fft.rfftfreq(signal.shape[-1], 1 / sfreq)
    freqs = freqs[freqs <= _TOP].to(signal)
    if len(freqs) < _MIN_BINS:
        return signal
    spectrum = tapered_spectrum(signal)[..., : len(freqs)] * (freqs.sqrt() * (freqs >= 1))
    return torch.fft.irfft(spectrum, min(2 * len(freqs), signal.shape[-1]), norm="forward")


def band_profile(signal: Tensor, sfreq: float) -> Tensor:
    """Log power in up to ten bands from 1 to 80 Hz, leaving out those without a frequency bin.

    Maps ``(n, n_chans, n_times)`` to ``(n, n_chans * n_bands)``.
    """
    if signal.shape[-1] < 2:
        return (signal.square() + 1e-12).log().flatten(1)
    segment, full_band = min(1.0, signal.shape[-1] / sfreq), (0, sfreq / 2)
    power = welch_psd(signal, sfreq, segment, full_band)
    freqs = welch_frequencies(sfreq, segment, full_band)
    masks = [(freqs >= low) & (freqs < high) for low, high in pairwise(_EDGES)]
    bands = [power[..., mask].mean(dim=-1) for mask in masks if mask.any()] or [power.mean(dim=-1)]
    return (torch.stack(bands, dim=-1) + 1e-12).log().flatten(1)


def deviation_from(reference: Tensor, profiles: Tensor) -> Tensor:
    """The mean absolute z-score of each row, so that too little power counts like too much."""
    spread = reference.std(dim=0, correction=0) + _MIN_DEVIATION
    return ((profiles - reference.mean(dim=0)) / spread).abs().mean(dim=1)


def held_out_deviations(reference: Tensor, n_blocks: int = 5) -> Tensor:
    """The deviation of each of ``(n, size)``, in order of time, from the rows outside its block."""
    n_blocks = min(n_blocks, len(reference))
    block = torch.arange(len(reference), device=reference.device) * n_blocks // len(reference)
    return torch.cat(
        [deviation_from(reference[block != n], reference[block == n]) for n in range(n_blocks)]
    )
