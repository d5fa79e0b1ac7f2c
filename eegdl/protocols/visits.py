"""Protocols that enroll and probe the same people on different sessions or runs."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import NonNegativeFloat

from eegdl.errors import InputError
from eegdl.protocols.across import TwoSidedProtocol
from eegdl.protocols.protocol import (
    LENGTHS,
    SESSION_COUNTS,
    Fold,
    IsOnSide,
    Lengths,
    SessionCounts,
    Share,
    hold_out_ends,
)
from eegdl.protocols.table import RecordingGroup, SampleTable
from eegdl.recordings import Recording
from eegdl.settings.selections import Names, in_natural_order

HoldOut = Literal["whole", "ends"]

_MAX_INNER_FOLDS = 4


class _AcrossVisits(TwoSidedProtocol):
    """A visit is a session or a run, as ``_kind`` says."""

    _kind: ClassVar[str]
    gap: float
    development: float
    hold_out: HoldOut
    rotate: bool

    def __post_init__(self) -> None:
        if self.rotate and (*self.runs, *self.sessions) != (None,) * 4:
            raise InputError(
                f"With protocol.rotate=true, every {self._kind} probes in turn.\n"
                f"Leave protocol.enroll_{self._kind}s and protocol.probe_{self._kind}s out."
            )
        # A rotation's number of folds is known only with the data.
        self._chosen_folds = self.folds
        if not self.rotate:
            super().__post_init__()

    def split(self, table: SampleTable) -> list[Fold]:
        if self.rotate:
            self._visits = in_natural_order(np.unique(getattr(table, self._kind)).tolist())
            self.n_folds, self.folds = len(self._visits), self._chosen_folds
            super().__post_init__()
        return super().split(table)

    def group_runs(self, runs: Sequence[str], sessions: Sequence[str]) -> list[list[str]]:
        if not self.rotate:
            return super().group_runs(runs, sessions)
        return [[run] for run in runs] if self._kind == "run" else [[*runs]]

    def in_order_of(self, recordings: Sequence[Recording]) -> tuple[Self, dict[str, list[str]]]:
        return (self, {}) if self.rotate else super().in_order_of(recordings)

    def side_names(self, table: SampleTable) -> dict[str, str]:
        if self.rotate:
            return {"enroll": f"all {self._kind}s but one", "probe": f"each {self._kind} in turn"}
        return super().side_names(table)

    def sides(self, table: SampleTable) -> tuple[IsOnSide, IsOnSide]:
        return (lambda group: True, lambda group: True) if self.rotate else super().sides(table)

    def _splits_sessions(self, sessions: Sequence[str]) -> bool:
        return self._kind == "session"

    def _lacking(self, table: SampleTable) -> list[list[str]]:
        if not self.rotate:
            return super()._lacking(table)
        visits = self._visits_of(table)
        return [[each for each in self.tested_subjects(table) if len(visits[each]) < 2], []]

    def _fold(self, table: SampleTable, number: int) -> Fold:
        if not self.rotate:
            return Fold(number, *self._side_rows(table))
        probes = getattr(table, self._kind) == self._visits[number]
        return Fold(number, np.flatnonzero(~probes), np.flatnonzero(probes))

    def _check(self, table: SampleTable, fold: Fold) -> None:
        # In a rotation, somebody who has missed a visit is only enrolled in its fold.
        if not self.rotate:
            return super()._check(table, fold)
        if not len(fold.probe):
            raise InputError(
                f"No tested person has the {self._kind} {self._visits[fold.number]}.\n"
                "Leave that fold out of protocol.folds."
            )

    def _finalize(self, table: SampleTable, fold: Fold, background_rows: np.ndarray) -> Fold:
        whole = super()._finalize(table, fold, background_rows)
        if inner := self._inner_folds(table, whole):
            roles = {"enroll": inner[0].enroll, "development": inner[0].probe}
            folds = {"development_folds": inner[:1], "inner_folds": inner}
            return replace(whole, **roles, **folds, full_background=whole.background)  # type: ignore[arg-type]
        enroll, development = hold_out_ends(table, fold.enroll, self.development, self.gap)
        held_out = replace(fold, enroll=enroll, development=development)
        return super()._finalize(table, held_out, background_rows)

    def _inner_folds(self, table: SampleTable, fold: Fold) -> tuple[Fold, ...]:
        """Hold out each person's last enrollment visit, then the one before, and so on."""
        if self.hold_out != "whole" or not self.development or self.select_on_probes:
            return ()
        enrolled = table[fold.enroll]
        visits = {k: own for k, own in self._visits_of(enrolled).items() if len(own) > 1}
        ages = np.full(len(enrolled), -1)
        for group, rows in enrolled.by_group():
            if own := visits.get(group.subject):
                ages[rows] = own[::-1].index(self._visit_of(group))
        count = min(ages.max() + 1, _MAX_INNER_FOLDS) if len(visits) > 1 else 0
        sides = ((fold.enroll[ages != age], fold.enroll[ages == age]) for age in range(count))
        return tuple(Fold(fold.number, *each, background=fold.background) for each in sides)

    def _visit_of(self, group: RecordingGroup) -> str:
        return group.session if self._kind == "session" else "+".join(group.runs)

    def _visits_of(self, table: SampleTable) -> dict[str, list[str]]:
        found = defaultdict(list)
        for group, _ in table.by_group():
            found[group.subject].append(self._visit_of(group))
        return {subject: in_natural_order(names) for subject, names in found.items()}


