"""Figures of logging in: against strangers, and at a model's own threshold."""

from collections.abc import Callable, Sequence

import torch

from eegdl.evaluation.scores import FoldScores
from eegdl.metrics.functional import det_curve


def login_rates(folds: Sequence[FoldScores]) -> dict[str, float]:
    """Users' own logins against the attacks (Haga 2020, section 4.3)."""
    rates = {}
    has_strangers = all(fold.is_stranger.any() for fold in folds)
    if has_strangers:
        rates["eer_intruders"] = float(det_curve(*_logins(folds, lambda fold: fold.scores)).eer())
    if folds[0].margins is not None:
        margins, is_genuine = _logins(folds, _margins)
        rates["tar"] = float((margins[is_genuine] >= 0).double().mean())
        rates["trr"] = float((margins[~is_genuine] < 0).double().mean())
        if has_strangers:
            best = torch.cat([_margins(fold)[fold.is_stranger].amax(dim=1) for fold in folds])
            rates["trr_all_users"] = float((best < 0).double().mean())
    return rates


def best_margin(folds: Sequence[FoldScores]) -> float:
    """The margin at which a threshold would give these scores the best sum of TAR and TRR."""
    margins, is_genuine = _logins(folds, _margins)
    curve, falling = det_curve(margins, is_genuine), margins.unique().flip(0)
    # Point n of the curve accepts the n highest distinct values. Cut midway to the next.
    n_accepted = int((curve.fmr + curve.fnmr)[1:].argmin()) + 1
    return float(falling[n_accepted - 1 : n_accepted + 1].mean())


def _margins(fold: FoldScores) -> torch.Tensor:
    assert fold.margins is not None
    return fold.margins


def _logins(
    folds: Sequence[FoldScores], values: Callable[[FoldScores], torch.Tensor]
) -> tuple[torch.Tensor, torch.Tensor]:
    pairs = [(fold, fold.is_genuine | fold.attacks) for fold in folds]
    is_genuine = torch.cat([fold.is_genuine[mask] for fold, mask in pairs])
    return torch.cat([values(fold)[mask] for fold, mask in pairs]), is_genuine
