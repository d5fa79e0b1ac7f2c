"""Zero-phase filters, designed with SciPy. Frequencies are in Hz, and bands are ``(low, high)``.

A filter keeps the shape ``(..., n_times)``. A bank of filters gives ``(n_bands, ..., n_times)``.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Literal

import numpy as np
import scipy
import torch
from pydantic import Field
from torch import Tensor

from eegdl.dsp.windows import require_samples
from eegdl.errors import InputError

Band = tuple[float, float]
Bands = Annotated[Sequence[Band], Field(min_length=1)]
Design = Literal["passband", "narrow"]

CHEBYSHEV_TRANSITION = 0.5
KAISER_TRANSITION = 4.5

_MIN_TRANSITION = 0.05
# In dB for one pass. Table 2's 10 dB of attenuation would let the slow rhythms swamp gamma.
_EDGE_LOSS, _ATTENUATION = 1.4, 20
_RINGING_SECONDS = 4


def check_band(band: Band, sfreq: float, margin: float = 0.0) -> None:
    """Raise `InputError` unless the band, with ``margin`` on each side, is within 0 to Nyquist."""
    low, high = band
    if not 0 <= low < high:
        raise InputError(f"Invalid band {low:g}-{high:g} Hz.\nUse [low,high] with 0 <= low < high.")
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


def check_chebyshev_band(band: Band, sfreq: float, design: Design = "passband") -> None:
    """Raise `InputError` unless `chebyshev_bands` has room for this band's transitions."""
    check_band(band, sfreq, CHEBYSHEV_TRANSITION if design == "narrow" else _MIN_TRANSITION)


def chebyshev_sections(band: Band, sfreq: float) -> np.ndarray:
    """Second-order sections ``(n_sections, 6)`` of a Chebyshev II band-pass (Esener 2023, table 2).

    Run forward and backward, it loses under 3 dB at the band's edges, and at least 40 dB from
    0.5 Hz outside them. Near 0 Hz and the Nyquist frequency, the transition is narrower.
    """
    check_chebyshev_band(band, sfreq)
    low, high = band
    below, above = (min(CHEBYSHEV_TRANSITION, room / 2) for room in (low, sfreq / 2 - high))
    stop_edges = [low - below, high + above]
    return scipy.signal.iirdesign(
        list(band), stop_edges, _EDGE_LOSS, _ATTENUATION, ftype="cheby2", output="sos", fs=sfreq
    )


def chebyshev_bands(
    signal: Tensor, sfreq: float, bands: Sequence[Band], design: Design = "passband"
) -> Tensor:
    """Split a signal into bands with Chebyshev II filters, forward and backward (Esener 2023).

    ``"passband"`` uses `chebyshev_sections`. ``"narrow"`` has order 4 and passes much less than
    the band. It is for saved models that were trained with it.
    """
    if design == "narrow":
        return _narrow_bands(signal, sfreq, bands)
    # The orders are high, so applying the response to the spectrum is faster than recursion.
    n_ringing = round(_RINGING_SECONDS * sfreq)
    n_pad = min(n_ringing, signal.shape[-1] - 1)
    n_fft = scipy.fft.next_fast_len(signal.shape[-1] + n_pad + n_ringing, real=True)
    gains = [_zero_phase_gain(tuple(band), sfreq, n_fft) for band in bands]
    # Without its mean, the signal has no large step where its padding ends.
    return _with_gains(signal - signal.mean(dim=-1, keepdim=True), gains, n_pad, n_fft)


@lru_cache(maxsize=64)
def _zero_phase_gain(band: Band, sfreq: float, n_fft: int) -> Tensor:
    angles = 2 * np.pi * np.fft.rfftfreq(n_fft)
    response = scipy.signal.sosfreqz(chebyshev_sections(band, sfreq), angles)[1]
    return torch.from_numpy(np.abs(response) ** 2)


def _with_gains(signal: Tensor, gains: Sequence[Tensor], n_pad: int, n_fft: int) -> Tensor:
    """Multiply the spectrum by each gain, after extending both ends as ``filtfilt`` does."""
    before = 2 * signal[..., :1] - signal[..., 1 : n_pad + 1].flip(-1)
    after = 2 * signal[..., -1:] - signal[..., -n_pad - 1 : -1].flip(-1)
    spectrum = torch.fft.rfft(torch.cat([before, signal, after], dim=-1), n_fft)
    stacked = torch.stack([*gains]).to(signal).view(len(gains), *[1] * (signal.ndim - 1), -1)
    return torch.fft.irfft(spectrum * stacked, n_fft)[..., n_pad : n_pad + signal.shape[-1]]


