"""Select decision thresholds on development data, never on probes.

A claim is accepted if its score is at or above the threshold. For most models,
``select_thresholds`` chooses one threshold for all subjects:

1. Score development data. If the protocol tests unseen subjects, copies of the model enroll and
   score the subjects of all inner folds or, if the model cannot refit, of the first. Otherwise,
   the model scores the development windows that were held out from the enrollment.
2. Take the lowest threshold that accepts at most ``protocol.target_fmr`` of the impostor scores
   (``threshold_at``).
3. Repeat step 2 for half the target FMR, a quarter, and so on (``stricter_thresholds``).
   Identification uses these, because a larger gallery gives an impostor more chances to match.
4. For unseen subjects only: if the genuine scores lie well above a threshold, move the threshold to
   the middle of the gap (``centred_thresholds``). This is skipped for windows held out from the
   enrollment, because their genuine scores are optimistic.

A one-class model has its own threshold for each subject instead. If the model asks for it,
``best_margin`` finds one shift for all of these thresholds.
"""

import math
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np
import torch
from torch import Tensor

from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.scores import FoldScores, Trials, login_attempts
from eegdl.metrics.functional import det_curve
from eegdl.models import Model
from eegdl.protocols import Fold, Protocol

# A constant: if this followed the target FMR, a stricter target could lower the threshold.
_CENTRING_FNMR = 0.01


def select_thresholds(
    model: Model, fold: Fold, protocol: Protocol, evaluator: Evaluator
) -> dict[str, Any]:
    """Select the verification threshold, and the stricter thresholds for identification.

    The result has the keys ``threshold`` and ``stricter_thresholds``. With unseen subjects it also
    has ``threshold_is_rough``, which is True if there are fewer than ``1 / target_fmr`` ordered
    pairs of development subjects: too few to estimate that rate.

    No threshold is selected if the fold has no development data. Unless the protocol tests unseen
    subjects, none is selected for a pairwise fold or a model with its own thresholds either.
    The model's enrollment is not changed.
    """
    fmr = protocol.target_fmr
    if protocol.tests_unseen_subjects and fold.development_folds:
        inner, model = fold.development_folds[0], deepcopy(model)
        # Give the copy the same development fold as the real model, so both are calibrated alike.
        evaluator.enroll(model, replace(inner, development_folds=(inner,)))
        return thresholds_for_unseen([evaluator.score(model, inner)], fmr)
    if len(fold.development) and not fold.pairwise and model.thresholds is None:
        return _thresholds([evaluator.score(model, replace(fold, probe=fold.development))], fmr)
    return {}


def thresholds_for_unseen(folds: Sequence[FoldScores], fmr: float) -> dict[str, Any]:
    """Like ``select_thresholds``, from the scores of the inner folds or the development fold."""
    # The scores of one pair of subjects are correlated, so count pairs rather than trials.
    n_pairs = sum(len(each.claims) * (len(each.claims) - 1) for each in folds)
    return _thresholds(folds, fmr, centre=True) | {"threshold_is_rough": n_pairs * fmr < 1}


def best_margin(folds: Sequence[FoldScores]) -> float:
    """Find the shift of a model's own thresholds that maximizes TAR + TRR on these folds."""
    margins, is_genuine = login_attempts(folds, "margins")
    curve, descending = det_curve(margins, is_genuine), margins.unique().flip(0)
    # Point n of the curve accepts the n highest distinct margins. Put the threshold halfway
    # between the lowest of those and the next lower margin.
    n_accepted = int((curve.fmr + curve.fnmr)[1:].argmin()) + 1
    return float(descending[n_accepted - 1 : n_accepted + 1].mean())


def threshold_at(impostor_scores: Tensor, fmr: float) -> float:
    """Find the lowest threshold that accepts at most a given fraction of the impostor scores.

    For example, with 1000 scores and an FMR of 0.01, it is just above the 11th highest score.
    """
    return _thresholds_at(impostor_scores, [fmr])[0]


def stricter_thresholds(impostor_scores: Tensor, fmr: float) -> list[float]:
    """Find the thresholds for ``fmr / 2``, ``fmr / 4`` and so on, until no impostor is accepted."""
    n_halvings = int(fmr * len(impostor_scores)).bit_length()
    return _thresholds_at(impostor_scores, [fmr / 2**n for n in range(1, n_halvings + 1)])


def centred_thresholds(thresholds: Sequence[float], genuine_scores: Tensor) -> list[float]:
    """Move each threshold to the middle of the gap between impostor and genuine scores.

    When the two distributions are well separated, a threshold at the edge of the development
    impostors' scores accepts many new impostors. Each threshold is therefore raised halfway to the
    1st percentile of the genuine scores. A threshold above that percentile is unchanged.
    """
    upper = float(genuine_scores.sort().values[int(_CENTRING_FNMR * len(genuine_scores))])
    return [max(each, (each + upper) / 2) for each in thresholds]


def _thresholds_at(impostor_scores: Tensor, rates: Sequence[float]) -> list[float]:
    ascending = np.sort(impostor_scores.numpy(force=True))
    highest_rejected = (ascending[-1 - int(fmr * len(ascending))] for fmr in rates)
    return [math.nextafter(float(each), math.inf) for each in highest_rejected]


def _thresholds(folds: Sequence[FoldScores], fmr: float, centre: bool = False) -> dict[str, Any]:
    """Select the thresholds from development scores: steps 2 to 4 of the module's docstring."""
    trials = Trials(folds)
    impostors = torch.from_numpy(np.concatenate([*trials.impostors()]))
    thresholds = [threshold_at(impostors, fmr), *stricter_thresholds(impostors, fmr)]
    if centre:
        thresholds = centred_thresholds(thresholds, torch.from_numpy(trials.genuine()))
    return {"threshold": thresholds[0], "stricter_thresholds": thresholds[1:]}
