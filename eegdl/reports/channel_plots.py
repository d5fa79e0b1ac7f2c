"""Plots of channels: those that distinguish subjects best, and the bad ones."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from eegdl.dsp.montage import standard_directions
from eegdl.reports.plots import BLUE, GREY, ORANGE, count_axes, label_cells, new_axes

CaptionedFigures = Iterator[tuple[str, Figure]]
Record = Mapping[str, Any]
_FAULTS = {"dead": "black", "clipped": BLUE, "noisy": ORANGE, "marked": GREY}
_MAX_NAMES = 32


def elimination_figures(stages: Sequence[Record], chosen: Sequence[str]) -> CaptionedFigures:
    """Plot the result of backward channel elimination."""
    sizes = [len(stage["channels"]) for stage in stages]
    figure, axes = count_axes("Channels", "Rank-1 (%)")
    for role, color in (("development", BLUE), ("probe", ORANGE)):
        rates = [100 * stage[f"{role}_rank1"] for stage in stages]
        axes.plot(sizes, rates, ".-", color=color, label=role)
    axes.axvline(len(chosen), color=GREY, linestyle="--", label=f"chosen: {len(chosen)}")
    axes.legend(loc="lower right")
    yield "Accuracy against the number of channels", figure
    ranks = Counter(name for stage in stages for name in stage["channels"])
    yield "Channel rank; chosen ones are circled", scalp_map(ranks, "Rounds survived", chosen)


def front_figures(front: Sequence[Record], candidates: Sequence[str]) -> CaptionedFigures:
    """Plot the Pareto front of an NSGA-II search among the ``candidates`` channels."""
    sizes = [len(member["channels"]) for member in front]
    has_threshold = "tar" in front[0]["development"]
    for role, key in (("development data", "development"), ("probes", "probes")):
        rates = {name: [100 * member[key][name] for member in front] for name in front[0][key]}
        if has_threshold:
            figure, axes = new_axes("TRR (%)", "TAR (%)")
            dots = axes.scatter(rates["trr"], rates["tar"], c=sizes, cmap="viridis")
            figure.colorbar(dots, label="Channels", ticks=MaxNLocator(integer=True))
            axes.grid(alpha=0.3)
        else:
            figure, axes = count_axes("Channels", "EER (%)")
            axes.plot(sizes, rates["eer"], ".-", color=BLUE)
        yield f"The front on {role}", figure
    counts = Counter(name for member in front for name in member["channels"])
    shares = {name: 100 * counts[name] / len(front) for name in candidates}
    yield "How often each channel was chosen", scalp_map(shares, "Share of the front (%)", [])


def selection_figures(selections: Sequence[Record]) -> CaptionedFigures:
    """Plot each fold's greedy selection of channels or pairs, with rates on its own data."""
    elements = [tuple(element) for element in selections[0]["elements"]]
    kind = "channels" if len(elements[0]) == 1 else "pairs"
    rates = 100 * np.mean([selection["element_rank1"] for selection in selections], axis=0)
    # In ascending order, so that an element that occurs in several bands keeps its best rate.
    rank1_of = {elements[position]: rates[position] for position in rates.argsort()}
    chosen = Counter(elements[n] for selection in selections for n in selection["chosen"])
    channels = list(dict.fromkeys(name for element in elements for name in element))
    if kind == "channels":
        alone = {name: rank1_of[name,] for name in channels}
        circled = [name for (name,) in chosen]
        yield "Each channel alone; chosen ones are circled", scalp_map(alone, "Rank-1 (%)", circled)
    else:
        yield "Each pair alone", _pair_matrix(channels, rank1_of)
        yield "Chosen pairs; thicker if more folds chose them", _pair_map(channels, chosen)
    figure, axes = count_axes(f"Fused {kind}", "Rank-1 (%)")
    for steps in (selection["fused_rank1"] for selection in selections):
        axes.plot(range(1, len(steps) + 1), 100 * np.array(steps), ".-", color=BLUE, alpha=0.6)
    yield f"Accuracy against the number of {kind}, during each fold's selection", figure


