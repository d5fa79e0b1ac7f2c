"""The leaderboard's tables, for the page and for the CSV."""

import os
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, stdev
from typing import NamedTuple
from urllib.parse import quote

import numpy as np

from eegdl.metrics.resampling import interval
from eegdl.reports.leaderboard.overview import Overview
from eegdl.reports.leaderboard.ranking import Entry, Group, System
from eegdl.reports.leaderboard.runs import Run
from eegdl.reports.scores_file import csv_of
from eegdl.reports.text import CONTROLS, near_controls

CSV_VERSION = 1


class Cell(NamedTuple):
    """A cell of an HTML table.

    Attributes
    ----------
    text
        The main text.
    number
        The value to sort by. Without one, the cell sorts by its text.
    aside
        Secondary text in small print.
    style
        The CSS classes.
    link
        The URL that the text links to.
    """

    text: str
    number: float | None = None
    aside: str = ""
    style: str = ""
    link: str = ""


Table = list[dict[str, Cell]]


def overview_table(overview: Overview) -> Table:
    """Tabulate the EER of each system on each benchmark.

    Returns
    -------
    One row per system, which maps headings to cells.
    """
    table = []
    for row in overview.rows:
        cells = {"Model": Cell(row.name, aside=row.settings, style="words"), "Mean rank": Cell("")}
        if row.mean_rank:
            bounds = " to ".join(f"{each:.1f}" for each in row.rank_interval or ())
            cells["Mean rank"] = Cell(f"{row.mean_rank:.1f}", row.mean_rank, bounds)
        for name, system in zip(overview.names, row.results, strict=True):
            cells[name] = _rate(system.rate("eer"), system.resampled("eer")) if system else Cell("")
            if system:
                cells[name] = _marked(cells[name], system)
        table.append(cells)
    return table


def system_table(group: Group) -> Table:
    """Tabulate a group's systems, with rates averaged over their runs.

    Returns
    -------
    One row per system, which maps headings to cells.
    """
    return [
        {
            "Model": Cell(system.name, aside=system.settings, style="words"),
            "Input": _input(system.entries[0].run),
            "Runs": Cell(str(len(system.entries)), len(system.entries)),
            "EER %": _marked(_rate(system.rate("eer"), system.resampled("eer")), system),
            "Behind the best": Cell("") if system.leaks else _difference(system, group.ranked[0]),
            "SD of runs": _spread([entry.rates["eer"] for entry in system.entries]),
            "Rank-1 %": _rate(system.rate("rank1"), system.resampled("rank1")),
            "FNMR % at 1 % FMR": _rate(system.rate("fnmr_at_fmr_1pct")),
            "minDCF": Cell(f"{system.rate('min_dcf'):.3f}", system.rate("min_dcf")),
            "Training a fold": _cost([entry.run for entry in system.entries]),
            "Controls, EER %": _controls(system),
            "Leaks": _leaks([entry.run for entry in system.entries]),
        }
        for system in group.systems
    ]


def difference_table(systems: Sequence[System]) -> Table:
    """Tabulate the paired differences in EER: the row's system minus the column's.

    Parameters
    ----------
    systems
        Systems of one group.

    Returns
    -------
    One numbered row per system. The columns' headings refer to those numbers.
    """
    return [
        {
            "Model": Cell(f"{n}. {system.marked(system.name)}", n, system.settings, "words"),
            **{f"minus {m}.": _difference(system, other) for m, other in enumerate(systems, 1)},
        }
        for n, system in enumerate(systems, 1)
    ]


def run_table(group: Group, page_folder: Path) -> Table:
    """Tabulate a group's runs, with links to their reports.

    Parameters
    ----------
    page_folder
        The leaderboard's directory, to which the links are relative.

    Returns
    -------
    One row per run.
    """
    return [
        {
            "Run": _link(entry.run, page_folder),
            "Model": Cell(system.name, aside=system.settings, style="words"),
            "Seed": Cell(str(entry.run.metrics.seed), entry.run.metrics.seed),
            "EER %": _marked(_rate(entry.rates["eer"], entry.resampled["eer"]), system),
            "Rank-1 %": _rate(entry.rates["rank1"], entry.resampled["rank1"]),
            "Training a fold": _cost([entry.run]),
        }
        for system in group.systems
        for entry in system.entries
    ]


def csv_text(groups: Sequence[Group]) -> str:
    """Format the leaderboard as CSV.

    Returns
    -------
    A header, then one row per run. Rates are fractions.
    """
    rows = [
        _csv_row(number, group, system, entry)
        for number, group in enumerate(groups, 1)
        for system in group.systems
        for entry in system.entries
    ]
    return csv_of([rows[0], *(row.values() for row in rows)])


def _csv_row(number: int, group: Group, system: System, entry: Entry) -> dict[str, object]:
    metrics, best = entry.run.metrics, group.systems[0]
    controls = {name: each.eer for name, each in metrics.controls.items()}

    def with_interval(name: str, value: float | None, draws: np.ndarray) -> dict[str, object]:
        low, high = (None if value is None else interval(draws)) or (None, None)
        return {name: value, f"{name}_low": low, f"{name}_high": high}

    behind = None if system.leaks else entry.rates["eer"] - best.rate("eer")
    return {
        "group": number,
        **metrics.model_dump(include={"data", "protocol", "score_on", "model", "input", "seed"}),
        "settings": system.settings,
        "folds": " ".join(map(str, sorted(entry.run.folds))),
        "n_people": len(group.people),
        **with_interval("eer", entry.rates["eer"], entry.resampled["eer"]),
        **with_interval("rank1", entry.rates["rank1"], entry.resampled["rank1"]),
        **{name: rate for name, rate in entry.rates.items() if name != "min_dcf"},
        **with_interval("eer_behind_best", behind, entry.resampled["eer"] - best.resampled("eer")),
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


def _marked(cell: Cell, system: System) -> Cell:
    """A leaking figure has no number, so that sorting the page does not rank it."""
    cell = cell._replace(text=system.marked(cell.text))
    return cell._replace(number=None, style="leak") if system.leaks else cell


def _rate(rate: float, draws: np.ndarray | None = None, sign: str = "") -> Cell:
    bounds = None if draws is None else interval(draws)
    aside = " to ".join(f"{100 * each:{sign}.2f}" for each in bounds or ())
    return Cell(f"{100 * rate:{sign}.2f}", rate, aside)


def _difference(system: System, other: System) -> Cell:
    if system is other:
        return Cell("·", 0)
    draws = system.resampled("eer") - other.resampled("eer")
    low, high = interval(draws) or (0, 0)
    cell = _rate(system.rate("eer") - other.rate("eer"), draws, "+")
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
