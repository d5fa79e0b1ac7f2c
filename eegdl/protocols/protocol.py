"""The base class of protocols, and the folds that they produce."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field, PositiveFloat, PositiveInt

from eegdl.errors import InputError, listing
from eegdl.protocols.table import TIME_TOLERANCE, RecordingGroup, SampleTable
from eegdl.settings.describe import RecordsArguments
from eegdl.settings.selections import Names, select_names

Role = Literal["background", "development", "enroll", "probe"]
FITTED_ROLES: tuple[Role, ...] = ("enroll", "development", "background")
Share = Annotated[float, Field(ge=0, lt=1)]
FoldCount = Annotated[int, Field(ge=2)]
Lengths = Sequence[PositiveFloat]
SessionCounts = Sequence[PositiveInt]
IsOnSide = Callable[[RecordingGroup], bool]

LENGTHS, SESSION_COUNTS = (2, 4, 10, 30), (1, 2, 4, 8)


def _no_rows() -> np.ndarray:
    return np.empty(0, dtype=np.int64)


@dataclass(frozen=True)
class Fold:
    """The rows of a sample table that have each role, in ascending order."""

    number: int
    enroll: np.ndarray
    probe: np.ndarray
    # Held-out rows of the enrolled subjects, on which settings are chosen.
    development: np.ndarray = field(default_factory=_no_rows)
    # Rows of subjects who are neither enrolled nor probed.
    background: np.ndarray = field(default_factory=_no_rows)
    # Each enrolled sample is a separate template, and the probes are the same samples.
    pairwise: bool = False
    # Folds on which a threshold is selected or a search is run. They hold none of this fold's
    # probes, unless the protocol has ``select_on_probes``.
    development_folds: tuple["Fold", ...] = ()
    # Cross-validation over the non-test subjects, or over the enrollment's sessions or runs. The
    # first is the development fold.
    inner_folds: tuple["Fold", ...] = ()
    # With inner folds: the rows of all non-test subjects, on which that model is fitted last.
    full_background: np.ndarray = field(default_factory=_no_rows)

    def rows(self, role: Role) -> np.ndarray:
        return getattr(self, role)

    def mapped(self, change: Callable[[np.ndarray], np.ndarray]) -> "Fold":
        """Apply ``change`` to the rows of every role, here and in the folds within this one."""
        names = (*FITTED_ROLES, "probe", "full_background")
        changed: dict[str, Any] = {name: change(getattr(self, name)) for name in names}
        for name in ("development_folds", "inner_folds"):
            changed[name] = tuple(each.mapped(change) for each in getattr(self, name))
        return replace(self, **changed)

    @property
    def holds_out_visit(self) -> bool:
        """Whether ``development`` is a whole session or run, which the final model enrolls too."""
        return bool(self.inner_folds and len(self.development))

    def with_full_background(self) -> "Fold":
        """The fold of the final model, if there are inner folds.

        Development subjects join the background, and a held-out visit joins the enrollment.
        """
        if self.holds_out_visit:
            enroll = np.union1d(self.enroll, self.development)
            return Fold(self.number, enroll, self.probe, background=self.background)
        if not self.inner_folds:
            return self
        return replace(self, background=self.full_background, development_folds=())

    def without_inner_folds(self) -> "Fold":
        """Drop the inner folds, so that the development data is never trained on."""
        return replace(self, inner_folds=(), full_background=_no_rows())

    def shown(self, role: Role) -> np.ndarray:
        """All rows that the model sees in a role, for the leakage audit.

        Development includes the rows of the development folds, apart from this fold's enrollment.
        """
        folds = self.development_folds or self.inner_folds
        if role != "development" or not folds:
            return self.rows(role)
        used = np.concatenate([np.r_[fold.enroll, fold.probe] for fold in folds])
        return np.union1d(self.development, np.setdiff1d(used, self.enroll))


class Protocol(RecordsArguments, ABC):
    """Base class of protocols, which assign a role to each sample in each fold.

    A protocol is a dataclass, and its fields are its settings. The attributes below mean the same
    in every protocol that takes them.

    Attributes
    ----------
    folds
        Numbers of the folds to run, from 0. ``None`` runs all.
    background_subjects
        Subjects who are neither enrolled nor probed. The samples that they would have enrolled with
        become background data.
    select_on_probes
        Add the probes to the development data. This leaks, and serves to reproduce papers.
    lengths
        Probe durations, in seconds, at which the EER is also measured.
    session_counts
        Numbers of enrollment sessions at which the EER is also measured.
    skip_incomplete
        Leave out recordings without a window, and subjects who lack enrollment or probes, instead
        of refusing them.
    """

    name: ClassVar[str]  # in configs and reports
    # The enrolled subjects must be absent from the model's training data.
    tests_unseen_subjects: ClassVar[bool] = False
    # The second line of the error that is raised when a subject is left without samples.
    _advice: ClassVar[str]

    n_folds = 1
    folds: Any = None  # After construction, a list of numbers.
    background_subjects: Names | None = None
    select_on_probes = False
    target_fmr = 0.01  # What the saved threshold allows on development data.
    lengths: Lengths = ()
    session_counts: SessionCounts = ()
    skip_incomplete = False

    def __post_init__(self) -> None:
        numbers = [str(number) for number in range(self.n_folds)]
        self.folds = [int(each) for each in select_names(self.folds, numbers, "protocol.folds")]

    def named_runs(self) -> Names | None:
        """Return the runs that the protocol needs, or ``None`` to leave that to the data source."""
        return None

    def needs(self, subject: str, run: str) -> bool:
        """Tell whether a recording can have a role, and so must be loaded."""
        return True

    def group_runs(self, runs: Sequence[str], sessions: Sequence[str]) -> list[list[str]]:
        """Group the runs so that no Cube-Code stacks runs that have different roles."""
        return [list(runs)]

    def sides(self, table: SampleTable) -> tuple[IsOnSide, IsOnSide]:
        """Return two predicates: whether a recording group gives enrollment data, and probes."""
        return (lambda group: True), (lambda group: True)

    def tested_subjects(self, table: SampleTable) -> list[str]:
        """List the subjects who are to enroll and probe, in any of the protocol's folds."""
        background = self._background(table)
        return [each for each in table.subjects if each not in background]

    def incomplete(self, table: SampleTable) -> list[str]:
        """List the subjects whom ``skip_incomplete`` leaves out."""
        return []

    def split(self, table: SampleTable) -> list[Fold]:
        """Divide the samples of ``table`` into one fold for each number in ``folds``."""
        background = self._background(table)
        if (n_people := len(table.subjects) - len(background)) < 2:
            raise InputError(
                f"Telling people apart needs at least 2 to enroll, not {n_people}.\n"
                "Add people to data.subjects."
            )
        rows = table.rows_where(lambda group: group.subject in background)
        folds = [self._finalize(table, self._fold(table, number), rows) for number in self.folds]
        for fold in folds:
            self._check(table, fold)
        return folds

    @abstractmethod
    def _fold(self, table: SampleTable, number: int) -> Fold: ...

    def _background(self, table: SampleTable) -> list[str]:
        names, key = self.background_subjects, "protocol.background_subjects"
        return [] if names is None else select_names(names, table.subjects, key)

    def _finalize(self, table: SampleTable, fold: Fold, background_rows: np.ndarray) -> Fold:
        """Apply ``background_subjects`` and ``select_on_probes``, and add the development fold."""
        roles = (fold.enroll, fold.probe, fold.development)
        enroll, probe, development = (np.setdiff1d(rows, background_rows) for rows in roles)
        background = np.intersect1d(np.union1d(fold.enroll, fold.development), background_rows)
        inner = fold.development_folds
        if self.select_on_probes:
            inner = (Fold(fold.number, enroll, probe),)
            # Intruders' probes stay in the development fold only: as labelled development data,
            # they would add people who are not enrolled.
            development = np.union1d(development, table.rows_of(table[enroll].subjects, probe))
        elif len(development):
            inner = (Fold(fold.number, enroll, development),)
        inner = tuple(replace(each, background=background) for each in inner)
        return Fold(fold.number, enroll, probe, development, background, fold.pairwise, inner)

    def _check(self, table: SampleTable, fold: Fold) -> None:
        """Require enrollment and probe samples of every subject outside the background."""
        background = set(table[fold.background].subjects)
        for purpose, rows in (("enroll", fold.enroll), ("probe", fold.probe)):
            present = background.union(table[rows].subjects)
            if lacking := [subject for subject in table.subjects if subject not in present]:
                raise InputError(
                    f"protocol={self.name} leaves subject {listing(lacking)} no window to "
                    f"{purpose} with in fold {fold.number}.\n{self._advice}"
                )


def rows_outside(table: SampleTable, rows: np.ndarray, start: float, stop: float) -> np.ndarray:
    """The ``rows`` of one recording group that lie outside an interval, given in seconds."""
    before = table.stop[rows] <= start + TIME_TOLERANCE
    return rows[before | (table.start[rows] >= stop - TIME_TOLERANCE)]


def hold_out_ends(
    table: SampleTable, rows: np.ndarray, share: float, gap: float
) -> tuple[np.ndarray, np.ndarray]:
    """Split ``rows`` into enrollment and development: the last ``share`` of each recording group.

    ``gap`` seconds lie between the two. A group that is too short for both only enrolls.
    """
    enroll, development = [_no_rows()], [_no_rows()]
    for _, positions in table[rows].by_group():
        kept = own = rows[positions]
        starts = np.unique(table.start[own])
        if n_held_out := round(share * len(starts)):
            cut = starts[-n_held_out]
            if len(before := rows_outside(table, own, cut - gap, math.inf)):
                kept = before
                development.append(own[table.start[own] >= cut])
        enroll.append(kept)
    return np.concatenate(enroll), np.concatenate(development)
