"""The encoder of ``model=brainprint``: delay features and a projection fitted in closed form."""

from collections.abc import Sequence
from typing import Literal

import torch
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt
from torch import Tensor

from eegdl.networks.delay_features import DelayFeatures, Part
from eegdl.networks.encoder import Encoder, TrainingSet
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.projection import fit_projection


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
        # Mirrored heads enlarge a background. A fit to the enrolled people has no use for them.
        mirror = None if samples.are_enrolled or "mirror" in self.without else self.features.mirror
        self.centre, self.projection = fit_projection(
            features, samples, self.n_dims, self.state_weight, mirror, "between" not in self.without
        )
        return (features - self.centre) @ self.projection
