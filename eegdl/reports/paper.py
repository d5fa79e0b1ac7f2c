"""Write every table and figure of some runs as files for a paper, with caveats in the captions."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from pathlib import Path
from statistics import stdev
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from eegdl.files import read_versioned_json
from eegdl.metrics.resampling import MIN_PEOPLE, holm, interval, paired_p_value
from eegdl.outputs import read_record, require_replaceable, write_export
from eegdl.progress import progress
from eegdl.reports.formats import Table, as_csv, as_latex, as_markdown, latex_text
from eegdl.reports.leaderboard.overview import (
    Overview,
    fitness,
    overview_plot,
    overviews,
    training_subjects_plot,
)
from eegdl.reports.leaderboard.ranking import DAYS, Group, System, by_training_subjects
from eegdl.reports.leaderboard.runs import leaving_out
from eegdl.reports.page import run_figures
from eegdl.reports.plots import det_overlay
from eegdl.reports.scores_file import METRICS_VERSION, TABLE_FILE, as_folds, read_scores
from eegdl.reports.study_tables import study_tables
from eegdl.reports.tables import gallery_size
from eegdl.reports.text import CONTROLS, near_controls
from eegdl.settings.selections import in_natural_order

# In inches, as in IEEE's journals.
_COLUMN, _PAGE = 3.5, 7.16
# Journals refuse the Type 3 fonts that Matplotlib embeds by default.
_STYLE = {"font.size": 8, "pdf.fonttype": 42, "svg.hashsalt": "eegdl"}
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=1.7cm]{geometry}
\usepackage{booktabs,graphicx}
\begin{document}
"""
_RATES = {"eer": "EER", "rank1": "Rank-1", "fnmr_at_fmr_1pct": "FNMR at 1 % FMR"}
_DAYS = {
    True: "Enrollment and probes are from the same day, so errors across days will be higher.",
    False: "Enrollment and probes are from different days.",
    None: "The time between enrollment and probes is not known.",
}


class _Plot(NamedTuple):
    name: str
    caption: str
    figure: Figure


def export_results(groups: Sequence[Group], folder: Path, force: bool = False) -> Path:
    """Write each table and figure. Return ``results.tex``, which shows them all."""
    require_replaceable([document := folder / "results.tex"], force)
    prefixes = _prefixes(groups, read_record(folder, "prefixes"))
    names, contents = [], dict[str, bytes]()
    with rc_context(_STYLE):  # type: ignore[arg-type]
        for part in progress(_parts(groups, prefixes), "Exporting", "file"):
            contents |= _table_files(part) if isinstance(part, Table) else _plot_files(part)
            names.append(part.name)
    # LaTeX fails with too many unplaced floats, so every eighth is followed by a page break.
    inputs = (f"\\input{{{n}}}\n" + "\\clearpage\n" * (i % 8 == 7) for i, n in enumerate(names))
    contents[document.name] = f"{_PREAMBLE}{''.join(inputs)}\\end{{document}}\n".encode()
    write_export(folder, "tables", contents, force, prefixes=prefixes)
    return document


def _prefixes(groups: Sequence[Group], earlier: Mapping[str, str]) -> dict[str, str]:
    """Each group's file name prefix, by its key. A prefix is never reused for another group."""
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
            yield _overview_table(overview, name)
            (figure := overview_plot(overview)).set_figwidth(_PAGE)
            caption = f"{overview.title}, with 95 % intervals. {_caveats_of(*overview.groups)}"
            yield _Plot(f"{name}-plot", caption, figure)
    for group in groups:
        yield from _group_tables(group, prefixes[group.key])
        with leaving_out(group.example.folders[0]):
            yield from [*_details(group, prefixes[group.key])]


def _details(group: Group, name: str) -> Iterator[Table | _Plot]:
    """The figures that compare a group's systems or, for a single run, those of its report."""

    def plot(caption: str, figure: Figure) -> _Plot:
        figure.set_size_inches(_COLUMN, _COLUMN * figure.get_figheight() / figure.get_figwidth())
        whole = f"{_subject_of(group)}. {caption}. {_caveats_of(group)}"
        return _Plot(f"{name}-{_slug(caption)}", whole, figure)

    run = group.example
    folder, *others = (f for system in group.systems for each in system.runs for f in each.folders)
    has_matrices = run.metrics.scores_file == TABLE_FILE and run.metrics.protocol != "all_pairs"
    if others or not has_matrices:
        yield plot("Detection error trade-off (DET)", det_overlay(group.curves(), is_narrow=True))
    if families := by_training_subjects(group):
        yield plot("EER against training people", training_subjects_plot(families))
    if not others:
        metrics = read_versioned_json(folder / "metrics.json", METRICS_VERSION)
        yield from _run_tables(group, metrics, name)
        folds = as_folds(read_scores([folder / TABLE_FILE])) if has_matrices else []
        yield from (plot(*each) for each in run_figures(metrics, folds, folder))


