"""Render ``report.html``, a self-contained page without scripts."""

import base64
import io
from collections.abc import Iterator, Sequence
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from eegdl.evaluation.scores import FoldScores
from eegdl.evaluation.summary import rates_in
from eegdl.reports import channel_plots, plots, text
from eegdl.reports.embedding_map import map_figures
from eegdl.reports.tables import group_rows, rate_rows, shown


def render(template: str, **values: object) -> str:
    """Render a Jinja template, named by its path in the package, with HTML escaping."""
    loader = PackageLoader("eegdl", ".")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    return environment.get_template(template).render(**values)


def render_report(metrics: text.Metrics, folds: Sequence[FoldScores], folder: Path) -> str:
    """Render the report of the run in ``folder``, with the figures embedded."""
    rates = rates_in(metrics)
    fold_rows = [["Fold", "Probes", *rates.values()]] + [
        [fold["fold"], f"{fold['n_probes']:,}", *(shown(rate, fold[rate]) for rate in rates)]
        for fold in metrics["folds"]
    ]
    tables = {"Groups, with 95 % intervals": group_rows(metrics)} if "groups" in metrics else {}
    tables |= {"Folds": fold_rows} if len(folds) > 1 else {}
    if extra := text.extra_rows(metrics):
        tables["Further figures"] = [["", "all scores"], *extra]
    if "categories" in metrics:
        heading = "Pairs: one person (A, B) or two (C, D), in one task (A, C) or two (B, D)"
        tables[heading] = text.category_rows(metrics)
    return render(
        "reports/report.html.jinja",
        title=text.title(metrics),
        counts=f"{text.counts(metrics)}. {text.sides(metrics)}",
        leakage=metrics["leakage"],
        caveats=text.caveats(metrics),
        rates=rate_rows(metrics),
        tables=tables,
        figures=[(name, data_uri(each)) for name, each in run_figures(metrics, folds, folder)],
        config=(folder / "config.yaml").read_text(encoding="utf-8"),
    )


def run_figures(
    metrics: text.Metrics, folds: Sequence[FoldScores], folder: Path
) -> Iterator[tuple[str, Figure]]:
    """Yield a run's captioned figures. Without ``folds``, those of scores are left out."""
    if folds:
        yield "Detection error trade-off (DET)", plots.det_plot(folds)
    yield "Cumulative match curve (CMC)", plots.cmc_plot(metrics["cmc"])
    if folds:
        yield "Score histograms", plots.score_histograms(folds)
        yield "Confusion matrix", plots.confusion_plot(folds)
    yield from map_figures(folder)
    if len(by_probe := metrics.get("eer_by_probe", {})) > 1:
        by_enrollment = metrics.get("eer_by_enrollment", {})
        yield "EER against length", plots.length_plot(by_probe, by_enrollment)
    if len(by_sessions := metrics.get("eer_by_sessions", {})) > 1:
        yield "EER against enrollment sessions", plots.sessions_plot(by_sessions)
    if len(metrics.get("eer_by_probe_session", {})) > 1:
        yield "EER of each probe session", plots.probe_sessions_plot(metrics)
    if points := metrics.get("eer_by_interval"):
        yield "EER against the time since enrollment", plots.interval_plot(points)
    if metrics.get("eer_by_person"):
        yield "Each person's EER", plots.people_plot(metrics["eer_by_person"])
    if any((bad := metrics.get("bad_channels", {})).values()):
        yield "Bad channels", channel_plots.fault_map(**bad, channels=metrics["channels"])
    if "elimination" in metrics:
        yield from channel_plots.elimination_figures(metrics["elimination"], metrics["channels"])
    if "front" in metrics:
        yield from channel_plots.front_figures(metrics["front"], metrics["candidates"])
    if selections := [fold["selection"] for fold in metrics["folds"] if "selection" in fold]:
        yield from channel_plots.selection_figures(selections)
    if histories := [fold["history"] for fold in metrics["folds"] if fold.get("history")]:
        names = (name.partition("/") for name in histories[0][0])
        for metric in dict.fromkeys(n for stage, _, n in names if stage in plots.STAGES):
            yield f"Training curves: {metric}", plots.training_plot(histories, metric)


def data_uri(figure: Figure) -> str:
    """Encode a figure as an SVG data URI."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}"
