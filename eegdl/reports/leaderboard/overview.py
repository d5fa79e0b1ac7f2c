"""Compare systems over several benchmarks and sizes of training set, and plot them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.stats import rankdata

from eegdl.metrics.resampling import interval
from eegdl.reports.leaderboard.ranking import DAYS, Group, System, distinguishing_settings
from eegdl.reports.leaderboard.runs import group_by
from eegdl.reports.plots import BLUE, ORANGE, new_axes
from eegdl.settings.selections import in_natural_order

_EER_TICKS = (0, 1, 3, 10, 50)


@dataclass(frozen=True)
class Row:
    """One system's results on the benchmarks of an overview."""

    name: str
    settings: str  # The key=value pairs that distinguish it from other rows of the same name.
    results: list[System | None]  # For each benchmark, or None where it was not run.
    # By EER, among the systems that ran on every benchmark without a leak. None for the others.
    mean_rank: float | None = None
    rank_interval: tuple[float, float] | None = None  # 95 %, from resampling the subjects.

    @property
    def label(self) -> str:
        return f"{self.name} {self.settings}".strip()


@dataclass(frozen=True)
class Overview:
    """Systems by benchmarks. Either all of its benchmarks are across days, or none is."""

    groups: list[Group]  # One for each benchmark.
    rows: list[Row]  # Lowest mean rank first.

    @property
    def title(self) -> str:
        return f"EER in % by benchmark, {DAYS[self.groups[0].same_day]}"

    @property
    def names(self) -> list[str]:
        """The name of each benchmark, which says if its runs have changed it or lack folds."""
        names = []
        for run in (group.example for group in self.groups):
            metrics, n_run = run.metrics, len(run.folds)
            changed = ", changed" if metrics.benchmark_changes else ""
            part = f", {n_run} of {metrics.n_folds} folds" if n_run < metrics.n_folds else ""
            names.append(metrics.benchmark + changed + part)
        return names


def overviews(groups: Sequence[Group]) -> list[Overview]:
    """One overview per value of ``same_day``, from each benchmark's best group by ``fitness``."""

    named = [g for g in groups if (m := g.example.metrics).benchmark and m.score_on == "probes"]
    best = {group.example.metrics.benchmark: group for group in sorted(named, key=fitness)}
    chosen = [best[name] for name in in_natural_order(best)]
    kinds = ([group for group in chosen if group.same_day is kind] for kind in DAYS)
    return [Overview(each, _rows(each)) for each in kinds if each]


def fitness(group: Group) -> tuple[bool, bool, int, int]:
    """Sort key to pick a benchmark's group: on probes, unchanged, most folds, most systems."""
    run = group.example
    is_unchanged, on_probes = not run.metrics.benchmark_changes, run.metrics.score_on == "probes"
    return on_probes, is_unchanged, len(run.folds), len(group.systems)


def measured_and_resampled(system: System) -> np.ndarray:
    """A system's EER, followed by its EER in each bootstrap draw: ``(1 + n_draws,)``."""
    return np.r_[system.rate("eer"), system.resampled("eer")]


def mean_ranks(eers: np.ndarray) -> list[tuple[float, tuple[float, float] | None]]:
    """Each system's mean rank over the benchmarks, with its 95 % interval.

    ``eers`` is ``(n_systems, n_benchmarks, 1 + n_draws)``, from ``measured_and_resampled``.
    """
    return [(float(each[0]), interval(each[1:])) for each in rankdata(eers, axis=0).mean(axis=1)]


def _rows(groups: Sequence[Group]) -> list[Row]:
    by_key = [{system.key: system for system in group.systems} for group in groups]
    systems = (system for group in groups for system in group.systems)
    examples = {each[0].key: each[0].runs[0] for each in group_by(lambda s: s.key, systems)}
    complete = [
        key for key in examples if all(key in each and not each[key].leaks for each in by_key)
    ]
    eers = np.array([[measured_and_resampled(each[k]) for each in by_key] for k in complete])
    ranks = dict(zip(complete, mean_ranks(eers), strict=True)) if complete else {}
    rows = [
        Row(
            run.metrics.model,
            distinguishing_settings(run, [*examples.values()]),
            [each.get(key) for each in by_key],
            *ranks.get(key, (None, None)),
        )
        for key, run in examples.items()
    ]
    return sorted(rows, key=lambda row: (row.mean_rank or np.inf, row.label))


def overview_plot(overview: Overview) -> Figure:
    """Plot each system's EER on each benchmark, and its mean rank, with 95 % intervals."""
    rows, n_panels = overview.rows, len(overview.names) + 1
    figure = Figure(figsize=(2 + 1.5 * n_panels, 1.2 + 0.19 * len(rows)), layout="constrained")
    *panels, last = figure.subplots(1, n_panels, sharey=True)
    for column, (axes, name) in enumerate(zip(panels, overview.names, strict=True)):
        for position, row in enumerate(rows):
            if system := row.results[column]:
                _mark(axes, position, 100 * system.rate("eer"), _eer_bounds(system), BLUE)
                if words := system.mark.split():
                    axes.text(0, position, words[0], color="red", fontsize=7, va="center")
        axes.set_xscale("symlog", linthresh=1, linscale=0.4)
        axes.set_xticks(_EER_TICKS, map(str, _EER_TICKS))
        axes.set(xlim=(-0.15, 70), xlabel="EER (%)")
        axes.set_title(name.replace(", ", ",\n"), fontsize=9, parse_math=False)
    for position, row in enumerate(rows):
        if row.mean_rank:
            _mark(last, position, row.mean_rank, list(row.rank_interval or ()), ORANGE)
    last.set(xlabel="Mean rank", ylim=(len(rows) - 0.4, -0.6))
    last.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    panels[0].set_yticks(range(len(rows)), [row.label[:40] for row in rows], parse_math=False)
    for axes in (*panels, last):
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=8, left=False)
        axes.grid(alpha=0.25)
    figure.suptitle(overview.title, fontsize=11)
    return figure


def training_subjects_plot(families: Mapping[str, Sequence[tuple[float, System]]]) -> Figure:
    """Plot the EER against the number of training subjects, with 95 % intervals over people."""
    figure, axes = new_axes("Training people", "EER (%)")
    figure.set_size_inches(6, 4)
    for label, points in families.items():
        counts, systems = zip(*points, strict=True)
        eers = [100 * each.rate("eer") for each in systems]
        (line,) = axes.plot(counts, eers, "o-", label=label[:60])
        for count, system in points:
            bounds = _eer_bounds(system)
            axes.plot([count] * len(bounds), bounds, color=line.get_color(), alpha=0.35, lw=2)
    ticks = sorted({round(count) for points in families.values() for count, _ in points})
    axes.set(xscale="log", ylim=(0, None))
    axes.set_xticks(ticks, map(str, ticks))
    axes.minorticks_off()
    axes.grid(alpha=0.25)
    for text in axes.legend(frameon=False).get_texts():
        text.set_parse_math(False)
    return figure


def _mark(axes: Axes, position: int, value: float, bounds: list[float], color: str) -> None:
    axes.plot(bounds, [position] * len(bounds), color=color, alpha=0.5, lw=2)
    axes.plot(value, position, "o", color=color, markersize=3.5)


def _eer_bounds(system: System) -> list[float]:
    return [100 * each for each in system.interval("eer") or ()]
