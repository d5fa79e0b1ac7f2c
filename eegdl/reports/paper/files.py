"""Write every table and figure of some runs into a folder."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from matplotlib import rc_context
from matplotlib.figure import Figure

from eegdl.files import read_versioned_json
from eegdl.outputs import read_record, require_replaceable, write_export
from eegdl.progress import progress
from eegdl.reports.leaderboard.overview import fitness, overviews
from eegdl.reports.leaderboard.picture import overview_plot, training_subjects_plot
from eegdl.reports.leaderboard.ranking import DAYS, Group, by_training_subjects
from eegdl.reports.leaderboard.runs import leaving_out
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


def export_results(groups: Sequence[Group], folder: Path, force: bool = False) -> Path:
    """Write each table and figure, and ``results.tex``, which shows all and is returned."""
    require_replaceable([document := folder / "results.tex"], force)
    prefixes = _prefixes(groups, read_record(folder, "prefixes"))
    names, contents = [], dict[str, bytes]()
    with rc_context(_STYLE):  # type: ignore[arg-type]
        for part in progress(_parts(groups, prefixes), "Exporting", "file"):
            contents |= _table_files(part) if isinstance(part, Table) else _plot_files(part)
            names.append(part.name)
    # LaTeX holds only so many floats that it has not placed yet.
    inputs = (f"\\input{{{n}}}\n" + "\\clearpage\n" * (i % 8 == 7) for i, n in enumerate(names))
    contents[document.name] = f"{_PREAMBLE}{''.join(inputs)}\\end{{document}}\n".encode()
    write_export(folder, "tables", contents, force, prefixes=prefixes)
    return document


def _prefixes(groups: Sequence[Group], earlier: Mapping[str, str]) -> dict[str, str]:
    """The start of each group's file names, by its key. A name never passes to another group."""
    prefixes = {key: _slug(str(prefix)) for key, prefix in earlier.items()}
    for group in sorted(groups, key=fitness, reverse=True):
        metrics = group.example.metrics
        plain = _slug(metrics.benchmark or f"{metrics.data} {metrics.protocol}")
        is_taken = plain in prefixes.values()
        prefixes.setdefault(group.key, f"{plain[:50]}-{group.key[:6]}" if is_taken else plain)
    return prefixes


def _parts(groups: Sequence[Group], prefixes: Mapping[str, str]) -> Iterator[Table | _Plot]:
    for overview in overviews(groups):
        if len(overview.groups) > 1:
            name = _slug(f"benchmarks {DAYS[overview.groups[0].same_day]}")
            yield overview_table(overview, name)
            (figure := overview_plot(overview)).set_figwidth(_PAGE)
            caption = f"{overview.title}, with 95 % intervals. {caveats_of(*overview.groups)}"
            yield _Plot(f"{name}-plot", caption, figure)
    for group in groups:
        yield from group_tables(group, prefixes[group.key])
        with leaving_out(group.example.folders[0]):
            yield from [*_details(group, prefixes[group.key])]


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
        systems = group.systems[:_MAX_CURVES]
        curves = [(s.marked(s.label), [e.curve for e in s.entries]) for s in systems]
        yield plot("Detection error trade-off (DET)", det_overlay(curves, is_narrow=True))
    if families := by_training_subjects(group):
        yield plot("EER against training people", training_subjects_plot(families))
    if not others:
        metrics = read_versioned_json(folder / "metrics.json", METRICS_VERSION)
        yield from run_tables(group, metrics, name)
        folds = as_folds(read_scores([folder / TABLE_FILE])) if has_matrices else []
        yield from (plot(*each) for each in run_figures(metrics, folds, folder))


def _table_files(table: Table) -> dict[str, bytes]:
    table = table._replace(caption=_capitalized(table.caption))
    texts = {"tex": as_latex(table), "md": as_markdown(table), "csv": as_csv(table)}
    return {f"{table.name}.{end}": text.encode(errors="replace") for end, text in texts.items()}


def _plot_files(plot: _Plot) -> dict[str, bytes]:
    kind = "figure" if plot.figure.get_figwidth() <= _COLUMN else "figure*"
    latex = (
        f"\\begin{{{kind}}}[htbp]\\centering\n\\includegraphics{{{plot.name}}}\n"
        f"\\caption{{{latex_text(_capitalized(plot.caption))}}}\\label{{fig:{plot.name}}}\n"
        f"\\end{{{kind}}}\n"
    )
    files = {f"{plot.name}.tex": latex.encode()}
    for ending, undated in {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.items():
        plot.figure.savefig(buffer := io.BytesIO(), format=ending, metadata=undated, dpi=300)
        files[f"{plot.name}.{ending}"] = buffer.getvalue()
    return files


def _capitalized(caption: str) -> str:
    return re.sub("^benchmark ", "Benchmark ", caption.strip())


def _slug(text: str) -> str:
    return (
        re.sub(r"[^a-z0-9]+", "-", re.sub(r"\(.*?\)|'s", "", text.lower())).strip("-")[:60]
        or "results"
    )
