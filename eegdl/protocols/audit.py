"""The leakage audit, and the time between enrollment and probes.

Both compare the samples' time spans, independently of the protocol that divided them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np

from eegdl.protocols.table import TIME_TOLERANCE, RecordingGroup, SampleTable
from eegdl.recordings.formats.dates import is_date_only, on_one_day

# The samples that a model has seen, by role. A key "channel_choice:N" holds the samples on which
# an earlier search chose the channels.
Seen = Mapping[str, SampleTable]
CHANNEL_CHOICE = "channel_choice"

_ROLE_NAMES = {
    "enroll": "enrollment data",
    "development": "development data, on which settings are chosen",
    "background": "background data",
    CHANNEL_CHOICE: "data on which the channels were chosen",
}
_LEAKS = {
    "identical": "are themselves part of the {}",
    "sibling": "have other channels of the same window in the {}",
    "overlap": "overlap in time with other windows in the {}",
    "piece": "were cleaned by wICA together with {}",
    "interleaved": (
        "alternate with enrollment windows in their recording, so both share its slow changes"
    ),
}
StartTimes = Mapping[tuple[str, str, str], datetime | None]  # by subject, session and run


@dataclass(frozen=True)
class Visits:
    """How far the probes of the enrolled subjects are from their enrollment."""

    # True if any probe is from a day on which its subject enrolled, False if all are from other
    # days, and None if that is not known.
    same_day: bool | None = None
    same_day_fraction: float = 0.0  # The fraction of the probes known to be from such a day.
    # For each fold, the hours between the starts of a probe recording and of the subject's nearest
    # enrollment recording. Recordings are left out if a time is unknown, or if they also enroll.
    hours: list[dict[RecordingGroup, float]] = field(default_factory=list)
    n_sessions: int = 1  # The most sessions on which any subject enrolls.


@dataclass(frozen=True)
class Audit:
    """The result of the leakage audit."""

    leakage: list[str]  # One sentence for each leak, with the percentage of probes that it affects.
    same_session: bool  # A subject enrolls and probes in one session: a limit, but not a leak.
    visits: Visits = field(default_factory=Visits)
    # One sentence for each source of weights whose training data the audit cannot check.
    unknown_weights: list[str] = field(default_factory=list)


def audit(folds: Iterable[tuple[Seen, SampleTable]], skips_self: bool = False) -> Audit:
    """Check each fold's probes against all data that the fold's model has seen.

    ``skips_self`` allows probes that are themselves enrolled. Set it if a probe's own template
    affects none of the evaluated scores.
    """
    counts: Counter[tuple[str, str]] = Counter()
    n_probes, same_session = 0, False
    for seen, probes in folds:
        n_probes += len(probes)
        same_session |= bool(_sessions(seen["enroll"]) & _sessions(probes))
        affected: dict[tuple[str, str], np.ndarray] = {}
        for key, table in seen.items():
            role, found = key.partition(":")[0], _find_leaks(table, probes)
            if role != "enroll":
                del found["interleaved"]
            elif skips_self:
                del found["identical"]
            for leak, mask in found.items():
                affected[role, leak] = affected.get((role, leak), mask) | mask
        counts.update({key: int(mask.sum()) for key, mask in affected.items()})
    leakage = [
        f"{100 * count / n_probes:.3g} % of the probes {_LEAKS[leak].format(_ROLE_NAMES[role])}."
        for (role, leak), count in counts.items()
        if count
    ]
    return Audit(leakage, same_session)


def _sessions(table: SampleTable) -> set[tuple[str, str]]:
    return {(group.subject, group.session) for group, _ in table.by_group()}


def _by_recording(table: SampleTable) -> dict[tuple[str, str, str], np.ndarray]:
    parts = defaultdict(list)
    for group, rows in table.by_group():
        for run in group.runs:
            parts[group.subject, group.session, run].append(rows)
    return {recording: np.concatenate(rows) for recording, rows in parts.items()}


def _pieces(table: SampleTable, length: float) -> np.ndarray:
    """Return the preprocessing pieces in which each window starts and ends, as ``(2, n)``."""
    return np.stack([table.start + TIME_TOLERANCE, table.stop - TIME_TOLERANCE]) // length


def _find_leaks(seen: SampleTable, probes: SampleTable) -> dict[str, np.ndarray]:
    """Return, for each kind of leak, a mask of the probes that it affects."""
    found = {leak: np.zeros(len(probes), dtype=bool) for leak in _LEAKS}
    seen_rows = _by_recording(seen)
    for recording, rows in _by_recording(probes).items():
        if recording not in seen_rows:
            continue
        known, probed = seen[seen_rows[recording]], probes[rows]
        starts, firsts = np.unique(known.start, return_index=True)
        # Averaged trials differ in length, so a window may end after later ones.
        stops = np.maximum.accumulate(known.stop[firsts])
        # A probe overlaps the known windows from ``first`` up to, but not including, ``last``.
        first = np.searchsorted(stops, probed.start + TIME_TOLERANCE)
        last = np.searchsorted(starts, probed.stop - TIME_TOLERANCE)
        same_window = np.isin(probed.start, starts)
        identical = np.isin(probed.start + 1j * probed.channel, known.start + 1j * known.channel)
        found["identical"][rows] |= identical
        found["sibling"][rows] |= same_window & ~identical
        found["overlap"][rows] |= last - first > same_window
        if probes.piece:
            shares_piece = np.isin(_pieces(probed, probes.piece), _pieces(known, probes.piece))
            found["piece"][rows] |= shares_piece.any(axis=0) & (last == first)
        found["interleaved"][rows] |= len(np.unique(first[last == first])) > 1
    return found


def find_visits(
    folds: Iterable[tuple[SampleTable, SampleTable]],
    enrolled_at: StartTimes,
    probed_at: StartTimes,
    stated: bool | None = None,
) -> Visits:
    """Compare the start times of each fold's enrollment and probes.

    Two recordings are from one day if they have the same date, or start under 12 hours apart.
    ``enrolled_at`` and ``probed_at`` differ if a saved model scores other recordings of the same
    names. For recordings without times, ``stated`` says whether a subject's sessions are all from
    one day (True), or each from another day (False).
    """

    def starts(groups: Iterable[RecordingGroup], times: StartTimes) -> list[datetime | None]:
        return [times.get((g.subject, g.session, run)) for g in groups for run in g.runs]

    counts: Counter[bool | None] = Counter()  # of probes, by ``same_day``
    hours: list[dict[RecordingGroup, float]] = []
    n_sessions = 1
    for enrollment, probes in folds:
        hours.append({})
        enrolled = defaultdict(list)
        for group, _ in enrollment.by_group():
            enrolled[group.subject].append(group)
        n_sessions = max(n_sessions, *(len({g.session for g in own}) for own in enrolled.values()))
        for group, rows in probes.by_group():
            if not (own := enrolled.get(group.subject)):
                continue
            same_session = [each for each in own if each.session == group.session]
            is_named_alike = any(set(each.runs) & set(group.runs) for each in same_session)
            if is_named_alike and starts([group], enrolled_at) == starts([group], probed_at):
                counts[True] += len(rows)
                continue
            pairs = [(a, b) for a in starts([group], probed_at) for b in starts(own, enrolled_at)]
            known = [(a, b) for a, b in pairs if a and b]
            same_day: bool | None = any(on_one_day(a, b) for a, b in known)
            # Two dates without a time of day say nothing about the hours within one day.
            lacks_hours = same_day and any(is_date_only(time) for pair in known for time in pair)
            if len(known) < len(pairs) and not same_day:
                same_day = None if stated is None else stated or bool(same_session)
            if len(known) == len(pairs) and not lacks_hours:
                hours[-1][group] = min(abs(a - b) for a, b in known) / timedelta(hours=1)
            counts[same_day] += len(rows)
    verdict = None
    if counts[True] or (counts[False] and not counts[None]):
        verdict = counts[True] > 0
    return Visits(verdict, counts[True] / max(1, counts.total()), hours, n_sessions)
