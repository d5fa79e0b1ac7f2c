"""The base class of protocols that take enrollment and probes from different recordings."""

import re
from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from datetime import datetime
from typing import Self

import numpy as np

from eegdl.errors import InputError, listing
from eegdl.protocols.protocol import (
    Fold,
    IsOnSide,
    Protocol,
)
from eegdl.protocols.table import SampleTable
from eegdl.recordings import Recording
from eegdl.settings.selections import Names, as_setting, in_natural_order, parse_names, select_names

# Words in the name of a session or run that give its role, in the order of enrollment.
_ROLE_WORDS = ("train|enrol|calib", "val|dev", "test|eval|probe")


class TwoSidedProtocol(Protocol):
    """Base class of protocols that split recordings into an enrollment side and a probe side.

    If only one side is named, the other gets the remaining runs or sessions. If nothing is named,
    the sessions are split in half, or the runs if there is only one session.
    """

    enroll_runs: Names | None = None
    probe_runs: Names | None = None
    enroll_sessions: Names | None = None
    probe_sessions: Names | None = None

    @property
    def runs(self) -> tuple[Names | None, Names | None]:
        return self.enroll_runs, self.probe_runs

    @property
    def sessions(self) -> tuple[Names | None, Names | None]:
        return self.enroll_sessions, self.probe_sessions

    def named_runs(self) -> list[int | str] | None:
        if self.enroll_runs is None or self.probe_runs is None:
            return None
        enroll = parse_names(self.enroll_runs, "protocol.enroll_runs")
        return [*enroll, *parse_names(self.probe_runs, "protocol.probe_runs")]

    def group_runs(self, runs: Sequence[str], sessions: Sequence[str]) -> list[list[str]]:
        return self._run_sides(runs, sessions)

    def in_order_of(self, recordings: Sequence[Recording]) -> tuple[Self, dict[str, list[str]]]:
        """Name the enrollment side, if no side is named and the natural order would be wrong.

        Returns the protocol to use, and the settings in which it differs from this one.
        """
        sessions = [*{each.session for each in recordings}]
        kind = "session" if self._splits_sessions(sessions) else "run"
        order = _enrolling_first(recordings, kind)
        first, usual = _first_half(order), _first_half(in_natural_order(order))
        if (*self.runs, *self.sessions) != (None,) * 4 or set(first) == set(usual):
            return self, {}
        named = copy(self)
        setattr(named, f"enroll_{kind}s", first)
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
        if not (lacking := set(self.incomplete(table))):
            return super().split(table)
        if self.skip_incomplete:
            kept = table.rows_where(lambda group: group.subject not in lacking)
            if len(table[kept].subjects) < 2:
                cause = str(self._incomplete_error(table)).splitlines()[0]
                raise InputError(f"{cause}\n{self._advice}")
            return [fold.mapped(kept.__getitem__) for fold in super().split(table[kept])]
        if lacking & {each for number in self.folds for each in self._tested(table, number)}:
            raise self._incomplete_error(table)
        return super().split(table)

    def _tested(self, table: SampleTable, number: int) -> list[str]:
        """The subjects who enroll and probe in one fold."""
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
        enroll = [*_first_half(available)]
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


def _first_half(names: Sequence[str]) -> list[str]:
    return list(names[: (len(names) + 1) // 2])


def _enrolling_first(recordings: Sequence[Recording], kind: str) -> list[str]:
    """Order the names of the sessions or runs, those that should enroll first.

    Names such as ``train`` and ``test`` give their role. Other names without a number follow their
    start times, if all subjects agree on that order. The rest keep their natural order.
    """
    names = in_natural_order(getattr(each, kind) for each in recordings)
    roles = {
        name: role
        for name in names
        for role, words in enumerate(_ROLE_WORDS)
        if re.search(f"(?i)(?<![a-z])({words})", name)
    }
    if len(roles) == len(names):
        return sorted(names, key=roles.__getitem__)
    times: dict[str, dict[str, datetime]] = defaultdict(dict)
    for each in recordings:
        if time := each.start_time:
            name = getattr(each, kind)
            times[each.subject][name] = min(time, times[each.subject].get(name, time))
    complete = (own for own in times.values() if len(own) == len(names))
    orders = {tuple(sorted(names, key=own.__getitem__)) for own in complete}
    is_numbered = all(re.search(r"\d", name) for name in names)
    return list(orders.pop()) if len(orders) == 1 and not is_numbered else names
