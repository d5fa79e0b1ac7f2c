"""Within-class covariance normalisation (Hatch 2006): an encoder's last layer, in closed form."""

from collections.abc import Callable
from typing import NamedTuple

import torch
from torch import Tensor

from eegdl.dsp.projections import group_means, person_means
from eegdl.networks.encoder import TrainingSet
from eegdl.networks.input_spec import InputSpec


class _Regularization(NamedTuple):
    """How strongly the projection is regularised.

    ``ridge`` is the diagonal loading of the within-subject scatter, and ``prior`` is added to the
    between-subject variance of every direction. Both are relative to the mean variance. A direction
    keeps half its power if its ratio of between- to within-subject variance is ``half_power``.
    """

    ridge: float
    prior: float
    half_power: float


# Unseen people may differ along any direction. Enrolled people differ along their own.
_FOR_BACKGROUND = _Regularization(ridge=0.1, prior=1.0, half_power=0.03)
_FOR_ENROLLED = _Regularization(ridge=0.3, prior=0.1, half_power=0.5)


def fit_projection(
    features: Tensor,
    samples: TrainingSet,
    n_dims: int,
    state_weight: float,
    mirror: Tensor | None = None,
    weighs_directions: bool = True,
    prior: Tensor | None = None,
) -> tuple[Tensor, Tensor]:
    """Whiten the variation within a subject. The embedding is ``(features - centre) @ projection``.

    Takes ``features`` ``(n_samples, n_features)`` in the order of ``samples``, and returns
    ``centre`` ``(n_features,)`` and ``projection`` ``(n_features, n_dims)``.

    Parameters
    ----------
    state_weight
        Extra weight of the variation between a subject's recordings.
    mirror
        The permutation that gives a mirrored head's features, to count each subject twice.
    weighs_directions
        Whether directions in which the subjects differ get more weight.
    prior
        A within-subject scatter from elsewhere. Its trace is its weight beside that of ``samples``.
    """
    means = person_means(features, samples.people)
    within = within_scatter(features, samples, state_weight)
    variance = within.diagonal().mean()
    if prior is not None:
        within += prior * within.trace()
    if mirror is not None:
        within = (within + within[mirror][:, mirror]) / 2
        means = torch.cat([means, means[:, mirror]])
    centre = means.mean(dim=0)
    trust = _FOR_ENROLLED if samples.are_enrolled else _FOR_BACKGROUND
    within.diagonal().add_(trust.ridge * variance + 1e-8)
    # With within = L L', the product x inv(L') is white.
    upper = torch.linalg.cholesky_ex(within, upper=True)[0]
    white = torch.linalg.solve_triangular(upper, means - centre, upper=True, left=False)
    axes = _weighted_axes(white.nan_to_num(), n_dims, trust if weighs_directions else None)
    return centre, torch.linalg.solve_triangular(upper, axes, upper=True).contiguous()


def with_mirrored(
    features_of: Callable[[Tensor], Tensor],
    samples: TrainingSet,
    spec: InputSpec,
    mirror: list[int],
) -> tuple[Tensor, TrainingSet]:
    """The samples' features, then those of each background subject's mirror image, as a new one."""
    mirrors = not samples.are_enrolled and mirror != sorted(mirror)
    plain, mirrored = [], []
    for batch in samples.batches():
        plain.append(features_of(batch))
        if mirrors:
            mirrored.append(features_of(spec.from_rows(spec.arrange(batch)[:, :, mirror])))
    if mirrors:
        people, groups = (torch.cat([x, -1 - x]) for x in (samples.people, samples.groups))
        samples = samples._replace(people=people, groups=groups)
    return torch.cat(plain + mirrored), samples


def within_scatter(features: Tensor, samples: TrainingSet, state_weight: float) -> Tensor:
    """``(n_features, n_features)``: the covariance around each subject's mean."""
    residuals = features - group_means(features, samples.people)
    states = person_means(residuals, samples.groups)
    within = residuals.T @ residuals / len(residuals)
    return within.add_(state_weight * states.T @ states / len(states))


def _weighted_axes(means: Tensor, n_dims: int, trust: _Regularization | None) -> Tensor:
    """The directions in which the whitened means differ, then a random sample of the others."""
    n_people, n_features = means.shape
    _, spread, directions = torch.linalg.svd(means / n_people**0.5, full_matrices=False)
    n_known = min(len(spread), n_dims)
    # PCA would drop the weak directions, which separate people as well once they are whitened.
    generator = torch.Generator().manual_seed(0)
    others = torch.randn(n_features, n_dims - n_known, generator=generator).to(means)
    axes = torch.linalg.qr(torch.cat([directions[:n_known].T, others], dim=1))[0]
    # Scale the sampled directions up, to carry the variance of all the remaining ones.
    axes[:, n_known:] *= ((n_features - n_known) / max(1, n_dims - n_known)) ** 0.5
    if trust is None:
        return axes
    between = means.new_full([n_dims], 1e-6)
    between += trust.prior * spread.square().sum() / n_features
    between[:n_known] += spread[:n_known].square()
    return axes * (between / (between + trust.half_power)).sqrt()
