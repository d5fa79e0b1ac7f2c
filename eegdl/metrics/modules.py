"""The metrics as torchmetrics ``Metric`` classes.

torchmetrics' own ``BinaryEER`` and ``BinaryAUROC`` are not used, because they pass scores through a
sigmoid, which saturates and makes all large distances equal.
"""

from typing import Any

import torch
from torch import Tensor
from torchmetrics import Metric
from torchmetrics.utilities import dim_zero_cat

from eegdl.metrics.functional import DetCurve, cmc_curve, det_curve, rivals


class _Verification(Metric):
    """Base class of the metrics that are read from the DET curve of all accumulated scores."""

    is_differentiable = False
    full_state_update = False
    higher_is_better = False
    scores: list[Tensor]
    is_genuine: list[Tensor]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.add_state("scores", [], dist_reduce_fx="cat")
        self.add_state("is_genuine", [], dist_reduce_fx="cat")

    def update(self, scores: Tensor, target: Tensor) -> None:
        """Add scores ``(n_probes, n_enrolled)``, with each probe's true column or -1."""
        columns = torch.arange(scores.shape[1], device=scores.device)
        self.scores.append(scores.flatten())
        self.is_genuine.append((target[:, None] == columns).flatten())

    def _curve(self) -> DetCurve:
        return det_curve(dim_zero_cat(self.scores), dim_zero_cat(self.is_genuine))


class EER(_Verification):
    """Equal error rate: the rate, as a fraction, at which FMR and FNMR are equal."""

    def compute(self) -> Tensor:
        return self._curve().eer()


class AUC(_Verification):
    """Area under the ROC curve: ``P(genuine > impostor) + P(genuine = impostor) / 2``."""

    higher_is_better = True

    def compute(self) -> Tensor:
        return self._curve().auc()


class FNMRAtFMR(_Verification):
    """The lowest false non-match rate at a false match rate of at most ``fmr``, as fractions."""

    def __init__(self, fmr: float, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fmr = fmr

    def compute(self) -> Tensor:
        return self._curve().fnmr_at(self.fmr)


class MinDCF(_Verification):
    """The normalised minimum detection cost, with equal costs for both kinds of error.

    ``p_target`` is the prior probability that a claim is genuine.
    """

    def __init__(self, p_target: float = 0.01, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.p_target = p_target

    def compute(self) -> Tensor:
        return self._curve().min_dcf(self.p_target)


class CMC(Metric):
    """Cumulative match characteristic: the fraction of probes identified within each rank.

    ``compute`` returns ``(max_rank,)``, and its first value is the rank-1 accuracy. Ties count as
    if broken at random. Probes of subjects who are not enrolled are left out.
    """

    is_differentiable = False
    full_state_update = False
    higher_is_better = True
    rival_counts: list[Tensor]

    def __init__(self, max_rank: int = 1, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.max_rank = max_rank
        self.add_state("rival_counts", [], dist_reduce_fx="cat")

    def update(self, scores: Tensor, target: Tensor) -> None:
        """Add scores ``(n_probes, n_enrolled)``, with each probe's true column or -1."""
        self.rival_counts.append(rivals(scores, target))

    def compute(self) -> Tensor:
        return cmc_curve(dim_zero_cat(self.rival_counts), self.max_rank)
