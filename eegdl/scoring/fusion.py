"""Score fusion over channels or pairs (La Rocca 2014, sections II-D and II-E)."""

from collections.abc import Iterator
from typing import Annotated, Any

import torch
from pydantic import Field
from torch import Tensor

from eegdl.progress import progress
from eegdl.scoring.inner_folds import inner_folds
from eegdl.scoring.scorer import Labelled, Scorer, person_means, within_person

_VALUES_PER_CHUNK = 2**20
_LEAST_VARIANCE = 1e-12
_LEAST_DISTANCE = 1e-9


class GreedyFusion(Scorer):
    """Sums ``1 / d`` over chosen elements; ``d`` is an element's squared Mahalanobis distance.

    Elements are tried in order of their own rank-1, and kept if they raise that of the sum. Both
    are cross-validated inside the enrollment and development data. Each element has a pooled
    within-person covariance, to which ``ridge`` times its mean variance is added.
    """

    pools_people = True
    chosen: Tensor
    whiteners: Tensor
    templates: Tensor
    element_rank1: Tensor
    fused_rank1: Tensor

    def __init__(self, ridge: Annotated[float, Field(ge=1e-5)] = 1e-3) -> None:
        super().__init__("chosen", "whiteners", "templates", "element_rank1", "fused_rank1")
        self.ridge = ridge

    def enroll(
        self,
        people: Labelled,
        development: Labelled | None = None,
        background: Labelled | None = None,
    ) -> None:
        self._choose(people.joined(development))
        self.whiteners, self.templates = self._fit(
            Labelled(people.features[:, self.chosen].double(), people.labels)
        )

    def forward(self, features: Tensor) -> Tensor:
        chosen = features[:, self.chosen].double()
        return _element_scores(chosen, self.whiteners, self.templates).sum(dim=0)

    def selection(self) -> dict[str, list[Any]]:
        return {name: getattr(self, name).tolist() for name in _SELECTION}

    def _choose(self, samples: Labelled) -> None:
        folds = inner_folds(samples.labels)
        truth = torch.cat([samples.labels[held] for held in folds])

        def rank1(scores: Tensor) -> float:
            return int((scores.argmax(dim=-1) == truth).sum()) / len(truth)

        everything = torch.arange(samples.features.shape[1], device=truth.device)
        # The scores of all elements may not fit in memory, so the second pass computes them again.
        alone = [rank1(scores) for scores in self._held_out_scores(samples, folds, everything)]
        self.element_rank1 = torch.tensor(alone, dtype=torch.float64, device=truth.device)
        order = self.element_rank1.argsort(descending=True, stable=True)
        chosen: list[int] = []
        steps: list[float] = []
        total = torch.zeros((), device=truth.device)
        for position, scores in enumerate(self._held_out_scores(samples, folds, order)):
            fused = rank1(total + scores)
            if not steps or fused > steps[-1]:
                total = total + scores
                chosen.append(position)
                steps.append(fused)
            if steps[-1] == 1:
                break
        self.chosen, self.fused_rank1 = order[chosen], self.element_rank1.new_tensor(steps)

    def _held_out_scores(
        self, samples: Labelled, folds: list[Tensor], elements: Tensor
    ) -> Iterator[Tensor]:
        """For each element, ``(n_samples, n_people)`` with the samples in order of fold."""
        n_samples, _, n_values = samples.features.shape
        n_people = int(samples.labels.max()) + 1
        size = max(n_samples, n_values) * max(n_people, n_values)
        chunks = elements.split(max(1, _VALUES_PER_CHUNK // size))
        for chunk in progress(chunks, "Choosing", "batch"):
            part = Labelled(samples.features[:, chunk], samples.labels)
            scores = [_element_scores(part.features[h], *self._fit(part.rows(~h))) for h in folds]
            yield from torch.cat(scores, dim=1)

    def _fit(self, people: Labelled) -> tuple[Tensor, Tensor]:
        """Whiteners ``(n_elements, n_values, n_values)`` and each person's mean features."""
        residuals, freedom = within_person(people)
        residuals = residuals.transpose(0, 1)
        covariance = (residuals.mT @ residuals / freedom).double()
        variances = covariance.diagonal(dim1=1, dim2=2)
        variances += self.ridge * variances.mean(dim=1, keepdim=True) + _LEAST_VARIANCE
        identity = torch.eye(covariance.shape[-1]).to(covariance)
        root = torch.linalg.cholesky(covariance, upper=True)
        whiteners = torch.linalg.solve_triangular(root, identity, upper=True)
        return whiteners.to(residuals), person_means(*people)


_SELECTION = ("element_rank1", "chosen", "fused_rank1")


def _element_scores(features: Tensor, whiteners: Tensor, templates: Tensor) -> Tensor:
    """``(n_elements, n_probes, n_people)``."""
    centre = templates.mean(dim=0)
    probes, people = ((each - centre).transpose(0, 1) @ whiteners for each in (features, templates))
    norms = probes.square().sum(dim=-1)[..., None] + people.square().sum(dim=-1)[:, None]
    return norms.baddbmm_(probes, people.mT, alpha=-2).clamp_(min=_LEAST_DISTANCE).reciprocal_()
