"""The metrics as torchmetrics ``Metric`` classes.

Each is updated with ``scores`` of shape ``(n_probes, n_enrolled)`` and ``target``, the column of
each probe's own person, or -1 for a stranger. torchmetrics' own ``BinaryEER`` and ``BinaryAUROC``
are not used: they pass scores through a sigmoid, which makes all large distances equal.
"""

from typing import Any

import torch
from torch import Tensor
from torchmetrics import Metric
from torchmetrics.utilities import dim_zero_cat

from eegdl.metrics.functional import DetCurve, cmc_curve, det_curve, rivals


class _Verification(Metric):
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
        columns = torch.arange(scores.shape[1], device=scores.device)
        self.scores.append(scores.flatten())
        self.is_genuine.append((target[:, None] == columns).flatten())

    def _curve(self) -> DetCurve:
        return det_curve(dim_zero_cat(self.scores), dim_zero_cat(self.is_genuine))


class EER(_Verification):
    """Equal error rate."""

    def compute(self) -> Tensor:
        return self._curve().eer()


class AUC(_Verification):
    """Area under the ROC curve."""

    higher_is_better = True

    def compute(self) -> Tensor:
        return self._curve().auc()


class FNMRAtFMR(_Verification):
    """False non-match rate where the false match rate is at most ``fmr``."""

    def __init__(self, fmr: float, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fmr = fmr

    def compute(self) -> Tensor:
        return self._curve().fnmr_at(self.fmr)


class CMC(Metric):
    """Cumulative match curve, ``(max_rank,)``. Its first value is rank-1."""

    is_differentiable = False
    full_state_update = False
    higher_is_better = True
    rival_counts: list[Tensor]

    def __init__(self, max_rank: int = 1, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.max_rank = max_rank
        self.add_state("rival_counts", [], dist_reduce_fx="cat")

    def update(self, scores: Tensor, target: Tensor) -> None:
        self.rival_counts.append(rivals(scores, target))

    def compute(self) -> Tensor:
        return cmc_curve(dim_zero_cat(self.rival_counts), self.max_rank)