def _table_files(table: Table) -> dict[str, bytes]:
    table = table._replace(caption=_capitalized(table.caption))
    texts = {"tex": as_latex(table), "md": as_markdown(table), "csv": as_csv(table.records)}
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
    words = re.sub(r"\(.*?\)|'s", "", text.lower())
    return re.sub(r"[^a-z0-9]+", "-", words).strip("-")[:60] or "results"


def _caveats_of(*groups: Group) -> str:
    """The sentences that must go with any figure of these groups."""
    found = []
    for group in groups:
        metrics = group.example.metrics
        applies = {
            "The data is simulated, and says nothing about real people.": metrics.simulated,
            "These are development data, on which settings were chosen.": (
                metrics.score_on != "probes"
            ),
            _DAYS[metrics.same_session or group.same_day]: not metrics.simulated,
        }
        found += [text for text, holds in applies.items() if holds]
        leaking = defaultdict(list)
        for system in group.systems:
            runs = [run.metrics for run in system.runs]
            if leaks := max((each.leakage for each in runs), key=len):
                more = f" The audit names {len(leaks) - 2} more." * (len(leaks) > 2)
                leaking[" ".join(leaks[:2]) + more].append(system.label)
            if system.is_selected:
                found.append(
                    f"Of the settings of {system.name}, the best was selected on probes, so its "
                    "figures are optimistic."
                )
            if any(each.unknown_weights for each in runs):
                found.append(f"The training data of the weights of {system.label} is unknown.")
        for leak, labels in leaking.items():
            who = "every model" if 1 < len(labels) == len(group.systems) else ", ".join(labels)
            found.append(f"Leak in {who}: {leak}")
        for name, eer in (controls := _controls(group)).items():
            if name in near_controls(controls, group.systems[0].rate("eer")):
                found.append(f"A control ({CONTROLS[name]}) has an EER of {100 * eer:.1f} %.")
    return " ".join(dict.fromkeys(found))


def _subject_of(group: Group) -> str:
    """The data and protocol of a group, to start a caption."""
    windows = {run.settings.get("input.window") for each in group.systems for run in each.runs}
    probes = " or ".join(f"{each:g}" for each in sorted(filter(None, windows)))
    return f"{group.title}, {len(group.people)} people" + f", probes of {probes} s" * bool(probes)


def _group_tables(group: Group, name: str) -> Iterator[Table]:
    """The rates of a group's systems, their paired differences, and the controls."""
    caveats, records = _caveats_of(group), [_rates(system) for system in group.systems]
    rows = [
        {"Model": system.marked(system.label), "Seeds": str(each["n_runs"])}
        | {"EER": _mean(each, "eer"), "95 % interval": _range(each["eer_low"], each["eer_high"])}
        | {_RATES[rate]: _mean(each, rate) for rate in ("rank1", "fnmr_at_fmr_1pct")}
        for system, each in zip(group.systems, records, strict=True)
    ]
    sizes = group.example.metrics.model_dump(include={"folds"})
    method = (
        "Rates are in %, as the mean ± standard deviation over seeds where there are several. The "
        f"EER's interval is over people. Rank-1 is among {gallery_size(sizes)} people."
    )
    yield Table(f"{name}-rates", f"{_subject_of(group)}. {method} {caveats}", rows, records)
    if len(group.ranked) > 1:
        yield _differences(group, f"{name}-differences", caveats)
    yield from study_tables(group, name, _subject_of(group), caveats)
    if controls := _controls(group):
        rows = [{"Control": CONTROLS[n], "EER": _percent(eer)} for n, eer in controls.items()]
        records = [{"control": n, "eer": eer} for n, eer in controls.items()]
        caption = f"{_subject_of(group)}. EER in % without a model. {caveats}"
        yield Table(f"{name}-controls", caption, rows, records)


def _overview_table(overview: Overview, name: str) -> Table:
    """Each system's EER on each benchmark, and its mean rank."""
    rows, records = [], []
    for row in overview.rows:
        cells, values = {}, dict[str, Any]()
        for key, system in zip(overview.names, row.results, strict=True):
            rates = _rates(system) if system else {}
            cells[key] = system.marked(_mean(rates, "eer")) if system else ""
            values |= {f"{key} {n}": rates.get(n) for n in ("eer", "eer_sd")}
        rank = f"{row.mean_rank:.1f}" if row.mean_rank else ""
        rows.append({"Model": row.label, **cells, "Mean rank": rank})
        systems = [*filter(None, row.results)]
        marks = {"leaks": any(each.leaks for each in systems)}
        marks["selected_on_probes"] = any(each.is_selected for each in systems)
        records.append({"model": row.label, **values, "mean_rank": row.mean_rank, **marks})
    method = "Each is the mean ± standard deviation over seeds where there are several."
    return Table(name, f"{overview.title}. {method} {_caveats_of(*overview.groups)}", rows, records)


