"""Select decision thresholds on development data, never on probes.

A claim is accepted if its score is at or above the threshold. Most models get one threshold for
all subjects:

1. Score development data: the windows held out from the enrollment, or the inner folds of unseen
   subjects or of whole visits, each with a model that was fitted without it. A model that is costly
   to fit scores only the first.
2. Take the lowest threshold that accepts at most ``protocol.target_fmr`` of the impostor scores.
3. Repeat for half the target FMR, a quarter, and so on, until no impostor is accepted.
   Identification uses these, because a larger gallery gives an impostor more chances to match.
4. For unseen subjects, raise each threshold halfway to the 1st percentile of the genuine scores,
   if it is below that. A threshold at the edge of the development impostors would accept many new
   ones. The enrolled people's own data skips this step, because its genuine scores are optimistic.
5. A fit on one more visit may put the scores on another scale. So with a held-out visit, raise each
   threshold to the one that the final model's own scores of that visit give.

A one-class model has a threshold for each subject instead, and ``best_margin`` can shift them all.
"""

import math
from collections.abc import Mapping, Sequence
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
from eegdl.networks.memo import reusing_features
from eegdl.progress import progress
from eegdl.protocols import Fold, Protocol
from eegdl.scoring.calibration import calibration_of

# A constant: if this followed the target FMR, a stricter target could lower the threshold.
_CENTRING_FNMR = 0.01


def select_thresholds(
    model: Model, fold: Fold, protocol: Protocol, evaluator: Evaluator
) -> dict[str, Any]:
    """Select a fold's ``threshold`` and ``stricter_thresholds``. The enrollment is unchanged.

    There are none without development data. Unless the protocol tests unseen subjects, there are
    none for a pairwise fold or a model with its own thresholds either.
    """
    fmr = protocol.target_fmr
    if protocol.tests_unseen_subjects and fold.development_folds:
        inner, model = fold.development_folds[0], deepcopy(model)
        # Give the copy the same development fold as the real model, so both are calibrated alike.
        evaluator.enroll(model, replace(inner, development_folds=(inner,)))
        return thresholds_for_unseen([evaluator.score(model, inner)], fmr)
    if len(fold.development) and not fold.pairwise and model.thresholds is None:
        return thresholds_of([evaluator.score(model, replace(fold, probe=fold.development))], fmr)
    return {}


def thresholds_for_unseen(folds: Sequence[FoldScores], fmr: float) -> dict[str, Any]:
    """Like ``select_thresholds``, from the scores of the inner folds or the development fold.

    ``threshold_is_rough`` says that there are too few pairs of subjects to estimate ``fmr``.
    """
    # The scores of one pair of subjects are correlated, so count pairs rather than trials.
    n_pairs = sum(len(each.claims) * (len(each.claims) - 1) for each in folds)
    return thresholds_of(folds, fmr, centre=True) | {"threshold_is_rough": n_pairs * fmr < 1}


def stricter_of(first: Mapping[str, Any], second: Mapping[str, Any]) -> dict[str, Any]:
    """Raise each of the ``first`` thresholds to its counterpart in ``second``."""
    own, others = ([each["threshold"], *each["stricter_thresholds"]] for each in (first, second))
    found = [max(each, others[min(n, len(others) - 1)]) for n, each in enumerate(own)]
    return {"threshold": found[0], "stricter_thresholds": found[1:]}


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
    return _thresholds_at(impostor_scores.numpy(force=True), [fmr])[0]


def _thresholds_at(impostor_scores: np.ndarray, rates: Sequence[float]) -> list[float]:
    ascending = np.sort(impostor_scores)
    highest_rejected = (ascending[-1 - int(fmr * len(ascending))] for fmr in rates)
    return [math.nextafter(float(each), math.inf) for each in highest_rejected]


def thresholds_of(folds: Sequence[FoldScores], fmr: float, centre: bool = False) -> dict[str, Any]:
    """Steps 2 to 4 of the module's docstring."""
    trials = Trials(folds)
    impostors = np.concatenate([*trials.impostors()])
    n_halvings = int(fmr * len(impostors)).bit_length()
    thresholds = _thresholds_at(impostors, [fmr / 2**n for n in range(n_halvings + 1)])
    if centre:
        genuine = np.sort(trials.genuine())
        upper = float(genuine[int(_CENTRING_FNMR * len(genuine))])
        thresholds = [max(each, (each + upper) / 2) for each in thresholds]
    return {"threshold": thresholds[0], "stricter_thresholds": thresholds[1:]}


def cross_validate_and_refit(model: Model, fold: Fold, evaluator: Evaluator) -> list[FoldScores]:
    """Fit a model's calibration on the inner folds, and the rest on the full background.

    Each inner fold's subjects are scored by a copy of the model that was fitted without them.
    Returns those scores, calibrated if the model is. The fold's own subjects are left enrolled.
    """
    if calibration := calibration_of(model):
        calibration.is_fixed = True
    scores, raw, device = [], [], evaluator.device
    evaluator.forget_embeddings()
    with reusing_features(model):
        for inner in progress(fold.inner_folds, "Inner folds", "fold"):
            copy: Any = deepcopy(model)
            with_background = replace(inner, full_background=fold.full_background)
            has_changed = _fit(copy, with_background, evaluator)
            scores.append(evaluator.score(copy, inner))
            if calibration:
                batches = evaluator.embed(copy.embed, inner.probe).split(256)
                with torch.no_grad():
                    raw.append(torch.cat([copy.system_scores(x.to(device)) for x in batches]))
            if has_changed:
                evaluator.forget_embeddings()
        if calibration:
            is_genuine = torch.cat([each.is_genuine.flatten() for each in scores])
            calibration.fit(torch.cat([each.flatten(0, 1) for each in raw]), is_genuine)
            pairs = zip(scores, raw, strict=True)
            scores = [replace(each, scores=calibration(x).cpu()) for each, x in pairs]
        _fit(model, fold.with_full_background(), evaluator)
    return scores


def _fit(model: Model, fold: Fold, evaluator: Evaluator) -> bool:
    """Refit and enroll. Return whether the weights changed: if not, embeddings stay valid."""
    before = deepcopy([*model.to(evaluator.device).state_dict().values()])
    model.refit(evaluator.data.for_fold(fold), evaluator.device)
    if has_changed := not all(map(torch.equal, before, model.state_dict().values())):
        evaluator.forget_embeddings()
    evaluator.enroll(model, fold)
    return has_changed
