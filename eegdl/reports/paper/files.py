"""Write every table and figure of some runs into a folder."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from matplotlib import rc_context
from matplotlib.figure import Figure

from eegdl.files import atomic, read_versioned_json, write_text
from eegdl.progress import progress
from eegdl.reports.leaderboard.overview import overviews
from eegdl.reports.leaderboard.picture import overview_plot, training_subjects_plot
from eegdl.reports.leaderboard.ranking import DAYS, Group, by_training_subjects
from eegdl.reports.page import run_figures
from eegdl.reports.paper.formats import Table, as_csv, as_latex, as_markdown, latex_text
from eegdl.reports.paper.tables import (
    caveats_of,
    group_tables,
    overview_table,
    run_tables,
    subject_of,
)
from eegdl.reports.plots import det_overlay
from eegdl.reports.scores_file import METRICS_VERSION, TABLE_FILE, as_folds, read_scores

# In inches, as in IEEE's journals.
_COLUMN, _PAGE = 3.5, 7.16
# Journals refuse the Type 3 fonts that Matplotlib embeds by default.
_STYLE = {"font.size": 8, "pdf.fonttype": 42, "svg.hashsalt": "eegdl"}
_MAX_CURVES = 10
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=1.7cm]{geometry}
\usepackage{booktabs,graphicx}
\begin{document}
"""


class _Plot(NamedTuple):
    name: str
    caption: str
    figure: Figure


def export_results(groups: Sequence[Group], folder: Path) -> Path:
    """Write each table and figure, and ``results.tex``, which shows all and is returned."""
    names = []
    with rc_context(_STYLE):  # type: ignore[arg-type]
        for part in progress(_parts(groups), "Exporting", "file"):
            if isinstance(part, Table):
                _write_table(part, folder)
            else:
                _write_plot(part, folder)
            names.append(part.name)
    # LaTeX holds only so many floats that it has not placed yet.
    inputs = (f"\\input{{{n}}}\n" + "\\clearpage\n" * (i % 8 == 7) for i, n in enumerate(names))
    write_text(
        document := folder / "results.tex", f"{_PREAMBLE}{''.join(inputs)}\\end{{document}}\n"
    )
    return document


def _parts(groups: Sequence[Group]) -> Iterator[Table | _Plot]:
    for overview in overviews(groups):
        if len(overview.groups) > 1:
            name = _slug(f"benchmarks {DAYS[overview.groups[0].same_day]}")
            yield overview_table(overview, name)
            (figure := overview_plot(overview)).set_figwidth(_PAGE)
            caption = f"{overview.title}, with 95 % intervals. {caveats_of(*overview.groups)}"
            yield _Plot(f"{name}-plot", caption, figure)
    slugs = []
    for group in groups:
        metrics = group.example.metrics
        slugs.append(slug := _slug(metrics.benchmark or f"{metrics.data} {metrics.protocol}"))
        name = slug + f"-{slugs.count(slug)}" * (slugs.count(slug) > 1)
        yield from group_tables(group, name)
        yield from _details(group, name)


def _details(group: Group, name: str) -> Iterator[Table | _Plot]:
    """The figures that compare a group's systems or, for a single run, those of its report."""

    def plot(caption: str, figure: Figure) -> _Plot:
        figure.set_size_inches(_COLUMN, _COLUMN * figure.get_figheight() / figure.get_figwidth())
        whole = f"{subject_of(group)}. {caption}. {caveats_of(group)}"
        return _Plot(f"{name}-{_slug(caption)}", whole, figure)

    run = group.example
    folder, *others = (f for s in group.systems for e in s.entries for f in e.run.folders)
    has_matrices = run.metrics.scores_file == TABLE_FILE and run.metrics.protocol != "all_pairs"
    if others or not has_matrices:
        curves = [(s.label, [e.curve for e in s.entries]) for s in group.systems[:_MAX_CURVES]]
        yield plot("Detection error trade-off (DET)", det_overlay(curves, is_narrow=True))
    if families := by_training_subjects(group):
        yield plot("EER against training people", training_subjects_plot(families))
    if not others:
        metrics = read_versioned_json(folder / "metrics.json", METRICS_VERSION)
        yield from run_tables(group, metrics, name)
        folds = as_folds(read_scores([folder / TABLE_FILE])) if has_matrices else []
        yield from (plot(*each) for each in run_figures(metrics, folds, folder))


def _write_table(table: Table, folder: Path) -> None:
    table = table._replace(caption=_capitalized(table.caption))
    for ending, as_text in {"tex": as_latex, "md": as_markdown, "csv": as_csv}.items():
        write_text(folder / f"{table.name}.{ending}", as_text(table))


def _write_plot(plot: _Plot, folder: Path) -> None:
    for ending, undated in {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.items():
        with atomic(folder / f"{plot.name}.{ending}") as partial:
            plot.figure.savefig(partial, format=ending, metadata=undated, dpi=300)
    kind = "figure" if plot.figure.get_figwidth() <= _COLUMN else "figure*"
    write_text(
        folder / f"{plot.name}.tex",
        f"\\begin{{{kind}}}[htbp]\\centering\n\\includegraphics{{{plot.name}}}\n"
        f"\\caption{{{latex_text(_capitalized(plot.caption))}}}\\label{{fig:{plot.name}}}\n"
        f"\\end{{{kind}}}\n",
    )


def _capitalized(caption: str) -> str:
    return re.sub("^benchmark ", "Benchmark ", caption.strip())


def _slug(text: str) -> str:
    return (
        re.sub(r"[^a-z0-9]+", "-", re.sub(r"\(.*?\)|'s", "", text.lower())).strip("-")[:60]
        or "results"
    )
