"""Zero-phase filters. SciPy designs them; frequencies are in Hz."""

import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np
import torch
from pydantic import Field
from scipy import signal as scipy_signal
from scipy.fft import next_fast_len
from torch import Tensor

from eegdl.dsp.windows import require_samples
from eegdl.errors import InputError

Band = tuple[float, float]
Bands = Annotated[Sequence[Band], Field(min_length=1)]

CHEBYSHEV_TRANSITION = 0.5
KAISER_TRANSITION = 4.5


def check_band(band: Band, sfreq: float, margin: float = 0.0) -> None:
    """Refuse a band that, widened by ``margin`` on each side, leaves 0 Hz to Nyquist."""
    low, high = band
    if not 0 <= low < high:
        raise InputError(f"{low:g}-{high:g} Hz is no band. Give [low,high] with 0 <= low < high.")
    if high + margin > sfreq / 2 or (margin and high + margin == sfreq / 2):
        raise InputError(
            f"The band {low:g}-{high:g} Hz does not fit below the Nyquist frequency, "
            f"{sfreq / 2:g} Hz at a sampling rate of {sfreq:g} Hz.\n"
            f"Choose a band that ends below {sfreq / 2 - margin:g} Hz."
        )
    if margin and low <= margin:
        raise InputError(
            f"The band {low:g}-{high:g} Hz leaves no room for the filter's lower stop band.\n"
            f"Choose a band that starts above {margin:g} Hz."
        )


def chebyshev_bands(signal: Tensor, sfreq: float, bands: Sequence[Band]) -> Tensor:
    """Split into bands with order-4 Chebyshev II filters, run forward and backward (Esener 2023).

    Each pass attenuates by 30 dB from 0.5 Hz outside the band. Recursive filters run on the CPU.
    ``(..., n_times)`` -> ``(n_bands, ..., n_times)``.
    """
    samples = signal.numpy(force=True)
    filtered = signal.new_empty(len(bands), *signal.shape)
    for index, (low, high) in enumerate(bands):
        check_band((low, high), sfreq, CHEBYSHEV_TRANSITION)
        stop_edges = [low - CHEBYSHEV_TRANSITION, high + CHEBYSHEV_TRANSITION]
        sections = scipy_signal.cheby2(4, 30, stop_edges, "bandpass", fs=sfreq, output="sos")
        padding = min(round(sfreq), signal.shape[-1] - 1)
        band = scipy_signal.sosfiltfilt(sections, samples, padlen=padding)
        filtered[index] = torch.from_numpy(band.copy())
    return filtered


def convolve_centred(signal: Tensor, taps: Tensor) -> Tensor:
    """FIR filter with zeros beyond both ends and its delay removed. The shape is kept."""
    n_times, delay = signal.shape[-1], (len(taps) - 1) // 2
    n_fft = next_fast_len(n_times + len(taps) - 1, real=True)
    spectrum = torch.fft.rfft(signal, n_fft) * torch.fft.rfft(taps.to(signal), n_fft)
    return torch.fft.irfft(spectrum, n_fft)[..., delay : delay + n_times]


def kaiser_lowpass(signal: Tensor, sfreq: float, cutoff: float) -> Tensor:
    """Pass up to ``cutoff`` and attenuate by 60 dB from 4.5 Hz above it. The shape is kept."""
    n_taps, beta = scipy_signal.kaiserord(60, KAISER_TRANSITION / (sfreq / 2))
    taps = scipy_signal.firwin(
        n_taps | 1, cutoff + KAISER_TRANSITION / 2, window=("kaiser", beta), fs=sfreq
    )
    return convolve_centred(signal, torch.from_numpy(taps))


def hamming_taps(band: Band, sfreq: float) -> np.ndarray:
    """A band-pass FIR filter that spans three cycles of the lower edge, as EEGLAB's does."""
    if band[0] <= 0 or band[1] == sfreq / 2:
        raise InputError(
            f"A band-pass filter for {band[0]:g}-{band[1]:g} Hz has no room for its stop bands.\n"
            f"Choose a band above 0 Hz and below the Nyquist frequency, {sfreq / 2:g} Hz."
        )
    check_band(band, sfreq)
    return scipy_signal.firwin(int(3 * sfreq / band[0]) + 1, band, pass_zero=False, fs=sfreq)


def hamming_bands(signal: Tensor, sfreq: float, bands: Sequence[Band]) -> Tensor:
    """Split into bands with :func:`hamming_taps`, run forward and backward as ``filtfilt`` does.

    ``(..., n_times)`` -> ``(n_bands, ..., n_times)``.
    """
    filters = [torch.from_numpy(hamming_taps(band, sfreq)) for band in bands]
    n_times, reach = signal.shape[-1], max(map(len, filters)) - 1
    require_samples(signal, sfreq, reach + 1, f"a band that starts at {min(bands)[0]:g} Hz")
    before = 2 * signal[..., :1] - signal[..., 1 : reach + 1].flip(-1)
    after = 2 * signal[..., -1:] - signal[..., -reach - 1 : -1].flip(-1)
    n_fft = next_fast_len(n_times + 2 * reach, real=True)
    spectrum = torch.fft.rfft(torch.cat([before, signal, after], dim=-1), n_fft)
    gains = torch.stack([torch.fft.rfft(taps, n_fft).abs().square() for taps in filters])
    gains = gains.to(signal).view(len(bands), *[1] * (signal.ndim - 1), -1)
    return torch.fft.irfft(spectrum * gains, n_fft)[..., reach : reach + n_times]


def fft_band(signal: Tensor, sfreq: float, band: Band) -> Tensor:
    """Zero every Fourier coefficient outside the band (Fladby 2008). The shape is kept."""
    bins = band_bins(band, sfreq, signal.shape[-1])
    spectrum = torch.fft.rfft(signal)
    spectrum[..., : bins.start] = spectrum[..., bins.stop :] = 0
    return torch.fft.irfft(spectrum, signal.shape[-1])


def band_bins(band: Band, sfreq: float, n_fft: int) -> slice:
    """The bins of an ``n_fft``-point transform that lie in the band, both edges included."""
    check_band(band, sfreq)
    low, high = (round(edge * n_fft / sfreq, 6) for edge in band)
    bins = slice(math.ceil(low), math.floor(high) + 1)
    if bins.start >= bins.stop:
        raise InputError(
            f"{n_fft / sfreq:g} s of signal is too short to resolve {band[0]:g}-{band[1]:g} Hz.\n"
            "Raise input.window, or widen the band."
        )
    return bins
