"""Additional metrics for protocols that test unseen subjects."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import torch

from eegdl.evaluation.lengths import mean_over_folds
from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.evaluation.thresholds import threshold_at
from eegdl.metrics.resampling import draw_people, interval, resampled_eer

_FALSE_ALARM_RATE = 0.01


def unseen_subject_rates(
    folds: Sequence[FoldScores], details: Sequence[Mapping[str, Any]]
) -> dict[str, Any]:
    """Compute the metrics that describe a deployment on unseen subjects.

    - ``eer_interval``: confidence interval of the EER, from resampling the subjects.
    - ``open_set_dir``: detection and identification rate at a false alarm rate of 1 %.
    - ``eer_by_enrollment``: the EER for each duration of the enrollment, in seconds.
    - ``fmr`` and ``fnmr``: error rates at the selected threshold, if every fold has one.

    Parameters
    ----------
    details
        For each fold, its ``threshold`` and ``eer_by_enrollment``, where they exist.

    Returns
    -------
    The entries for ``metrics.json``.
    """
    figures: dict[str, Any] = {
        "eer_interval": _eer_interval(folds),
        "open_set_dir": _open_set_rate(folds),
        "eer_by_enrollment": mean_over_folds(details, "eer_by_enrollment"),
    }
    if all("threshold" in each for each in details):
        false_matches = false_non_matches = 0
        for fold, each in zip(folds, details, strict=True):
            trials, threshold = Trials([fold]), each["threshold"]
            false_matches += sum(int((part >= threshold).sum()) for part in trials.impostors())
            false_non_matches += int((trials.genuine() < threshold).sum())
        n_genuine = len(Trials(folds).genuine())
        figures["fmr"] = false_matches / (Trials(folds).size() - n_genuine)
        figures["fnmr"] = false_non_matches / n_genuine
    return figures


def _eer_interval(folds: Sequence[FoldScores]) -> tuple[float, float] | None:
    people = np.unique(np.concatenate([np.r_[fold.subjects, fold.claims] for fold in folds]))
    trials = (
        (b.scores.numpy(), people.searchsorted(b.subjects)[:, None], people.searchsorted(b.claims))
        for fold in folds
        for b in fold.blocks()
    )
    return interval(resampled_eer(trials, Trials(folds).genuine(), draw_people(len(people))))


def _open_set_rate(folds: Sequence[FoldScores]) -> float:
    """Compute the open-set detection and identification rate at a false alarm rate of 1 %.

    Each half of the subjects is the gallery in turn, while the other half is not enrolled.
    """
    parts = []
    for fold in folds:
        for half in (slice(0, None, 2), slice(1, None, 2)):
            best, column = fold.scores[:, half].max(dim=1)
            is_genuine = fold.is_genuine[:, half]
            parts.append((best, is_genuine.any(dim=1), is_genuine.gather(1, column[:, None])[:, 0]))
    best, is_member, is_correct = map(torch.cat, zip(*parts, strict=True))
    is_accepted = best >= threshold_at(best[~is_member], _FALSE_ALARM_RATE)
    return float((is_accepted & is_correct)[is_member].double().mean())
