"""Show what a model relies on: a table, a spectrum and a scalp map."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from eegdl.evaluation.ablation import CHANGES
from eegdl.files import write_json, write_text
from eegdl.reports.channel_plots import scalp_map
from eegdl.reports.page import data_uri, render
from eegdl.reports.plots import BLUE, GREY, ORANGE, new_axes
from eegdl.reports.text import SIMULATED, aligned, percent

Explanation = Mapping[str, Any]

_HOW_TO_READ = (
    "A part is removed from the probes, or swapped for that of a random other probe. The "
    "enrollment is unchanged. If the EER stays, the model does not need that part. If it rises, "
    "the model reads the part, or is disturbed by an input that it has never seen."
)


def write_explanation(explanation: Explanation, folder: Path) -> None:
    """Write ``explanation.html`` and ``explanation.json``."""
    page = render(
        "reports/explanation.html.jinja",
        title=_title(explanation),
        notes=_notes(explanation),
        rows=_rows(explanation),
        figures=[(caption, data_uri(figure)) for caption, figure in _figures(explanation)],
    )
    write_text(folder / "explanation.html", page)
    write_json(folder / "explanation.json", explanation)


def explanation_text(explanation: Explanation) -> str:
    """The table and its notes, for the console."""
    notes = [f"note: {each}" for each in _notes(explanation)]
    return "\n".join([_title(explanation), "", *aligned(_rows(explanation)), "", *notes])


def _title(explanation: Explanation) -> str:
    return f"What {explanation['model']} relies on in {explanation['data']}"


def _notes(explanation: Explanation) -> list[str]:
    return [_HOW_TO_READ, SIMULATED] if explanation["simulated"] else [_HOW_TO_READ]


def _rows(explanation: Explanation) -> list[list[str]]:
    return [
        ["Part", *(f"EER, {change}" for change in CHANGES)],
        ["none", *[percent(explanation["eer"])] * len(CHANGES)],
        *(
            [each["name"], *("-" if each[c] is None else percent(each[c]) for c in CHANGES)]
            for each in explanation["components"]
        ),
    ]


def _figures(explanation: Explanation) -> Iterator[tuple[str, Figure]]:
    bands = [each for each in explanation["components"] if each["band"]]
    figure, axes = new_axes("Frequency (Hz)", "EER (%)")
    edges = [*(each["band"][0] for each in bands), bands[-1]["band"][1]]
    for change, color in zip(CHANGES, (BLUE, ORANGE), strict=True):
        rates = [100 * each[change] for each in bands]
        axes.stairs(rates, edges, baseline=None, color=color, linewidth=1.8, label=change)
    axes.axhline(100 * explanation["eer"], color=GREY, linestyle="--", label="unchanged")
    axes.set_xscale("symlog", linthresh=2, linscale=0.5)
    axes.set_xticks(edges, [f"{each:g}" for each in edges])
    axes.set(xlim=(edges[0], edges[-1]), ylim=(0, None))
    axes.legend()
    yield "EER without each band", figure
    for change in CHANGES:
        parts = (each for each in explanation["components"] if each[change] is not None)
        if values := {name: 100 * each[change] for each in parts for name in each["channels"]}:
            yield f"EER with each channel or region {change}", scalp_map(values, "EER (%)", [])
