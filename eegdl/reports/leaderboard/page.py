"""Write the leaderboard as a self-contained HTML page and a CSV file."""

import base64
import hashlib
import os
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from statistics import fmean, stdev
from typing import Any, NamedTuple
from urllib.parse import quote

from eegdl.errors import listing
from eegdl.files import require_writable, write_text
from eegdl.metrics.resampling import interval
from eegdl.outputs import require_replaceable
from eegdl.reports.formats import as_csv
from eegdl.reports.leaderboard.overview import (
    Overview,
    overview_plot,
    overviews,
    training_subjects_plot,
)
from eegdl.reports.leaderboard.ranking import (
    MAX_COMPARED,
    Entry,
    Group,
    System,
    by_training_subjects,
    protocol_settings,
    rank_runs,
)
from eegdl.reports.leaderboard.runs import Run, find_runs
from eegdl.reports.page import data_uri, render
from eegdl.reports.paper import export_results
from eegdl.reports.plots import det_overlay
from eegdl.reports.text import CONTROLS, SIMULATED, aligned, near_controls

CSV_VERSION = 1


class Cell(NamedTuple):
    """A cell of an HTML table."""

    text: str
    number: float | None = None  # The value to sort by. Without one, the cell sorts by its text.
    aside: str = ""  # In small print.
    style: str = ""  # CSS classes.
    link: str = ""


Bounds = tuple[float, float] | None
Table = list[dict[str, Cell]]  # Each row maps headings to cells.


