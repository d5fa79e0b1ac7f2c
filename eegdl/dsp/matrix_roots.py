"""Roots and logarithms of covariance matrices, from matrix products alone.

Unlike ``eigh``, these never make the host wait for a GPU, cannot fail to converge, and export to
any format that has a matrix product.
"""

import math

import torch
from torch import Tensor

# Relative to the trace. It bounds the condition number, and with it the number of iterations.
_MIN_EIGENVALUE = 1e-4
_TOLERANCE = 1e-3
_PURIFICATION_STEPS = 48


def loaded_covariance(signal: Tensor, loading: float) -> Tensor:
    """The ``loaded`` covariance of zero-mean ``(..., n, n_times)``."""
    return loaded(signal @ signal.mT / signal.shape[-1], loading)


def loaded(matrices: Tensor, loading: float) -> Tensor:
    """Add diagonal loading to covariances ``(..., n, n)``.

    The load is ``loading`` times the squared mean of the rows' standard deviations. One loud row
    raises that less than it would the mean variance.
    """
    variances = _diagonal(matrices) + 1e-8
    load = loading * variances.sqrt().mean(dim=-1).square() + _MIN_EIGENVALUE * variances.sum(
        dim=-1
    )
    return matrices + load[..., None, None] * _identity(matrices)


def repeated_roots(
    matrices: Tensor, count: int, smallest: float = _MIN_EIGENVALUE, tolerance: float = _TOLERANCE
) -> list[tuple[Tensor, Tensor]]:
    """Take the square root ``count`` times: ``[(C^(1/2), C^(-1/2)), (C^(1/4), C^(-1/4)), ...]``.

    This is the coupled Newton-Schulz iteration (Higham 2008, eq. 6.35), with the scaling of Chen
    and Chow (2014). ``matrices`` are ``(..., n, n)``, as from ``loaded_covariance``. None
    has an eigenvalue below ``smallest`` times its trace.
    """
    identity, roots = _identity(matrices), []
    scale = _diagonal(matrices).sum(dim=-1)[..., None, None]
    root = matrices / scale
    for _ in range(count):
        inverse, scale = None, scale.sqrt()
        # A lower bound of the root's eigenvalues, which each iteration brings closer to 1.
        bound = smallest = math.sqrt(smallest)
        while bound < 1 - tolerance:
            gain = math.sqrt(3 / (1 + bound + bound**2))
            product = root if inverse is None else inverse @ root
            step = torch.add(1.5 * gain * identity, product, alpha=-(gain**3) / 2)
            root, inverse = root @ step, step if inverse is None else step @ inverse
            bound = gain * bound * (3 - (gain * bound) ** 2) / 2
        assert inverse is not None
        roots.append((root * scale, inverse / scale))
    return roots


def approximate_log(matrices: Tensor) -> Tensor:
    """Approximate the matrix logarithm of ``(..., n, n)``, as from ``loaded_covariance``.

    With ``x`` an eigenvalue divided by their mean, ``4 sinh(log(x) / 4)`` replaces ``log(x)``.
    """
    mean = _diagonal(matrices).mean(dim=-1)[..., None, None]
    root, inverse = repeated_roots(matrices / mean, 2)[-1]
    return 2 * (root - inverse) + mean.log() * _identity(matrices)


def precise_log(matrices: Tensor, smallest: float) -> Tensor:
    """The logarithm of float64 matrices with no eigenvalue below ``smallest`` times the trace."""
    # Centre the eigenvalues' range on 1, where the series converges fastest.
    centre = _diagonal(matrices).sum(dim=-1)[..., None, None] * math.sqrt(smallest)
    root, inverse = repeated_roots(matrices / centre, 4, smallest, 1e-6)[-1]
    sinh, identity = (root - inverse) / 2, _identity(matrices)
    square, series = sinh @ sinh, -63 / 2816 * identity
    for coefficient in (35 / 1152, -5 / 112, 3 / 40, -1 / 6, 1):  # Of asinh.
        series = coefficient * identity + square @ series
    return 16 * sinh @ series + centre.log() * identity


def median_eigenvalue(matrices: Tensor) -> Tensor:
    """The lower median ``(..., 1, 1)`` of the eigenvalues of positive definite float64 matrices.

    Each step maps the eigenvalues by ``x^2`` or ``2x - x^2``, whichever steers their sum towards a
    target. All larger ones end at 1 and all smaller ones at 0, and the median stays in between.
    """
    identity, target = _identity(matrices), matrices.shape[-1] // 2 + 0.5

    def total(values: Tensor) -> Tensor:
        return values.sum(dim=(-2, -1), keepdim=True)

    mapped = matrices / total(2 * matrices * identity)
    for _ in range(_PURIFICATION_STEPS):
        undecided = mapped - mapped @ mapped
        mapped = torch.where(total(mapped * identity) > target, -undecided, undecided) + mapped
    return total(matrices * undecided) / total(undecided * identity)


def _diagonal(matrices: Tensor) -> Tensor:
    return matrices.diagonal(dim1=-2, dim2=-1)


def _identity(matrices: Tensor) -> Tensor:
    return torch.eye(matrices.shape[-1], dtype=matrices.dtype, device=matrices.device)
