"""The values, plots and tables that trackers get at the end of a run.

``metrics`` is the content of ``metrics.json``.
"""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from eegdl.evaluation.scores import FoldScores
from eegdl.evaluation.summary import RATES, eer_by_person
from eegdl.reports import plots
from eegdl.reports.text import EXTRA_RATES, Metrics


def final_metrics(metrics: Metrics) -> dict[str, float]:
    """The rates and counts. Rates on development data get the prefix ``development/``."""
    rates = [*RATES, *EXTRA_RATES, "cllr"]
    prefix = "" if metrics["score_on"] == "probes" else "development/"
    return {
        **{f"{prefix}{rate}": metrics[rate] for rate in rates if rate in metrics},
        **{f"{prefix}controls/{n}/eer": c["eer"] for n, c in metrics.get("controls", {}).items()},
        **{count: metrics[count] for count in ("n_subjects", "n_genuine", "n_impostor")},
        "n_leaks": len(metrics["leakage"]),
        "fit_seconds": sum(fold["fit_seconds"] for fold in metrics["folds"]),
    }


def final_plots(metrics: Metrics, scores: Sequence[FoldScores]) -> dict[str, Figure]:
    """The plots, by name. A pairwise protocol has none by length or by person."""
    figures = {
        "det": plots.det_plot(scores),
        "cmc": plots.cmc_plot(metrics["cmc"]),
        "score_histograms": plots.score_histograms(scores),
    }
    if by_probe := metrics.get("eer_by_probe"):
        by_enrollment = metrics.get("eer_by_enrollment", {})
        figures["eer_by_length"] = plots.length_plot(by_probe, by_enrollment)
    if by_person := eer_by_person(scores):
        figures["eer_by_person"] = plots.people_plot(by_person)
    return figures


def comparison_tables(
    metrics: Metrics, scores: Sequence[FoldScores]
) -> dict[str, list[dict[str, Any]]]:
    """Rows that have the same columns in every run, so that a sweep's tables can be joined."""
    run = {name: metrics[name] for name in ("model", "data", "protocol", "seed", "score_on")}
    run |= {"benchmark": metrics.get("benchmark", ""), "n_leaks": len(metrics["leakage"])}

    def rates(figures: Metrics) -> dict[str, float]:
        return {name: figures[name] for name in ("eer", "rank1", "auc", "fnmr_at_fmr_1pct")}

    by_probe = metrics.get("eer_by_probe", {})
    # People are ranked instead of named, since a dashboard is often shared.
    by_person = enumerate(sorted(eer_by_person(scores).values(), reverse=True), 1)
    return {
        "results": [run | rates(metrics)],
        "folds": [run | {"fold": each["fold"]} | rates(each) for each in metrics["folds"]],
        "eer_by_length": [run | {"seconds": float(s), "eer": eer} for s, eer in by_probe.items()],
        "eer_by_person": [run | {"rank": rank, "eer": eer} for rank, eer in by_person],
    }