def write_leaderboard(
    folders: Sequence[Path], page: Path, export: Path | None = None, force: bool = False
) -> str:
    """Rank the runs under some folders, and write the HTML page with the CSV file beside it.

    ``export`` is a folder for the files of a paper. With ``force``, files that eegdl did not write
    are replaced too. Returns a summary for the console.
    """
    require_replaceable([page, page.with_suffix(".csv")], force)
    runs = find_runs(folders)
    if export:
        require_writable(export)
    groups = rank_runs(runs)
    exported = [f"export: {export_results(groups, export, force)}"] if export else []
    summaries = overviews(groups)
    script = (files("eegdl.reports.leaderboard") / "sort.js").read_text(encoding="utf-8")
    html = render(
        "reports/leaderboard/leaderboard.html.jinja",
        overviews=[
            (each.title, overview_table(each), data_uri(overview_plot(each))) for each in summaries
        ],
        sections=[_section(group, page.parent) for group in groups],
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    records = [
        _csv_row(number, group, system, entry)
        for number, group in enumerate(groups, 1)
        for system in group.systems
        for entry in system.entries
    ]
    write_text(page.with_suffix(".csv"), as_csv(records))
    write_text(page, html)
    lines = [f"{g.title}: {len(g.systems)} system(s), {_description(g)}" for g in groups]
    for each in summaries:
        table = overview_table(each)
        rows = [[cell.text for cell in row.values()] for row in table]
        labelled = [[row.label, *cells[1:]] for row, cells in zip(each.rows, rows, strict=True)]
        lines += ["", each.title, *aligned([[*table[0]], *labelled]), ""]
    lines += [f"page: {page}", f"table: {page.with_suffix('.csv')}"]
    return "\n".join(lines + exported)


def _description(group: Group) -> str:
    run = group.example
    channels = run.metrics.channels
    return (
        f"{len(group.people)} people, runs {listing(run.metrics.runs, 14)}; "
        f"{listing(channels) if len(channels) <= 8 else f'{len(channels)} channels'}; "
        f"folds {listing(sorted(run.folds))}"
    )


def _section(group: Group, page_folder: Path) -> dict[str, Any]:
    metrics, compared = group.example.metrics, group.ranked[:MAX_COMPARED]
    is_development = metrics.score_on != "probes"
    cautions = {
        SIMULATED: metrics.simulated,
        "These figures were used to choose settings, so the best is optimistic.": is_development,
        "Enrollment and probes come from the same session.": metrics.same_session,
        "Expect more errors across days.": group.same_day,
        "With fewer than ten people, the intervals of differences are too narrow.": len(
            group.people
        )
        < 10,
    }
    settings, families = protocol_settings(group.example).items(), by_training_subjects(group)
    return {
        "title": group.title,
        "description": _description(group),
        "cautions": [text for text, applies in cautions.items() if applies],
        "systems": _system_table(group),
        "det": data_uri(det_overlay(group.curves())),
        "by_training_subjects": families and data_uri(training_subjects_plot(families)),
        "differences": _difference_table(compared) if len(compared) > 2 else [],
        "runs": _run_table(group, page_folder),
        "protocol": " ".join(f"{key}={value}" for key, value in settings if value is not None),
        "recordings": metrics.recordings,
        "people": ", ".join(group.people),
    }


def overview_table(overview: Overview) -> Table:
    """Tabulate the EER of each system on each benchmark."""
    table = []
    for row in overview.rows:
        cells = {"Model": Cell(row.name, aside=row.settings, style="words"), "Mean rank": Cell("")}
        if row.mean_rank:
            bounds = " to ".join(f"{each:.1f}" for each in row.rank_interval or ())
            cells["Mean rank"] = Cell(f"{row.mean_rank:.1f}", row.mean_rank, bounds)
        for name, system in zip(overview.names, row.results, strict=True):
            cells[name] = _eer(system) if system else Cell("")
        table.append(cells)
    return table


def _system_table(group: Group) -> Table:
    """Tabulate a group's systems, with rates averaged over their runs."""
    return [
        {
            "Model": Cell(system.name, aside=system.settings, style="words"),
            "Input": _input(system.runs[0]),
            "Runs": Cell(str(len(system.entries)), len(system.entries)),
            "EER %": _eer(system),
            "Behind the best": Cell("") if system.leaks else _difference(system, group.ranked[0]),
            "SD of runs": _spread([entry.rates["eer"] for entry in system.entries]),
            "Rank-1 %": _rate(system.rate("rank1"), system.interval("rank1")),
            "FNMR % at 1 % FMR": _rate(system.rate("fnmr_at_fmr_1pct")),
            "minDCF": Cell(f"{system.rate('min_dcf'):.3f}", system.rate("min_dcf")),
            "Training a fold": _cost(system.runs),
            "Controls, EER %": _controls(system),
            "Leaks": _leaks(system.runs),
        }
        for system in group.systems
    ]


def _difference_table(systems: Sequence[System]) -> Table:
    """Tabulate the paired differences in EER: the row's system minus the column's."""
    return [
        {
            "Model": Cell(f"{n}. {system.marked(system.name)}", n, system.settings, "words"),
            **{f"minus {m}.": _difference(system, other) for m, other in enumerate(systems, 1)},
        }
        for n, system in enumerate(systems, 1)
    ]


def _run_table(group: Group, page_folder: Path) -> Table:
    """Tabulate a group's runs, with links to their reports relative to ``page_folder``."""
    return [
        {
            "Run": _link(entry.run, page_folder),
            "Model": Cell(system.name, aside=system.settings, style="words"),
            "Seed": Cell(str(entry.run.metrics.seed), entry.run.metrics.seed),
            "EER %": _marked(_rate(entry.rates["eer"], entry.interval("eer")), system),
            "Rank-1 %": _rate(entry.rates["rank1"], entry.interval("rank1")),
            "Training a fold": _cost([entry.run]),
        }
        for system in group.systems
        for entry in system.entries
    ]


def _csv_row(number: int, group: Group, system: System, entry: Entry) -> dict[str, object]:
    """One run's row of the CSV file. Rates are fractions."""
    metrics, best = entry.run.metrics, group.systems[0]
    controls = {name: each.eer for name, each in metrics.controls.items()}

    def with_interval(name: str, value: float | None, bounds: Bounds) -> dict[str, object]:
        low, high = (None if value is None else bounds) or (None, None)
        return {name: value, f"{name}_low": low, f"{name}_high": high}

    behind = None if system.leaks else entry.rates["eer"] - best.rate("eer")
    return {
        "group": number,
        **metrics.model_dump(include={"data", "protocol", "score_on", "model", "input", "seed"}),
        "settings": system.settings,
        "folds": " ".join(map(str, sorted(entry.run.folds))),
        "n_people": len(group.people),
        **with_interval("eer", entry.rates["eer"], entry.interval("eer")),
        **with_interval("rank1", entry.rates["rank1"], entry.interval("rank1")),
        **{name: rate for name, rate in entry.rates.items() if name != "min_dcf"},
        **with_interval(
            "eer_behind_best", behind, interval(entry.resampled["eer"] - best.resampled("eer"))
        ),
        "device_seconds_per_fold": _device_seconds([entry.run]),
        "device": metrics.folds[0].device,
        **metrics.model_dump(include={"simulated", "same_session"}),
        "leakage": " ".join(metrics.leakage),
        "folder": " | ".join(map(str, entry.run.folders)),
        "format_version": CSV_VERSION,
        # New columns go last, so that the earlier ones keep their positions.
        "min_dcf": entry.rates["min_dcf"],
        "same_day": group.same_day,
        "benchmark": metrics.benchmark,
        "benchmark_changes": " ".join(metrics.benchmark_changes),
        **{f"eer_{name}": controls.get(name) for name in CONTROLS},
        "selected_on_probes": system.is_selected,
    }


def _eer(system: System) -> Cell:
    return _marked(_rate(system.rate("eer"), system.interval("eer")), system)


def _marked(cell: Cell, system: System) -> Cell:
    """Mark a cell. One that leaks gets no sort value, so that the page cannot rank it."""
    cell = cell._replace(text=system.marked(cell.text))
    return cell._replace(number=None, style="leak") if system.leaks else cell


def _rate(rate: float, bounds: Bounds = None, sign: str = "") -> Cell:
    aside = " to ".join(f"{100 * each:{sign}.2f}" for each in bounds or ())
    return Cell(f"{100 * rate:{sign}.2f}", rate, aside)


def _difference(system: System, other: System) -> Cell:
    if system is other:
        return Cell("·", 0)
    draws = system.resampled("eer") - other.resampled("eer")
    low, high = interval(draws) or (0, 0)
    cell = _rate(system.rate("eer") - other.rate("eer"), interval(draws), "+")
    return cell._replace(style="clear" if low > 0 or high < 0 else "")


def _spread(rates: Sequence[float]) -> Cell:
    return _rate(stdev(rates)) if len(rates) > 1 else Cell("")


def _input(run: Run) -> Cell:
    return Cell(run.metrics.input, aside=f"{run.settings.get('input.window')} s", style="words")


def _device_seconds(runs: Sequence[Run]) -> float | None:
    folds = [fold for run in runs for fold in run.metrics.folds]
    costs = [fold.fit_seconds * fold.n_devices for fold in folds if fold.fit_seconds is not None]
    return fmean(costs) if costs else None


def _cost(runs: Sequence[Run]) -> Cell:
    if (seconds := _device_seconds(runs)) is None:
        return Cell("")
    devices = dict.fromkeys(fold.device for run in runs for fold in run.metrics.folds)
    text = f"{seconds:.2f} s" if seconds < 100 else f"{seconds / 60:.1f} min"
    return Cell(text, seconds, ", ".join(devices))


def _controls(system: System) -> Cell:
    """The best control, marked if it comes near the system, with the others beside it."""
    eers = {name: eer for name, eer in system.controls.items() if name != "beside_mains"}
    if not eers:
        return Cell("")
    best, *others = (
        f"{name} {100 * eers[name]:.1f}" for name in sorted(eers, key=eers.__getitem__)
    )
    style = "words clear" if near_controls(eers, system.rate("eer")) else "words"
    return Cell(best, min(eers.values()), ", ".join(others), style)


def _leaks(runs: Sequence[Run]) -> Cell:
    if leakage := max((run.metrics.leakage for run in runs), key=len):
        return Cell("leaks", len(leakage), " ".join(leakage), "words leak")
    if any(run.metrics.unknown_weights for run in runs):
        return Cell("unknown", 0.5, "The weights' training data is unknown.", "words")
    return Cell("none", 0, style="words")


def _link(run: Run, page_folder: Path) -> Cell:
    first, *others = run.folders
    address = "./" + quote(os.fsencode(os.path.relpath(first / "report.html", page_folder)))
    aside = f"with {len(others)} more fold job(s)" if others else ""
    return Cell(first.name, aside=aside, style="words", link=address)
