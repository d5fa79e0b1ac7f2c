"""Train, enroll and score each fold."""

import time
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from lightning import seed_everything
from lightning.pytorch.loggers import Logger
from pydantic import Field

from eegdl.errors import InputError
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.logins import best_margin
from eegdl.evaluation.scores import FoldScores
from eegdl.evaluation.training import Training
from eegdl.models import Model
from eegdl.progress import progress
from eegdl.protocols import Fold
from eegdl.runs.folder import claim_folder, fold_folder, write_results
from eegdl.runs.saved_model import SavedModel
from eegdl.runs.study import Settings, Study, build_model, plan_study
from eegdl.specs import build, checked


def train(settings: Settings, folder: Path) -> dict[str, Any]:
    """Carry out the run that ``settings`` describes in ``folder``, and return its metrics."""
    training: Training = build(settings["trainer"], "trainer")
    study = plan_study(settings)
    # Tried before the inputs are built, so that a bad setting costs no time.
    build(settings["logger"], "logger", save_dir=folder)
    smallest = min(study.folds, key=lambda fold: len(study.enrolled(fold)))
    if fresh_model(settings, study, smallest).rehearses:
        study.rehearsals(smallest, "Choosing a threshold")
    claim_folder(folder, settings)
    return run_study(settings, study, training, folder)


def run_study(
    settings: Settings, study: Study, training: Training, folder: Path, **notes: Any
) -> dict[str, Any]:
    """Every fold, in a folder that is claimed. ``notes`` are added to the metrics."""
    study.data.prepare_data()
    scores: list[FoldScores] = []
    details = []
    for fold in progress(study.folds, "Folds", "fold"):
        model = fresh_model(settings, study, fold)
        if not scores:
            evaluator = Evaluator(study.data, training.device, not model.is_trainable)
        fold_scores, fold_details = _run_fold(
            settings, study, fold, model, training, evaluator, fold_folder(folder, fold.number)
        )
        scores.append(fold_scores)
        details.append(fold_details)
    findings = study.audit([study.seen(fold) for fold in study.folds], model)
    return write_results(folder, settings, study, scores, findings, details, **notes)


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
    fewest = np.unique(study.data.table.subject[fold.enroll], return_counts=True)[1].min()
    if fewest < model.least_windows:
        raise InputError(
            f"This model needs {model.least_windows} windows to enroll somebody, and fold "
            f"{fold.number} leaves one person {fewest}.\n"
            "Enroll on more data, or lower input.window."
        )
    return model


def _run_fold(
    settings: Settings,
    study: Study,
    fold: Fold,
    model: Model,
    training: Training,
    evaluator: Evaluator,
    folder: Path,
) -> tuple[FoldScores, dict[str, Any]]:
    margin = 0.0
    if model.rehearses:
        tried = []
        for rehearsal in fold.rehearsals:
            stand_in = fresh_model(settings, study, rehearsal)
            _fit(study, rehearsal, stand_in, training, evaluator)
            tried.append(evaluator.score(stand_in, study.enrolled(rehearsal)))
        margin = best_margin(tried)
    subjects = study.enrolled(fold)
    logger = build(settings["logger"], "logger", save_dir=folder)
    started = time.perf_counter()
    history = _fit(study, fold, model, training, evaluator, logger, folder)
    if model.rehearses:
        model.raise_threshold(margin)
    details = {
        "n_enroll": len(fold.enroll),
        "n_development": len(fold.development),
        "fit_seconds": round(time.perf_counter() - started, 3),
        "history": history,
        **model.findings(),
    }
    SavedModel(model, study.data.layout, subjects, settings, study.seen(fold)).save(folder)
    return evaluator.score(model, subjects), details


def _fit(
    study: Study,
    fold: Fold,
    model: Model,
    training: Training,
    evaluator: Evaluator,
    logger: Logger | None = None,
    folder: Path | None = None,
) -> list[dict[str, float]]:
    """Train if there is anything to train, then enroll. Returns each epoch's metrics."""
    study.data.fold = fold
    history = training.fit(model, study.data, logger, folder) if model.is_trainable else []
    evaluator.enroll(model)
    return history
