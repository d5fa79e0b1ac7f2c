"""The leaderboard's pictures: systems by benchmarks, and by their training subjects."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from eegdl.metrics.resampling import interval
from eegdl.reports.leaderboard.overview import Overview
from eegdl.reports.leaderboard.ranking import System
from eegdl.reports.plots import BLUE, ORANGE

_EER_TICKS = (0, 1, 3, 10, 50)


def overview_plot(overview: Overview) -> Figure:
    """Plot each system's EER on each benchmark, and its mean rank, with 95 % intervals.

    Returns
    -------
    A figure with one panel for each benchmark. The EER's axis is logarithmic above 1 %.
    """
    rows, n_panels = overview.rows, len(overview.names) + 1
    figure = Figure(figsize=(2 + 1.5 * n_panels, 1.2 + 0.19 * len(rows)), layout="constrained")
    *panels, last = figure.subplots(1, n_panels, sharey=True)
    for column, (axes, name) in enumerate(zip(panels, overview.names, strict=True)):
        for position, row in enumerate(rows):
            if system := row.results[column]:
                bounds = [100 * each for each in interval(system.resampled("eer")) or ()]
                _mark(axes, position, 100 * system.rate("eer"), bounds, BLUE)
                if system.mark:
                    axes.text(
                        0, position, system.mark.split()[0], color="red", fontsize=7, va="center"
                    )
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
    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    for label, points in families.items():
        counts, systems = zip(*points, strict=True)
        eers = [100 * each.rate("eer") for each in systems]
        (line,) = axes.plot(counts, eers, "o-", label=label[:60])
        for count, system in points:
            bounds = [100 * each for each in interval(system.resampled("eer")) or ()]
            axes.plot([count] * len(bounds), bounds, color=line.get_color(), alpha=0.35, lw=2)
    ticks = sorted({round(count) for points in families.values() for count, _ in points})
    axes.set(xscale="log", xlabel="Training people", ylabel="EER (%)", ylim=(0, None))
    axes.set_xticks(ticks, map(str, ticks))
    axes.minorticks_off()
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    for text in axes.legend(frameon=False).get_texts():
        text.set_parse_math(False)
    return figure


def _mark(axes: Axes, position: int, value: float, bounds: list[float], color: str) -> None:
    axes.plot(bounds, [position] * len(bounds), color=color, alpha=0.5, lw=2)
    axes.plot(value, position, "o", color=color, markersize=3.5)
