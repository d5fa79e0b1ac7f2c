"""The plots of a run's scores and rates. They avoid pyplot, so they need no display."""

import math
from collections.abc import Mapping, Sequence
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtri

from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.metrics.functional import DetCurve
from eegdl.reports.text import duration
from eegdl.settings.selections import in_natural_order

BLUE, ORANGE, GREY = "#1f66b0", "#d9730d", "#9aa3ad"
STAGES = {"train": BLUE, "development": ORANGE}
_DET_TICKS = np.array([0.01, 0.1, 1, 5, 20, 50, 80])
_MAX_LABELS = 20
# A random sample of this many impostor scores gives the same picture as all of them.
_MAX_IN_HISTOGRAM = 2_000_000


def new_axes(xlabel: str = "", ylabel: str = "") -> tuple[Figure, Axes]:
    """Make a figure with one set of axes, in the report's size and style."""
    figure = Figure(figsize=(4.8, 3.8), layout="constrained")
    axes = figure.add_subplot(xlabel=xlabel, ylabel=ylabel)
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def count_axes(xlabel: str, ylabel: str) -> tuple[Figure, Axes]:
    """Like ``new_axes``, with a grid, and whole numbers on the x axis."""
    figure, axes = new_axes(xlabel, ylabel)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(alpha=0.3)
    return figure, axes


def det_plot(folds: Sequence[FoldScores]) -> Figure:
    """Plot the DET curve of the pooled scores with its EER, and each fold's curve."""
    figure, axes = _det_axes()
    for fold in folds if len(folds) > 1 else []:
        label = "each fold" if fold is folds[0] else None
        curve = Trials([fold]).curve()
        axes.plot(*map(_deviate, curve), color=GREY, lw=0.6, label=label)
    curve = Trials(folds).curve()
    axes.plot(*map(_deviate, curve), color=BLUE, lw=1.8, label="all scores")
    eer = float(curve.eer())
    axes.plot(_deviate(eer), _deviate(eer), "o", color=ORANGE, label=f"EER {100 * eer:.2f} %")
    axes.legend(loc="upper right")
    return figure


def det_overlay(
    systems: Sequence[tuple[str, Sequence[DetCurve]]], is_narrow: bool = False
) -> Figure:
    """Plot the DET curves of each named system's runs. A narrow figure has its legend on top."""
    figure, axes = _det_axes()
    figure.set_size_inches(*((4.8, 4 + 0.25 * len(systems)) if is_narrow else (7.2, 3.8)))
    lines = []
    for number, (_, curves) in enumerate(systems):
        drawn = [axes.plot(*map(_deviate, each), color=f"C{number}", lw=1.2) for each in curves]
        lines.append(drawn[0][0])
    names = [name[:50] if is_narrow else fill(name[:90], 32) for name, _ in systems]
    place: Any = "outside upper left" if is_narrow else "outside right upper"
    legend = figure.legend(lines, [""] * len(lines), loc=place, frameon=False)
    # Set the names afterwards, since a legend hides names that start with an underscore.
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, parse_math=False, fontsize=8)
    return figure


def _det_axes() -> tuple[Figure, Axes]:
    """Normal-deviate axes, on which Gaussian scores give a straight line."""
    figure, axes = new_axes("False match rate (%)", "False non-match rate (%)")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_ticks(_deviate(_DET_TICKS / 100), [f"{tick:g}" for tick in _DET_TICKS])
    limits = (ndtri(4e-5), ndtri(0.9))
    axes.set(xlim=limits, ylim=limits)
    axes.grid(alpha=0.3)
    return figure, axes


def _deviate(rates: Any) -> np.ndarray:
    return ndtri(np.clip(np.asarray(rates), 5e-5, 1 - 5e-5))


def cmc_plot(cmc: Sequence[float]) -> Figure:
    """Plot the cumulative match curve."""
    figure, axes = count_axes("Rank", "Probes identified (%)")
    axes.plot(range(1, len(cmc) + 1), 100 * np.array(cmc), ".-", color=BLUE)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.set_ylim(min(100 * cmc[0], 99) - 0.5, 100.3)
    return figure


def score_histograms(folds: Sequence[FoldScores]) -> Figure:
    trials, generator = Trials(folds), np.random.default_rng(0)
    impostors = trials.impostors()
    if (share := _MAX_IN_HISTOGRAM / trials.size()) < 1:
        impostors = (generator.choice(each, int(share * len(each))) for each in impostors)
    kinds = {
        "impostor": (np.concatenate([*impostors]), ORANGE),
        "genuine": (trials.genuine(), BLUE),
    }
    # Outliers would squeeze the rest into one bar, so clip them to the outermost bars.
    tails = [np.quantile(values, [0.005, 0.995]) for values, _ in kinds.values()]
    edges = np.histogram_bin_edges(np.concatenate(tails), 60)
    figure, axes = new_axes("Score (higher is more alike)", "Density")
    for label, (values, color) in kinds.items():
        density = np.histogram(values.clip(edges[0], edges[-1]), edges, density=True)[0]
        axes.stairs(density, edges, fill=True, alpha=0.6, color=color, label=label)
    axes.legend()
    return figure


