"""Train, enroll and score one fold."""

import time
from collections.abc import Callable
from copy import deepcopy
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from lightning import seed_everything
from lightning.pytorch.loggers import Logger
from pydantic import Field

from eegdl.errors import InputError
from eegdl.evaluation.cross_validation import cross_validate_and_refit
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.lengths import eer_by_enrollment, with_fewer_sessions
from eegdl.evaluation.scores import Trials
from eegdl.evaluation.summary import summarize
from eegdl.evaluation.thresholds import best_margin, select_thresholds, thresholds_for_unseen
from eegdl.models import Embedder, Fusion, Model
from eegdl.networks.input_spec import InputSpec
from eegdl.progress import note
from eegdl.protocols import Fold
from eegdl.reports.embedding_map import embedding_map, mapped_rows
from eegdl.reports.text import fold_line
from eegdl.reports.tracking import Tracker
from eegdl.runs.finished_fold import FinishedFold
from eegdl.runs.saved_model import SavedModel
from eegdl.runs.signal_profile import profile_of
from eegdl.runs.state_check import require_saved_state
from eegdl.runs.study import Settings, Study, build_model
from eegdl.settings.instantiate import checked
from eegdl.training.callbacks import History
from eegdl.training.checkpoints import drop_optimizer_state
from eegdl.training.trainer import Training


def new_model(settings: Settings, study: Study, fold: Fold) -> Model:
    """Build the unfitted model that ``settings`` describe for a fold. See ``seeded_model``."""
    return seeded_model(partial(build_model, settings["model"]), settings["seed"], study, fold)


def seeded_model(
    make_model: Callable[[InputSpec, int], Model], seed: int, study: Study, fold: Fold
) -> Model:
    """Build an unfitted model, and check that it suits the fold.

    Reseeds the global random generators from the run's seed and the fold's number, so a fold's
    result does not depend on which other folds run.

    Parameters
    ----------
    make_model
        Called with the input spec and the number of subjects to enroll.
    seed
        The run's seed.
    study
        The run's data, protocol and folds.
    fold
        The fold that the model will be fitted on.

    Returns
    -------
    The model.
    """
    seed = checked(seed, Annotated[int, Field(ge=0, strict=True)], "seed")
    entropy = np.random.SeedSequence([seed, fold.number])
    seed_everything(int(entropy.generate_state(1)[0]), verbose=False)
    model = make_model(study.data.input_spec, len(study.data.enrolled(fold)))
    if not isinstance(model, Model):
        raise InputError(
            f"The model is a {type(model).__name__}, not an eegdl.models.Model.\nTo train a plain "
            "network, use model=classifier or model=encoder with model.network._target_, or in "
            "Python partial(Classifier, network=...) or partial(Embedder, network=...)."
        )
    if fold.pairwise and (model.is_trainable or model.min_windows > 1):
        raise InputError(
            f"protocol={study.protocol.name} makes each window a template of its own, and leaves "
            "none to train on.\nChoose a plain distance, such as model=band_ratio, or another "
            "protocol."
        )
    if study.protocol.tests_unseen_subjects and not model.enrolls_unseen_subjects:
        raise InputError(
            "A classifier knows only the people that it was trained on, and this protocol tests "
            "others.\nUse model=encoder for your own network, "
            "model=timm_encoder model.encoder.backbone=NAME, or model=brainprint."
        )
    n_background = len(study.data.table[fold.background].subjects)
    if isinstance(model, Embedder | Fusion) and model.is_trainable and n_background == 1:
        raise InputError(
            "An encoder trains on the background subjects, and one person is too few.\n"
            "Use two or more background subjects, or none."
        )
    min_count = np.unique(study.data.table.subject[fold.enroll], return_counts=True)[1].min()
    if min_count < model.min_windows:
        raise InputError(
            f"This model needs {model.min_windows} windows to enroll somebody, and fold "
            f"{fold.number} leaves one person only {min_count}.\n"
            "Enroll on more data, or lower input.window."
        )
    return model


def check_folds(model: Model, study: Study, training: Training | None) -> None:
    """Raise ``InputError`` if a fold lacks development data that the model or training needs."""
    for fold in study.folds:
        if model.selects_threshold:
            study.development_folds(fold, "Choosing a threshold")
        if training and model.is_trainable:
            by_subject = isinstance(model.trainable_part, Embedder)
            training.check(
                model, bool(len(fold.development_folds if by_subject else fold.development))
            )


