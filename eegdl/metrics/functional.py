"""The metrics as functions (ISO/IEC 19795-1).

A higher score means more alike, and no score may be NaN. Rates are fractions in float64.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor


class DetCurve(NamedTuple):
    """Detection error trade-off curve: the error rates at every distinct threshold."""

    fmr: Tensor  # (n_points,) false match rates, rising from 0 to 1.
    fnmr: Tensor  # (n_points,) false non-match rates, falling from 1 to 0.

    def eer(self) -> Tensor:
        """Equal error rate: the point where the linearly interpolated curve has FMR = FNMR."""
        excess = self.fnmr - self.fmr
        before = int((excess > 0).sum()) - 1
        weight = excess[before] / (excess[before] - excess[before + 1])
        return torch.lerp(self.fmr[before], self.fmr[before + 1], weight)

    def auc(self) -> Tensor:
        """Area under the ROC curve: ``P(genuine > impostor) + P(genuine = impostor) / 2``."""
        return torch.trapezoid(1 - self.fnmr, self.fmr)

    def fnmr_at(self, fmr: float) -> Tensor:
        """The lowest FNMR among the thresholds whose FMR is at most ``fmr``."""
        return self.fnmr[self.fmr <= fmr][-1]

    def min_dcf(self, p_target: float = 0.01) -> Tensor:
        """The minimum of ``p_target * FNMR + (1 - p_target) * FMR``, normalised as by NIST.

        ``p_target`` is the prior of a genuine claim. The cost is divided by that of always giving
        the cheaper answer, so 1 means that the scores are of no use.
        """
        costs = p_target * self.fnmr + (1 - p_target) * self.fmr
        return costs.min() / min(p_target, 1 - p_target)


def det_curve(scores: Tensor, is_genuine: Tensor) -> DetCurve:
    """The DET curve, on the CPU, of scores and booleans of one shape."""
    _refuse_nan(scores)
    if is_genuine.all() or not is_genuine.any():
        raise ValueError("error rates need both genuine and impostor scores")
    ordered, order = scores.flatten().cpu().sort(descending=True)
    n_accepted = ordered.unique_consecutive(return_counts=True)[1].cumsum(0)
    genuine = is_genuine.flatten().cpu()[order].cumsum(0)[n_accepted - 1]
    accepted = torch.nn.functional.pad(torch.stack([n_accepted - genuine, genuine]), (1, 0))
    fmr, true_match_rate = accepted.double() / accepted[:, -1:]
    return DetCurve(fmr, 1 - true_match_rate)


def det_corners(genuine: np.ndarray, impostors: Iterable[np.ndarray]) -> DetCurve:
    """A DET curve from ``(n_genuine,)`` and flat chunks of impostor scores, read one at a time.

    The FNMR changes only at genuine scores, so the points of ``det_curve`` between two of them lie
    on a straight line. This function leaves those points out. Every rate stays exact.
    """
    values = np.unique(genuine)

    def n_accepted(scores: np.ndarray) -> np.ndarray:
        """Counts for a threshold just above each value and at it, then for accepting all."""
        ascending = np.sort(scores)
        if np.isnan(ascending[-1:]).any():
            raise ValueError("scores contain NaN")
        below = [ascending.searchsorted(values, "right"), ascending.searchsorted(values, "left")]
        return len(scores) - np.r_[len(scores), np.stack(below, axis=1)[::-1].ravel(), 0]

    true_matches = n_accepted(genuine)
    false_matches = sum(map(n_accepted, impostors), np.zeros_like(true_matches))
    if not (true_matches[-1] and false_matches[-1]):
        raise ValueError("error rates need both genuine and impostor scores")
    fmr, fnmr = false_matches / false_matches[-1], 1 - true_matches / true_matches[-1]
    return DetCurve(torch.from_numpy(fmr), torch.from_numpy(fnmr))


def cllr(genuine: np.ndarray, impostors: Iterable[np.ndarray]) -> float:
    """The cost in bits of natural log-likelihood ratios ``r``, with the impostors' in flat chunks.

    ``Cllr = (mean_genuine(log2(1 + exp(-r))) + mean_impostor(log2(1 + exp(r)))) / 2``. It measures
    both discrimination and calibration: 0 for a perfect system, and 1 if every ``r`` is 0.
    """
    means = []
    for parts in ([-genuine], impostors):
        totals = np.sum([(np.logaddexp(0, each).sum(), len(each)) for each in parts], axis=0)
        means.append(totals[0] / totals[1])
    return float(np.mean(means)) / math.log(2)


def rivals(scores: Tensor, target: Tensor) -> Tensor:
    """Count the scores above, and equal to, each probe's genuine score: ``(n_known, 2)``.

    ``scores`` are ``(n_probes, n_enrolled)``, and ``target`` holds each probe's true column. The
    genuine score counts as equal to itself. A probe without a valid column is left out.
    """
    _refuse_nan(scores)
    is_known = (target >= 0) & (target < scores.shape[1])
    scores = scores[is_known]
    genuine = scores.gather(1, target[is_known, None])
    return torch.stack([(scores > genuine).sum(dim=1), (scores == genuine).sum(dim=1)], dim=1)


def cmc_curve(rival_counts: Tensor, max_rank: int) -> Tensor:
    """The fraction of probes identified within ranks 1 to ``max_rank``, from `rivals`.

    Ties count as if broken at random, so constant scores give the chance level and not 100 %.
    """
    distinct_counts, n_probes = rival_counts.cpu().unique(dim=0, return_counts=True)
    better, tied = distinct_counts.double().T[..., None]
    chances = (torch.arange(1, max_rank + 1) - better).div_(tied).clamp_(0, 1)
    return n_probes.double() @ chances / n_probes.sum()


def _refuse_nan(scores: Tensor) -> None:
    if scores.isnan().any():
        raise ValueError("scores contain NaN")
