"""Spatial covariance matrices and their log-Euclidean vector representation."""

import math
from typing import Any

import torch
from torch import Tensor

from eegdl.dsp.windows import tukey_window

# In µV². It keeps the logarithm of a flat window finite.
_FLOOR = 1e-6
_ROUNDING = 1e-5


def tapered_spectrum(signal: Tensor) -> Tensor:
    """One-sided Fourier transform of the centred, Tukey-tapered signal.

    The squared magnitudes of the bins sum to approximately the signal's variance.

    Parameters
    ----------
    signal
        ``(..., n_times)`` in µV.

    Returns
    -------
    Complex ``(..., n_times // 2 + 1)`` in µV.
    """
    taper = tukey_window(signal.shape[-1], 0.25).to(signal)
    centred = signal - signal.mean(dim=-1, keepdim=True)
    return torch.fft.rfft(centred * taper, norm="forward") * math.sqrt(2)


def covariance(spectrum: Tensor) -> Tensor:
    """Covariance between channels, from Fourier coefficients: ``Re(X X^H)``.

    Parameters
    ----------
    spectrum
        Complex ``(..., n_chans, n_freqs)`` in µV: all or some bins of `tapered_spectrum`.

    Returns
    -------
    ``(..., n_chans, n_chans)`` in µV².
    """
    parts = torch.view_as_real(spectrum).flatten(-2)
    return parts @ parts.mT


def diagonal_loading(matrices: Tensor, share: float) -> Tensor:
    """Make covariances positive definite: ``C + (share * trace(C) / n + 1e-6) I``.

    Parameters
    ----------
    matrices
        ``(..., n, n)``, symmetric positive semidefinite.
    share
        Fraction of the mean eigenvalue that is added to every eigenvalue.

    Returns
    -------
    ``(..., n, n)``.
    """
    mean = matrices.diagonal(dim1=-2, dim2=-1).mean(dim=-1)[..., None, None]
    return matrices + (share * mean + _FLOOR) * torch.eye(matrices.shape[-1]).to(matrices)


def delay_embedded(spectrum: Tensor, frequencies: Tensor, delays: Tensor) -> Tensor:
    """Stack delayed copies of the channels (time-delay embedding), in the Fourier domain.

    Their covariance holds the channels' auto- and cross-correlations at the delays' differences.
    A delay need not be a whole number of samples, so it means the same at every sampling rate.

    Parameters
    ----------
    spectrum
        Complex ``(..., n_chans, n_freqs)``.
    frequencies
        ``(n_freqs,)`` in Hz.
    delays
        ``(n_delays,)`` in seconds.

    Returns
    -------
    Complex ``(..., n_delays * n_chans, n_freqs)``, with all channels of the first delay first.
    """
    shifts = torch.exp(-2j * torch.pi * delays[:, None, None] * frequencies)
    return (spectrum.unsqueeze(-3) * shifts).flatten(-3, -2)


def matrix_log(matrices: Tensor, loading: float = 0.0) -> Tensor:
    """Matrix logarithm, with a gradient that stays finite when eigenvalues are equal.

    Parameters
    ----------
    matrices
        ``(..., n, n)``, symmetric positive definite, or semidefinite if ``loading`` is given.
    loading
        Fraction of the median eigenvalue that is first added to every eigenvalue. Unlike the mean,
        the median does not grow with a blink or one loose electrode. The gradient treats the
        amount as a constant.

    Returns
    -------
    ``(..., n, n)``. A matrix with a non-finite entry gives NaN.
    """
    # Apple's GPUs have no eigh.
    if matrices.is_mps:
        return _MatrixLog.apply(matrices.cpu(), loading).to(matrices.device)
    return _MatrixLog.apply(matrices, loading)


def distinct_entries(matrices: Tensor) -> Tensor:
    """Drop the redundant entries of symmetric matrices, preserving Euclidean distances.

    Row ``i`` of the result holds the entries ``(i, i)``, ``(i, i + 1)`` and so on, with the column
    taken modulo ``n``. An entry that stands for two of the matrix is weighted by ``sqrt(2)``.

    Parameters
    ----------
    matrices
        ``(..., n, n)``, symmetric.

    Returns
    -------
    ``(..., n, n // 2 + 1)``.
    """
    n = matrices.shape[-1]
    steps = torch.arange(n // 2 + 1, device=matrices.device)
    rows = torch.arange(n, device=matrices.device)[:, None]
    # Diagonal entries occur once in the matrix. For even n, those at offset n / 2 are kept twice.
    weights = torch.where((steps == 0) | (2 * steps == n), 1.0, math.sqrt(2))
    return matrices[..., rows, (rows + steps) % n] * weights


class _MatrixLog(torch.autograd.Function):
    """Matrix logarithm with the Daleckii-Krein formula as its backward pass.

    The backward pass of ``eigh`` divides by the gaps between eigenvalues. This formula needs only
    the divided differences of the logarithm, which stay bounded.
    """

    @staticmethod
    def forward(context: Any, matrices: Tensor, loading: float) -> Tensor:
        # eigh raises on NaN. Returning NaN instead lets training report that it has diverged.
        is_finite = matrices.isfinite().all(dim=(-2, -1), keepdim=True)
        values, vectors = torch.linalg.eigh(matrices.where(is_finite, 1))
        if loading:
            values = values.clamp(min=0)
            median = values[..., (values.shape[-1] - 1) // 2, None]
            # If most eigenvalues are zero, the second term keeps them above the rounding errors.
            values = values + loading * median + _ROUNDING * values.mean(dim=-1, keepdim=True)
        values = values.clamp(min=_FLOOR)
        context.save_for_backward(values, vectors)
        return ((vectors * values.log()[..., None, :]) @ vectors.mT).where(is_finite, torch.nan)

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, None]:
        values, vectors = context.saved_tensors
        first, second = values[..., :, None], values[..., None, :]
        is_close = (first - second).abs() < 1e-3 * first
        divided_differences = (first / second).log() / (first - second)
        slopes = torch.where(is_close, 2 / (first + second), divided_differences)
        rotated = vectors.mT @ (gradient + gradient.mT) @ vectors / 2
        return vectors @ (slopes * rotated) @ vectors.mT, None