def run_fold(
    settings: Settings,
    study: Study,
    fold: Fold,
    training: Training,
    evaluator: Evaluator,
    tracker: Tracker,
    folder: Path,
) -> None:
    """Train, enroll, select thresholds and score. Rank zero saves the model and the result.

    Parameters
    ----------
    settings
        The run's resolved config, as plain dictionaries.
    study
        The run's data, protocol and folds.
    fold
        One of the study's folds.
    training
        The trainer's settings.
    evaluator
        Enrolls and scores.
    tracker
        Receives the training curves and the map of embeddings.
    folder
        The fold's directory.
    """
    make_model, logger = partial(new_model, settings, study), tracker.logger(fold.number, folder)
    model, details = fit_fold(make_model, study, fold, training, evaluator, logger, folder)
    require_saved_state(model, partial(make_model, fold), study.data, fold)
    if evaluator.ranks.is_rank_zero:
        thresholds = details.get("threshold"), details.pop("stricter_thresholds", ())
        seen = study.seen(fold, model)
        context = study.data.input_spec, study.data.enrolled(fold), settings, seen
        origin = study.source.acquisition, study.start_times
        profile = profile_of(study.data, fold)
        SavedModel(model, *context, *thresholds, *origin, signal_profile=profile).save(folder)
    scores = evaluator.score(model, fold)
    if evaluator.ranks.is_rank_zero:
        FinishedFold(scores, details).save(folder)
        drop_optimizer_state(folder / "last.ckpt")
        note(fold_line(summarize([scores]), fold.number))
    if evaluator.ranks.broadcast(tracker.shows_figures):
        _log_embeddings(model, fold, evaluator, tracker)


def _log_embeddings(model: Model, fold: Fold, evaluator: Evaluator, tracker: Tracker) -> None:
    """Map the development data, if the model has learnt an embedding for any subject."""
    rows = fold.shown("development")
    if len(rows) and model.enrolls_unseen_subjects and not model.has_fixed_embedding:
        subjects = evaluator.data.table.subject
        rows = rows[mapped_rows(subjects[rows])]
        embeddings = evaluator.embed(model.embed, rows)
        if evaluator.ranks.is_rank_zero:
            figure = embedding_map(embeddings, subjects[rows])
            tracker.log_figures({f"fold{fold.number}/development/embeddings": figure})


def fit_fold(
    make_model: Callable[[Fold], Model],
    study: Study,
    fold: Fold,
    training: Training,
    evaluator: Evaluator,
    logger: Logger,
    folder: Path | None,
) -> tuple[Model, dict[str, Any]]:
    """Train a new model, enroll the fold's subjects and select thresholds.

    ``make_model`` builds the unfitted model of a fold. The other parameters are ``run_fold``'s.
    Without a ``folder``, no checkpoint is kept.

    Returns
    -------
    The enrolled model, and the details for the fold's entry in ``metrics.json``.
    """
    protocol = study.protocol

    def train(model: Model, fold: Fold, logger: Logger | None, folder: Path | None) -> History:
        data = study.data.for_fold(fold)
        return training.fit(model, data, logger, folder) if model.is_trainable else History()

    def fit(model: Model, fold: Fold, logger: Logger | None, folder: Path | None) -> History:
        history = train(model, fold, logger, folder)
        evaluator.forget_embeddings()
        evaluator.enroll(model, fold)
        return history

    model, development_scores = make_model(fold), []
    for inner in fold.development_folds if model.selects_threshold else ():
        fit(inner_model := make_model(inner), inner, None, None)
        development_scores.append(evaluator.score(inner_model, inner))
    started = time.perf_counter()
    if model.refits and fold.inner_folds:
        history = train(model, fold, logger, folder)
        inner_scores = cross_validate_and_refit(model, fold, evaluator)
        fold = fold.with_full_background()
    else:
        history, inner_scores = fit(model, fold, logger, folder), []
    if model.selects_threshold:
        model.raise_threshold(best_margin(development_scores))
    details: dict[str, Any] = {
        "n_enroll": len(fold.enroll),
        "n_development": len(fold.development),
        "fit_seconds": round(history.earlier_seconds + time.perf_counter() - started, 3),
        "device": training.device_name,
        "n_devices": evaluator.ranks.world_size,
        "history": history.epochs,
        **({"model_selection": history.selection} if history.selection else {}),
        **(diagnostics := model.diagnostics()),
    }
    if inner_scores:
        details |= thresholds_for_unseen(inner_scores, protocol.target_fmr)
    else:
        details |= select_thresholds(model, fold, protocol, evaluator)
    if protocol.tests_unseen_subjects:
        details["eer_by_enrollment"] = eer_by_enrollment(model, fold, protocol.lengths, evaluator)
    table = study.data.table
    for count, shorter in with_fewer_sessions(fold, table, protocol.session_counts).items():
        if table.fewest_windows(shorter.enroll) < model.min_windows:
            continue
        if model.is_trainable and not (model.enrolls_unseen_subjects and len(fold.background)):
            # It has learnt from the sessions that are to be left out.
            fit(other := make_model(shorter), shorter, None, None)
        else:
            evaluator.enroll(other := deepcopy(model), shorter)
        eer = Trials([evaluator.score(other, shorter)]).curve().eer()
        details.setdefault("eer_by_sessions", {})[str(count)] = float(eer)
        evaluator.forget_embeddings()
    # Some models train during enrollment, where there is no logger. Log those epochs here.
    for epoch, values in enumerate(diagnostics.get("history", [])):
        logger.log_metrics(values | {"epoch": epoch}, epoch)
    return model, details
