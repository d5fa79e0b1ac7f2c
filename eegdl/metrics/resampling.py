"""Confidence intervals by a bootstrap over subjects, and paired tests by a jackknife over them.

The scores of one subject are strongly correlated, so resampling single scores would understate the
uncertainty. ``draws`` are ``(n_draws, n_people)`` counts of how often each subject is picked.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import scipy

N_DRAWS = 1000
MIN_PEOPLE = 5

# A few people may all be easy by chance. So one person's errors are taken to have at least this
# correlation, whatever the data shows.
_MIN_CORRELATION = 0.03
_MAX_GROUPS = 200
_MAX_THRESHOLDS = 400
_PAIRS_PER_PASS = 2**22


def draw_people(n_people: int, n_draws: int = N_DRAWS) -> np.ndarray:
    """Bootstrap draws of ``n_people`` subjects each, with replacement and a fixed seed."""
    chances = np.full(n_people, 1 / n_people)
    return np.random.default_rng(0).multinomial(n_people, chances, n_draws).astype(np.float64)


def resampled_mean(values: np.ndarray, subject: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """Each draw's mean of ``(n_values,)``, weighted by the subjects' counts. NaN if it has none."""
    sums, counts = (np.bincount(subject, each, draws.shape[1]) for each in (values, None))
    with np.errstate(invalid="ignore"):
        return draws @ sums / (draws @ counts)


def resampled_by_pair(errors: np.ndarray, trials: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """Each draw's rate of errors, from counts ``(n_people, n_people)`` by subject and claim."""
    with np.errstate(invalid="ignore"):
        return ((draws @ errors) * draws).sum(axis=1) / ((draws @ trials) * draws).sum(axis=1)


