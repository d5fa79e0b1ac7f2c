"""Score fusion over channels or pairs (La Rocca 2014, sections II-D and II-E)."""

from collections.abc import Callable, Iterable, Iterator
from typing import Annotated, Any

import torch
from pydantic import Field
from torch import Tensor
from torch.nn.functional import one_hot

from eegdl.progress import progress
from eegdl.scoring.scorer import Labelled, MeanScorer, inner_folds, within_person

_SELECTION = ("element_rank1", "chosen", "fused_rank1")
_VALUES_PER_CHUNK = 2**21
# Half a gigabyte of float32. Above this, scores are recomputed instead of kept in memory.
_MAX_VALUES_KEPT = 2**27
_MIN_VARIANCE = 1e-12
_MIN_DISTANCE = 1e-9


class GreedyFusion(MeanScorer):
    """Sum of ``1 / d`` over selected elements, where ``d`` is the squared Mahalanobis distance.

    Elements (channels or pairs) are tried in descending order of their own rank-1 accuracy, and an
    element is kept if it raises the rank-1 accuracy of the sum. Both accuracies are cross-validated
    within the enrollment and development data. Each element has its own pooled within-person
    covariance, whose diagonal is loaded by ``ridge`` times its mean variance. See La Rocca 2014,
    sections II-D and II-E.
    """

    pools_people = True
    min_windows = 2
    people_axis = 1
    chosen: Tensor
    whiteners: Tensor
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
        chosen = Labelled(people.features[:, self.chosen].double(), people.labels)
        residuals, dof = within_person(chosen)
        scatter = torch.einsum("nei,nej->eij", residuals, residuals)
        self.whiteners = self._whiteners(scatter, dof)
        self.templates = self._means(people)

    def forward(self, features: Tensor) -> Tensor:
        probes = features[:, self.chosen].double().transpose(0, 1)
        return _inverse_distances(probes, self.templates, self.whiteners).sum(dim=0)

    def diagnostics(self) -> dict[str, Any]:
        return {"selection": {name: getattr(self, name).tolist() for name in _SELECTION}}

    def _means(self, people: Labelled) -> Tensor:
        chosen = Labelled(people.features[:, self.chosen], people.labels)
        return super()._means(chosen).transpose(0, 1)

    def _choose(self, samples: Labelled) -> None:
        folds = inner_folds(samples.labels)
        rows = torch.cat([held_out.nonzero()[:, 0] for held_out in folds])
        truth, sizes = samples.labels[rows], [int(held_out.sum()) for held_out in folds]
        n_samples, n_elements, n_values = samples.features.shape
        n_people = int(truth.max()) + 1
        per_chunk = _VALUES_PER_CHUNK // (max(n_samples, n_values) * max(n_people, n_values))

        def held_out_scores(elements: Tensor) -> Iterator[Tensor]:
            for chunk in progress(elements.split(max(1, per_chunk)), "Choosing", "batch"):
                features = samples.features[:, chunk].transpose(0, 1)[:, rows].contiguous()
                yield from self._cross_validate(features, truth, sizes)

        def rank1(scores: Tensor) -> float:
            # Much faster than argmax. A probe on which all people tie must not count as a hit.
            best = scores.amax(dim=1)
            is_hit = (scores.gather(1, truth[:, None])[:, 0] == best) & (best > scores.amin(dim=1))
            return int(is_hit.sum()) / n_samples

        can_keep = n_elements * n_samples * n_people <= _MAX_VALUES_KEPT
        own_rank1, kept = [], []
        for scores in held_out_scores(torch.arange(n_elements, device=truth.device)):
            own_rank1.append(rank1(scores))
            kept += [scores] if can_keep else []
        self.element_rank1 = torch.tensor(own_rank1, dtype=torch.float64, device=truth.device)
        order = self.element_rank1.argsort(descending=True, stable=True)
        in_order = (kept[n] for n in order.tolist()) if can_keep else held_out_scores(order)
        positions, steps = _forward_selection(in_order, rank1)
        self.chosen, self.fused_rank1 = order[positions], self.element_rank1.new_tensor(steps)

    def _cross_validate(self, features: Tensor, labels: Tensor, sizes: list[int]) -> Tensor:
        """Score ``(n_elements, n, n_values)`` features as ``(n_elements, n, n_people)``.

        The folds are consecutive and have the given ``sizes``. Each fold's scatter is subtracted
        from the total, which is much faster than refitting without the fold.
        """
        members = one_hot(labels).T.to(features)
        counts = members.sum(dim=1, keepdim=True)
        means = members / counts @ features
        residuals = features - means[:, labels]
        scatter = residuals.mT @ residuals
        scores = []
        splits = (each.split(sizes, 1) for each in (features, residuals, members))
        for probes, held_out, held_out_members in zip(*splits, strict=True):
            n_fit = counts - held_out_members.sum(dim=1, keepdim=True)
            shifts = -held_out_members / n_fit @ held_out
            fit_scatter = scatter - held_out.mT @ held_out - shifts.mT @ (n_fit * shifts)
            whiteners = self._whiteners(fit_scatter, int(n_fit.sum()) - len(n_fit))
            scores.append(_inverse_distances(probes, means + shifts, whiteners))
        return torch.cat(scores, dim=1)

    def _whiteners(self, scatter: Tensor, dof: int) -> Tensor:
        covariance = scatter / dof
        variances = covariance.diagonal(dim1=1, dim2=2)
        variances += self.ridge * variances.mean(dim=1, keepdim=True) + _MIN_VARIANCE
        root, failed = torch.linalg.cholesky_ex(covariance, upper=True)
        identity = torch.eye(covariance.shape[-1]).to(covariance)
        # If an element varies in one fold only, subtracting that fold's scatter leaves rounding
        # error, and the factorization can fail.
        root[failed > 0] = identity
        return torch.linalg.solve_triangular(root, identity, upper=True)


def _forward_selection(
    candidates: Iterable[Tensor], rank1: Callable[[Tensor], float]
) -> tuple[list[int], list[float]]:
    """Return the positions of the candidates that raise the sum's rank-1, and each new rank-1."""
    positions: list[int] = []
    steps: list[float] = []
    total = torch.tensor(0.0)
    for position, scores in enumerate(candidates):
        fused = rank1(trial := total + scores)
        if not steps or fused > steps[-1]:
            total = trial
            positions.append(position)
            steps.append(fused)
        if steps[-1] == 1:
            break
    return positions, steps


def _inverse_distances(probes: Tensor, templates: Tensor, whiteners: Tensor) -> Tensor:
    """Score ``(n_elements, n, n_values)`` inputs as ``(n_elements, n_probes, n_people)``."""
    centre = templates.mean(dim=1, keepdim=True)
    probes, people = ((each - centre) @ whiteners for each in (probes, templates))
    norms = probes.square().sum(dim=-1)[..., None] + people.square().sum(dim=-1)[:, None]
    return norms.baddbmm_(probes, people.mT, alpha=-2).clamp_(min=_MIN_DISTANCE).reciprocal_()
