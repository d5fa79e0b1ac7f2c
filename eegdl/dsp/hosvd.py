"""The HOSVD basis matrices of third-order tensors (Esener 2023, eqs. 4 to 8)."""

from collections.abc import Sequence

import torch
from torch import Tensor


def basis_matrices(cubes: Tensor) -> Tensor:
    """All basis matrices, by falling norm. ``(..., n_times, n_bands, n_runs)`` -> the same shape.

    Multiplying the core by the first two factors undoes those factors, so the basis matrices are
    the tensor times its mode-3 factor, and an ``n_runs`` x ``n_runs`` eigenproblem gives them.
    Fastest where runs are the slowest axis of a cube in memory, and time the fastest.
    """
    slices = cubes.transpose(-1, -3)
    unfolded = slices.flatten(-2)
    factor = torch.linalg.eigh(unfolded @ unfolded.mT).eigenvectors.flip(-1)
    return ((factor * _signs(factor)).mT @ unfolded).view(slices.shape).transpose(-1, -3)


def truncated_basis_matrices(cube: Tensor, ranks: Sequence[int]) -> Tensor:
    """The basis matrices of one tensor's HOSVD, truncated to ``ranks``, through TensorLy.

    ``(n_times, n_bands, n_runs)`` -> ``(n_times, n_bands, ranks[2])``.
    """
    from tensorly.decomposition import tucker
    from tensorly.tenalg import multi_mode_dot

    # Tucker's SVD initialisation, with no iteration after it, is the HOSVD.
    core, factors = tucker(cube.numpy(force=True), list(ranks), init="svd", n_iter_max=0)
    matrices = torch.from_numpy(multi_mode_dot(core, factors[:2], modes=[0, 1]))
    return (matrices * _signs(torch.from_numpy(factors[2]))).to(cube)


def _signs(factor: Tensor) -> Tensor:
    """Singular vectors have no sign of their own: make each column's largest entry positive."""
    return factor.gather(-2, factor.abs().argmax(dim=-2, keepdim=True)).sign()
