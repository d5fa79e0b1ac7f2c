"""The metrics as functions (ISO/IEC 19795-1). Rates are fractions, in float64."""

import math
from typing import NamedTuple

import torch
from torch import Tensor


class DetCurve(NamedTuple):
    """Error rates at every distinct threshold, from accepting nobody to accepting everybody."""

    fmr: Tensor
    fnmr: Tensor

    def eer(self) -> Tensor:
        """Where the line through the curve's points crosses FMR = FNMR."""
        excess = self.fnmr - self.fmr
        before = int((excess > 0).sum()) - 1
        weight = excess[before] / (excess[before] - excess[before + 1])
        return torch.lerp(self.fmr[before], self.fmr[before + 1], weight)

    def auc(self) -> Tensor:
        """The chance that a genuine score beats an impostor's, with ties counted half."""
        return torch.trapezoid(1 - self.fnmr, self.fmr)

    def fnmr_at(self, fmr: float) -> Tensor:
        """The lowest FNMR among the thresholds whose FMR is at most ``fmr``."""
        return self.fnmr[self.fmr <= fmr][-1]


def det_curve(scores: Tensor, is_genuine: Tensor) -> DetCurve:
    """``scores`` and the boolean ``is_genuine`` have the same shape."""
    _refuse_nan(scores)
    if is_genuine.all() or not is_genuine.any():
        raise ValueError("error rates need both genuine and impostor scores")
    ordered, order = scores.flatten().cpu().sort(descending=True)
    n_accepted = ordered.unique_consecutive(return_counts=True)[1].cumsum(0)
    genuine = is_genuine.flatten().cpu()[order].cumsum(0)[n_accepted - 1]
    accepted = torch.nn.functional.pad(torch.stack([n_accepted - genuine, genuine]), (1, 0))
    fmr, true_match_rate = accepted.double() / accepted[:, -1:]
    return DetCurve(fmr, 1 - true_match_rate)


def cllr(ratios: Tensor, is_genuine: Tensor) -> Tensor:
    """The cost in bits of natural log-likelihood ratios: 0 if perfect, and 1 if all are 0."""
    costs = torch.nn.functional.softplus(torch.where(is_genuine, -ratios, ratios)) / math.log(2)
    return (costs[is_genuine].mean() + costs[~is_genuine].mean()) / 2


def rivals(scores: Tensor, target: Tensor) -> Tensor:
    """How many people beat each probe's own, and how many tie with them, themselves included.

    ``(n_probes, n_enrolled)`` and ``(n_probes,)`` -> ``(n_known, 2)``. A probe whose target is
    not a column, a stranger's, is left out.
    """
    _refuse_nan(scores)
    is_known = (target >= 0) & (target < scores.shape[1])
    scores = scores[is_known]
    own = scores.gather(1, target[is_known, None])
    return torch.stack([(scores > own).sum(dim=1), (scores == own).sum(dim=1)], dim=1)


def cmc_curve(rival_counts: Tensor, max_rank: int) -> Tensor:
    """The share of probes whose person is among the best k, for k from 1 to ``max_rank``.

    A tie counts as a fair draw, so constant scores give chance and not 100 %.
    """
    kinds, n_probes = rival_counts.cpu().unique(dim=0, return_counts=True)
    better, tied = kinds.double().T[..., None]
    chances = ((torch.arange(1, max_rank + 1) - better) / tied).clamp(0, 1)
    return n_probes.double() @ chances / n_probes.sum()


def _refuse_nan(scores: Tensor) -> None:
    if scores.isnan().any():
        raise ValueError("scores hold NaN")
