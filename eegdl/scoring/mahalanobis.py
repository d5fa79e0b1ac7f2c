"""Distance to a person's mean after whitening."""

import torch
from torch import Tensor

from eegdl.scoring.scorer import Labelled, Scorer, person_means

# Features are float32, so directions with a smaller share of the largest variance are rounding.
_RANK_TOLERANCE = 1e-12


class Mahalanobis(Scorer):
    """Minus the Mahalanobis distance under the total covariance (Yahyaei 2022, section 3.4).

    Directions without variance are left out, so a singular covariance gives finite scores.
    """

    projection: Tensor
    templates: Tensor

    def __init__(self) -> None:
        super().__init__("projection", "templates")

    def enroll(
        self,
        people: Labelled,
        development: Labelled | None = None,
        background: Labelled | None = None,
    ) -> None:
        features = people.features.flatten(1).double()
        _, singular, axes = torch.linalg.svd(features - features.mean(dim=0), full_matrices=False)
        variances = singular.square() / (len(features) - 1)
        kept = variances > _RANK_TOLERANCE * variances[0]
        self.projection = axes[kept].T / variances[kept].sqrt()
        self.templates = person_means(features, people.labels) @ self.projection

    def forward(self, features: Tensor) -> Tensor:
        return -torch.cdist(features.flatten(1).double() @ self.projection, self.templates)
