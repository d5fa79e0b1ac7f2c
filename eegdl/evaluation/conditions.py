"""The EER by person, run, event, elapsed time, probe length and amount of enrollment."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from functools import partial
from statistics import fmean, median
from typing import Any

import numpy as np

from eegdl.errors import InputError
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.rates import eer_interval
from eegdl.evaluation.scores import SCORES_PER_BLOCK, FoldScores, Trials
from eegdl.evaluation.summary import eer_by_person
from eegdl.metrics.functional import det_corners
from eegdl.models import Model
from eegdl.networks.memo import reusing_features
from eegdl.protocols import Fold, SampleTable
from eegdl.protocols.audit import Visits
from eegdl.protocols.table import TIME_TOLERANCE
from eegdl.settings.selections import in_natural_order

_BY_SESSION = "eer_by_probe_session"
# Probes are grouped up to an hour, half a day, three days, two weeks, two months and a year.
_EDGES_IN_HOURS = (1, 12, 3 * 24, 14 * 24, 61 * 24, 365 * 24)


def rates_by_condition(
    folds: Sequence[FoldScores], table: SampleTable, eer: float
) -> dict[str, Any]:
    """The EER by person, run, event and probe session, with the intervals of the last.

    ``eer`` is that of all probes, so that it need not be computed again.
    """
    by_person = eer_by_person(folds)
    rates: dict[str, Any] = {"eer_by_person": by_person}
    rates["eer_per_person"] = fmean(by_person.values() or [eer])
    conditions = {"eer_by_run": table.run, "eer_by_event": table.event, _BY_SESSION: table.session}
    for key, labels in conditions.items():
        if labels is None:
            continue
        of_probes, rates[key] = [labels[fold.probes] for fold in folds], {}
        names = in_natural_order(np.unique(np.concatenate(of_probes)).tolist())
        for name in names:
            masks = [each == name for each in of_probes]
            rate = _chosen(folds, masks).eer() if len(names) > 1 else eer
            if rate is not None:
                rates[key][name] = rate
            if rate is not None and key == _BY_SESSION and len(names) > 1:
                bounds = eer_interval(_chosen(folds, masks).folds, rate)
                rates.setdefault(f"{key}_interval", {})[name] = bounds
    return rates


def _chosen(folds: Sequence[FoldScores], masks: Sequence[np.ndarray]) -> Trials:
    """The trials of the probes that each fold's mask selects, against everybody."""
    return Trials([fold.rows(mask) for fold, mask in zip(folds, masks, strict=True) if mask.any()])


