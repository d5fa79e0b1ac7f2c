"""Protocols that take enrollment and probes from different recordings."""

from collections.abc import Sequence
from copy import copy
from typing import Self

import numpy as np
from pydantic import NonNegativeFloat

from eegdl.errors import InputError, listing
from eegdl.protocols.order import enrolling_first
from eegdl.protocols.protocol import (
    LENGTHS,
    SESSION_COUNTS,
    Fold,
    IsOnSide,
    Lengths,
    Protocol,
    SessionCounts,
    Share,
    hold_out_ends,
)
from eegdl.protocols.table import SampleTable
from eegdl.recordings import Recording
from eegdl.settings.selections import Names, as_setting, in_natural_order, parse_names, select_names


class TwoSidedProtocol(Protocol):
    """Base class of protocols that split recordings into an enrollment side and a probe side.

    If only one side is named, the other side gets the remaining runs or sessions. If nothing is
    named, the sessions are split in half, or the runs if there is only one session.

    Attributes
    ----------
    runs
        The enrollment runs and the probe runs. ``None`` leaves a side unnamed.
    sessions
        The enrollment sessions and the probe sessions, in the same form.
    """

    runs: tuple[Names | None, Names | None] = (None, None)
    sessions: tuple[Names | None, Names | None] = (None, None)

    def named_runs(self) -> list[int | str] | None:
        enroll, probe = self.runs
        if enroll is None or probe is None:
            return None
        enroll_runs = parse_names(enroll, "protocol.enroll_runs")
        return [*enroll_runs, *parse_names(probe, "protocol.probe_runs")]

    def group_runs(self, runs: Sequence[str], sessions: Sequence[str]) -> list[list[str]]:
        return self._run_sides(runs, sessions)

    def in_order_of(self, recordings: Sequence[Recording]) -> tuple[Self, dict[str, list[str]]]:
        """If no side is named and the names' own order misleads, name the side that enrolls.

        Returns the protocol to use, and the settings in which it differs from this one.
        """
        splits_sessions = self._splits_sessions([*{each.session for each in recordings}])
        kind = "session" if splits_sessions else "run"
        order = enrolling_first([(r.subject, getattr(r, kind), r.start_time) for r in recordings])
        first, usual = (each[: (len(order) + 1) // 2] for each in (order, in_natural_order(order)))
        if (*self.runs, *self.sessions) != (None,) * 4 or {*first} == {*usual}:
            return self, {}
        setattr(named := copy(self), f"{kind}s", (first, None))
        return named, {f"enroll_{kind}s": first}

    def side_names(self, table: SampleTable) -> dict[str, str]:
        """Say which sessions and runs ``enroll``, and which ``probe``."""
        run_sides, session_sides = self._side_names(table)
        split = {k: v for k, v in {"session": session_sides, "run": run_sides}.items() if v[1:]}
        return {
            role: "; ".join(f"{kind} {listing(names[side])}" for kind, names in split.items())
            for side, role in enumerate(("enroll", "probe"))
        }

    def sides(self, table: SampleTable) -> tuple[IsOnSide, IsOnSide]:
        run_sides, session_sides = self._side_names(table)

        def is_on(side: int) -> IsOnSide:
            runs, sessions = set(run_sides[side]), set(session_sides[side])
            return lambda group: group.session in sessions and runs.issuperset(group.runs)

        return is_on(0), is_on(-1)

    def incomplete(self, table: SampleTable) -> list[str]:
        return in_natural_order(name for names in self._lacking(table) for name in names)

    def split(self, table: SampleTable) -> list[Fold]:
        lacking = set(self.incomplete(table))
        if lacking and self.skip_incomplete:
            kept = table.rows_where(lambda group: group.subject not in lacking)
            if len(table[kept].subjects) < 2:
                raise InputError(
                    f"{str(self._incomplete_error(table)).splitlines()[0]}\n{self._advice}"
                )
            return [fold.mapped(kept.__getitem__) for fold in super().split(table[kept])]
        if lacking.intersection(self._tested_in_selected_folds(table) if lacking else ()):
            raise self._incomplete_error(table)
        return super().split(table)

    def _tested_in_selected_folds(self, table: SampleTable) -> list[str]:
        return self.tested_subjects(table)

    def _splits_sessions(self, sessions: Sequence[str]) -> bool:
        return self.sessions != (None, None) or (self.runs == (None, None) and len(sessions) > 1)

    def _run_sides(self, runs: Sequence[str], sessions: Sequence[str]) -> list[list[str]]:
        if self.runs == (None, None) and self._splits_sessions(sessions):
            return [list(runs)]
        return list(_two_sides(runs, *self.runs, "run"))

    def _side_names(self, table: SampleTable) -> tuple[list[list[str]], list[list[str]]]:
        """The runs and the sessions of each side. What is not split is one list for both sides."""
        runs = in_natural_order(run for group in table.groups for run in group.runs)
        sessions = in_natural_order(group.session for group in table.groups)
        run_sides, session_sides = self._run_sides(runs, sessions), [sessions]
        if self._splits_sessions(sessions):
            session_sides = list(_two_sides(sessions, *self.sessions, "session"))
        return run_sides, session_sides

    def _side_rows(self, table: SampleTable) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows on the enrollment side and the rows on the probe side."""
        enrolls, probes = self.sides(table)
        return table.rows_where(enrolls), table.rows_where(probes)

    def _lacking(self, table: SampleTable) -> list[list[str]]:
        """The tested subjects without enrollment data, and those without probes."""
        present = (set(table[rows].subjects) for rows in self._side_rows(table))
        tested = self.tested_subjects(table)
        return [[each for each in tested if each not in names] for names in present]

    def _incomplete_error(self, table: SampleTable) -> InputError:
        sides = zip(self.side_names(table).items(), self._lacking(table), strict=True)
        causes = [
            f"Subject {listing(lacking, 30)} has no window to {purpose} with ({names})."
            for (purpose, names), lacking in sides
            if lacking
        ]
        setting = as_setting("data.exclude", self.incomplete(table))
        return InputError(
            f"{' '.join(causes)}\nLeave them out with protocol.skip_incomplete=true or with "
            f"{setting}. {self._advice}"
        )


class _SingleSplit(TwoSidedProtocol):
    """One fold, with development data held out from the end of each enrollment recording."""

    gap: float
    development: float

    def _fold(self, table: SampleTable, number: int) -> Fold:
        rows, probe = self._side_rows(table)
        enroll, development = hold_out_ends(table, rows, self.development, self.gap)
        return Fold(number, enroll, probe, development)


class CrossRun(_SingleSplit):
    """Enroll on some runs and probe with others.

    By default the first half of the runs enrolls and the second half probes.

    Parameters
    ----------
    enroll_runs
        Runs to enroll on. ``None`` means those that are not in ``probe_runs``.
    probe_runs
        Runs to probe with. ``None`` means those that do not enroll.
    folds
        Folds to run. There is only fold 0.
    gap
        Minimum time between enrollment and development windows, in seconds.
    development
        Fraction of the windows that is held out from the end of each enrollment run.
    background_subjects
        Subjects who are neither enrolled nor probed. The samples that they would have enrolled with
        become background data.
    select_on_probes
        Add the probes to the development data. This leaks, and serves to reproduce papers.
    lengths
        Probe durations, in seconds, at which the EER is also measured.
    skip_incomplete
        Leave out recordings without a window, and subjects who lack enrollment or probes.
    """

    name = "cross_run"
    _advice = "Or change protocol.enroll_runs and protocol.probe_runs."

    def __init__(
        self,
        enroll_runs: Names | None = None,
        probe_runs: Names | None = None,
        folds: Names | None = None,
        gap: NonNegativeFloat = 2.0,
        development: Share = 0.1,
        background_subjects: Names | None = None,
        select_on_probes: bool = False,
        lengths: Lengths = LENGTHS,
        skip_incomplete: bool = False,
    ) -> None:
        super().__init__(1, folds, background_subjects, select_on_probes)
        self.lengths = lengths
        self.skip_incomplete = skip_incomplete
        self.runs = (enroll_runs, probe_runs)
        self.gap = gap
        self.development = development

    def _splits_sessions(self, sessions: Sequence[str]) -> bool:
        return False


class CrossSession(_SingleSplit):
    """Enroll on some sessions and probe with others.

    By default the first half of the sessions enrolls and the second half probes.

    Parameters
    ----------
    enroll_sessions
        Sessions to enroll on. ``None`` means those that are not in ``probe_sessions``.
    probe_sessions
        Sessions to probe with. ``None`` means those that do not enroll.
    folds
        Folds to run. There is only fold 0.
    gap
        Minimum time between enrollment and development windows, in seconds.
    development
        Fraction of the windows that is held out from the end of each enrollment run.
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
        Leave out recordings without a window, and subjects who lack enrollment or probes.
    """

    name = "cross_session"
    _advice = "Or change protocol.enroll_sessions and protocol.probe_sessions."

    def __init__(
        self,
        enroll_sessions: Names | None = None,
        probe_sessions: Names | None = None,
        folds: Names | None = None,
        gap: NonNegativeFloat = 2.0,
        development: Share = 0.1,
        background_subjects: Names | None = None,
        select_on_probes: bool = False,
        lengths: Lengths = LENGTHS,
        session_counts: SessionCounts = SESSION_COUNTS,
        skip_incomplete: bool = False,
    ) -> None:
        super().__init__(1, folds, background_subjects, select_on_probes)
        self.lengths = lengths
        self.session_counts = session_counts
        self.skip_incomplete = skip_incomplete
        self.sessions = (enroll_sessions, probe_sessions)
        self.gap = gap
        self.development = development

    def _splits_sessions(self, sessions: Sequence[str]) -> bool:
        return True


def _two_sides(
    available: Sequence[str], enroll: Names | None, probe: Names | None, kind: str
) -> tuple[list[str], list[str]]:
    """Split runs or sessions into enrollment and probes. An unnamed side gets the rest."""
    enroll_key, probe_key = f"protocol.enroll_{kind}s", f"protocol.probe_{kind}s"
    if len(available) < 2 and (enroll is None or probe is None):
        raise InputError(
            f"The protocol needs two {kind}s, and the data has only {kind} "
            f"{available[0]}.\nUse data with more {kind}s, or protocol=time_blocked."
        )
    if enroll is None and probe is None:
        enroll = list(available[: (len(available) + 1) // 2])
    enrolling = [] if enroll is None else select_names(enroll, available, enroll_key)
    probing = [] if probe is None else select_names(probe, available, probe_key)
    enrolling = enrolling or [name for name in available if name not in probing]
    probing = probing or [name for name in available if name not in enrolling]
    if shared := [name for name in enrolling if name in probing]:
        raise InputError(
            f"{enroll_key} and {probe_key} both hold {listing(shared)}, so probes would be "
            f"enrolled.\nGive each side its own {kind}s."
        )
    if not enrolling or not probing:
        raise InputError(
            f"One side takes every {kind} ({listing(available)}) and leaves the other none.\n"
            f"Set both {enroll_key} and {probe_key}."
        )
    return enrolling, probing