def scalp_map(values: Mapping[str, float], label: str, circled: Sequence[str]) -> Figure:
    """Plot one value per channel on a head outline."""
    figure, axes, positions = _head(list(values))
    x, y = np.array(list(positions.values())).T
    edges: dict[str, Any] = {
        "edgecolors": [ORANGE if name in circled else GREY for name in values],
        "linewidths": [2 if name in circled else 0.4 for name in values],
    }
    dots = axes.scatter(x, y, c=list(values.values()), s=230, cmap="YlGnBu", alpha=0.75, **edges)
    figure.colorbar(dots, label=label, shrink=0.8)
    return figure


def _pair_matrix(channels: Sequence[str], rank1_of: Mapping[tuple[str, ...], float]) -> Figure:
    position = {name: index for index, name in enumerate(channels)}
    matrix = np.full((len(channels), len(channels)), np.nan)
    for (first, second), rate in rank1_of.items():
        matrix[position[first], position[second]] = matrix[position[second], position[first]] = rate
    figure, axes = new_axes()
    figure.colorbar(axes.imshow(matrix, cmap="YlGnBu", interpolation="none"), label="Rank-1 (%)")
    label_cells(axes, channels, max_labels=64)
    return figure


def _pair_map(channels: Sequence[str], chosen: Counter[tuple[str, ...]]) -> Figure:
    figure, axes, positions = _head(channels)
    for pair, count in chosen.items():
        ends = np.array([positions[name] for name in pair]).T
        axes.plot(*ends, color=ORANGE, linewidth=0.6 + 3 * count / max(chosen.values()), zorder=1)
    x, y = np.array(list(positions.values())).T
    axes.scatter(x, y, s=130, c="white", edgecolors=GREY, zorder=2)
    return figure


def _head(channels: Sequence[str]) -> tuple[Figure, Axes, dict[str, np.ndarray]]:
    """Draw the channels from above, nose up, or in a ring if any has no standard position."""
    figure, axes = new_axes()
    axes.set_aspect("equal")
    axes.set_axis_off()
    known = _standard_positions()
    if all(name.casefold() in known for name in channels):
        positions = {name: known[name.casefold()] for name in channels}
        axes.add_patch(Circle((0, 0), 1.12, fill=False, color=GREY, zorder=0))
        axes.plot([-0.1, 0, 0.1], [1.115, 1.24, 1.115], color=GREY)
    else:
        angles = np.linspace(0, 2 * np.pi, len(channels), endpoint=False)
        positions = dict(zip(channels, np.c_[np.sin(angles), np.cos(angles)], strict=True))
    for name, (x, y) in positions.items():
        label = axes.text(x, y, name[:9], ha="center", va="center", size=5, parse_math=False)
        label.set_path_effects([withStroke(linewidth=1.2, foreground="white")])
    return figure, axes, positions


@cache
def _standard_positions() -> dict[str, np.ndarray]:
    """An azimuthal projection that puts the ring of Fpz, T7 and Oz at radius 1."""
    positions = {}
    for name, (x, y, z) in standard_directions().items():
        from_top, around = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
        positions[name] = from_top * np.array([np.cos(around), np.sin(around)])
    return {name: place / np.linalg.norm(positions["oz"]) for name, place in positions.items()}


def fault_map(
    dropped: Mapping[str, str], repaired: Mapping[str, Mapping[str, str]], channels: Sequence[str]
) -> Figure:
    """Plot the fault of each channel in each recording that has one."""
    columns = {"nearly all (dropped)": dropped} if dropped else {}
    columns |= repaired
    faulty = {name: 0 for each in columns.values() for name in each}
    rows = [*{**dict.fromkeys(channels if len(channels) <= _MAX_NAMES else ()), **faulty}]
    figure, axes = new_axes("Recordings with a bad channel")
    for kind, color in _FAULTS.items():
        found = enumerate(columns.values())
        cells = [(x, rows.index(n)) for x, each in found for n in each if each[n] == kind]
        if cells:
            axes.plot(*np.transpose(cells), "s", color=color, label=kind)
    for axis, names in ((axes.xaxis, [*columns]), (axes.yaxis, rows)):
        ticks = range(0, len(names), 1 + len(names) // _MAX_NAMES)
        axis.set_ticks(ticks, [names[n][-24:] for n in ticks], fontsize=6, parse_math=False)
    axes.tick_params(axis="x", rotation=90)
    axes.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(rows) - 0.5, -0.5), axisbelow=True)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=len(_FAULTS), frameon=False, fontsize=8)
    return figure
