"""Paired tests of two systems' error rates, by a jackknife over subjects."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

MIN_PEOPLE = 5
_MAX_GROUPS = 200


def leave_out_people(n_people: int) -> np.ndarray:
    """Jackknife samples in the form of ``draw_people``. Over 200 subjects go in as many groups."""
    groups = np.arange(n_people) % _MAX_GROUPS
    return (groups != np.unique(groups)[:, None]).astype(np.float64)


def paired_p_value(
    first: Sequence[float], second: Sequence[float], left_out: np.ndarray
) -> float | None:
    """The two-sided p-value of a t-test that two systems have the same expected rate.

    The variance over subjects is the jackknife's (Tukey 1958), so it covers a subject's trials as
    a probe and as a claim. With several runs of a system, the variance of their mean is added, and
    the degrees of freedom are Satterthwaite's.

    Parameters
    ----------
    first, second
        The rate of each run of the two systems.
    left_out
        The difference of their mean rates in each sample of `leave_out_people`.

    Returns
    -------
    ``None`` if there are too few subjects.
    """
    if (n := len(left_out)) < MIN_PEOPLE or np.isnan(left_out).any():
        return None
    parts = [((n - 1) * left_out.var(), n - 1)]
    parts += [(np.var(x, ddof=1) / len(x), len(x) - 1) for x in (first, second) if len(x) > 1]
    if not (variance := sum(part for part, _ in parts)):
        return 1.0
    dof = variance**2 / sum(part**2 / own for part, own in parts)
    return float(2 * stats.t.sf(abs(np.mean(first) - np.mean(second)) / variance**0.5, dof))


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjust p-values so that the chance of any false finding stays at their level (Holm 1979)."""
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1).tolist()
