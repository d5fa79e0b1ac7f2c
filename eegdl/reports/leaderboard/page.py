"""Write the leaderboard as a self-contained HTML page and a CSV file."""

import base64
import hashlib
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from eegdl.errors import listing
from eegdl.files import require_writable, write_text
from eegdl.outputs import require_replaceable
from eegdl.reports.leaderboard import tables
from eegdl.reports.leaderboard.overview import overviews
from eegdl.reports.leaderboard.picture import overview_plot, training_subjects_plot
from eegdl.reports.leaderboard.ranking import (
    Group,
    by_training_subjects,
    protocol_settings,
    rank_runs,
)
from eegdl.reports.leaderboard.runs import find_runs
from eegdl.reports.page import data_uri, render
from eegdl.reports.paper.files import export_results
from eegdl.reports.plots import det_overlay
from eegdl.reports.text import aligned

_MAX_COMPARED = 10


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
            (each.title, tables.overview_table(each), data_uri(overview_plot(each)))
            for each in summaries
        ],
        sections=[_section(group, page.parent) for group in groups],
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    write_text(page.with_suffix(".csv"), tables.csv_text(groups))
    write_text(page, html)
    lines = [f"{g.title}: {len(g.systems)} system(s), {description(g)}" for g in groups]
    for each in summaries:
        table = tables.overview_table(each)
        rows = [[row[heading].text for heading in row] for row in table]
        labelled = [[row.label, *cells[1:]] for row, cells in zip(each.rows, rows, strict=True)]
        lines += ["", each.title, *aligned([[*table[0]], *labelled]), ""]
    lines += [f"page: {page}", f"table: {page.with_suffix('.csv')}"]
    return "\n".join(lines + exported)


def description(group: Group) -> str:
    """The group's subjects, runs, channels and folds in one line."""
    run = group.example
    channels = run.metrics.channels
    return (
        f"{len(group.people)} people, runs {listing(run.metrics.runs, 14)}; "
        f"{listing(channels) if len(channels) <= 8 else f'{len(channels)} channels'}; "
        f"folds {listing(sorted(run.folds))}"
    )


def _section(group: Group, page_folder: Path) -> dict[str, Any]:
    metrics, leading = group.example.metrics, group.systems[:_MAX_COMPARED]
    compared = group.ranked[:_MAX_COMPARED]
    is_development = metrics.score_on != "probes"
    cautions = {
        "The data is simulated, so these figures say nothing about real people.": metrics.simulated,
        "These figures were used to choose settings, so the best is optimistic.": is_development,
        "Enrollment and probes come from the same session.": metrics.same_session,
        "Expect more errors across days.": group.same_day,
        "With fewer than ten people the intervals are too narrow.": len(group.people) < 10,
    }
    curves = [
        (system.marked(system.label), [entry.curve for entry in system.entries])
        for system in leading
    ]
    settings, families = protocol_settings(group.example).items(), by_training_subjects(group)
    return {
        "title": group.title,
        "description": description(group),
        "cautions": [text for text, applies in cautions.items() if applies],
        "systems": tables.system_table(group),
        "det": data_uri(det_overlay(curves)),
        "by_training_subjects": families and data_uri(training_subjects_plot(families)),
        "differences": tables.difference_table(compared) if len(compared) > 2 else [],
        "runs": tables.run_table(group, page_folder),
        "protocol": " ".join(f"{key}={value}" for key, value in settings if value is not None),
        "recordings": metrics.recordings,
        "people": ", ".join(group.people),
    }
