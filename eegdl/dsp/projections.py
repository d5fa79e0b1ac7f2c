"""Building blocks of closed-form linear projections: PCA, class means and whitening."""

import torch
from torch import Tensor

_OVERSAMPLING = 20
_POWER_ITERATIONS = 2
# A covariance estimated from fewer samples per dimension than this is mostly noise.
_SAMPLES_PER_DIMENSION = 3


def leading_axes(centred: Tensor, max_axes: int) -> Tensor:
    """Orthonormal principal axes ``(n_values, n_axes)`` of zero-mean ``(n_samples, n_values)``.

    They come from a randomised SVD with a fixed seed. ``n_axes`` is at most ``n_samples / 3``.
    """
    n_kept = max(1, min(max_axes, centred.shape[1], len(centred) // _SAMPLES_PER_DIMENSION))
    devices = [centred.device] if centred.is_cuda else []
    with torch.random.fork_rng(devices=devices):
        torch.manual_seed(0)
        rank = min(n_kept + _OVERSAMPLING, *centred.shape)
        return torch.svd_lowrank(centred, rank, _POWER_ITERATIONS)[2][:, :n_kept]


def person_means(features: Tensor, labels: Tensor) -> Tensor:
    """Average the rows of each label: ``(n_labels, ...)``, in ascending order of the labels."""
    _, person, counts = labels.unique(return_inverse=True, return_counts=True)
    sums = features.new_zeros(len(counts), *features.shape[1:]).index_add_(0, person, features)
    return sums / counts.view(-1, *[1] * (features.ndim - 1))


def group_means(values: Tensor, groups: Tensor) -> Tensor:
    """Replace each row of ``(n_samples, ...)`` by the mean of its group."""
    return person_means(values, groups)[groups.unique(return_inverse=True)[1]]


def scatter(deviations: Tensor) -> Tensor:
    """``X^T X / n_samples`` in float64, for centred ``(n_samples, n_values)``."""
    return deviations.double().T @ deviations.double() / len(deviations)


def whitener(covariance: Tensor, ridge: float) -> Tensor:
    """A matrix ``W`` that gives ``x @ W`` about unit covariance, from the covariance of ``x``.

    ``ridge`` times the mean eigenvalue is first added to every eigenvalue.
    """
    values, vectors = torch.linalg.eigh(covariance)
    if not values.mean() > 0:
        return vectors
    return vectors / (values.clamp(min=0) + ridge * values.mean()).sqrt()
