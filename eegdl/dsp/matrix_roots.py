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


def repeated_roots(matrices: Tensor, count: int) -> list[tuple[Tensor, Tensor]]:
    """Take the square root ``count`` times: ``[(C^(1/2), C^(-1/2)), (C^(1/4), C^(-1/4)), ...]``.

    This is the coupled Newton-Schulz iteration (Higham 2008, eq. 6.35), with the scaling of Chen
    and Chow (2014). ``matrices`` are ``(..., n, n)``, as from ``loaded_covariance``.
    """
    identity, roots, smallest = _identity(matrices), [], _MIN_EIGENVALUE
    scale = _diagonal(matrices).sum(dim=-1)[..., None, None]
    root = matrices / scale
    for _ in range(count):
        inverse, scale = None, scale.sqrt()
        # A lower bound of the root's eigenvalues, which each iteration brings closer to 1.
        bound = smallest = math.sqrt(smallest)
        while bound < 1 - _TOLERANCE:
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


def _diagonal(matrices: Tensor) -> Tensor:
    return matrices.diagonal(dim1=-2, dim2=-1)


def _identity(matrices: Tensor) -> Tensor:
    return torch.eye(matrices.shape[-1], dtype=matrices.dtype, device=matrices.device)
