"""Recursive channel elimination (Yahyaei 2022, section 4.2)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import torch
from pydantic import PositiveInt
from torch import Tensor

from eegdl.errors import InputError
from eegdl.progress import progress
from eegdl.scoring import Labelled, Scorer
from eegdl.scoring.scorer import inner_folds


class Stage(NamedTuple):
    """One stage of the elimination: a set of channels and its cross-validated performance.

    Attributes
    ----------
    rank1
        Rank-1 accuracy, between 0 and 1.
    margin
        Mean relative lead of the genuine score over the best impostor score. It only breaks ties.
    channels
        Names of the channels in the set.
    """

    rank1: float
    margin: float
    channels: list[str]


class Elimination:
    """Backward elimination: repeatedly drop the channels whose removal leaves the best rank-1.

    Parameters
    ----------
    step
        Number of channels to drop at each stage.
    n_channels
        Number of channels to choose. With None, the smallest set with the best rank-1 is chosen.
    """

    def __init__(self, step: PositiveInt = 1, n_channels: PositiveInt | None = None) -> None:
        self.step = step
        self.n_channels = n_channels

    def sizes(self, maximum: int, minimum: int) -> list[int]:
        """List the number of channels at each stage.

        Parameters
        ----------
        maximum
            Number of channels at the start.

        Returns
        -------
        The sizes in descending order. They include ``n_channels`` if it is set.
        """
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
        """Eliminate channels until ``minimum`` remain.

        Parameters
        ----------
        rate
            Returns the rank-1 accuracy and the margin of a set of channels.

        Returns
        -------
        The stages, largest first.
        """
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
        """Choose the set of size ``n_channels``, or else the smallest set with the best rank-1.

        Parameters
        ----------
        stages
            The result of ``run``.

        Returns
        -------
        Names of the chosen channels.
        """
        if self.n_channels is not None:
            return next(s.channels for s in stages if len(s.channels) == self.n_channels)
        return max(reversed(stages), key=lambda stage: stage.rank1).channels


def cross_validate(
    scorer: Scorer, samples: Labelled, background: Labelled | None = None
) -> tuple[float, float]:
    """Cross-validate a scorer within the given samples.

    Parameters
    ----------
    scorer
        The scorer. Its enrollment is overwritten.
    samples
        Features and subject labels, which are split into inner folds.
    background
        Background data to pass to the scorer in every inner fold.

    Returns
    -------
    The rank-1 accuracy and the margin, as in ``Stage``.
    """
    folds, scores = inner_folds(samples.labels), []
    for held_out in folds:
        scorer.enroll(samples.rows(~held_out), background=background)
        scores.append(scorer(samples.features[held_out]))
    return _rank1_and_margin(torch.cat(scores), torch.cat([samples.labels[h] for h in folds]))


def _rank1_and_margin(scores: Tensor, labels: Tensor) -> tuple[float, float]:
    """Rank-1, and the mean relative lead over the best impostor score, which breaks ties."""
    own = scores.gather(1, labels[:, None])[:, 0]
    rival = scores.scatter(1, labels[:, None], -torch.inf).amax(dim=1)
    margin = ((own - rival) / (own.abs() + rival.abs())).nan_to_num().mean()
    return int((own > rival).sum()) / len(labels), float(margin)
