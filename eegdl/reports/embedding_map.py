"""A two-dimensional map of embeddings."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import torch
from matplotlib import colormaps
from matplotlib.figure import Figure
from torch import Tensor
from torch.nn.functional import normalize

from eegdl.files import read_versioned_json
from eegdl.protocols import SampleTable
from eegdl.reports.plots import new_axes
from eegdl.settings.selections import in_natural_order

MAP_FILE, FORMAT_VERSION = "embedding_map.json", 1
# A reader cannot tell more colours apart, and t-SNE takes about a second for these points.
_MAX_PEOPLE, _MAX_PER_PERSON, _MAX_IN_LEGEND = 20, 30, 6


def mapped_rows(subjects: np.ndarray) -> np.ndarray:
    """Choose the samples to show: evenly spaced ones of the first subjects."""
    own = (np.flatnonzero(subjects == each) for each in np.unique(subjects)[:_MAX_PEOPLE])
    return np.sort(np.concatenate([rows[:: -(-len(rows) // _MAX_PER_PERSON)] for rows in own]))


def map_points(embeddings: Tensor, table: SampleTable) -> dict[str, Any]:
    """Project ``(n, ...)`` embeddings, centred and normalized, to the content of ``MAP_FILE``.

    This uses t-SNE if scikit-learn is installed, and otherwise the first two principal axes.
    """
    flat = embeddings.flatten(1).double()
    directions = normalize(flat - flat.mean(dim=0))
    if find_spec("sklearn") and len(flat) > _MAX_PER_PERSON and directions.any():
        from sklearn.manifold import TSNE

        method = "t-SNE"
        points = TSNE(perplexity=15, max_iter=500, init="random", random_state=0).fit_transform(
            directions.numpy()
        )
    else:
        left, spread, _ = torch.linalg.svd(directions, full_matrices=False)
        method, points = "Principal axis", (left * spread)[:, [0, min(1, len(spread) - 1)]].numpy()
    columns = {"x": points[:, 0], "y": points[:, 1], "person": table.subject}
    columns |= {"session": table.session, "run": table.run}
    lists = {name: values.tolist() for name, values in columns.items()}
    return {"format_version": FORMAT_VERSION, "method": method, **lists}


def map_plot(points: dict[str, Any], coloured_by: str) -> Figure:
    """Plot the result of ``map_points``, with a colour for each person, session or run."""
    figure, axes = new_axes(f"{points['method']} 1", f"{points['method']} 2")
    x, y, labels = (np.array(points[key]) for key in ("x", "y", coloured_by))
    names = in_natural_order(points[coloured_by])
    palette = colormaps["tab10" if len(names) <= 10 else "tab20"]
    dots = [
        axes.scatter(x[labels == name], y[labels == name], s=12, color=palette(n % 20), lw=0)
        for n, name in enumerate(names)
    ]
    axes.set(xticks=[], yticks=[])
    if coloured_by != "person" and len(names) <= _MAX_IN_LEGEND:
        legend = axes.legend(dots, [f"{coloured_by} {name[:20]}" for name in names])
        for text in legend.get_texts():
            text.set_parse_math(False)
    return figure


def map_figures(run: Path) -> Iterator[tuple[str, Figure]]:
    """A run's captioned maps, if it stored any: by person, and by session or else by run."""
    for path in sorted(run.glob(f"fold*/{MAP_FILE}"))[:1]:
        points = read_versioned_json(path, FORMAT_VERSION)
        for key in ("person", "session" if len({*points["session"]}) > 1 else "run"):
            yield f"Embeddings by {key}", map_plot(points, key)
