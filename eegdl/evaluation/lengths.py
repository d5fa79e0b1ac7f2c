"""The EER against the length of the probes, and against the amount of enrollment data."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Any

import numpy as np

from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.scores import SCORES_PER_BLOCK, FoldScores, Trials
from eegdl.metrics.functional import det_corners
from eegdl.models import Model
from eegdl.protocols import Fold, SampleTable
from eegdl.protocols.table import TIME_TOLERANCE
from eegdl.settings.selections import in_natural_order


def eer_by_probe(
    folds: Sequence[FoldScores], table: SampleTable, lengths: Sequence[float], eer: float
) -> dict[str, float]:
    """Measure the EER of scores that are averaged over consecutive windows of one recording.

    If the model gives the windows a quality, it is their weight.

    Parameters
    ----------
    lengths
        Probe durations in seconds. A duration is skipped if no recording has such a probe.
    eer
        The EER of the folds' own scores, so that it need not be computed again.

    Returns
    -------
    The EER of the pooled folds for each duration, with the keys of ``windows_in``.
    """

    def averaged(count: int) -> Iterator[tuple[np.ndarray, int]]:
        """Yield each recording's longer probes and its true column, so that memory stays low."""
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
    for seconds, count in windows_in(lengths, table).items():
        if count == 1 and is_per_window:
            rates[seconds] = eer
            continue
        genuine = np.concatenate([s[:, own].copy() for s, own in averaged(count) if own >= 0])
        impostors = (np.delete(s, [own] * (own >= 0), axis=1) for s, own in averaged(count))
        with suppress(ValueError):  # Probes of this length give no genuine or no impostor score.
            rates[seconds] = float(det_corners(genuine, _in_blocks(impostors)).eer())
    return rates


def eer_by_enrollment(
    model: Model, fold: Fold, lengths: Sequence[float], evaluator: Evaluator
) -> dict[str, float]:
    """Measure the EER when each subject enrolls with only the start of their enrollment data.

    Parameters
    ----------
    model
        The fitted model. A copy is enrolled again for each duration, without training.
    fold
        The fold to enroll and score.
    lengths
        Enrollment durations in seconds. A duration is skipped if it is too short for the model, or
        longer than the data of any subject.
    evaluator
        Enrolls and scores the copy.

    Returns
    -------
    The EER of each duration, with the keys of ``windows_in``.
    """
    model, table, rates = deepcopy(model), evaluator.data.table, {}
    positions, available = table.place_in_person(fold.enroll), table.fewest_windows(fold.enroll)
    # ``min_windows`` includes a window for calibration, which a development fold makes unnecessary.
    has_development = bool(fold.development_folds or fold.inner_folds)
    needed = model.min_windows - (model.is_calibrated and has_development)
    for seconds, count in windows_in(lengths, table).items():
        if needed <= count <= available:
            shorter = replace(fold, enroll=fold.enroll[positions < count])
            evaluator.enroll(model, shorter)
            scores = evaluator.score(model, shorter)
            rates[seconds] = float(Trials([scores]).curve().eer())
    return rates


def windows_in(lengths: Sequence[float], table: SampleTable) -> dict[str, int]:
    """Count the consecutive windows that fit into each duration.

    Parameters
    ----------
    lengths
        Durations in seconds. Those shorter than one window are skipped.
    table
        Gives the window length and the hop.

    Returns
    -------
    A mapping from the seconds that the windows span, as text, to the number of windows.
    """
    if np.ptp(table.stop - table.start) > TIME_TOLERANCE:  # Averaged trials have no one length.
        return {}
    window, steps = table.stop[0] - table.start[0], np.diff(table.start)
    hop = steps[steps > 0].min(initial=window)
    counts = sorted(1 + math.floor((each - window) / hop + 1e-6) for each in lengths)
    return {f"{window + (count - 1) * hop:g}": count for count in counts if count > 0}


def with_fewer_sessions(fold: Fold, table: SampleTable, counts: Sequence[int]) -> dict[int, Fold]:
    """Cut a fold's enrollment to each subject's first sessions.

    Parameters
    ----------
    fold
        The fold. If a subject enrolls and probes in one session, there is nothing to compare.
    table
        The sample table.
    counts
        Numbers of sessions. Those that would keep the whole enrollment are skipped.

    Returns
    -------
    A fold for each number. Its development data comes from the same sessions as its enrollment.
    """
    sessions = _sessions_by_subject(table[fold.enroll])
    probed = (group for group, _ in table[fold.probe].by_group())
    if any(group.session in sessions.get(group.subject, ()) for group in probed):
        return {}
    folds = {}
    for count in sorted(n for n in counts if n < max(map(len, sessions.values()))):
        is_later = [g.session in sessions.get(g.subject, [])[count:] for g in table.groups]
        later = np.flatnonzero(np.array(is_later)[table.group])
        folds[count] = fold.mapped(partial(np.setdiff1d, ar2=later))
    return folds


def _sessions_by_subject(enrollment: SampleTable) -> dict[str, list[str]]:
    """List each subject's sessions in a table, in the order of their names."""
    sessions = defaultdict(list)
    for group, _ in enrollment.by_group():
        sessions[group.subject].append(group.session)
    return {subject: in_natural_order(names) for subject, names in sessions.items()}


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
