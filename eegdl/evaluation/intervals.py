"""Report the time between enrollment and probes, and the EER against it."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median
from typing import Any

import numpy as np

from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.protocols import SampleTable
from eegdl.protocols.visits import Visits

# Probes are grouped up to an hour, half a day, three days, two weeks, two months and a year.
_EDGES_IN_HOURS = (1, 12, 3 * 24, 14 * 24, 61 * 24, 365 * 24)


def interval_figures(
    folds: Sequence[FoldScores], table: SampleTable, visits: Visits
) -> dict[str, Any]:
    """Summarize the intervals between enrollment and probes.

    - ``interval_hours``: their ``min``, ``median`` and ``max`` over the probe recordings, or
      ``None`` if none is known.
    - ``interval_hours_by_person``: the interval of each of a subject's probe recordings.
    - ``eer_by_interval``: if the intervals vary, the EER of the probes in each range of them.

    Parameters
    ----------
    visits
        The intervals of the same folds.

    Returns
    -------
    The entries for ``metrics.json``.
    """
    hours = {group: value for each in visits.hours for group, value in each.items()}
    if not (values := list(hours.values())):
        return {"interval_hours": None}
    by_person = defaultdict(list)
    for group, value in hours.items():
        by_person[group.subject].append(round(value, 4))
    figures: dict[str, Any] = {
        "interval_hours": {"min": min(values), "median": median(values), "max": max(values)},
        "interval_hours_by_person": dict(by_person),
    }
    if len(ranges := np.unique(np.searchsorted(_EDGES_IN_HOURS, values))) > 1:
        of_probes = [
            np.array([own.get(group, np.nan) for group in table.groups])[table.group[fold.probes]]
            for fold, own in zip(folds, visits.hours, strict=True)
        ]
        points = (_point(folds, of_probes, each) for each in ranges)
        figures["eer_by_interval"] = [each for each in points if each]
    return figures


def _point(
    folds: Sequence[FoldScores], hours: Sequence[np.ndarray], position: int
) -> dict[str, Any] | None:
    """The EER of the probes in one range of intervals, scored against everybody."""
    masks = [~np.isnan(h) & (np.searchsorted(_EDGES_IN_HOURS, h) == position) for h in hours]
    chosen = [fold.rows(mask) for fold, mask in zip(folds, masks, strict=True) if mask.any()]
    if (trials := Trials(chosen)).size() == len(trials.genuine()):
        return None
    return {
        "hours": float(
            np.median(np.concatenate([h[m] for h, m in zip(hours, masks, strict=True)]))
        ),
        "eer": float(trials.curve().eer()),
        "n_subjects": len({name for each in chosen for name in each.subjects.tolist()}),
        "n_probes": sum(len(each.probes) for each in chosen),
    }
