"""The base class of models that store a template per subject, and their calibration trials."""

from collections.abc import Callable, Sequence
from typing import Any, Self

import torch
from torch import Tensor

from eegdl.errors import InputError
from eegdl.models.model import Embedded, Model, Part
from eegdl.scoring import Labelled, OneClass, Scorer
from eegdl.scoring.calibration import Calibration
from eegdl.scoring.normalization import Normalized
from eegdl.scoring.scorer import position_in_person
from eegdl.scoring.templates import Template, replaced


class TemplateModel(Model):
    """A model that leaves enrollment and scoring to a scorer. Subclasses implement ``embed``.

    Embeddings are ``(n, n_elements, n_values)``. The arguments are those of ``Embedder``.
    """

    def __init__(
        self, scorer: Scorer, normalize: bool, calibrate: bool, cohort_share: float = 0.05
    ) -> None:
        super().__init__()
        self.scorer = Normalized(scorer, cohort_share) if normalize else scorer
        self.calibration = Calibration(1) if calibrate else None

    @property
    def pools_people(self) -> bool:
        return self.scorer.pools_people or self.is_calibrated

    @property
    def min_windows(self) -> int:
        return self.scorer.min_windows + self.is_calibrated

    @property
    def is_calibrated(self) -> bool:
        return self.calibration is not None

    @property
    def selects_threshold(self) -> bool:
        return self._one_class is not None and self._one_class.selects_threshold

    def enroll(self, embedded: Embedded) -> None:
        """Fit the calibration, if there is one, and then enroll the subjects in the scorer."""
        if self.calibration and not self.calibration.is_fixed:
            trials = calibration_scores(
                embedded, self._enroll_scorer, self.system_scores, self.min_windows - 1
            )
            self.calibration.fit(*trials)
        self._enroll_scorer(embedded)

    def _enroll_scorer(self, embedded: Embedded) -> None:
        self.scorer.enroll(embedded("enroll"), embedded("development"), embedded("background"))

    def score(self, embeddings: Tensor) -> Tensor:
        scores = self.scorer(embeddings)
        return self.calibration(scores[..., None]) if self.calibration else scores

    def system_scores(self, embeddings: Tensor) -> Tensor:
        """Return the input of the calibration, ``(n_probes, n_enrolled, 1)``."""
        return self.scorer(embeddings)[..., None]

    def quality(self, embeddings: Tensor) -> Tensor | None:
        return self.scorer.quality(embeddings)

    def margins(self, scores: Tensor) -> Tensor | None:
        return self._one_class.margins(scores) if self._one_class else None

    @property
    def thresholds(self) -> Tensor | None:
        return self._one_class.thresholds if self._one_class else None

    def raise_threshold(self, margin: float) -> None:
        assert self._one_class
        self._one_class.raise_threshold(margin)

    @property
    def enrolls_independently(self) -> bool:
        return self.scorer.enrolls_independently

    def template_of(self, embeddings: Tensor) -> Template:
        return self.scorer.template_of(embeddings)

    def merged_template(self, first: Template, second: Template, share: float) -> Template | None:
        return self.scorer.merged_template(first, second, share)

    def with_templates(self, templates: Sequence[Template]) -> Self:
        return replaced(self, scorer=self.scorer.with_templates(templates))

    def reenroll(self, people: Labelled) -> None:
        self.scorer.enroll(people)

    def diagnostics(self) -> dict[str, Any]:
        return self.scorer.diagnostics()

    @property
    def _one_class(self) -> OneClass | None:
        """The one-class scorer, unless normalization or calibration invalidates its thresholds."""
        return self.scorer if isinstance(self.scorer, OneClass) and not self.calibration else None


def calibration_scores(
    embedded: Embedded,
    enroll: Callable[[Embedded], None],
    score: Callable[[Tensor], Tensor],
    min_windows: int,
) -> tuple[Tensor, Tensor]:
    """Produce genuine and impostor trials for calibration, without using the fold's probes.

    The trials come from the first development fold. If there is none, the last third of each
    subject's enrollment is held out and scored against the rest.

    This overwrites the model's enrollment: enroll the real subjects afterwards.

    ``score`` maps embeddings to ``(n_probes, n_enrolled, n_systems)``. At least ``min_windows`` of
    each subject stay enrolled. Returns the scores, and a mask of the genuine trials.
    """
    people, probes = embedded("development_enroll"), embedded("development_probe")
    if not len(probes.labels):
        enrollment = embedded("enroll")
        position, count = position_in_person(enrollment.labels)
        is_held_out = position >= (2 * count // 3).clamp(min=min_windows)
        people, probes = enrollment.rows(~is_held_out), enrollment.rows(is_held_out)

    def without_held_out(part: Part) -> Labelled:
        if part == "background":
            return embedded(part)
        return people if part == "enroll" else people.rows(people.labels < 0)

    enroll(without_held_out)
    scores = torch.cat([score(batch) for batch in probes.features.split(256)])
    is_genuine = probes.labels[:, None] == torch.arange(scores.shape[1], device=scores.device)
    if is_genuine.all() or not is_genuine.any():
        raise InputError(
            "Calibration needs two subjects, and enough windows to hold some out.\n"
            "Enroll on more data, or raise protocol.development."
        )
    return scores, is_genuine
