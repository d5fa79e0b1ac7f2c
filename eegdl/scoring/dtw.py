"""Dynamic time warping, through dtaidistance's compiled code."""

import math
from typing import Annotated

import numpy as np
import torch
from pydantic import Field, PositiveInt
from torch import Tensor

from eegdl.dsp.projections import person_means
from eegdl.extras import require
from eegdl.progress import progress
from eegdl.scoring.scorer import Labelled, Scorer

_PROBES_PER_CALL = 8


class DTW(Scorer):
    """Minus the mean DTW distance to a person's templates (Fladby 2008, section 6.4), on the CPU.

    An element's values are the sequence, and all elements warp together. A distance is the root
    of the summed squared differences along the path. ``radius`` is how far the path may leave the
    diagonal, as a share of the length; time grows with it. ``max_templates`` evenly spread
    windows of each person are kept, so a saved model holds EEG.
    """

    templates: Tensor
    labels: Tensor

    def __init__(
        self, radius: Annotated[float, Field(ge=0, le=1)] = 0.05, max_templates: PositiveInt = 5
    ) -> None:
        super().__init__("templates", "labels")
        library = require("dtaidistance.dtw_ndim", "dtaidistance", "dtw")
        self._distance_matrix = library.distance_matrix_fast
        self.radius = radius
        self.max_templates = max_templates

    def enroll(
        self,
        people: Labelled,
        development: Labelled | None = None,
        background: Labelled | None = None,
    ) -> None:
        kept = []
        for label in people.labels.unique():
            (rows,) = torch.where(people.labels == label)
            spread = torch.linspace(0, len(rows) - 1, min(len(rows), self.max_templates))
            kept.append(rows[spread.round().long()])
        self.templates, self.labels = people.rows(torch.cat(kept))

    def forward(self, features: Tensor) -> Tensor:
        probes, templates = (
            each.mT.double().numpy(force=True) for each in (features, self.templates)
        )
        window = math.floor(self.radius * probes.shape[1]) + 1
        n_probes = len(probes)
        # Where all pairs are compared, half of the matrix is the other's mirror.
        is_mirrored = np.array_equal(probes, templates)
        series = np.ascontiguousarray(
            probes if is_mirrored else np.concatenate([probes, templates])
        )
        parts = []
        for first in progress(range(0, n_probes, _PROBES_PER_CALL), "DTW", "batch"):
            rows = (first, min(first + _PROBES_PER_CALL, n_probes))
            block = (rows, (len(series) - len(templates), len(series)))
            parts.append(self._distance_matrix(series, window=window, block=block, compact=True))
        distances = np.zeros((n_probes, len(templates)))
        if is_mirrored:
            distances[np.triu_indices(n_probes, 1)] = np.concatenate(parts)
            distances = distances + distances.T
        else:
            distances[:] = np.concatenate(parts).reshape(distances.shape)
        return -person_means(torch.from_numpy(distances).to(features.device).T, self.labels).T
