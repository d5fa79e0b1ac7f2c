"""Welch spectra and analytic signals."""

import torch
from torch import Tensor

from eegdl.dsp.filters import Band, band_bins
from eegdl.dsp.windows import require_samples


def welch_coefficients(
    signal: Tensor, sfreq: float, segment: float, band: Band, min_segments: int = 1
) -> Tensor:
    """Fourier coefficients of half-overlapping, centred Hann segments of ``segment`` seconds.

    ``(..., n_times)`` in µV -> complex ``(..., n_segments, n_freqs)``, scaled so that products
    summed over the segments are one-sided densities in µV²/Hz, as ``scipy.signal.csd`` gives.
    """
    length = max(2, round(segment * sfreq))
    hop = length - length // 2
    purpose = f"{min_segments} Welch segment{'s' if min_segments > 1 else ''} of {segment:g} s"
    require_samples(signal, sfreq, length + (min_segments - 1) * hop, purpose)
    segments = signal.unfold(-1, length, hop)
    taper = torch.hann_window(length, dtype=signal.dtype, device=signal.device)
    taper *= (2 / (sfreq * taper.square().sum() * segments.shape[-2])).sqrt()
    coefficients = torch.fft.rfft((segments - segments.mean(dim=-1, keepdim=True)).mul_(taper))
    # 0 Hz and the Nyquist frequency have no negative twin to fold in.
    coefficients[..., 0] *= 0.5**0.5
    if length % 2 == 0:
        coefficients[..., -1] *= 0.5**0.5
    return coefficients[..., band_bins(band, sfreq, length)]


def welch_frequencies(sfreq: float, segment: float, band: Band) -> Tensor:
    """The frequencies in Hz that :func:`welch_coefficients` and :func:`welch_psd` keep."""
    length = max(2, round(segment * sfreq))
    return torch.fft.rfftfreq(length, 1 / sfreq)[band_bins(band, sfreq, length)]


def welch_psd(signal: Tensor, sfreq: float, segment: float, band: Band) -> Tensor:
    """``(..., n_times)`` in µV -> ``(..., n_freqs)`` in µV²/Hz."""
    return squared_magnitude(welch_coefficients(signal, sfreq, segment, band)).sum(dim=-2)


def hilbert_transform(signal: Tensor) -> Tensor:
    """The imaginary part of the analytic signal. The shape is kept."""
    spectrum = torch.fft.rfft(signal).mul_(-1j)
    spectrum[..., 0] = 0
    if signal.shape[-1] % 2 == 0:
        spectrum[..., -1] = 0
    return torch.fft.irfft(spectrum, signal.shape[-1])


def squared_magnitude(values: Tensor) -> Tensor:
    """Faster than ``abs() ** 2``, which takes a root first."""
    return values.real.square().add_(values.imag.square())
