"""The encoder of ``model=brainprint``: delay features and a projection fitted in closed form."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import torch
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt
from torch import Tensor

from eegdl.dsp.projections import group_means, person_means
from eegdl.networks.delay_features import DelayFeatures, Part
from eegdl.networks.encoders import Encoder, TrainingSet
from eegdl.networks.input_spec import InputSpec


class _Regularization(NamedTuple):
    """How far the projection trusts the training people.

    Attributes
    ----------
    ridge
        Diagonal loading of the within-subject scatter, relative to its mean variance.
    prior
        Between-subject variance that every direction is given, relative to the mean.
    half_power
        The ratio of between- to within-subject variance at which a direction keeps half its power.
    """

    ridge: float
    prior: float
    half_power: float


# Unseen people may differ along any direction. Enrolled people differ along their own.
_FOR_BACKGROUND = _Regularization(ridge=0.1, prior=1.0, half_power=0.03)
_FOR_ENROLLED = _Regularization(ridge=0.3, prior=0.1, half_power=0.5)


class DelayEncoder(Encoder):
    """Encoder that whitens time-delay embedded log-covariances by their within-subject scatter.

    The features are those of ``DelayFeatures``. `initialize` fits the projection in closed form, as
    within-class covariance normalisation (Hatch 2006). Gradient steps adjust only the frequency
    response of each band, so the projection can be fitted again afterwards.

    Parameters
    ----------
    input_spec
        Description of the input samples.
    top
        The highest frequency in Hz. It is limited to 1 Hz below the Nyquist frequency.
    n_dims
        Size of the embedding. It is limited to the number of features before the projection.
    state_weight
        Extra weight of the variation between a subject's recordings or visits in the
        within-subject scatter. At 0 it counts the same as the variation within a recording.
    loading
        Diagonal loading of each covariance, relative to its median eigenvalue.
    without
        Parts to leave out, for an ablation: those of ``DelayFeatures``, ``"mirror"`` for the
        mirrored background subjects, or ``"between"`` for the weighting of directions.
    """

    refits = True
    centre: Tensor
    projection: Tensor

    def __init__(
        self,
        input_spec: InputSpec,
        top: PositiveFloat = 80.0,
        n_dims: PositiveInt = 1536,
        state_weight: NonNegativeFloat = 2.0,
        loading: PositiveFloat = 0.05,
        without: Sequence[Part | Literal["mirror", "between"]] = (),
    ) -> None:
        super().__init__()
        self.input_spec, self.state_weight, self.without = input_spec, state_weight, without
        self.features = DelayFeatures(input_spec, top, loading, without)  # type: ignore[arg-type]
        n_features = len(self.features.mirror)
        self.n_dims = min(n_dims, n_features)
        self.register_buffer("centre", torch.zeros(n_features))
        self.register_buffer("projection", torch.eye(n_features, self.n_dims))

    def forward(self, inputs: Tensor) -> Tensor:
        with torch.autocast(inputs.device.type, enabled=False):
            return (self.features(inputs) - self.centre) @ self.projection

    @torch.no_grad()
    def initialize(self, samples: TrainingSet) -> Tensor:
        """Fit the projection, and return the samples' embeddings."""
        features = torch.cat([self.features(batch) for batch in samples.batches()])
        people, mirror = samples.people, self.features.mirror
        means = person_means(features, people)
        residuals = features - group_means(features, people)
        states = person_means(residuals, samples.groups)
        within = residuals.T @ residuals / len(residuals)
        within += self.state_weight * states.T @ states / len(states)
        # A mirrored subject is a further, plausible person. Enrolled people need no stand-ins.
        if not samples.are_enrolled and "mirror" not in self.without:
            within = (within + within[mirror][:, mirror]) / 2
            means = torch.cat([means, means[:, mirror]])
        self.centre = means.mean(dim=0)
        trust = _FOR_ENROLLED if samples.are_enrolled else _FOR_BACKGROUND
        within.diagonal().add_(trust.ridge * within.diagonal().mean() + 1e-8)
        # With within = L L', the product x inv(L') is white.
        upper = torch.linalg.cholesky_ex(within, upper=True)[0]
        white = torch.linalg.solve_triangular(upper, means - self.centre, upper=True, left=False)
        axes = self._weighted_axes(white.nan_to_num(), trust)
        self.projection = torch.linalg.solve_triangular(upper, axes, upper=True).contiguous()
        return (features - self.centre) @ self.projection

    def _weighted_axes(self, means: Tensor, trust: _Regularization) -> Tensor:
        """The directions in which the whitened means differ, then a random sample of the others."""
        n_people, n_features = means.shape
        _, spread, directions = torch.linalg.svd(means / n_people**0.5, full_matrices=False)
        n_known = min(len(spread), self.n_dims)
        # PCA would drop the weak directions, which separate people as well once they are whitened.
        generator = torch.Generator().manual_seed(0)
        others = torch.randn(n_features, self.n_dims - n_known, generator=generator).to(means)
        axes = torch.linalg.qr(torch.cat([directions[:n_known].T, others], dim=1))[0]
        # The sampled directions stand for all that are left.
        axes[:, n_known:] *= ((n_features - n_known) / max(1, self.n_dims - n_known)) ** 0.5
        if "between" in self.without:
            return axes
        between = means.new_full([self.n_dims], 1e-6)
        between += trust.prior * spread.square().sum() / n_features
        between[:n_known] += spread[:n_known].square()
        return axes * (between / (between + trust.half_power)).sqrt()
