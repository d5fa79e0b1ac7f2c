"""FastICA on a batch of signals at once."""

import torch
from torch import Tensor

# Directions with a smaller share of the largest variance are rounding noise in float32.
_RANK_TOLERANCE = 1e-6


def fast_ica(
    signal: Tensor, n_components: int, max_iter: int = 200, tol: float = 1e-4
) -> tuple[Tensor, Tensor]:
    """Symmetric FastICA with the log-cosh contrast (Hyvärinen 1999), started from the PCA axes.

    ``(batch, n_chans, n_times)`` -> unit-variance sources ``(batch, n_components, n_times)`` and
    their mixing ``(batch, n_chans, n_components)``. ``mixing @ sources`` is the centred signal's
    projection on its leading principal components. Sources beyond the signal's rank are zero.
    """
    n_times = signal.shape[-1]
    centred = signal - signal.mean(dim=-1, keepdim=True)
    variances, axes = torch.linalg.eigh((centred @ centred.mT).double() / n_times)
    variances, axes = variances.flip(-1)[:, :n_components], axes.flip(-1)[..., :n_components]
    is_real = variances > _RANK_TOLERANCE * variances[:, :1]
    deviations = torch.where(is_real, variances, 1.0).sqrt()[:, None]
    axes = axes * is_real[:, None]
    white = (axes / deviations).to(signal.dtype).mT @ centred
    rotation = _find_rotation(white, max_iter, tol)
    return rotation @ white, (axes * deviations).to(signal.dtype) @ rotation.mT


def _find_rotation(white: Tensor, max_iter: int, tol: float) -> Tensor:
    batch, n_components, n_times = white.shape
    rotation = torch.eye(n_components).to(white).repeat(batch, 1, 1)
    moving = torch.arange(batch, device=white.device)
    current = rotation.clone()
    for _ in range(max_iter):
        # tanh(x) = 2 sigmoid(2x) - 1, and torch's sigmoid is several times faster on CPUs.
        contrast = ((2 * current) @ white).sigmoid_().mul_(2).sub_(1)
        slope = 1 - torch.linalg.vector_norm(contrast, dim=-1, keepdim=True).square() / n_times
        left, _, right = torch.linalg.svd(contrast @ white.mT / n_times - slope * current)
        updated = left @ right
        still_moves = (1 - (updated * current).sum(dim=-1).abs()).amax(dim=-1) >= tol
        rotation[moving] = current = updated
        if not still_moves.all():
            moving, current, white = moving[still_moves], current[still_moves], white[still_moves]
            if not len(moving):
                break
    return rotation
