"""FastICA for a whole batch of signals. scikit-learn's takes one at a time, on the CPU."""

import torch
from torch import Tensor

# Directions with less than this fraction of the largest variance are float32 rounding noise.
_RANK_TOLERANCE = 1e-6


def fast_ica(
    signal: Tensor, n_components: int, max_iter: int = 200, tol: float = 1e-4
) -> tuple[Tensor, Tensor]:
    """Symmetric FastICA with the log-cosh contrast (Hyvärinen 1999), started from the PCA axes.

    Maps ``(batch, n_chans, n_times)`` to unit-variance sources ``(batch, n_components, n_times)``
    and mixing matrices ``(batch, n_chans, n_components)``. ``mixing @ sources`` is the centred
    signal within its leading principal components. Sources beyond the signal's rank are zero.
    A signal has converged when ``1 - |cos| < tol`` for every unmixing vector and its update.
    """
    n_times = signal.shape[-1]
    centred = signal - signal.mean(dim=-1, keepdim=True)
    variances, axes = torch.linalg.eigh((centred @ centred.mT).double() / n_times)
    variances, axes = variances.flip(-1)[:, :n_components], axes.flip(-1)[..., :n_components]
    is_signal = variances > _RANK_TOLERANCE * variances[:, :1]
    deviations = torch.where(is_signal, variances, 1.0).sqrt()[:, None]
    axes = axes * is_signal[:, None]
    white = (axes / deviations).to(signal.dtype).mT @ centred
    rotation = _find_rotation(white, max_iter, tol)
    return rotation @ white, (axes * deviations).to(signal.dtype) @ rotation.mT


def _find_rotation(white: Tensor, max_iter: int, tol: float) -> Tensor:
    batch, n_components, n_times = white.shape
    rotation = torch.eye(n_components).to(white).repeat(batch, 1, 1)
    active = torch.arange(batch, device=white.device)
    current, minus_one = rotation.clone(), white.new_full((), -1)
    for _ in range(max_iter):
        # tanh(x) = 2 sigmoid(2x) - 1, and torch's sigmoid is several times faster on CPUs.
        contrast = ((2 * current) @ white).sigmoid_()
        torch.add(minus_one, contrast, alpha=2, out=contrast)
        slope = 1 - torch.linalg.vector_norm(contrast, dim=-1, keepdim=True).square() / n_times
        left, _, right = torch.linalg.svd(contrast @ white.mT / n_times - slope * current)
        updated = left @ right
        is_active = (1 - (updated * current).sum(dim=-1).abs()).amax(dim=-1) >= tol
        rotation[active] = current = updated
        if not is_active.all():
            active, current, white = active[is_active], current[is_active], white[is_active]
            if not len(active):
                break
    return rotation
