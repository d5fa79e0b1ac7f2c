"""Audit a fold's probes against the data of earlier runs and of background cohorts."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from torch import nn

from eegdl.datamodules import DataModule
from eegdl.protocols import Fold, RecordingGroup
from eegdl.protocols.table import TIME_TOLERANCE
from eegdl.runs.same_people import SeenIndex
from eegdl.training.provenance import provenance_of

_KEY = "earlier_training"
_WHERE = "in an earlier run or a background cohort"
_LEAKS = {
    "signal": f"are signal that the weights were fitted on, {_WHERE}",
    "session": f"are from a session that the weights were fitted on, {_WHERE}, but not enrolled on",
    "people": f"are of people who should be unseen, but whom the weights were fitted on, {_WHERE}",
}


def audit_weights(
    model: nn.Module,
    data: DataModule,
    fold: Fold,
    unseen: bool,
    same_people: bool | None,
    is_saved: bool = False,
) -> dict[str, Any]:
    """Count the probes that each kind of leak affects, as an entry for the fold's details.

    It is a leak if the weights have seen an intruder or, with ``unseen``, any tested subject. With
    ``is_saved``, renamed copies of the model's own training recordings are sought too.
    """
    provenance = provenance_of(model)
    earlier = [each for stage in provenance.stages[:-1] for each in stage]
    last = [each for stage in provenance.stages[-1:] if is_saved for each in stage]
    if not (earlier or last or provenance.unknown):
        return {}
    unknown = [
        f"The weights come from {source}, whose training data is unknown. The audit cannot tell "
        "whether they have seen these people."
        for source in provenance.unknown
    ]
    if any(each.hashes is None for each in earlier):
        unknown.append(
            "The weights come from a run of an earlier release, whose recordings the audit knows "
            "only by their names. It misses those that were moved or read through another source."
        )
    index = SeenIndex(data, earlier, same_people, last)
    if is_saved and index.open_names():
        unknown.append(
            "The weights were fitted on people with the names of tested ones, and their run does "
            "not say whether these are the same people."
        )
    leaks = _count_leaks(index, data, fold, unseen) if earlier or last else {}
    if not (earlier or leaks or unknown):
        return {}
    return {_KEY: {"n_samples": len(fold.probe), "leaks": leaks, "unknown": unknown}}


def weights_findings(details: Sequence[Mapping[str, Any]]) -> tuple[list[str], list[str]]:
    """Sum up the folds' ``audit_weights``: a sentence for each leak and each unknown source."""
    entries = [each[_KEY] for each in details if _KEY in each]
    counts = sum((Counter(each["leaks"]) for each in entries), Counter[str]())
    total = sum(each["n_samples"] for each in entries)
    leakage = [f"{100 * n / total:.3g} % of the probes {_LEAKS[k]}." for k, n in counts.items()]
    return leakage, [*dict.fromkeys(text for each in entries for text in each["unknown"])]


def _count_leaks(index: SeenIndex, data: DataModule, fold: Fold, unseen: bool) -> dict[str, int]:
    probes, enrollment = data.table[fold.probe], data.table[fold.enroll]
    probed, sessions, people = {*probes.subjects}, set(), set()
    spans = defaultdict[RecordingGroup, set[tuple[float, float]]](set)
    for group, stack in zip(probes.groups, data.stacks, strict=True):
        for recording in stack if group.subject in probed else ():
            same, of_session, of_person = index.find(recording)
            spans[group].update(span for each in same for span in each.spans)
            sessions |= {group[:2]} if any(each.spans for each in of_session) else set()
            people |= {group.subject} if of_person else set()
    sessions -= {group[:2] for group, _ in enrollment.by_group()}
    people -= set() if unseen else {*enrollment.subjects}
    counts = Counter[str]()
    for group, rows in probes.by_group():
        start, stop = np.reshape([*spans[group]], (-1, 2, 1)).swapaxes(0, 1)
        shared = np.minimum(stop, probes.stop[rows]) - np.maximum(start, probes.start[rows])
        counts["signal"] += (n_seen := int((shared > TIME_TOLERANCE).any(axis=0).sum()))
        counts["session"] += (len(rows) - n_seen) * (group[:2] in sessions)
        counts["people"] += len(rows) * (group.subject in people)
    return dict(+counts)
