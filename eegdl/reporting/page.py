"""``report.html``: one file with no scripts and no links to others."""

import base64
import io
from collections.abc import Iterator, Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from eegdl.evaluation.evaluator import FoldScores
from eegdl.evaluation.summary import RATES
from eegdl.reporting import plots, text


def render_report(metrics: text.Metrics, folds: Sequence[FoldScores], config: str) -> str:
    environment = Environment(
        loader=PackageLoader("eegdl.reporting", "."), autoescape=True, undefined=StrictUndefined
    )
    fold_rows = [["Fold", "Probes", *RATES.values()]] + [
        [fold["fold"], f"{fold['n_probes']:,}", *(text.percent(fold[rate]) for rate in RATES)]
        for fold in metrics["folds"]
    ]
    return environment.get_template("report.html.jinja").render(
        title=text.title(metrics),
        counts=text.counts(metrics),
        leakage=metrics["leakage"],
        caveats=text.caveats(metrics),
        rates=text.rate_rows(metrics),
        tables={"Folds": fold_rows} if len(folds) > 1 else {},
        figures=[(caption, _data_uri(figure)) for caption, figure in _figures(metrics, folds)],
        config=config,
    )


def _figures(metrics: text.Metrics, folds: Sequence[FoldScores]) -> Iterator[tuple[str, Figure]]:
    yield "Detection error trade-off (DET)", plots.det_plot(folds)
    yield "Cumulative match curve (CMC)", plots.cmc_plot(metrics["cmc"])
    yield "Score histograms", plots.score_histograms(folds)
    yield "Confusion matrix", plots.confusion_plot(folds)
    if histories := [fold["history"] for fold in metrics["folds"] if fold.get("history")]:
        for metric in dict.fromkeys(name.split("/")[-1] for name in histories[0][0]):
            yield f"Training curves: {metric}", plots.training_plot(histories, metric)


def _data_uri(figure: Figure) -> str:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}"
