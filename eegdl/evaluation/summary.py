"""Compute a run's metrics from its scores."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean, stdev
from typing import Any

import numpy as np
import torch
from torch import Tensor

from eegdl.evaluation.scores import FoldScores, Trials, login_attempts
from eegdl.metrics.functional import DetCurve, cmc_curve, det_curve, rivals
from eegdl.settings.selections import in_natural_order

RATES = {
    "rank1": "Rank-1",
    "eer": "EER",
    "auc": "AUC",
    "fnmr_at_fmr_1pct": "FNMR at 1 % FMR",
    "fnmr_at_fmr_0.1pct": "FNMR at 0.1 % FMR",
    "min_dcf": "minDCF",
    # These come from ``intruder_rates``.
    "eer_intruders": "EER, intruders only",
    "tar": "TAR",
    "trr": "TRR, one claim",
    "trr_all_users": "TRR, all users' models",
}


def summarize(folds: Sequence[FoldScores]) -> dict[str, Any]:
    """Compute the identification and verification entries of ``metrics.json``, as fractions.

    The top level is for the pooled scores of all folds. ``folds`` has each fold's metrics, and
    ``mean`` and ``std`` their mean and sample standard deviation.
    """
    pooled, has_std = _measure(folds), len(folds) > 1
    per_fold = [{"fold": each.fold, **(_measure([each]) if has_std else pooled)} for each in folds]
    columns = {rate: [fold[rate] for fold in per_fold] for rate in rates_in(per_fold[0])}
    return {
        **pooled,
        "mean": {rate: fmean(values) for rate, values in columns.items()},
        "std": {rate: stdev(values) if has_std else None for rate, values in columns.items()},
        **(_pair_rates(folds[0]) if folds[0].pairs is not None else {}),
        "folds": per_fold,
    }


def eer_by_person(folds: Sequence[FoldScores]) -> dict[str, float]:
    """The EER of the claims to be each probed subject, over all folds that are not pairwise."""
    trials = defaultdict(list)
    for fold in (each for each in folds if each.pairs is None):
        for column in fold.target[~fold.is_stranger].unique().tolist():
            trials[str(fold.claims[column])].append((fold, column))
    rates = {}
    for claim, columns in trials.items():
        is_genuine = torch.cat([fold.target == column for fold, column in columns])
        if not is_genuine.all():
            scores = torch.cat([fold.scores[:, column] for fold, column in columns])
            rates[claim] = float(det_curve(scores, is_genuine).eer())
    return rates


def rates_in(figures: Mapping[str, Any]) -> dict[str, str]:
    """The entries of ``RATES`` that a run's or a fold's metrics contain."""
    return {rate: name for rate, name in RATES.items() if rate in figures}


def intruder_rates(folds: Sequence[FoldScores]) -> dict[str, float]:
    """Measure how well genuine logins are separated from attacks (Haga 2020, section 4.3).

    - ``eer_intruders`` needs probes of non-enrolled subjects in every fold.
    - ``tar`` and ``trr``, the true acceptance and rejection rates, need a model with its own
      thresholds.
    - ``trr_all_users`` needs both. It is the fraction of the non-enrolled subjects' probes that
      every user's model rejects.
    """
    rates = {}
    has_strangers = all(fold.is_stranger.any() for fold in folds)
    if has_strangers:
        rates["eer_intruders"] = float(det_curve(*login_attempts(folds, "scores")).eer())
    if folds[0].margins is not None:
        margins, is_genuine = login_attempts(folds, "margins")
        rates["tar"] = float((margins[is_genuine] >= 0).double().mean())
        rates["trr"] = float((margins[~is_genuine] < 0).double().mean())
        if has_strangers:
            rows = [fold.margins[fold.is_stranger] for fold in folds if fold.margins is not None]
            best = torch.cat([each.amax(dim=1) for each in rows])
            rates["trr_all_users"] = float((best < 0).double().mean())
    return rates


def verification_rates(curve: DetCurve) -> dict[str, float]:
    return {
        "eer": float(curve.eer()),
        "auc": float(curve.auc()),
        "fnmr_at_fmr_1pct": float(curve.fnmr_at(0.01)),
        "fnmr_at_fmr_0.1pct": float(curve.fnmr_at(0.001)),
        "min_dcf": float(curve.min_dcf()),
    }


def _measure(folds: Sequence[FoldScores]) -> dict[str, Any]:
    trials, logins = Trials(folds), intruder_rates(folds)
    n_genuine = len(trials.genuine())
    folds = [fold.by_person() for fold in folds]
    rival_counts = torch.cat([rivals(b.scores, b.target) for fold in folds for b in fold.blocks()])
    cmc = cmc_curve(rival_counts, max(len(fold.claims) for fold in folds)).tolist()
    return {
        "rank1": cmc[0],
        **verification_rates(trials.curve()),
        **logins,
        "n_subjects": len({claim for fold in folds for claim in fold.claims}),
        "n_probes": sum(len(fold.probes) for fold in folds),
        "n_genuine": n_genuine,
        "n_impostor": trials.size() - n_genuine,
        "cmc": cmc,
    }


def _pair_rates(fold: FoldScores) -> dict[str, Any]:
    """The ``categories`` and ``best_case`` of Fladby 2008. Each run counts as a task."""
    assert fold.pairs is not None
    groups = [fold.pairs.groups[index] for index in fold.pairs.group]
    tasks, sessions = np.array([(group.runs[0], group.session) for group in groups]).T
    rates = {"categories": _categories(fold, _same(tasks), _same(sessions))}
    return rates | ({"best_case": best} if (best := _best_case(fold, tasks, sessions)) else {})


def _same(names: np.ndarray) -> Tensor:
    codes = np.unique(names, return_inverse=True)[1]
    return torch.from_numpy(codes[:, None] == codes)


def _eer(fold: FoldScores, mask: Tensor) -> float | None:
    is_genuine = fold.is_genuine[mask]
    has_both = is_genuine.any() and not is_genuine.all()
    return float(det_curve(fold.scores[mask], is_genuine).eer()) if has_both else None


def _categories(fold: FoldScores, task: Tensor, session: Tensor) -> dict[str, Any]:
    """Count the pairs and compute EERs, within and across sessions (section 6.3).

    A and B are genuine pairs, and C and D are impostor pairs. In A and C, both windows are from the
    same task.
    """
    person = fold.is_genuine
    kinds = {"A": person & task, "B": person & ~task, "C": ~person & task, "D": ~person & ~task}
    scopes = {"within_session": fold.counts & session, "across_sessions": fold.counts & ~session}
    return {
        name: {
            **{kind: int((scope & mask).sum()) for kind, mask in kinds.items()},
            "eer": _eer(fold, scope),
            "eer_same_task": _eer(fold, scope & task),
            "eer_other_task": _eer(fold, scope & ~task),
        }
        for name, scope in scopes.items()
        if scope.any()
    }


def _best_case(fold: FoldScores, tasks: np.ndarray, sessions: np.ndarray) -> dict[str, float]:
    """The EERs of the best-case scenario (section 6.4.1), which selects on the scores themselves.

    Each person is tested only on the task in which their own windows are most alike. Impostors
    present the last task, which stands for the thesis's reading task and is never chosen.
    """
    *candidates, last_task = in_natural_order(tasks.tolist())
    is_counted = fold.counts

    def best_task(windows: np.ndarray) -> str | None:
        means = {}
        for task in candidates:
            if len(rows := torch.from_numpy(windows[tasks[windows] == task])) > 1:
                block = rows[:, None], rows
                means[task] = float(fold.scores[block][is_counted[block]].mean())
        return max(means, key=means.__getitem__, default=None)

    def add_trials(mask: Tensor, is_own: np.ndarray, session: str, scope: np.ndarray) -> None:
        best = best_task(np.flatnonzero(is_own & (sessions == session)))
        own, others = (
            torch.from_numpy(np.flatnonzero(people & scope & (tasks == task)))
            for people, task in ((is_own, best), (~is_own, last_task))
        )
        mask[own[:, None], own] = is_counted[own[:, None], own]
        mask[own[:, None], others] = True

    masks = {"within_session": torch.zeros_like(is_counted)}
    if len(set(sessions)) > 1:
        masks["all_sessions"] = torch.zeros_like(is_counted)
    for person in np.unique(fold.subjects):
        is_own = fold.subjects == person
        own_sessions = in_natural_order(sessions[is_own].tolist())
        for session in own_sessions:
            add_trials(masks["within_session"], is_own, session, sessions == session)
        if "all_sessions" in masks:
            # Across sessions, the thesis keeps the task that was best in the first session.
            add_trials(masks["all_sessions"], is_own, own_sessions[0], np.ones_like(is_own))
    return {name: eer for name, mask in masks.items() if (eer := _eer(fold, mask)) is not None}