def interval_figures(
    folds: Sequence[FoldScores], table: SampleTable, visits: Visits
) -> dict[str, Any]:
    """The entries on the time between enrollment and probes, over the probe recordings.

    ``interval_hours`` is None if no interval is known. ``eer_by_interval`` has the EER in each
    range of intervals, if they fall into several.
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
        points = (_in_range(folds, of_probes, each) for each in ranges)
        figures["eer_by_interval"] = [each for each in points if each]
    return figures


def _in_range(
    folds: Sequence[FoldScores], hours: Sequence[np.ndarray], position: int
) -> dict[str, Any] | None:
    """The EER of the probes in one range of intervals. ``hours`` is NaN where it is unknown."""
    masks = [~np.isnan(h) & (np.searchsorted(_EDGES_IN_HOURS, h) == position) for h in hours]
    trials = _chosen(folds, masks)
    if (eer := trials.eer()) is None:
        return None
    return {
        "hours": float(np.median(np.concatenate(hours)[np.concatenate(masks)])),
        "eer": eer,
        "n_subjects": len({name for each in trials.folds for name in each.subjects.tolist()}),
        "n_probes": sum(len(each.probes) for each in trials.folds),
    }


def eer_by_probe(
    folds: Sequence[FoldScores], table: SampleTable, lengths: Sequence[float], eer: float
) -> dict[str, float]:
    """The EER of scores averaged over ``lengths`` seconds of one recording, by duration.

    Windows are weighted by their quality, if they have one. ``eer`` is that of the scores as they
    are. A duration that no recording reaches is skipped.
    """

    def averaged(count: int) -> Iterator[tuple[np.ndarray, int]]:
        """Yield each recording's averaged scores and true column. One at a time saves memory."""
        for fold in folds:
            probes, scores = table[fold.probes], fold.scores.numpy()
            for _, rows in probes.by_group():
                size = count * int((probes.start[rows] == probes.start[rows[0]]).sum())
                whole = slice(rows[0], rows[0] + len(rows) // size * size)
                windows = scores[whole].reshape(-1, size, scores.shape[1])
                if fold.quality is not None:
                    weights = fold.quality[whole].numpy().reshape(-1, size, 1)
                    windows = windows * (weights / weights.mean(axis=1, keepdims=True))
                yield windows.mean(axis=1), int(fold.target[rows[0]])

    rates = {}
    is_per_window = all(np.diff(table.window[fold.probes]).all() for fold in folds)
    for seconds, count in _windows_in(lengths, table).items():
        if count == 1 and is_per_window:
            rates[seconds] = eer
            continue
        genuine = np.concatenate([s[:, own].copy() for s, own in averaged(count) if own >= 0])
        impostors = (np.delete(s, own, axis=1) if own >= 0 else s for s, own in averaged(count))
        with suppress(ValueError):  # Probes of this length give no genuine or no impostor score.
            rates[seconds] = float(det_corners(genuine, _in_blocks(impostors)).eer())
    return rates


def eer_by_enrollment(
    model: Model, fold: Fold, lengths: Sequence[float], evaluator: Evaluator
) -> dict[str, float]:
    """The EER when a copy of the model enrolls only each subject's first ``lengths`` seconds.

    No network is trained again, but a closed form that was fitted on the enrollment is. A duration
    is skipped if it is too short for the model, or too long for any subject's data.
    """
    model, table, rates = deepcopy(model), evaluator.data.table, {}
    refits = model.refits and not (len(fold.background) or model.has_fixed_embedding)
    positions, available = table.place_in_person(fold.enroll), table.fewest_windows(fold.enroll)
    # ``min_windows`` includes a window for calibration, which a development fold makes unnecessary.
    has_development = bool(fold.development_folds or fold.inner_folds)
    needed = model.min_windows - (model.is_calibrated and has_development)
    with reusing_features(model):
        for seconds, count in _windows_in(lengths, table).items():
            if needed <= count <= available:
                shorter = replace(fold, enroll=fold.enroll[positions < count])
                if refits:
                    model.refit(evaluator.data.for_fold(shorter), evaluator.device)
                    evaluator.forget_embeddings()
                with suppress(InputError):  # A scorer that chooses may need more windows.
                    evaluator.enroll(model, shorter)
                    rates[seconds] = float(Trials([evaluator.score(model, shorter)]).curve().eer())
    if refits:
        evaluator.forget_embeddings()
    return rates


def _windows_in(lengths: Sequence[float], table: SampleTable) -> dict[str, int]:
    """Map each of ``lengths``, rounded down to whole windows and as text, to its window count."""
    if np.ptp(table.stop - table.start) > TIME_TOLERANCE:  # Averaged trials differ in length.
        return {}
    window, steps = table.stop[0] - table.start[0], np.diff(table.start)
    hop = steps[steps > 0].min(initial=window)
    counts = sorted(1 + math.floor((each - window) / hop + 1e-6) for each in lengths)
    return {f"{window + (count - 1) * hop:g}": count for count in counts if count > 0}


def with_fewer_sessions(fold: Fold, table: SampleTable, counts: Sequence[int]) -> dict[int, Fold]:
    """Cut a fold's enrollment and development data to each subject's first ``counts`` sessions.

    A count that would keep every session is skipped. The result is empty if any subject enrolls and
    probes in the same session.
    """
    found = defaultdict(list)
    for group, _ in table[fold.enroll].by_group():
        found[group.subject].append(group.session)
    sessions = {subject: in_natural_order(names) for subject, names in found.items()}
    probed = (group for group, _ in table[fold.probe].by_group())
    if any(group.session in sessions.get(group.subject, ()) for group in probed):
        return {}
    folds = {}
    for count in sorted(n for n in counts if n < max(map(len, sessions.values()))):
        is_later = [g.session in sessions.get(g.subject, [])[count:] for g in table.groups]
        later = np.flatnonzero(np.array(is_later)[table.group])
        folds[count] = fold.mapped(partial(np.setdiff1d, ar2=later))
    return folds


def mean_over_folds(details: Sequence[Mapping[str, Any]], key: str) -> dict[str, float]:
    """Average the curves that folds hold under ``key``, at the points that all of them have."""
    curves = [each.get(key, {}) for each in details]
    shared = (point for point in curves[0] if all(point in each for each in curves))
    return {point: fmean(each[point] for each in curves) for point in shared}


def _in_blocks(parts: Iterator[np.ndarray]) -> Iterator[np.ndarray]:
    """Join small arrays, because each one costs a pass over all the genuine scores."""
    block, size = [np.empty(0)], 0
    for part in parts:
        block.append(part.ravel())
        if (size := size + part.size) >= SCORES_PER_BLOCK:
            yield np.concatenate(block)
            block, size = [np.empty(0)], 0
    yield np.concatenate(block)
