"""From scores to the figures of a result."""

from collections.abc import Sequence
from statistics import fmean, stdev
from typing import Any

import torch

from eegdl.evaluation.evaluator import FoldScores
from eegdl.metrics.functional import DetCurve, cmc_curve, det_curve, rivals

RATES = {
    "rank1": "Rank-1",
    "eer": "EER",
    "auc": "AUC",
    "fnmr_at_fmr_1pct": "FNMR at 1 % FMR",
    "fnmr_at_fmr_0.1pct": "FNMR at 0.1 % FMR",
}


def summarize(folds: Sequence[FoldScores]) -> dict[str, Any]:
    """The figures of all scores pooled, of each fold, and the folds' mean and sample deviation."""
    each = [{"fold": fold.fold, **_measure([fold])} for fold in folds]
    columns = {rate: [fold[rate] for fold in each] for rate in RATES}
    return {
        **_measure(folds),
        "mean": {rate: fmean(values) for rate, values in columns.items()},
        "std": {
            rate: stdev(values) if len(folds) > 1 else None for rate, values in columns.items()
        },
        "folds": each,
    }


def pooled_scores(folds: Sequence[FoldScores]) -> tuple[torch.Tensor, torch.Tensor]:
    """Every score, and whether it is genuine."""
    scores = torch.cat([fold.scores.flatten() for fold in folds])
    return scores, torch.cat([fold.is_genuine.flatten() for fold in folds])


def verification_rates(curve: DetCurve) -> dict[str, float]:
    return {
        "eer": float(curve.eer()),
        "auc": float(curve.auc()),
        "fnmr_at_fmr_1pct": float(curve.fnmr_at(0.01)),
        "fnmr_at_fmr_0.1pct": float(curve.fnmr_at(0.001)),
    }


def _measure(folds: Sequence[FoldScores]) -> dict[str, Any]:
    scores, is_genuine = pooled_scores(folds)
    rival_counts = torch.cat([rivals(fold.scores, fold.target) for fold in folds])
    cmc = cmc_curve(rival_counts, max(len(fold.claims) for fold in folds)).tolist()
    return {
        "rank1": cmc[0],
        **verification_rates(det_curve(scores, is_genuine)),
        "n_subjects": len({claim for fold in folds for claim in fold.claims}),
        "n_probes": sum(len(fold.probes) for fold in folds),
        "n_genuine": int(is_genuine.sum()),
        "n_impostor": int((~is_genuine).sum()),
        "cmc": cmc,
    }
