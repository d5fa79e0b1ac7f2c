"""Compute a run's metrics from its scores."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean, stdev
from typing import Any

import torch

from eegdl.evaluation.pair_rates import pair_rates
from eegdl.evaluation.scores import FoldScores, Trials, login_attempts
from eegdl.metrics.functional import DetCurve, cmc_curve, det_curve, rivals

RATES = {
    "rank1": "Rank-1",
    "eer": "EER",
    "auc": "AUC",
    "fnmr_at_fmr_1pct": "FNMR at 1 % FMR",
    "fnmr_at_fmr_0.1pct": "FNMR at 0.1 % FMR",
    "min_dcf": "minDCF",
    # These need probes of non-enrolled subjects, a model with its own thresholds, or both.
    "eer_intruders": "EER, intruders only",
    "tar": "TAR",
    "trr": "TRR, one claim",
    "trr_all_users": "TRR, all users' models",
}


def summarize(folds: Sequence[FoldScores]) -> dict[str, Any]:
    """Compute the identification and verification metrics of a run.

    The top level of the result has the metrics of all folds' scores pooled. ``folds`` has the
    metrics of each fold, and ``mean`` and ``std`` have their mean and sample standard deviation. A
    pairwise protocol adds those of ``pair_rates``.

    Returns
    -------
    The entries for ``metrics.json``. Rates are fractions between 0 and 1.
    """
    pooled, has_std = _measure(folds), len(folds) > 1
    per_fold = [{"fold": each.fold, **(_measure([each]) if has_std else pooled)} for each in folds]
    columns = {rate: [fold[rate] for fold in per_fold] for rate in rates_in(per_fold[0])}
    return {
        **pooled,
        "mean": {rate: fmean(values) for rate, values in columns.items()},
        "std": {rate: stdev(values) if has_std else None for rate, values in columns.items()},
        **(pair_rates(folds[0]) if folds[0].pairs is not None else {}),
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
    """List the rates that a result contains.

    Parameters
    ----------
    figures
        The metrics of a run or of a fold.

    Returns
    -------
    The entries of ``RATES``, from key to display name, whose keys are in ``figures``.
    """
    return {rate: name for rate, name in RATES.items() if rate in figures}


def intruder_rates(folds: Sequence[FoldScores]) -> dict[str, float]:
    """Measure how well genuine logins are separated from attacks (Haga 2020, section 4.3).

    - ``eer_intruders`` needs probes of non-enrolled subjects in every fold.
    - ``tar`` and ``trr``, the true acceptance and rejection rates, need a model with its own
      thresholds.
    - ``trr_all_users`` needs both. It is the fraction of the non-enrolled subjects' probes that
      every user's model rejects.

    Returns
    -------
    The rates that can be computed, which may be none.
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
    """Read the standard verification metrics from a DET curve.

    Parameters
    ----------
    curve
        The DET curve of the trials.

    Returns
    -------
    The EER, the AUC, the FNMR at FMRs of 1 % and 0.1 %, and the minDCF.
    """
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