def _run_tables(group: Group, metrics: Mapping[str, Any], name: str) -> Iterator[Table]:
    """A single run's EER by fold, person, run, event and probe length."""
    curves = {"fold": {str(each["fold"]): each["eer"] for each in metrics["folds"]}}
    curves |= {key: metrics.get(f"eer_by_{key}", {}) for key in ("person", "run", "event")}
    curves["seconds"] = metrics.get("eer_by_probe", {})
    for key, found in curves.items():
        names = [*found] if key == "seconds" else in_natural_order(found)
        if len(curve := {each: found[each] for each in names}) > 1:
            rows = [{key.capitalize(): k, "EER": _percent(eer)} for k, eer in curve.items()]
            what = "length of the probes" if key == "seconds" else key
            caption = f"{_subject_of(group)}. EER in % by {what}. {_caveats_of(group)}"
            records = [{key: k, "eer": eer} for k, eer in curve.items()]
            yield Table(f"{name}-by-{key}", caption, rows, records)


def _differences(group: Group, name: str, caveats: str) -> Table:
    records: list[dict[str, Any]] = []
    for better, worse in combinations(group.ranked, 2):
        eers = [[entry.rates["eer"] for entry in each.entries] for each in (worse, better)]
        left_out = worse.resampled("eer_left_out") - better.resampled("eer_left_out")
        low, high = interval(worse.resampled("eer") - better.resampled("eer")) or (None, None)
        records.append(
            {"model": worse.marked(worse.label), "minus": better.marked(better.label)}
            | {"difference": worse.rate("eer") - better.rate("eer"), "low": low, "high": high}
            | {"p": paired_p_value(eers[0], eers[1], left_out), "p_holm": None}
        )
    tested = [each for each in records if each["p"] is not None]
    for each, adjusted in zip(tested, holm([each["p"] for each in tested]), strict=True):
        each["p_holm"] = adjusted
    rows = [
        {"Model": each["model"], "Minus": each["minus"], "EER": _percent(each["difference"])}
        | {"95 % interval": _range(each["low"], each["high"])}
        | {"p": _p_value(each["p"]), "p, Holm": _p_value(each["p_holm"])}
        for each in records
    ]
    method = (
        "Paired differences in EER, in points. Intervals are from a bootstrap over people, and are "
        "not corrected. p is from a two-sided t-test with a jackknife over people, to which the "
        "variance over seeds is added. "
    )
    method += f"Holm's correction is over {len(tested)} pair(s)." if tested else ""
    method += " With fewer than ten people, intervals are too narrow." * (len(group.people) < 10)
    if any(len(system.entries) == 1 for system in group.systems):
        method += " For a model with one seed, the test ignores the chance in its training."
    if len(tested) < len(records):
        method += f" A test needs {MIN_PEOPLE} people, and scores in a CSV file."
    return Table(name, f"{_subject_of(group)}. {method} {caveats}", rows, records, 2)


def _rates(system: System) -> dict[str, Any]:
    record: dict[str, Any] = {"model": system.label, "n_runs": len(system.entries)}
    for rate in _RATES:
        values = [entry.rates[rate] for entry in system.entries]
        record |= {rate: system.rate(rate), f"{rate}_sd": stdev(values) if values[1:] else None}
    low, high = system.interval("eer") or (None, None)
    marks = {"leaks": system.leaks, "selected_on_probes": system.is_selected}
    return record | {"eer_low": low, "eer_high": high, **marks}


def _controls(group: Group) -> dict[str, float]:
    """The controls of the best system that has any. They depend only on its input."""
    return next((system.controls for system in group.systems if system.controls), {})


def _percent(rate: float) -> str:
    return f"{np.round(100 * rate, 2) + 0:.2f}".replace("-", "\N{MINUS SIGN}")


def _mean(record: Mapping[str, Any], rate: str) -> str:
    deviation = record[f"{rate}_sd"]
    return _percent(record[rate]) + ("" if deviation is None else f" ± {_percent(deviation)}")


def _range(low: float | None, high: float | None) -> str:
    return "" if low is None or high is None else f"{_percent(low)} to {_percent(high)}"


def _p_value(p: float | None) -> str:
    return "" if p is None else "< 0.001" if p < 0.001 else f"{p:.3f}"
