"""Mahalanobis scoring."""

from typing import Annotated, Literal

import torch
from pydantic import Field
from torch import Tensor

from eegdl.errors import InputError
from eegdl.scoring.scorer import Labelled, MeanScorer, within_person

# Features are float32, so a variance below this fraction of the largest is rounding error.
_RANK_TOLERANCE = 1e-13


class Mahalanobis(MeanScorer):
    """Negative Mahalanobis distance to each person's mean (Yahyaei 2022, section 3.4).

    Directions without variance are dropped, so a singular covariance gives finite scores.

    Parameters
    ----------
    covariance
        The covariance in the PCA space: ``"total"``, the pooled ``"within"``-person covariance, or
        ``"shrunk"``, the within-person covariance with Ledoit-Wolf shrinkage.
    variance
        Fraction of the total variance that the PCA keeps.
    source
        Fit the PCA and the covariance on the enrolled people, or on the background.
    """

    projection: Tensor

    def __init__(
        self,
        covariance: Literal["total", "within", "shrunk"] = "total",
        variance: Annotated[float, Field(gt=0, le=1)] = 1.0,
        source: Literal["enroll", "background"] = "enroll",
    ) -> None:
        super().__init__("projection", "templates")
        self.covariance = covariance
        self.variance = variance
        self.pools_people = source == "enroll"
        self.min_windows = 2 if self.pools_people and covariance != "total" else 1

    def enroll(
        self,
        people: Labelled,
        development: Labelled | None = None,
        background: Labelled | None = None,
    ) -> None:
        source = people if self.pools_people else background
        if source is None or len(source.labels) < 2:
            raise InputError(
                "model.scorer.source=background needs two or more windows of other people.\n"
                "Set some people aside, as in protocol.background_subjects=21-109."
            )
        features = source.features.flatten(1).double()
        centred = features - features.mean(dim=0)
        axes, scatter = _principal_axes(centred)
        n_kept = int((scatter.cumsum(0) < self.variance * scatter.sum()).sum()) + 1
        axes, variances = axes[:, :n_kept], scatter[:n_kept] / (len(features) - 1)
        if self.covariance != "total":
            residuals, dof = within_person(Labelled(centred @ axes, source.labels))
            within = residuals.T @ residuals / dof
            if self.covariance == "shrunk":
                within = _shrunk(within, residuals)
            rotation, variances = _significant_eigenpairs(within)
            axes = axes @ rotation
        self.projection = axes / variances.sqrt()
        self.templates = self._means(people)

    def forward(self, features: Tensor) -> Tensor:
        return self.compare(self.reduce(features))

    def reduce(self, features: Tensor) -> Tensor:
        return features.flatten(1).double() @ self.projection

    def compare(self, reduced: Tensor) -> Tensor:
        return -torch.cdist(reduced, self.templates)

    def _means(self, people: Labelled) -> Tensor:
        return self.reduce(super()._means(people))


def _principal_axes(centred: Tensor) -> tuple[Tensor, Tensor]:
    """Unit axes as columns, and the sum of squares along each, from the smaller Gram matrix."""
    if centred.shape[0] >= centred.shape[1]:
        return _significant_eigenpairs(centred.T @ centred)
    weights, scatter = _significant_eigenpairs(centred @ centred.T)
    return centred.T @ (weights / scatter.sqrt()), scatter


def _significant_eigenpairs(matrix: Tensor) -> tuple[Tensor, Tensor]:
    """Return the eigenvectors and eigenvalues above rounding error, largest first."""
    values, vectors = torch.linalg.eigh(matrix)
    kept = values > _RANK_TOLERANCE * values[-1:].clamp(min=0)
    return vectors[:, kept].flip(1), values[kept].flip(0)


def _shrunk(covariance: Tensor, residuals: Tensor) -> Tensor:
    """Shrink a covariance towards a multiple of the identity (Ledoit and Wolf 2004)."""
    n_samples = len(residuals)
    identity = torch.eye(len(covariance)).to(covariance)
    sample = residuals.T @ residuals / n_samples
    spread = (sample - sample.diagonal().mean() * identity).square().sum()
    noise = (residuals.square().sum(dim=1).square().mean() - sample.square().sum()) / n_samples
    shrinkage = (noise / spread).nan_to_num().clamp(0, 1)
    return torch.lerp(covariance, covariance.diagonal().mean() * identity, shrinkage)
