"""Distances to each person's mean, and the sum of several scorers."""

from collections.abc import Sequence
from typing import Annotated, Self

import torch
from pydantic import Field, NonNegativeFloat, PositiveInt
from torch import Tensor, nn

from eegdl.errors import InputError
from eegdl.scoring.scorer import Labelled, MeanScorer, Scorer
from eegdl.scoring.templates import Template, joined, merged_parts, part_of, replaced

_VALUES_PER_CHUNK = 2**22
_MIN_MAGNITUDE = 1e-12


class Minkowski(MeanScorer):
    """Negative ``p``-norm distance to each person's mean: 2 is Euclidean and 1 is Manhattan."""

    def __init__(self, p: Annotated[float, Field(ge=1)] = 2.0) -> None:
        super().__init__("templates")
        self.p = p

    def forward(self, features: Tensor) -> Tensor:
        return -torch.cdist(features.flatten(1).double(), self.templates.flatten(1), self.p)


class Ratio(MeanScorer):
    """Negative band-ratio distance (Fladby 2008, section 6.5.3), summed over the elements.

    With probe ``x`` and template ``y``, each value adds ``|x / y - y / x|``, and each
    non-overlapping pair of consecutive values adds ``|x1 / x2 - y1 / y2|``. The distance is meant
    for band powers. Negative values are replaced by their magnitude.
    """

    def __init__(self) -> None:
        super().__init__("templates")

    def forward(self, features: Tensor) -> Tensor:
        probes, templates = (
            each.double().abs().clamp(min=_MIN_MAGNITUDE) for each in (features, self.templates)
        )
        chunks = probes.split(max(1, _VALUES_PER_CHUNK // templates.numel()))
        across = torch.cat([_imbalance(chunk[:, None], templates) for chunk in chunks])
        return -across - torch.cdist(_ratios(probes), _ratios(templates), p=1)


def _imbalance(first: Tensor, second: Tensor) -> Tensor:
    return (first / second - second / first).abs().sum(dim=(-2, -1))


def _ratios(values: Tensor) -> Tensor:
    return (values[..., :-1:2] / values[..., 1::2]).flatten(1)


class Sum(Scorer):
    """Sum of several scorers, each applied to its own slice of every element's values.

    Parameters
    ----------
    parts
        The scorers, in the order of their slices.
    widths
        Number of values in each slice except the last. The last scorer gets the remaining values.
    weights
        A factor for each scorer's scores. ``None`` adds them as they are.
    """

    def __init__(
        self,
        parts: Sequence[Scorer],
        widths: Sequence[PositiveInt],
        weights: Sequence[NonNegativeFloat] | None = None,
    ) -> None:
        super().__init__()
        self.weights = weights or [1.0] * len(parts)
        if not len(widths) + 1 == len(self.weights) == len(parts):
            raise InputError(
                f"A sum of {len(parts)} scorers needs {len(parts) - 1} widths and {len(parts)} "
                "weights.\nCorrect model.scorer.widths or model.scorer.weights."
            )
        self.parts = parts
        self.registered_parts = nn.ModuleList(parts)
        self.widths = widths
        self.pools_people = any(part.pools_people for part in parts)
        self.min_windows = max(part.min_windows for part in parts)

    def enroll(
        self,
        people: Labelled,
        development: Labelled | None = None,
        background: Labelled | None = None,
    ) -> None:
        def slice_of(samples: Labelled | None, index: int) -> Labelled | None:
            if samples is None or not len(samples.labels):
                return None
            return Labelled(self._split(samples.features)[index], samples.labels)

        for index, features in enumerate(self._split(people.features)):
            part, own = self.parts[index], Labelled(features, people.labels)
            part.enroll(own, slice_of(development, index), slice_of(background, index))

    def forward(self, features: Tensor) -> Tensor:
        terms = zip(self.weights, self.parts, self._split(features), strict=True)
        return torch.stack([w * part(values).double() for w, part, values in terms]).sum(dim=0)

    @property
    def enrolls_independently(self) -> bool:
        return all(part.enrolls_independently for part in self.parts)

    def template_of(self, features: Tensor) -> Template:
        slices = zip(self.parts, self._split(features), strict=True)
        return joined([part.template_of(values) for part, values in slices])

    def merged_template(self, first: Template, second: Template, share: float) -> Template | None:
        return merged_parts(self.parts, first, second, share)

    def get_templates(self) -> list[Template]:
        by_part = [part.get_templates() for part in self.parts]
        return [joined(by_person) for by_person in zip(*by_part, strict=True)]

    def with_templates(self, templates: Sequence[Template]) -> Self:
        parts = [
            part.with_templates([part_of(template, index) for template in templates])
            for index, part in enumerate(self.parts)
        ]
        return replaced(self, parts=parts, registered_parts=nn.ModuleList(parts))

    def _split(self, features: Tensor) -> Sequence[Tensor]:
        n_left = features.shape[-1] - sum(self.widths)
        if n_left < 1:
            raise InputError(
                f"The feature has {features.shape[-1]} value(s) for each channel or pair, too few "
                f"to split into widths {list(self.widths)} and a remainder.\n"
                "Lower model.scorer.widths, or choose another feature."
            )
        return features.split([*self.widths, n_left], dim=-1)
