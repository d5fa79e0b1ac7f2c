"""Score normalisation, which puts the scores of all probes and people on one scale."""

from collections.abc import Sequence
from typing import Any, Self

import torch
from torch import Tensor

from eegdl.errors import InputError
from eegdl.scoring.scorer import Labelled, Scorer, position_in_person
from eegdl.scoring.templates import Template, joined, part_of, replaced

_MAX_COHORT_WINDOWS = 4000
_TOP_TEMPLATE_FRACTION = 0.2
_MIN_KEPT = 8
# Variances are shrunk towards the mean variance, which has the weight of this many scores.
_PRIOR_SCORES = 2
_COHORT_BUFFERS = ("rivals", "n_closest")


class Normalized(Scorer):
    """Adaptive symmetric score normalisation (AS-norm) of another scorer.

    The result is the mean of two z-scores. One uses the top ``cohort_share`` of the cohort's
    windows, scored against the claimed template. The other uses the top scores of the probe against
    the cohort's templates. The cohort is the background or, without one, the other enrolled people.
    """

    moments: Tensor  # (2, n_enrolled): mean and variance of each template's top cohort scores.
    usual: Tensor  # The mean variance of the cohort's templates, towards which variances shrink.
    rivals: Tensor  # The background's windows after scorer.reduce, for templates enrolled later.
    n_closest: Tensor  # How many top scores of the rivals give a template's moments.

    def __init__(self, scorer: Scorer, cohort_share: float = 0.05) -> None:
        super().__init__("moments", "usual", *_COHORT_BUFFERS)
        self.register_load_state_dict_pre_hook(_default_cohort_buffers)
        self.scorer, self.cohort_share = scorer, cohort_share
        self.pools_people = True
        self.min_windows = scorer.min_windows

    def enroll(
        self,
        people: Labelled,
        development: Labelled | None = None,
        background: Labelled | None = None,
    ) -> None:
        self.forget()
        n_people = int(people.labels.max()) + 1
        owners = torch.arange(n_people, device=people.labels.device)
        if background and len(background.labels):
            halves = self._half_labels(background.labels)
            # Enroll the cohort together with the people, so that all scores are on one scale.
            everybody = people.joined(Labelled(background.features, n_people + halves))
            self.scorer.enroll(everybody, development, background)
            labels = n_people + background.labels
            cohort_owners = halves.new_empty(int(halves.max()) + 1).scatter_(0, halves, labels)
            cohort = self._reduced(Labelled(background.features, labels))
            moments = self._cohort_moments(cohort, torch.cat([owners, cohort_owners]))
            self.rivals, self.n_closest = cohort.features, moments[2, 0].clone()
            # Taken from the cohort alone, so that no score depends on who else is enrolled.
            self.usual = moments[1, n_people:].mean()
        elif n_people > 1:
            self.scorer.enroll(people, development, background)
            moments = self._cohort_moments(self._reduced(people), owners)
            self.usual = moments[1].mean()
        else:
            raise InputError(
                "Normalising scores needs a background, or two enrolled people.\n"
                "Add people, or set model.normalize=false."
            )
        mean, variance, n_kept = moments[:, :n_people]
        self.moments = torch.stack([mean, self._shrunk_variance(variance, n_kept)])

    def forward(self, features: Tensor) -> Tensor:
        scores, cohort = self.scorer(features).double().tensor_split([self.moments.shape[1]], dim=1)
        if cohort.shape[1]:
            n_kept = _n_kept(cohort.shape[1], _TOP_TEMPLATE_FRACTION)
            closest = cohort.topk(n_kept, dim=1).values[:, None]
        else:
            n_kept = _n_kept(scores.shape[1] - 1, _TOP_TEMPLATE_FRACTION)
            best, columns = (each[:, None] for each in scores.topk(n_kept + 1, dim=1))
            # If the claimed person is among the top scores, use the next best score instead.
            is_claimed = columns[..., :-1] == torch.arange(scores.shape[1]).to(columns)[:, None]
            closest = torch.where(is_claimed, best[..., -1:], best[..., :-1])
        variance = self._shrunk_variance(closest.var(dim=2, correction=0), n_kept)
        by_probe = (scores - closest.mean(dim=2)) / variance.sqrt()
        return (by_probe + (scores - self.moments[0]) / self.moments[1].sqrt()) / 2

    def quality(self, features: Tensor) -> Tensor | None:
        return self.scorer.quality(features)

    def diagnostics(self) -> dict[str, Any]:
        return self.scorer.diagnostics()

    @property
    def enrolls_independently(self) -> bool:
        return len(self.rivals) > 0 and self.scorer.enrolls_independently

    def template_of(self, features: Tensor) -> Template:
        return self._with_moments(self.scorer.template_of(features))

    def merged_template(self, first: Template, second: Template, share: float) -> Template | None:
        own = self.scorer.merged_template(part_of(first, 0), part_of(second, 0), share)
        return own and self._with_moments(own)

    def _with_moments(self, own: Template) -> Template:
        scores = _compare_in_batches(self.scorer.with_templates([own]), self.rivals)
        closest = scores.topk(int(self.n_closest), dim=0).values
        variance = self._shrunk_variance(closest.var(dim=0, correction=0), len(closest))
        return joined([own, {"moments": torch.stack([closest.mean(dim=0), variance])}])

    def get_templates(self) -> list[Template]:
        pairs = zip(self.scorer.get_templates(), self.moments.split(1, dim=1), strict=False)
        return [joined([own, {"moments": moments}]) for own, moments in pairs]

    def with_templates(self, templates: Sequence[Template]) -> Self:
        cohort = self.scorer.get_templates()[self.moments.shape[1] :]
        scorer = self.scorer.with_templates([*(part_of(each, 0) for each in templates), *cohort])
        moments = [self.moments[:, :0], *(part_of(each, 1)["moments"] for each in templates)]
        return replaced(self, scorer=scorer, moments=torch.cat(moments, dim=1))

    def _reduced(self, cohort: Labelled) -> Labelled:
        step = 1 + len(cohort.labels) // _MAX_COHORT_WINDOWS
        batches = cohort.features[::step].split(256)
        return Labelled(torch.cat([*map(self.scorer.reduce, batches)]), cohort.labels[::step])

    def _cohort_moments(self, cohort: Labelled, owners: Tensor) -> Tensor:
        """Return mean, variance and count of the top impostor scores, as ``(3, n_templates)``."""
        scores = _compare_in_batches(self.scorer, cohort.features)
        is_own = cohort.labels[:, None] == owners
        # If the cohort is a single person, their templates are scored on their own windows.
        is_own &= ~is_own.all(dim=0)
        n_kept = _n_kept(int((~is_own).sum(dim=0).min()), self.cohort_share)
        closest = scores.masked_fill(is_own, -torch.inf).topk(n_kept, dim=0).values
        mean = closest.mean(dim=0)
        return torch.stack([mean, closest.var(dim=0, correction=0), torch.full_like(mean, n_kept)])

    def _shrunk_variance(self, variance: Tensor, n_scores: Tensor | int) -> Tensor:
        usual = self.usual.clamp(min=1e-24)
        return (n_scores * variance + _PRIOR_SCORES * usual) / (n_scores + _PRIOR_SCORES)

    def _half_labels(self, labels: Tensor) -> Tensor:
        """Give the two halves of each person's windows separate labels, if each has enough windows.

        Each half becomes a cohort template. The halves often come from different states, such as
        eyes open and eyes closed.
        """
        position, count = position_in_person(labels)
        is_second = (2 * position >= count) & (count >= 2 * self.min_windows)
        return (2 * labels + is_second).unique(return_inverse=True)[1]


def _n_kept(n_scores: int, fraction: float) -> int:
    return min(n_scores, max(_MIN_KEPT, round(fraction * n_scores)))


def _compare_in_batches(scorer: Scorer, reduced: Tensor) -> Tensor:
    return torch.cat([scorer.compare(batch) for batch in reduced.split(256)]).double()


def _default_cohort_buffers(module: Normalized, state: Template, prefix: str, *_: Any) -> None:
    """Let a model that was saved without the cohort buffers load and score its enrolled people."""
    for name in _COHORT_BUFFERS:
        state.setdefault(prefix + name, getattr(module, name))
