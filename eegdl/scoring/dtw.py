"""Dynamic time warping (DTW), computed by the compiled code of dtaidistance."""

import math
from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
import torch
from pydantic import Field, PositiveInt
from torch import Tensor

from eegdl.dsp.projections import person_means
from eegdl.errors import import_extra
from eegdl.progress import progress
from eegdl.scoring.scorer import Labelled, Scorer
from eegdl.scoring.templates import Template, replaced

_PROBES_PER_CALL = 8


class DTW(Scorer):
    """Negative mean DTW distance to a person's templates (Fladby 2008, section 6.4).

    Each element's values form a sequence, and all elements share one warping path. The distance is
    the square root of the summed squared differences along the path. It is computed on the CPU.

    Parameters
    ----------
    radius
        How far the path may leave the diagonal, as a fraction of the sequence length. A larger
        radius takes longer.
    max_templates
        Maximum number of evenly spaced windows to keep of each person. They are stored as they are,
        so a saved model contains EEG.
    """

    templates: Tensor
    labels: Tensor

    def __init__(
        self, radius: Annotated[float, Field(ge=0, le=1)] = 0.05, max_templates: PositiveInt = 5
    ) -> None:
        super().__init__("templates", "labels")
        library = import_extra("dtaidistance.dtw_ndim", "dtaidistance", "dtw")
        self._distance_matrix = library.distance_matrix_fast
        self.radius = radius
        self.max_templates = max_templates

    def enroll(
        self,
        people: Labelled,
        development: Labelled | None = None,
        background: Labelled | None = None,
    ) -> None:
        by_person = (people.features[people.labels == n] for n in people.labels.unique())
        self.templates, self.labels = _stacked([self.template_of(own) for own in by_person])

    @property
    def enrolls_independently(self) -> bool:
        return True

    def template_of(self, features: Tensor) -> Template:
        positions = torch.linspace(0, len(features) - 1, min(len(features), self.max_templates))
        return {"windows": features[positions.round().long()]}

    def merged_template(self, first: Template, second: Template, share: float) -> Template | None:
        return self.template_of(torch.cat([first["windows"], second["windows"]]))

    def get_templates(self) -> list[Template]:
        return [{"windows": self.templates[self.labels == n]} for n in self.labels.unique()]

    def with_templates(self, templates: Sequence[Template]) -> Self:
        windows, labels = _stacked(templates) if templates else (torch.empty(0), torch.empty(0))
        return replaced(self, templates=windows, labels=labels)

    def forward(self, features: Tensor) -> Tensor:
        probes = features.mT.double().numpy(force=True)
        templates = self.templates.mT.double().numpy(force=True)
        window = math.floor(self.radius * probes.shape[1]) + 1
        n_probes = len(probes)
        # If the probes are the templates, the matrix is symmetric: compute only one triangle.
        is_symmetric = np.array_equal(probes, templates)
        series = probes if is_symmetric else np.concatenate([probes, templates])
        series = np.ascontiguousarray(series)
        parts = []
        for first in progress(range(0, n_probes, _PROBES_PER_CALL), "DTW", "batch"):
            rows = (first, min(first + _PROBES_PER_CALL, n_probes))
            block = (rows, (len(series) - len(templates), len(series)))
            parts.append(self._distance_matrix(series, window=window, block=block, compact=True))
        distances = np.zeros((n_probes, len(templates)))
        if is_symmetric:
            distances[np.triu_indices(n_probes, 1)] = np.concatenate(parts)
            distances = distances + distances.T
        else:
            distances[:] = np.concatenate(parts).reshape(distances.shape)
        return -person_means(torch.from_numpy(distances).to(features.device).T, self.labels).T


def _stacked(templates: Sequence[Template]) -> Labelled:
    windows = [each["windows"] for each in templates]
    counts = torch.tensor([len(each) for each in windows], device=windows[0].device)
    return Labelled(torch.cat(windows), torch.repeat_interleave(counts))
