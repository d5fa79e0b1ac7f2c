"""The EER of each person, and of the probes of each run and each event."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

import numpy as np

from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.evaluation.summary import eer_by_person
from eegdl.protocols import SampleTable
from eegdl.settings.selections import in_natural_order


def rates_by_condition(
    folds: Sequence[FoldScores], table: SampleTable, eer: float
) -> dict[str, Any]:
    """The entries ``eer_by_person``, ``eer_per_person``, ``eer_by_run`` and ``eer_by_event``.

    ``eer`` is that of all probes, so that it need not be computed again.
    """
    by_person = eer_by_person(folds)
    rates = {"eer_by_person": by_person, "eer_per_person": fmean(by_person.values() or [eer])}
    for key, labels in {"eer_by_run": table.run, "eer_by_event": table.event}.items():
        if labels is not None:
            names = in_natural_order(n for f in folds for n in np.unique(labels[f.probes]).tolist())
            found = {n: _eer_of(folds, labels == n) if len(names) > 1 else eer for n in names}
            rates[key] = {name: rate for name, rate in found.items() if rate is not None}
    return rates


def _eer_of(folds: Sequence[FoldScores], is_chosen: np.ndarray) -> float | None:
    trials = Trials([f.rows(is_chosen[f.probes]) for f in folds if is_chosen[f.probes].any()])
    return float(trials.curve().eer()) if 0 < len(trials.genuine()) < trials.size() else None
