"""Welch spectra and analytic signals.

Signals are ``(..., n_times)`` in µV. ``segment`` is the length of a Welch segment in seconds, and
``band`` is ``(low, high)`` of the frequencies to keep in Hz, both edges included.
"""

import torch
from torch import Tensor

from eegdl.dsp.filters import Band, band_bins
from eegdl.dsp.windows import require_samples


def welch_coefficients(
    signal: Tensor, sfreq: float, segment: float, band: Band, min_segments: int = 1
) -> Tensor:
    """Fourier coefficients ``(..., n_segments, n_freqs)`` of half-overlapping Hann segments.

    Each segment's mean is removed. Products of coefficients, summed over the segments, are
    one-sided spectral densities in µV²/Hz, as in ``scipy.signal.csd``.
    """
    length = max(2, round(segment * sfreq))
    hop = length - length // 2
    purpose = f"{min_segments} Welch segment{'s' if min_segments > 1 else ''} of {segment:g} s"
    require_samples(signal, sfreq, length + (min_segments - 1) * hop, purpose)
    segments = signal.unfold(-1, length, hop)
    taper = torch.hann_window(length, dtype=signal.dtype, device=signal.device)
    taper *= (2 / (sfreq * taper.square().sum() * segments.shape[-2])).sqrt()
    coefficients = torch.fft.rfft((segments - segments.mean(dim=-1, keepdim=True)).mul_(taper))
    # A one-sided density doubles every bin except those at 0 Hz and the Nyquist frequency.
    coefficients[..., 0] *= 0.5**0.5
    if length % 2 == 0:
        coefficients[..., -1] *= 0.5**0.5
    return coefficients[..., band_bins(band, sfreq, length)]


def welch_frequencies(sfreq: float, segment: float, band: Band) -> Tensor:
    """The frequencies of `welch_coefficients` and `welch_psd`, ``(n_freqs,)`` in Hz."""
    length = max(2, round(segment * sfreq))
    return torch.fft.rfftfreq(length, 1 / sfreq)[band_bins(band, sfreq, length)]


def welch_psd(signal: Tensor, sfreq: float, segment: float, band: Band) -> Tensor:
    """One-sided power spectral density by Welch's method, ``(..., n_freqs)`` in µV²/Hz."""
    return squared_magnitude(welch_coefficients(signal, sfreq, segment, band)).sum(dim=-2)


def hilbert_transform(signal: Tensor) -> Tensor:
    """The imaginary part of the analytic signal."""
    spectrum = torch.fft.rfft(signal).mul_(-1j)
    spectrum[..., 0] = 0
    if signal.shape[-1] % 2 == 0:
        spectrum[..., -1] = 0
    return torch.fft.irfft(spectrum, signal.shape[-1])


def squared_magnitude(values: Tensor) -> Tensor:
    """``|z|^2``. It is faster than ``abs() ** 2``, which takes a square root."""
    return values.real.square().add_(values.imag.square())


def real_signal(spectrum: Tensor, n_times: int) -> Tensor:
    """``irfft`` of any spectrum, with the CPU's result on every device.

    The CPU ignores the imaginary part of the first and the Nyquist bin, and cuFFT need not
    (pytorch#154496). Cutting a spectrum short, to resample, leaves a complex Nyquist bin.
    """
    parts = torch.view_as_real(spectrum)[..., : n_times // 2 + 1, :]
    bins = torch.arange(parts.shape[-2], device=parts.device)
    is_complex = 2 * bins % n_times != 0
    is_kept = torch.stack([torch.ones_like(is_complex), is_complex], dim=1)
    return torch.fft.irfft(torch.view_as_complex(parts * is_kept), n_times)
