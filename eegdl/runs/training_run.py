"""A run: each fold that is not finished yet, and then the results of all."""

from functools import partial
from pathlib import Path
from typing import Any

from eegdl.errors import listing
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.training import Training
from eegdl.models import Model
from eegdl.progress import note, progress
from eegdl.ranks import ALONE, Ranks
from eegdl.runs.finished_fold import is_finished, load_finished
from eegdl.runs.fold_run import fresh_model, run_fold
from eegdl.runs.folder import fold_folder, opened_run, write_results
from eegdl.runs.processes import Outcome, on_devices
from eegdl.runs.study import Settings, Study, plan_study
from eegdl.specs import build
from eegdl.tracking import Tracker


def train(settings: Settings, folder: Path) -> Outcome:
    """Carry out, or go on with, the run that ``settings`` describes, and return its metrics."""
    training: Training = build(settings["trainer"], "trainer")
    study = plan_study(settings)
    model = trial_model(settings, study)

    def work(ranks: Ranks) -> Outcome:
        # A folder named after the time differs between processes that srun has started.
        shared = ranks.from_first(folder)
        with opened_run(settings, study, shared, ranks) as tracker:
            run_folds(settings, study, model, training, tracker, shared, ranks)
            return conclude(settings, study, model, tracker, shared) if ranks.is_first else None

    return on_devices(training, model.is_trainable, work, partial(train, settings, folder))


def trial_model(settings: Settings, study: Study) -> Model:
    """A model that is never fitted. Building it finds bad settings before they cost time."""
    build(settings["logger"], "logger")
    smallest = min(study.folds, key=lambda fold: len(study.enrolled(fold)))
    model = fresh_model(settings, study, smallest)
    if model.rehearses:
        study.rehearsals(smallest, "Choosing a threshold")
    return model


def run_folds(
    settings: Settings,
    study: Study,
    trial: Model,
    training: Training,
    tracker: Tracker,
    folder: Path,
    ranks: Ranks = ALONE,
) -> None:
    folders = {fold.number: fold_folder(folder, fold.number) for fold in study.folds}
    finished = ranks.from_first([number for number in folders if is_finished(folders[number])])
    if finished and ranks.is_first:
        note(f"Keeping fold {listing(finished)}, finished earlier in {folder}.")
    if not (waiting := [fold for fold in study.folds if fold.number not in finished]):
        return
    study.data.prepare_data()
    evaluator = Evaluator(study.data, training.device, not trial.is_trainable, ranks)
    for fold in progress(waiting, "Folds", "fold"):
        logger = tracker.logger(fold.number, folders[fold.number])
        run_fold(settings, study, fold, training, evaluator, logger, folders[fold.number])


def conclude(
    settings: Settings, study: Study, trial: Model, tracker: Tracker, folder: Path, **notes: Any
) -> dict[str, Any]:
    """Write and track the results of the finished folds. ``notes`` are added to the metrics."""
    folders = [fold_folder(folder, fold.number) for fold in study.folds]
    folds = [load_finished(f, study, fold) for f, fold in zip(folders, study.folds, strict=True)]
    audit = study.audit([study.seen(fold) for fold in study.folds], trial)
    metrics = write_results(folder, settings, study, folds, audit, trial.is_calibrated, **notes)
    tracker.log_results(metrics, [fold.scores for fold in folds])
    tracker.log_models(folders, trial.stores_signal)
    return metrics
