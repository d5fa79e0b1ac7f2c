"""Recursive channel elimination (Yahyaei 2022, section 4.2)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import torch
from pydantic import PositiveInt

from eegdl.errors import InputError
from eegdl.progress import progress
from eegdl.scoring import Labelled, Scorer
from eegdl.scoring.scorer import inner_folds


class Stage(NamedTuple):
    """One stage of the elimination: a set of channels and its cross-validated performance."""

    rank1: float
    margin: float  # Mean relative lead of the genuine score over the best impostor. Breaks ties.
    channels: list[str]


@dataclass
class Elimination:
    """Backward elimination: repeatedly drop the channels whose removal leaves the best rank-1."""

    step: PositiveInt = 1  # channels to drop at each stage
    n_channels: PositiveInt | None = None  # channels to choose

    def sizes(self, maximum: int, minimum: int) -> list[int]:
        """The number of channels at each stage, descending. ``n_channels`` is among them."""
        if self.n_channels is not None and not minimum <= self.n_channels <= maximum:
            raise InputError(
                f"search.n_channels={self.n_channels} is out of reach for this model and data.\n"
                f"Choose {minimum} to {maximum}."
            )
        return sorted(
            {*range(maximum, minimum, -self.step), minimum, self.n_channels or maximum},
            reverse=True,
        )

    def run(
        self, channels: list[str], minimum: int, rate: Callable[[list[str]], tuple[float, float]]
    ) -> list[Stage]:
        """Eliminate until ``minimum`` channels remain. ``rate`` gives rank-1 and the margin."""
        sizes = self.sizes(len(channels), minimum)

        def measure(subset: list[str]) -> Stage:
            bar.update()
            return Stage(*rate(subset), subset)

        with progress(None, "Eliminating channels", "set", sum(sizes[:-1]) + len(sizes)) as bar:
            stages = [measure(channels)]
            for size in sizes[1:]:
                current = stages[-1].channels
                without = {name: measure([n for n in current if n != name])[:2] for name in current}
                # Keep the channels whose removal hurts most.
                kept = sorted(current, key=without.__getitem__)[:size]
                stages.append(measure([name for name in current if name in kept]))
        return stages

    def choose(self, stages: Sequence[Stage]) -> list[str]:
        """Choose the set of size ``n_channels``, or else the smallest set with the best rank-1."""
        if self.n_channels is not None:
            return next(s.channels for s in stages if len(s.channels) == self.n_channels)
        return max(reversed(stages), key=lambda stage: stage.rank1).channels


def cross_validate(
    scorer: Scorer, samples: Labelled, background: Labelled | None = None
) -> tuple[float, float]:
    """Cross-validated rank-1 and margin, as in ``Stage``. Overwrites the scorer's enrollment."""
    folds, parts = inner_folds(samples.labels), []
    for held_out in folds:
        scorer.enroll(samples.rows(~held_out), background=background)
        parts.append(scorer(samples.features[held_out]))
    scores, labels = torch.cat(parts), torch.cat([samples.labels[each] for each in folds])
    own = scores.gather(1, labels[:, None])[:, 0]
    rival = scores.scatter(1, labels[:, None], -torch.inf).amax(dim=1)
    margin = ((own - rival) / (own.abs() + rival.abs())).nan_to_num().mean()
    return int((own > rival).sum()) / len(labels), float(margin)
