"""Score the inner folds of a fold, and then fit the model on all non-test subjects."""

from copy import deepcopy
from dataclasses import replace

import torch

from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.scores import FoldScores
from eegdl.models import Fusion, Model
from eegdl.models.template_model import TemplateModel
from eegdl.progress import progress
from eegdl.protocols import Fold


def cross_validate_and_refit(model: Model, fold: Fold, evaluator: Evaluator) -> list[FoldScores]:
    """Fit a model's calibration on the inner folds, and the rest on the full background.

    Each inner fold's subjects are scored by a copy of the model that was fitted without them.

    Parameters
    ----------
    model
        A model that ``refits``, after any gradient steps. It is left with the fold's subjects
        enrolled.
    fold
        A fold that has inner folds.
    evaluator
        Enrolls and scores.

    Returns
    -------
    The scores of each inner fold, calibrated if the model is.
    """
    calibration = model.calibration if isinstance(model, TemplateModel | Fusion) else None
    if calibration:
        calibration.is_fixed = True
    scores, raw = [], []
    for inner in progress(fold.inner_folds, "Inner folds", "fold"):
        _fit(copy := deepcopy(model), inner, evaluator)
        scores.append(evaluator.score(copy, inner))
        if isinstance(copy, TemplateModel | Fusion) and calibration:
            batches = evaluator.embed(copy.embed, inner.probe).split(256)
            with torch.no_grad():
                raw.append(torch.cat([copy.system_scores(x.to(evaluator.device)) for x in batches]))
    if calibration:
        is_genuine = torch.cat([each.is_genuine.flatten() for each in scores])
        calibration.fit(torch.cat([each.flatten(0, 1) for each in raw]), is_genuine)
        scores = [replace(s, scores=calibration(x).cpu()) for s, x in zip(scores, raw, strict=True)]
    _fit(model, fold.with_full_background(), evaluator)
    return scores


def _fit(model: Model, fold: Fold, evaluator: Evaluator) -> None:
    if model.is_trainable:
        model.trainable_part.refit(evaluator.data.for_fold(fold), evaluator.device)
    evaluator.forget_embeddings()
    evaluator.enroll(model, fold)
