"""The leakage audit, which compares the samples' time spans independently of the protocol."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from eegdl.protocols.table import TIME_TOLERANCE, SampleTable
from eegdl.protocols.visits import Visits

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
_LEAK_SENTENCES = {
    "identical": "{share} of the probes are themselves part of the {data}.",
    "sibling": "{share} of the probes have other channels of the same window in the {data}.",
    "overlap": "{share} of the probes overlap in time with other windows in the {data}.",
    "piece": "{share} of the probes were cleaned by wICA together with {data}.",
    "interleaved": (
        "{share} of the probes alternate with enrollment windows in their recording, so both "
        "share its slow changes."
    ),
}


@dataclass(frozen=True)
class Audit:
    """The result of the leakage audit.

    Attributes
    ----------
    leakage
        One sentence for each leak that was found.
    same_session
        Whether any subject enrolls and probes in the same session. This limits what a result shows,
        but is not a leak.
    visits
        Whether they do so on the same day, and how much time lies between.
    unknown_weights
        One sentence for each source of weights whose training data the audit cannot check.
    """

    leakage: list[str]
    same_session: bool
    visits: Visits = field(default_factory=Visits)
    unknown_weights: list[str] = field(default_factory=list)


def audit(folds: Iterable[tuple[Seen, SampleTable]], skips_self: bool = False) -> Audit:
    """Check each fold's probes against all data that the fold's model has seen.

    Parameters
    ----------
    folds
        For each fold, the samples that the model has seen, by role, and the probes.
    skips_self
        Do not report probes that are themselves enrolled. Set it when a probe's own template
        affects none of the scores that are evaluated.

    Returns
    -------
    The leaks, each with the percentage of all probes that it affects.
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
        _LEAK_SENTENCES[leak].format(
            share=f"{100 * count / n_probes:.3g} %", data=_ROLE_NAMES[role]
        )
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
    found = {leak: np.zeros(len(probes), dtype=bool) for leak in _LEAK_SENTENCES}
    seen_rows = _by_recording(seen)
    for recording, rows in _by_recording(probes).items():
        if recording not in seen_rows:
            continue
        known, probed = seen[seen_rows[recording]], probes[rows]
        starts, firsts = np.unique(known.start, return_index=True)
        # Averaged trials differ in length, so a window may end after later ones.
        first = np.searchsorted(
            np.maximum.accumulate(known.stop[firsts]), probed.start + TIME_TOLERANCE
        )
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
