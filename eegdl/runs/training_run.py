"""Train, enroll and score each fold."""

import time
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from lightning import seed_everything
from pydantic import Field

from eegdl.errors import InputError
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.scores import FoldScores
from eegdl.evaluation.training import Training
from eegdl.models import Model
from eegdl.progress import progress
from eegdl.protocols import Fold
from eegdl.runs.folder import claim_folder, fold_folder, write_results
from eegdl.runs.saved_model import SavedModel
from eegdl.runs.study import Settings, Study, build_model, plan_study
from eegdl.specs import build, checked


def train(settings: Settings, folder: Path, **notes: Any) -> dict[str, Any]:
    """Carry out the run in ``folder``, and return its metrics, to which ``notes`` are added."""
    training: Training = build(settings["trainer"], "trainer")
    study = plan_study(settings)
    # Built before the inputs are, so that a bad model setting costs no time.
    model = fresh_model(settings, study, study.folds[0])
    claim_folder(folder, settings)
    study.data.prepare_data()
    evaluator = Evaluator(study.data, training.device, share_embeddings=not model.is_trainable)
    scores: list[FoldScores] = []
    details = []
    for fold in progress(study.folds, "Folds", "fold"):
        if scores:
            model = fresh_model(settings, study, fold)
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
    if fold.pairwise and model.is_trainable:
        raise InputError(
            f"protocol={study.protocol.name} probes every window and leaves none to train on.\n"
            "Choose a matcher, such as model=band_ratio, or another protocol."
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
    study.data.fold = fold
    subjects = study.enrolled(fold)
    started = time.perf_counter()
    history = []
    if model.is_trainable:
        logger = build(settings["logger"], "logger", save_dir=folder)
        history = training.fit(model, study.data, logger, folder)
    evaluator.enroll(model)
    details = {
        "n_enroll": len(fold.enroll),
        "n_development": len(fold.development),
        "fit_seconds": round(time.perf_counter() - started, 3),
        "history": history,
        **model.findings(),
    }
    SavedModel(model, study.data.layout, subjects, settings, study.seen(fold)).save(folder)
    return evaluator.score(model, subjects), details
