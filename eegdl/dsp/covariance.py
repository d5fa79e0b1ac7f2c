"""Spatial covariance matrices and their log-Euclidean vector representation."""

import math
from typing import Any

import torch
from torch import Tensor

from eegdl.dsp.matrix_roots import median_eigenvalue, precise_log
from eegdl.dsp.windows import tukey_window

# In µV². It keeps the logarithm of a flat window finite.
_FLOOR = 1e-6
_ROUNDING = 1e-5


def tapered_spectrum(signal: Tensor) -> Tensor:
    """One-sided Fourier transform of the centred, Tukey-tapered ``(..., n_times)`` in µV.

    The squared magnitudes of the bins sum to approximately the signal's variance.
    """
    taper = tukey_window(signal.shape[-1], 0.25).to(signal)
    centred = signal - signal.mean(dim=-1, keepdim=True)
    return torch.fft.rfft(centred * taper, norm="forward") * math.sqrt(2)


def covariance(spectrum: Tensor) -> Tensor:
    """``Re(X X^H)`` in µV², from bins ``(..., n_chans, n_freqs)`` of `tapered_spectrum`."""
    parts = torch.view_as_real(spectrum).flatten(-2)
    return parts @ parts.mT


def diagonal_loading(matrices: Tensor, share: float) -> Tensor:
    """Make ``(..., n, n)`` positive definite: ``C + (share * trace(C) / n + 1e-6) I``."""
    mean = matrices.diagonal(dim1=-2, dim2=-1).mean(dim=-1)[..., None, None]
    return matrices + (share * mean + _FLOOR) * torch.eye(matrices.shape[-1]).to(matrices)


def delay_embedded(spectrum: Tensor, frequencies: Tensor, delays: Tensor) -> Tensor:
    """Stack delayed copies of the channels (time-delay embedding), in the Fourier domain.

    Maps complex ``(..., n_chans, n_freqs)`` to ``(..., n_delays * n_chans, n_freqs)``, delay by
    delay. The result's covariance holds the channels' auto- and cross-correlations. ``frequencies``
    are in Hz and ``delays`` in seconds, so a delay means the same at every sampling rate.
    """
    angles = -2 * torch.pi * delays[:, None, None] * frequencies
    shifts = torch.polar(torch.ones_like(angles), angles)
    # ONNX has few complex operators, so the shapes change while the numbers are real pairs.
    copies = torch.view_as_complex(torch.view_as_real(spectrum).unsqueeze(-4)) * shifts
    return torch.view_as_complex(torch.view_as_real(copies).flatten(-4, -3))


def matrix_log(matrices: Tensor, loading: float = 0.0) -> Tensor:
    """Logarithm of covariances ``(..., n, n)``, with a finite gradient at equal eigenvalues.

    ``loading`` times the median eigenvalue is first added to every eigenvalue, which a singular
    matrix needs. Unlike the mean, the median does not grow with a blink or one loose electrode. The
    gradient treats that amount as a constant. A matrix with a non-finite entry gives NaN.
    """
    # Apple's GPUs have no eigh.
    if matrices.is_mps:
        return _MatrixLog.apply(matrices.cpu(), loading).to(matrices.device)
    return _MatrixLog.apply(matrices, loading)


def matrix_log_by_products(matrices: Tensor, loading: float) -> Tensor:
    """`matrix_log` with a positive ``loading``, for ONNX, which has no eigendecomposition."""
    wide, n = matrices.double(), matrices.shape[-1]
    identity = torch.eye(n, dtype=wide.dtype, device=wide.device)
    rounding = _ROUNDING / n * (wide * identity).sum(dim=(-2, -1), keepdim=True)
    shift = rounding + _FLOOR
    load = loading * (median_eigenvalue(wide + shift * identity) - shift).clamp(min=0) + rounding
    return precise_log(wide + load.clamp(min=_FLOOR) * identity, _ROUNDING / n / 2).to(
        matrices.dtype
    )


def distinct_entries(matrices: Tensor) -> Tensor:
    """Map symmetric ``(..., n, n)`` to ``(..., n, n // 2 + 1)``, preserving Euclidean distances.

    Row ``i`` of the result holds the entries ``(i, i)``, ``(i, i + 1)`` and so on, with the column
    taken modulo ``n``. An entry that stands for two of the matrix is weighted by ``sqrt(2)``.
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
