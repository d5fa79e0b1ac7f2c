"""Failures to enroll and to acquire."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from eegdl.datamodules import DataModule
from eegdl.evaluation.rates import rate_over_people
from eegdl.protocols import Protocol, RecordingGroup
from eegdl.recordings import Recording


def failure_rates(
    data: DataModule, protocol: Protocol, without_windows: Sequence[Recording]
) -> dict[str, Any]:
    """Failure to enroll and to acquire (ISO/IEC 19795-1), over the tested subjects of all folds.

    ``fte`` is the fraction of subjects without a usable enrollment window, and ``fta`` the fraction
    of probe windows that are not usable. A window is usable if it fits between the gaps and bad
    stretches, and no channel is flat or clipped in it. Flat and clipped windows are still scored.

    The subjects and recordings (``without_windows``) that ``skip_incomplete`` leaves out are
    counted. A missing recording is not an attempt.
    """
    table = data.table
    enrolls, probes = protocol.sides(table)
    people = {each.subject for each in without_windows}.difference(table.subjects)
    people.update(protocol.tested_subjects(table))
    stacks = [*zip(table.groups, data.stacks, strict=True)]
    stacks += [(RecordingGroup(r.subject, r.session, (r.run,)), [r]) for r in without_windows]
    usable_to_enroll: Counter[str] = Counter()
    attempts, failures = Counter[str](), Counter[str]()
    for group, stack in (each for each in stacks if each[0].subject in people):
        n_windows, n_usable = data.count_attempts(stack, max(each.skipped for each in stack))
        if enrolls(group):
            usable_to_enroll[group.subject] += n_usable
        if probes(group):
            attempts[group.subject] += n_windows
            failures[group.subject] += n_windows - n_usable
    has_failed = np.array([*usable_to_enroll.values()]) == 0
    of_probes = (np.array([*each.values()]) for each in (failures, attempts))
    fte = rate_over_people("fte", has_failed, np.ones(len(has_failed)))
    return fte | rate_over_people("fta", *of_probes)