@dataclass(eq=False)
class CrossRun(_AcrossVisits):
    """Enroll on some runs and probe with others.

    By default the first half of the runs enrolls. `Protocol` describes the other parameters.

    Parameters
    ----------
    enroll_runs, probe_runs
        The runs of each side. If only one side is named, the other gets the rest.
    gap
        Minimum time between enrollment and development windows, in seconds.
    development
        Fraction of the windows that is held out from the end of each enrollment run, if no whole
        run is. With 0, nothing is held out.
    hold_out
        With ``"whole"``, each of several enrollment runs is development data in turn, and the
        final model enrolls on all. ``"ends"`` always holds out the ends of the recordings.
    rotate
        Make a fold for each run, which probes while all others enroll.
    """

    name, _kind = "cross_run", "run"
    _advice = "Or change protocol.enroll_runs and protocol.probe_runs."

    enroll_runs: Names | None = None
    probe_runs: Names | None = None
    folds: Names | None = None
    gap: NonNegativeFloat = 2.0
    development: Share = 0.1
    background_subjects: Names | None = None
    select_on_probes: bool = False
    lengths: Lengths = LENGTHS
    skip_incomplete: bool = False
    hold_out: HoldOut = "whole"
    rotate: bool = False


@dataclass(eq=False)
class CrossSession(_AcrossVisits):
    """Enroll on some sessions and probe with others.

    By default the first half of the sessions enrolls. `Protocol` describes the other parameters.

    Parameters
    ----------
    enroll_sessions, probe_sessions
        The sessions of each side. If only one side is named, the other gets the rest.
    gap
        Minimum time between enrollment and development windows, in seconds.
    development
        Fraction of the windows that is held out from the end of each enrollment run, if no whole
        session is. With 0, nothing is held out.
    hold_out
        With ``"whole"``, each of several enrollment sessions is development data in turn, and the
        final model enrolls on all. ``"ends"`` always holds out the ends of the recordings.
    rotate
        Make a fold for each session, which probes while all others enroll.
    """

    name, _kind = "cross_session", "session"
    _advice = "Or change protocol.enroll_sessions and protocol.probe_sessions."

    enroll_sessions: Names | None = None
    probe_sessions: Names | None = None
    folds: Names | None = None
    gap: NonNegativeFloat = 2.0
    development: Share = 0.1
    background_subjects: Names | None = None
    select_on_probes: bool = False
    lengths: Lengths = LENGTHS
    session_counts: SessionCounts = SESSION_COUNTS
    skip_incomplete: bool = False
    hold_out: HoldOut = "whole"
    rotate: bool = False