def resampled_eer(
    trials: Iterable[tuple[np.ndarray, np.ndarray, np.ndarray]],
    genuine_scores: np.ndarray,
    draws: np.ndarray,
) -> np.ndarray:
    """Each draw's equal error rate, or NaN if it lacks genuine or impostor scores.

    ``trials`` come in parts of scores, true subjects and claimed subjects, which broadcast against
    each other. ``genuine_scores`` repeats the genuine ones. A genuine score is weighted by its
    subject's count, and an impostor score by the product of the two subjects' counts.
    """
    n_people, edges = draws.shape[1], _thresholds(genuine_scores)
    n_bins, cells, counts = len(edges) + 1, [], []
    for scores, subject, claim in trials:
        pair = subject.astype(np.int64) * n_people + claim
        found = np.unique(pair * n_bins + edges.searchsorted(scores, "right"), return_counts=True)
        cells.append(found[0])
        counts.append(found[1])
    pair, bins = np.divmod(np.concatenate(cells), n_bins)
    pairs, pair = np.unique(pair, return_inverse=True)
    weights = np.concatenate(counts, dtype=np.float64)
    histograms = scipy.sparse.csc_array((weights, (bins, pair)), shape=(n_bins, len(pairs)))
    first, second = np.divmod(pairs, n_people)
    genuine_bins, impostor_bins = histograms[:, first == second], histograms[:, first != second]
    rates = []
    for part in np.array_split(draws, 1 + len(draws) * len(pairs) // _PAIRS_PER_PASS):
        genuine = genuine_bins @ part[:, first[first == second]].T
        impostor = impostor_bins @ (part[:, first] * part[:, second])[:, first != second].T
        rates.append(_crossing(1 - _fraction_below(impostor), _fraction_below(genuine)))
    return np.concatenate(rates)


def interval(rates: np.ndarray) -> tuple[float, float] | None:
    """The 95 % percentile interval of bootstrapped rates, ignoring NaN. ``None`` if all are."""
    if not len(rates := rates[~np.isnan(rates)]):
        return None
    low, high = np.quantile(rates, [0.025, 0.975])
    return float(low), float(high)


def rate_interval(
    rate: float, resampled: np.ndarray, n_people: int, n_trials: float, n_units: float | None = None
) -> tuple[float, float] | None:
    """The 95 % interval of a rate over people, which holds for few people and for a rate of zero.

    It is Clopper and Pearson's, for the number of independent trials that would have the
    bootstrap's variance (Korn and Graubard 1998). The ``n_trials`` belong to ``n_units`` people or
    pairs, by default ``n_people``. Returns ``None`` without draws, or for one person.
    """
    if n_people < 2 or not len(resampled := resampled[~np.isnan(resampled)]):
        return None
    size = n_trials / (1 + max(0, n_trials / (n_units or n_people) - 1) * _MIN_CORRELATION)
    if 0 < rate < 1 and (variance := resampled.var() * n_people / (n_people - 1)):
        size = min(size, rate * (1 - rate) / variance)
    size *= (scipy.stats.norm.ppf(0.975) / scipy.stats.t.ppf(0.975, n_people - 1)) ** 2
    errors, right = rate * size, (1 - rate) * size
    low = scipy.stats.beta.ppf(0.025, errors, right + 1) if errors else 0
    return float(low), float(scipy.stats.beta.ppf(0.975, errors + 1, right) if right else 1)


def interval_of_eer(
    eer: float, resampled: np.ndarray, n_people: int, n_genuine: int
) -> tuple[float, float] | None:
    """The ``rate_interval`` of an EER. As the mean of two rates, it rests on twice the trials."""
    return rate_interval(eer, resampled, n_people, 2 * n_genuine, 2 * n_people)


def leave_out_people(n_people: int) -> np.ndarray:
    """Jackknife draws. Each omits one subject or, with over 200 subjects, one of 200 groups."""
    groups = np.arange(n_people) % _MAX_GROUPS
    return (groups != np.unique(groups)[:, None]).astype(np.float64)


def paired_p_value(
    first: Sequence[float], second: Sequence[float], left_out: np.ndarray
) -> float | None:
    """The two-sided p-value of a t-test of two systems' rates, or ``None`` for too few subjects.

    ``first`` and ``second`` hold the rate of each run, and ``left_out`` the difference of their
    means in each draw of `leave_out_people`. The variance over subjects is the jackknife's (Tukey
    1958), so it covers a subject both as a probe and as a claim. With several runs of a system, the
    variance of their mean is added, and the degrees of freedom are Satterthwaite's.
    """
    if (n := len(left_out)) < MIN_PEOPLE or np.isnan(left_out).any():
        return None
    parts = [((n - 1) * left_out.var(), n - 1)]
    parts += [(np.var(x, ddof=1) / len(x), len(x) - 1) for x in (first, second) if len(x) > 1]
    if not (variance := sum(part for part, _ in parts)):
        return 1.0
    dof = variance**2 / sum(part**2 / own for part, own in parts)
    return float(2 * scipy.stats.t.sf(abs(np.mean(first) - np.mean(second)) / variance**0.5, dof))


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjust p-values to control the family-wise error rate (Holm 1979). SciPy lacks this."""
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1).tolist()


def _thresholds(genuine: np.ndarray) -> np.ndarray:
    """Thresholds at the genuine scores, where the curve turns, thinned to about 2 % in rank."""
    values = np.unique(genuine)
    if len(values) > _MAX_THRESHOLDS:
        ranks = np.geomspace(1, len(values), _MAX_THRESHOLDS).round().astype(int)
        values = values[np.unique(ranks) - 1]
    return np.union1d(values, np.nextafter(values, np.inf))


def _fraction_below(histograms: np.ndarray) -> np.ndarray:
    """Normalised cumulative histograms, from ``(n_bins, n_draws)`` to ``(n_bins + 1, n_draws)``."""
    below = np.pad(histograms.cumsum(axis=0), ((1, 0), (0, 0)))
    with np.errstate(invalid="ignore"):
        return below / below[-1]


def _crossing(fmr: np.ndarray, fnmr: np.ndarray) -> np.ndarray:
    excess, draw = fmr - fnmr, np.arange(fmr.shape[1])
    before = ((excess > 0).sum(axis=0) - 1).clip(min=0)
    weight = excess[before, draw] / (excess[before, draw] - excess[before + 1, draw])
    return fmr[before, draw] + weight * (fmr[before + 1, draw] - fmr[before, draw])