def _narrow_bands(signal: Tensor, sfreq: float, bands: Sequence[Band]) -> Tensor:
    samples = signal.numpy(force=True)
    filtered = np.empty((len(bands), *samples.shape), samples.dtype)
    for index, (low, high) in enumerate(bands):
        check_band((low, high), sfreq, CHEBYSHEV_TRANSITION)
        stop_edges = [low - CHEBYSHEV_TRANSITION, high + CHEBYSHEV_TRANSITION]
        sections = scipy.signal.cheby2(4, 30, stop_edges, "bandpass", fs=sfreq, output="sos")
        padding = min(round(sfreq), signal.shape[-1] - 1)
        band = scipy.signal.sosfiltfilt(sections, samples, padlen=padding)
        filtered[index] = band
    return torch.from_numpy(filtered).to(signal.device)


def convolve_centred(signal: Tensor, taps: Tensor) -> Tensor:
    """Apply a linear-phase FIR filter with zero padding at both ends, and undo its delay."""
    n_times, delay = signal.shape[-1], (len(taps) - 1) // 2
    n_fft = scipy.fft.next_fast_len(n_times + len(taps) - 1, real=True)
    spectrum = torch.fft.rfft(signal, n_fft) * torch.fft.rfft(taps.to(signal), n_fft)
    return torch.fft.irfft(spectrum, n_fft)[..., delay : delay + n_times]


def kaiser_lowpass(signal: Tensor, sfreq: float, cutoff: float) -> Tensor:
    """Kaiser-window FIR low-pass. Its 60 dB stop band starts 4.5 Hz above ``cutoff``."""
    n_taps, beta = scipy.signal.kaiserord(60, KAISER_TRANSITION / (sfreq / 2))
    mid_transition = cutoff + KAISER_TRANSITION / 2
    taps = scipy.signal.firwin(n_taps | 1, mid_transition, window=("kaiser", beta), fs=sfreq)
    return convolve_centred(signal, torch.from_numpy(taps))


def hamming_taps(band: Band, sfreq: float) -> np.ndarray:
    """Hamming-window FIR band-pass, three cycles of the band's lower edge long, as in EEGLAB."""
    if band[0] <= 0 or band[1] == sfreq / 2:
        raise InputError(
            f"A band-pass filter for {band[0]:g}-{band[1]:g} Hz has no room for its stop bands.\n"
            f"Choose a band above 0 Hz and below the Nyquist frequency, {sfreq / 2:g} Hz."
        )
    check_band(band, sfreq)
    return scipy.signal.firwin(int(3 * sfreq / band[0]) + 1, band, pass_zero=False, fs=sfreq)


def hamming_bands(signal: Tensor, sfreq: float, bands: Sequence[Band]) -> Tensor:
    """Split a signal into bands with `hamming_taps`, forward and backward like ``filtfilt``."""
    filters = [torch.from_numpy(hamming_taps(band, sfreq)) for band in bands]
    n_times, n_pad = signal.shape[-1], max(map(len, filters)) - 1
    require_samples(signal, sfreq, n_pad + 1, f"a band that starts at {min(bands)[0]:g} Hz")
    n_fft = scipy.fft.next_fast_len(n_times + 2 * n_pad, real=True)
    gains = [torch.fft.rfft(taps, n_fft).abs().square() for taps in filters]
    return _with_gains(signal, gains, n_pad, n_fft)


def fft_band(signal: Tensor, sfreq: float, band: Band) -> Tensor:
    """Zero every Fourier coefficient outside the band, whose edges are kept (Fladby 2008)."""
    bins = band_bins(band, sfreq, signal.shape[-1])
    spectrum = torch.fft.rfft(signal)
    spectrum[..., : bins.start] = spectrum[..., bins.stop :] = 0
    return torch.fft.irfft(spectrum, signal.shape[-1])


def band_bins(band: Band, sfreq: float, n_fft: int) -> slice:
    """The bins of an ``rfft`` of ``n_fft`` samples that lie in a band, both edges included."""
    check_band(band, sfreq)
    low, high = (round(edge * n_fft / sfreq, 6) for edge in band)
    bins = slice(math.ceil(low), math.floor(high) + 1)
    if bins.start >= bins.stop:
        raise InputError(
            f"{n_fft / sfreq:g} s of signal is too short to resolve {band[0]:g}-{band[1]:g} Hz.\n"
            "Raise input.window, or widen the band."
        )
    return bins
