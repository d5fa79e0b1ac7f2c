"""One-class authentication, fitted on a user's own EEG only (Haga 2020, section 4.3)."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import deepcopy
from typing import Any, ClassVar, Literal, Self

import torch
from torch import Tensor, nn

from eegdl.errors import InputError
from eegdl.progress import progress
from eegdl.scoring.scorer import Fitted, Labelled, Scorer
from eegdl.scoring.templates import Template, replaced

_IQR_OF_UNIT_GAUSSIAN = 1.35


class Detector(Fitted, ABC):
    """Base class of one-class models, which accept a score at or above ``threshold``.

    ``c`` is the factor of the part average limit (Haga 2020, eq. 4.2), or ``None`` if the detector
    sets its threshold in another way. ``fitted`` names the subclass's buffers that ``fit`` fills.
    """

    min_windows: ClassVar[int]
    stores_features: ClassVar[bool] = True  # Whether the fit contains features of the user.
    tunable: ClassVar[dict[str, tuple[float, float]]] = {}  # Bounds of what a search may set.
    threshold: Tensor
    step: Tensor  # How much the threshold falls when c rises by one.

    def __init__(self, c: float | None, *fitted: str) -> None:
        super().__init__("threshold", "step", *fitted)
        self.c = c

    @abstractmethod
    def fit(self, features: Tensor) -> None:
        """Fit the detector and its threshold on ``(n, n_elements, n_values)``, in order of time."""

    @abstractmethod
    def forward(self, features: Tensor) -> Tensor:
        """Map ``(n, n_elements, n_values)`` to scores ``(n,)``, higher meaning more alike."""

    @staticmethod
    def diagnostics(detectors: Sequence[Any]) -> dict[str, Any]:
        """Summarise several fitted detectors of this class, in JSON-serialisable values."""
        return {}

    def _set_limit(self, held_out_scores: Tensor, c: float, min_step: float) -> None:
        """Set the part average limit (Haga 2020, eq. 4.2): ``c * IQR / 1.35`` below the median.

        ``min_step`` must exceed the scores' rounding error, so that a zero IQR accepts the median.
        """
        low, median, high = held_out_scores.quantile(held_out_scores.new_tensor([0.25, 0.5, 0.75]))
        self.step = ((high - low) / _IQR_OF_UNIT_GAUSSIAN).clamp(min=min_step)
        self.threshold = median - c * self.step


class OneClass(Scorer):
    """Score with a one-class detector for each user, or with one detector for all users.

    Parameters
    ----------
    detector
        The unfitted detector, which is copied for each fit.
    common
        Fit one detector on all users. It gives every claim the same score, so it separates users
        from intruders but not from each other.
    threshold
        ``"own"`` keeps each detector's threshold. ``"development"`` changes ``c`` by the amount
        that maximises the sum of TAR and TRR on the development subjects.
    """

    uses_background = False
    n_users: Tensor
    shift: Tensor

    def __init__(
        self,
        detector: Detector,
        common: bool = False,
        threshold: Literal["own", "development"] = "own",
    ) -> None:
        super().__init__()
        self.register_buffer("n_users", torch.tensor(0))
        self.register_buffer("shift", torch.tensor(0.0, dtype=torch.float64))
        # Kept in a list, so that torch does not register the unfitted detector as a submodule.
        self._pattern = [detector]
        self.detectors = nn.ModuleList()
        self.common = self.pools_people = common
        self.min_windows = 1 if common else detector.min_windows
        self.stores_features = detector.stores_features
        self.selects_threshold = threshold == "development"
        self.register_load_state_dict_pre_hook(_allocate_detectors)

    @property
    def pattern(self) -> Detector:
        """The unfitted detector that is copied for each fit."""
        return self._pattern[0]

    @property
    def thresholds(self) -> Tensor:
        """``(n_enrolled,)``: the lowest accepted score of each user."""
        return self._limits()[0]

    def margins(self, scores: Tensor) -> Tensor:
        """How far ``(n_probes, n_enrolled)`` lie above each user's threshold, in its ``step``.

        A margin of 0 or more is accepted.
        """
        thresholds, steps = self._limits()
        return (scores - thresholds.to(scores)) / steps.to(scores)

    def raise_threshold(self, margin: float) -> None:
        """Raise the thresholds of all users by ``margin`` times their detector's ``step``."""
        self.shift += margin

    def enroll(
        self,
        people: Labelled,
        development: Labelled | None = None,
        background: Labelled | None = None,
    ) -> None:
        users = [people.labels == label for label in people.labels.unique()]
        self.forget()
        if self.common:
            self.detectors.append(self._fit(people.features[_interleaved(users)]))
            self.n_users += len(users)
            return
        for rows in progress(users, "Enrolling", "user"):
            self.add_user(people.features[rows])

    def add_user(self, features: Tensor) -> None:
        """Enroll ``(n, n_elements, n_values)``, in order of time, as the scores' last column.

        The other users' scores do not change.
        """
        self._require_separate()
        self.detectors.append(self._fit(features))
        self.n_users += 1

    def remove_user(self, column: int) -> None:
        """Remove a user's column from the scores. The other columns keep their values."""
        self._require_separate()
        del self.detectors[column]
        self.n_users -= 1

    def forward(self, features: Tensor) -> Tensor:
        scores = torch.stack([detector(features) for detector in self.detectors], dim=1)
        return scores.expand(-1, int(self.n_users))

    def forget(self) -> None:
        self.detectors = nn.ModuleList()
        self.n_users.zero_()

    @property
    def enrolls_independently(self) -> bool:
        return not self.common

    def template_of(self, features: Tensor) -> Template:
        return self._fit(features).state_dict()

    def get_templates(self) -> list[Template]:
        return [detector.state_dict() for detector in self.detectors]

    def with_templates(self, templates: Sequence[Template]) -> Self:
        detectors = nn.ModuleList(deepcopy(self.pattern) for _ in templates)
        for detector, template in zip(detectors, templates, strict=True):
            detector.load_state_dict(template, assign=True)
        return replaced(self, detectors=detectors, n_users=self.n_users.new_tensor(len(templates)))

    def diagnostics(self) -> dict[str, Any]:
        return {
            "thresholds": self.thresholds.tolist(),
            "c": None if self.pattern.c is None else self.pattern.c - float(self.shift),
            **self.pattern.diagnostics(list(self.detectors)),
        }

    def _limits(self) -> tuple[Tensor, Tensor]:
        thresholds, steps = (
            torch.stack([getattr(each, name) for each in self.detectors]).expand(int(self.n_users))
            for name in ("threshold", "step")
        )
        return thresholds + float(self.shift) * steps, steps

    def _fit(self, features: Tensor) -> Detector:
        if len(features) < self.pattern.min_windows:
            raise InputError(
                f"This model needs {self.pattern.min_windows} windows to enroll with, and "
                f"somebody has {len(features)}.\nEnroll on more data."
            )
        detector = deepcopy(self.pattern)
        detector.fit(features)
        return detector

    def _require_separate(self) -> None:
        if self.common:
            raise InputError("A common model holds all users at once.\nEnroll them all again.")


def _interleaved(users: list[Tensor]) -> Tensor:
    """Interleave the users' rows, so that both halves of the result contain every user."""
    rows = torch.cat([mask.nonzero()[:, 0] for mask in users])
    fractions = torch.cat([torch.arange(int(mask.sum())) / int(mask.sum()) for mask in users])
    return rows[fractions.argsort(stable=True)]


def _allocate_detectors(module: OneClass, state: dict[str, Tensor], prefix: str, *_: Any) -> None:
    """Create one unfitted detector for each detector in the state that is being loaded."""
    start = f"{prefix}detectors."
    numbers = {key.removeprefix(start).split(".")[0] for key in state if key.startswith(start)}
    module.detectors = nn.ModuleList(deepcopy(module.pattern) for _ in numbers)
