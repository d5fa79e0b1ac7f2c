"""The HOSVD basis matrices of third-order tensors (Esener 2023, eqs. 4 to 8)."""

from collections.abc import Sequence

import torch
from torch import Tensor


def basis_matrices(cubes: Tensor) -> Tensor:
    """The basis matrices of ``(..., n_times, n_bands, n_runs)``, on the last axis, largest first.

    They are defined as ``core x1 U1 x2 U2``, which equals ``cube x3 U3^T``. So only ``U3`` is
    computed, from an ``n_runs`` x ``n_runs`` eigenproblem. This is fastest if runs have the largest
    stride within a cube, and time the smallest.
    """
    slices = cubes.transpose(-1, -3)
    unfolded = slices.flatten(-2)
    factor = torch.linalg.eigh(unfolded @ unfolded.mT).eigenvectors.flip(-1)
    return ((factor * _signs(factor)).mT @ unfolded).view(slices.shape).transpose(-1, -3)


def truncated_basis_matrices(cube: Tensor, ranks: Sequence[int]) -> Tensor:
    """The basis matrices of one cube's HOSVD, keeping ``ranks[k]`` singular vectors in mode ``k``.

    Maps ``(n_times, n_bands, n_runs)`` to ``(n_times, n_bands, ranks[2])``.
    """
    from tensorly.decomposition import tucker
    from tensorly.tenalg import multi_mode_dot

    # Tucker's SVD initialisation, with no iteration after it, is the HOSVD.
    core, factors = tucker(cube.numpy(force=True), list(ranks), init="svd", n_iter_max=0)
    matrices = torch.from_numpy(multi_mode_dot(core, factors[:2], modes=[0, 1]))
    return (matrices * _signs(torch.from_numpy(factors[2]))).to(cube)


def _signs(factor: Tensor) -> Tensor:
    """Signs that make each column's largest entry positive, since the SVD's signs are arbitrary."""
    return factor.gather(-2, factor.abs().argmax(dim=-2, keepdim=True)).sign()
