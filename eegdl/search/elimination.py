"""Recursive channel elimination (Yahyaei 2022, section 4.2)."""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from pydantic import PositiveInt
from torch import Tensor

from eegdl.errors import InputError
from eegdl.progress import progress
from eegdl.scoring import Labelled, Scorer
from eegdl.scoring.inner_folds import inner_folds

Elements = Sequence[tuple[str, ...]]


class Stage(NamedTuple):
    """A set of channels and its cross-validated rank-1. ``margin`` only breaks ties."""

    rank1: float
    margin: float
    channels: list[str]


class Elimination:
    """Again and again, drop the ``step`` channels without which rank-1 is highest.

    The choice is the smallest set with the best rank-1, or else the set of ``n_channels``.
    """

    def __init__(self, step: PositiveInt = 1, n_channels: PositiveInt | None = None) -> None:
        self.step = step
        self.n_channels = n_channels

    def sizes(self, elements: Elements) -> list[int]:
        """How many channels each stage has, down to one element's."""
        most, least = len(_channels_of(elements)), len(elements[0])
        if self.n_channels is not None and not least <= self.n_channels <= most:
            raise InputError(
                f"search.n_channels={self.n_channels} is out of reach for this model and data.\n"
                f"Choose {least} to {most}."
            )
        return sorted(
            {*range(most, least, -self.step), least, self.n_channels or most}, reverse=True
        )

    def run(
        self, scorer: Scorer, elements: Elements, samples: Labelled, background: Labelled
    ) -> list[Stage]:
        """The stages, largest first. Axis 1 of the features runs over ``elements``."""
        folds = inner_folds(samples.labels)
        truth = torch.cat([samples.labels[held] for held in folds])
        sizes = self.sizes(elements)

        def measure(channels: list[str]) -> Stage:
            own, others = (
                keep_channels(each, elements, channels) for each in (samples, background)
            )
            scores = []
            for held in folds:
                scorer.enroll(own.rows(~held), background=others)
                scores.append(scorer(own.features[held]))
            bar.update()
            return Stage(*_rank1_and_margin(torch.cat(scores), truth), channels)

        with progress(None, "Eliminating channels", "set", sum(sizes[:-1]) + len(sizes)) as bar:
            stages = [measure(_channels_of(elements))]
            for size in sizes[1:]:
                left = stages[-1].channels
                without = {name: measure([n for n in left if n != name])[:2] for name in left}
                needed = sorted(left, key=without.__getitem__)[:size]
                stages.append(measure([name for name in left if name in needed]))
        return stages

    def choose(self, stages: Sequence[Stage]) -> list[str]:
        if self.n_channels is not None:
            return next(s.channels for s in stages if len(s.channels) == self.n_channels)
        return max(reversed(stages), key=lambda stage: stage.rank1).channels


def keep_channels(samples: Labelled, elements: Elements, channels: Sequence[str]) -> Labelled:
    """Only the elements that need no other channels."""
    if not len(samples.labels):
        return samples
    allowed = set(channels)
    kept = [position for position, element in enumerate(elements) if allowed.issuperset(element)]
    return Labelled(samples.features[:, kept], samples.labels)


def _channels_of(elements: Elements) -> list[str]:
    return list(dict.fromkeys(name for element in elements for name in element))


def _rank1_and_margin(scores: Tensor, truth: Tensor) -> tuple[float, float]:
    """Many sets tie in rank-1. The margin is the lead over the best rival, in units of its size."""
    own = scores.gather(1, truth[:, None])[:, 0]
    rival = scores.scatter(1, truth[:, None], -torch.inf).amax(dim=1)
    margin = ((own - rival) / (own.abs() + rival.abs())).nan_to_num().mean()
    return int((own > rival).sum()) / len(truth), float(margin)
