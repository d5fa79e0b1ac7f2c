"""A two-dimensional map of embeddings."""

from importlib.util import find_spec

import numpy as np
import torch
from matplotlib import colormaps
from matplotlib.figure import Figure
from torch import Tensor
from torch.nn.functional import normalize

from eegdl.reports.plots import new_axes

# A reader cannot tell more colours apart, and t-SNE takes about a second for these points.
_MAX_PEOPLE, _MAX_PER_PERSON = 20, 30


def mapped_rows(subjects: np.ndarray) -> np.ndarray:
    """Choose the samples to show: evenly spaced ones of the first subjects."""
    own = (np.flatnonzero(subjects == each) for each in np.unique(subjects)[:_MAX_PEOPLE])
    return np.sort(np.concatenate([rows[:: -(-len(rows) // _MAX_PER_PERSON)] for rows in own]))


def embedding_map(embeddings: Tensor, subjects: np.ndarray) -> Figure:
    """Plot the directions of ``(n, ...)`` embeddings, with one colour for each subject.

    The map is t-SNE's if scikit-learn is installed, and otherwise the first two principal axes.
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
    figure, axes = new_axes(f"{method} 1", f"{method} 2")
    people = np.unique(subjects, return_inverse=True)[1]
    palette = colormaps["tab10" if people.max() < 10 else "tab20"]
    axes.scatter(points[:, 0], points[:, 1], s=12, color=palette(people), linewidths=0)
    axes.set(xticks=[], yticks=[], title="Development windows, coloured by person")
    return figure
