"""Score the inner folds of a fold, and then fit the model on all non-test subjects."""

from copy import deepcopy
from dataclasses import replace
from typing import Any

import torch

from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.scores import FoldScores
from eegdl.models import Model
from eegdl.networks.memo import reusing_features
from eegdl.progress import progress
from eegdl.protocols import Fold
from eegdl.scoring.calibration import Calibration


def cross_validate_and_refit(model: Model, fold: Fold, evaluator: Evaluator) -> list[FoldScores]:
    """Fit a model's calibration on the inner folds, and the rest on the full background.

    Each inner fold's subjects are scored by a copy of the model that was fitted without them.
    Returns those scores, calibrated if the model is. The fold's own subjects are left enrolled.
    """
    calibration = next((each for each in model.children() if isinstance(each, Calibration)), None)
    if calibration:
        calibration.is_fixed = True
    scores, raw, device = [], [], evaluator.device
    evaluator.forget_embeddings()
    with reusing_features(model):
        for inner in progress(fold.inner_folds, "Inner folds", "fold"):
            copy: Any = deepcopy(model)
            has_changed = _fit(
                copy, replace(inner, full_background=fold.full_background), evaluator
            )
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
