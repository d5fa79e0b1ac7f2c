"""The encoder of ``model=brainprint``: delay features and a projection fitted in closed form."""

from collections.abc import Sequence
from typing import Literal

import torch
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt
from torch import Tensor

from eegdl.networks.delay_features import DelayFeatures, Part
from eegdl.networks.encoder import Encoder, TrainingSet
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.projection import fit_projection, within_scatter


class DelayEncoder(Encoder):
    """Encoder that whitens time-delay embedded log-covariances by their within-subject scatter.

    The features are those of ``DelayFeatures``. `initialize` fits the projection in closed form, as
    within-class covariance normalisation (Hatch 2006). It takes no gradient steps.

    Parameters
    ----------
    top, loading
        As in ``DelayFeatures``.
    n_dims
        Size of the embedding. It is limited to the number of features before the projection.
    state_weight
        Extra weight of the variation between a subject's recordings or visits in the
        within-subject scatter. At 0 it counts the same as the variation within a recording.
    without
        Parts to leave out, for an ablation: those of ``DelayFeatures``, ``"mirror"`` for the
        mirrored background subjects, or ``"between"`` for the weighting of directions.
    prior_weight
        The projection belongs to the tested device. Background cohorts, and the projection of an
        earlier run on other data, only add to its within-subject scatter, with this weight.
        ``None`` takes them to be of the same device: cohorts are pooled, and a projection is kept.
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
        prior_weight: NonNegativeFloat | None = 0.3,
    ) -> None:
        super().__init__()
        self.input_spec, self.state_weight, self.without = input_spec, state_weight, without
        self.prior_weight = prior_weight
        self._earlier: Tensor | None = None
        self.features = DelayFeatures(input_spec, top, loading, without)  # type: ignore[arg-type]
        n_features = len(self.features.mirror)
        self.n_dims = min(n_dims, n_features)
        self.register_buffer("centre", torch.zeros(n_features))
        self.register_buffer("projection", torch.eye(n_features, self.n_dims))

    def forward(self, inputs: Tensor) -> Tensor:
        with torch.autocast(inputs.device.type, enabled=False):
            return (self.features(inputs) - self.centre) @ self.projection

    def keep_as_prior(self) -> None:
        """Let the present projection, which is of other data, only regularize later fits."""
        if self._earlier is None:
            factor = torch.linalg.pinv(self.projection)
            self._earlier = factor.T @ factor

    @torch.no_grad()
    def initialize(self, samples: TrainingSet) -> Tensor:
        """Fit the projection, and return the samples' embeddings."""
        features = every = torch.cat([self.features(batch) for batch in samples.batches()])
        prior, is_local = self._earlier, samples.is_local
        if is_local is not None and not is_local.all():
            if self.prior_weight is None:
                samples = samples._replace(are_enrolled=False)
            else:
                others, samples = _selected(samples, ~is_local), _selected(samples, is_local)
                prior = within_scatter(every[~is_local], others, self.state_weight)
                features = every[is_local]
        if prior is not None:
            prior = (prior * (self.prior_weight or 0) / prior.trace()).to(features)
        # Mirrored heads enlarge a background. A fit to the enrolled people has no use for them.
        mirror = None if samples.are_enrolled or "mirror" in self.without else self.features.mirror
        options = self.n_dims, self.state_weight, mirror, "between" not in self.without, prior
        self.centre, self.projection = fit_projection(features, samples, *options)
        return (every - self.centre) @ self.projection


def _selected(samples: TrainingSet, mask: Tensor) -> TrainingSet:
    return samples._replace(people=samples.people[mask], groups=samples.groups[mask])
