"""Metrics of a system in use: errors on unseen subjects, and failures to enroll and acquire."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import torch

from eegdl.datamodules import DataModule
from eegdl.evaluation.conditions import mean_over_folds
from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.evaluation.thresholds import threshold_at
from eegdl.metrics.resampling import draw_people, interval, resampled_eer
from eegdl.protocols import Protocol, RecordingGroup
from eegdl.recordings import Recording

_FALSE_ALARM_RATE = 0.01


def unseen_subject_rates(
    folds: Sequence[FoldScores], details: Sequence[Mapping[str, Any]]
) -> dict[str, Any]:
    """The entries that protocols with unseen subjects add to ``metrics.json``.

    ``details`` has each fold's ``threshold`` and ``eer_by_enrollment``, where they exist.
    ``eer_interval`` is from resampling the subjects.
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


def failure_rates(
    data: DataModule, protocol: Protocol, without_windows: Sequence[Recording]
) -> dict[str, float]:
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
    n_attempts = n_acquired = 0
    for group, stack in (each for each in stacks if each[0].subject in people):
        n_windows, n_usable = data.count_attempts(stack, max(each.skipped for each in stack))
        if enrolls(group):
            usable_to_enroll[group.subject] += n_usable
        if probes(group):
            n_attempts, n_acquired = n_attempts + n_windows, n_acquired + n_usable
    n_failed = sum(count == 0 for count in usable_to_enroll.values())
    return {"fte": n_failed / len(usable_to_enroll), "fta": 1 - n_acquired / n_attempts}
