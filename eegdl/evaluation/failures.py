"""The rates of failure to enroll and to acquire (ISO/IEC 19795-1)."""

from collections import Counter
from collections.abc import Sequence

from eegdl.datamodules import DataModule
from eegdl.protocols import Protocol, RecordingGroup
from eegdl.recordings import Recording


def failure_rates(
    data: DataModule, protocol: Protocol, without_windows: Sequence[Recording]
) -> dict[str, float]:
    """Measure how much of the recordings is not usable, over the tested subjects of all folds.

    Subjects whom ``skip_incomplete`` leaves out are counted. A missing recording is no attempt.
    A window is usable if it fits between the gaps and bad stretches, and no channel is flat or
    clipped in it. Flat and clipped windows are still scored, so they raise the error rates too.

    Parameters
    ----------
    data
        The samples.
    protocol
        Says which recordings enroll and which probe.
    without_windows
        The recordings that ``skip_incomplete`` has left out of ``data``.

    Returns
    -------
    ``fte``, the fraction of the subjects whose enrollment recordings have no usable window, and
    ``fta``, the fraction of the probe recordings' windows that are not usable.
    """
    table, (enrolls, probes) = data.table, protocol.sides(data.table)
    people = {each.subject for each in without_windows}.difference(table.subjects)
    people.update(protocol.tested_subjects(table))
    stacks = [*zip(table.groups, data.stacks, strict=True)]
    stacks += [(RecordingGroup(r.subject, r.session, (r.run,)), [r]) for r in without_windows]
    usable_to_enroll: Counter[str] = Counter()
    n_attempts = n_acquired = 0
    for group, stack in (each for each in stacks if each[0].subject in people):
        n_windows, n_usable = data.count_attempts(stack, max(each.skipped for each in stack))
        if enrolls(group):
            usable_to_enroll[group.subject] += n_usable
        if probes(group):
            n_attempts, n_acquired = n_attempts + n_windows, n_acquired + n_usable
    n_failed = sum(count == 0 for count in usable_to_enroll.values())
    return {"fte": n_failed / len(usable_to_enroll), "fta": 1 - n_acquired / n_attempts}