def confusion_plot(folds: Sequence[FoldScores]) -> Figure:
    """Plot the rank-1 confusion matrix, normalized by row."""
    truth = np.concatenate([fold.subjects for fold in folds]).tolist()
    predicted = np.concatenate([fold.by_person().best_claims for fold in folds]).tolist()
    position = {name: index for index, name in enumerate(in_natural_order(truth + predicted))}
    counts = np.zeros((len(position), len(position)))
    np.add.at(counts, ([position[n] for n in truth], [position[n] for n in predicted]), 1)
    shares = 100 * counts / counts.sum(axis=1, keepdims=True).clip(min=1)
    figure, axes = new_axes("Best match", "True person")
    image = axes.imshow(shares, cmap="Blues", vmin=0, vmax=100, interpolation="none")
    figure.colorbar(image, label="Share of the person's probes (%)")
    label_cells(axes, list(position))
    return figure


def label_cells(axes: Axes, names: Sequence[str], max_labels: int = _MAX_LABELS) -> None:
    """Label a square image's rows and columns with evenly spaced names, never as math text."""
    ticks = range(0, len(names), math.ceil(len(names) / max_labels))
    labels = [names[tick][:16] for tick in ticks]
    size = 8 if max_labels <= _MAX_LABELS else 4
    axes.set_xticks(ticks, labels, rotation=90, fontsize=size, parse_math=False)
    axes.set_yticks(ticks, labels, fontsize=size, parse_math=False)


def training_plot(histories: Sequence[Sequence[Mapping[str, float]]], metric: str) -> Figure:
    """Plot ``train/<metric>`` and ``development/<metric>`` by epoch, for each fold."""
    figure, axes = count_axes("Epoch", metric)
    for stage, color in STAGES.items():
        for index, epochs in enumerate(histories):
            values = [epoch.get(f"{stage}/{metric}", math.nan) for epoch in epochs]
            if not np.isnan(values).all():
                label = None if index else stage
                axes.plot(range(1, len(values) + 1), values, ".-", color=color, label=label)
    axes.legend()
    return figure


def length_plot(by_probe: Mapping[str, float], by_enrollment: Mapping[str, float]) -> Figure:
    """Plot the EER against the seconds of probe and, if given, of enrollment."""
    figure, axes = new_axes("Seconds", "EER (%)")
    curves = {"of probe": (by_probe, BLUE), "of enrollment": (by_enrollment, ORANGE)}
    for label, (rates, color) in curves.items():
        if seconds := sorted(rates, key=float):
            eers = [100 * rates[each] for each in seconds]
            axes.plot([*map(float, seconds)], eers, ".-", color=color, label=label)
    axes.set_ylim(bottom=0)
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def sessions_plot(by_sessions: Mapping[str, float]) -> Figure:
    figure, axes = count_axes("Enrollment sessions", "EER (%)")
    axes.plot([*map(int, by_sessions)], 100 * np.array([*by_sessions.values()]), ".-", color=BLUE)
    axes.set_ylim(bottom=0)
    return figure


def probe_sessions_plot(metrics: Mapping[str, Any]) -> Figure:
    """Plot ``eer_by_probe_session``, with its intervals."""
    figure, axes = new_axes("Probe session", "EER (%), with its 95 % interval")
    eers, intervals = (metrics[f"eer_by_probe_session{end}"] for end in ("", "_interval"))
    for position, (name, eer) in enumerate(eers.items()):
        axes.plot([position] * 2, 100 * np.array(intervals[name] or [eer] * 2), color=GREY)
    axes.plot(100 * np.array([*eers.values()]), "o", color=BLUE)
    ticks = range(0, len(eers), math.ceil(len(eers) / _MAX_LABELS))
    axes.set_xticks(ticks, [[*eers][n][:16] for n in ticks], parse_math=False)
    axes.set(xlim=(-0.5, len(eers) - 0.5), ylim=(0, None))
    return figure


def interval_plot(points: Sequence[Mapping[str, float]]) -> Figure:
    """Plot ``eer_by_interval``. Each bar gives its number of subjects, which may differ."""
    figure, axes = new_axes("Median time since enrollment", "EER (%)")
    labels = [duration(each["hours"]) for each in points]
    eers = [100 * each["eer"] for each in points]
    bars = axes.bar(range(len(points)), eers, tick_label=labels, color=BLUE)
    axes.bar_label(bars, [f"n = {each['n_subjects']}" for each in points], fontsize=8)
    return figure


def people_plot(by_person: Mapping[str, float]) -> Figure:
    """Plot each subject's EER, highest first."""
    figure, axes = new_axes("People, worst first", "EER (%)")
    axes.bar(range(1, len(by_person) + 1), 100 * np.sort([*by_person.values()])[::-1], color=BLUE)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_ylim(bottom=0)
    return figure
