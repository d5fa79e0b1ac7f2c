"""Enrolled people are each other's impostors, so they show which threshold this site needs."""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np

from eegdl.login.gallery.evidence import Comparison

_MIN_PAIRS = 3
# A collision that lies this many standard deviations above the other pairs' windows is one person.
_ONE_PERSON = 3


def of_different_people(
    comparisons: Sequence[Comparison], threshold: float | None = None
) -> list[Comparison]:
    """Leave out one person's further names. No threshold that accepts users could part those."""
    apart = [each.margins(threshold) for each in comparisons if not each.collides(threshold)]
    if len(apart) <= len(comparisons) / 2:
        return [*comparisons]
    windows = np.concatenate(apart)
    limit = windows.mean() + _ONE_PERSON * windows.std()
    return [
        each
        for each in comparisons
        if not (each.collides(threshold) and each.margins(threshold).mean() > limit)
    ]


class Impostors(NamedTuple):
    """How the enrolled people score as each other, relative to the model's threshold.

    A few dozen pairs cannot show a rate of one in a thousand, so the tail is extrapolated from a
    normal distribution. A long probe averages out the variance within a pair, but not that between
    pairs.

    Attributes
    ----------
    target_fmr
        The false match rate to keep.
    mean, between, within
        The mean score, the variance of the pairs' means, and the mean variance within a pair.
    excess
        The score that ``target_fmr`` of the windows reach. No threshold rises by more, since the
        normal tail overshoots for a bounded score such as a distance.
    """

    target_fmr: float = 0.01
    n_pairs: int = 0
    mean: float = 0.0
    between: float = 0.0
    within: float = 0.0
    excess: float = 0.0

    @classmethod
    def of(cls, comparisons: Sequence[Comparison], target_fmr: float) -> "Impostors":
        """Summarize a gallery's comparisons."""
        margins = [each.margins() for each in of_different_people(comparisons)]
        if len(margins) < _MIN_PAIRS:
            return cls(target_fmr)
        means = np.array([each.mean() for each in margins])
        between = means.var(ddof=1)
        within = np.mean([each.var() for each in margins])
        excess = np.quantile(np.concatenate(margins), 1 - target_fmr)
        return cls(target_fmr, len(means), *map(float, (means.mean(), between, within, excess)))

    def rise(self, n_candidates: int = 1, n_windows: int = 1, stricter_by: float = 0.0) -> float:
        """What to add to the model's threshold, which the run has made ``stricter_by`` so much."""
        if self.excess <= 0:
            return 0.0
        from scipy.special import stdtrit  # Slow to import, and most galleries never need it.

        # Student's prediction interval, with a Bonferroni correction.
        variance = (self.between + self.within / n_windows) * (1 + 1 / self.n_pairs)
        quantile = float(stdtrit(self.n_pairs - 1, self.target_fmr / n_candidates))
        bound = self.mean - quantile * sqrt(variance)
        return min(max(bound - stricter_by, 0.0), self.excess)
