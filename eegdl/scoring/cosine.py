"""Cosine scoring."""

from pydantic import PositiveFloat, PositiveInt
from torch import Tensor
from torch.nn.functional import normalize

from eegdl.dsp.projections import group_means, leading_axes, person_means, scatter, whitener
from eegdl.scoring.scorer import Labelled, MeanScorer
from eegdl.scoring.templates import Template


class Cosine(MeanScorer):
    """Cosine similarity to each person's mean, with optional whitening.

    Parameters
    ----------
    whiten
        Reduce the features by PCA, then whiten them by the within-person covariance. Both are
        fitted on the background or, if there is none, on the enrolled people.
    n_dims
        Maximum number of principal components to keep.
    ridge
        Diagonal loading of the within-person covariance, relative to its mean variance.
    weighted
        Weight each window by its `quality`, in templates and in probes of several windows.
    float32
        Store and compare the templates in single precision, which halves the time and memory.
    """

    centre: Tensor
    projection: Tensor

    def __init__(
        self,
        whiten: bool = True,
        n_dims: PositiveInt = 400,
        ridge: PositiveFloat = 0.01,
        weighted: bool = False,
        float32: bool = False,
    ) -> None:
        super().__init__("centre", "projection", "templates")
        self.whiten = self.pools_people = whiten
        self.n_dims = n_dims
        self.ridge = ridge
        self.weighted, self.float32 = weighted, float32
        self._fitted_on: object = None

    def enroll(
        self,
        people: Labelled,
        development: Labelled | None = None,
        background: Labelled | None = None,
    ) -> None:
        if self.whiten:
            self._fit(background if background and len(background.labels) else people)
        self.templates = self._means(people)

    def forward(self, features: Tensor) -> Tensor:
        return self.compare(self.reduce(features))

    def reduce(self, features: Tensor) -> Tensor:
        return normalize(self._projected(features))

    def compare(self, reduced: Tensor) -> Tensor:
        return reduced @ self.templates.mT

    def quality(self, features: Tensor) -> Tensor | None:
        """The inverse norm of each whitened window, which an artifact makes small."""
        return 1 / self._projected(features).norm(dim=1).clamp(min=1e-6) if self.weighted else None

    def merged_template(self, first: Template, second: Template, share: float) -> Template | None:
        return {"mean": normalize(first["mean"].lerp(second["mean"], share))}

    def _projected(self, features: Tensor) -> Tensor:
        flat = features.flatten(1)
        flat = (flat - self.centre) @ self.projection if self.whiten else flat
        return flat.float() if self.float32 else flat.double()

    def _means(self, people: Labelled) -> Tensor:
        windows, quality = self.reduce(people.features), self.quality(people.features)
        if quality is not None:
            windows = windows * quality[:, None]
        return normalize(person_means(windows, people.labels))

    def _fit(self, source: Labelled) -> None:
        features = source.features.flatten(1)
        # Skip the fit if the data is unchanged: many enrollments share one background.
        counts = source.labels.unique_consecutive(return_counts=True)[1]
        signature = (features.sum(dim=1).tolist(), counts.tolist())
        if signature == self._fitted_on:
            return
        self.centre = features.mean(dim=0)
        centred = features - self.centre
        axes = leading_axes(centred, self.n_dims)
        reduced = centred @ axes
        within = scatter(reduced - group_means(reduced, source.labels))
        self.projection = axes @ whitener(within, self.ridge).to(axes)
        self._fitted_on = signature
