"""Train, enroll and score one fold."""

import time
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from lightning import seed_everything
from lightning.pytorch.loggers import Logger
from pydantic import Field

from eegdl.errors import InputError
from eegdl.evaluation.callbacks import History
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.logins import best_margin
from eegdl.evaluation.training import Training
from eegdl.models import Embedder, Fusion, Model
from eegdl.protocols import Fold
from eegdl.runs.finished_fold import FinishedFold
from eegdl.runs.saved_model import SavedModel
from eegdl.runs.study import Settings, Study, build_model
from eegdl.runs.try_outs import try_out
from eegdl.specs import checked


def fresh_model(settings: Settings, study: Study, fold: Fold) -> Model:
    """Seed anew for each fold, so that its result does not depend on which others run."""
    seed = checked(settings["seed"], Annotated[int, Field(ge=0, strict=True)], "seed")
    entropy = np.random.SeedSequence([seed, fold.number])
    seed_everything(int(entropy.generate_state(1)[0]), verbose=False)
    model = build_model(settings["model"], study.data.layout, len(study.enrolled(fold)))
    if fold.pairwise and (model.is_trainable or model.least_windows > 1):
        raise InputError(
            f"protocol={study.protocol.name} makes each window a template of its own, and leaves "
            "none to train on.\nChoose a plain distance, such as model=band_ratio, or another "
            "protocol."
        )
    if study.protocol.tests_newcomers and not model.enrolls_newcomers:
        raise InputError(
            "A classifier knows only the people that it was trained on, and this protocol tests "
            "others.\nUse model=timm_encoder model.encoder.backbone=NAME, or model=brainprint."
        )
    n_lenders = len(study.data.table[fold.background].subjects)
    if isinstance(model, Embedder | Fusion) and model.is_trainable and n_lenders == 1:
        raise InputError(
            "An encoder trains on the background, and one person is too few to tell apart.\n"
            "Put two or more people in it, or none."
        )
    fewest = np.unique(study.data.table.subject[fold.enroll], return_counts=True)[1].min()
    if fewest < model.least_windows:
        raise InputError(
            f"This model needs {model.least_windows} windows to enroll somebody, and fold "
            f"{fold.number} leaves one person {fewest}.\n"
            "Enroll on more data, or lower input.window."
        )
    return model


def run_fold(
    settings: Settings,
    study: Study,
    fold: Fold,
    training: Training,
    evaluator: Evaluator,
    logger: Logger,
    folder: Path,
) -> None:
    """Leave the saved model and the fold's result in ``folder``."""

    def fit(model: Model, fold: Fold, logger: Logger | None, folder: Path | None) -> History:
        study.data.fold = fold
        history = (
            training.fit(model, study.data, logger, folder) if model.is_trainable else History()
        )
        evaluator.next_model()
        evaluator.enroll(model)
        return history

    model, margin = fresh_model(settings, study, fold), 0.0
    if model.rehearses:
        tried = []
        for rehearsal in fold.rehearsals:
            stand_in = fresh_model(settings, study, rehearsal)
            fit(stand_in, rehearsal, None, None)
            tried.append(evaluator.score(stand_in, study.enrolled(rehearsal)))
        margin = best_margin(tried)
    started = time.perf_counter()
    history = fit(model, fold, logger, folder)
    if model.rehearses:
        model.raise_threshold(margin)
    details: dict[str, Any] = {
        "n_enroll": len(fold.enroll),
        "n_development": len(fold.development),
        "fit_seconds": round(history.earlier_seconds + time.perf_counter() - started, 3),
        "device": training.device_name,
        "n_devices": evaluator.ranks.count,
        "history": history.epochs,
        **(findings := model.findings()),
    }
    details |= try_out(model, study, fold, evaluator)
    # These come from training inside enrollment, which had no logger.
    for epoch, values in enumerate(findings.get("history", [])):
        logger.log_metrics(values | {"epoch": epoch}, epoch)
    subjects = study.enrolled(fold)
    if evaluator.ranks.is_first:
        limits = details.get("threshold"), details.pop("stricter_thresholds", ())
        known = study.data.layout, subjects, settings, study.seen(fold)
        SavedModel(model, *known, *limits, study.source.acquisition).save(folder)
    scores = evaluator.score(model, subjects)
    if evaluator.ranks.is_first:
        FinishedFold(scores, details).save(folder)
