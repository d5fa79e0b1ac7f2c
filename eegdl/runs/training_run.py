"""A training run: run the unfinished folds, then compute the results over all folds."""

import os
import shutil
from collections import deque
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from eegdl.files import atomic, read_versioned_json, write_json
from eegdl.models import Model
from eegdl.reports.embedding_map import MAP_FILE
from eegdl.reports.tracking import Tracker, build_tracker
from eegdl.runs.fold_run import new_model, run_folds
from eegdl.runs.folder import RESULT_FILE, fold_folder, load_finished, opened_run, write_results
from eegdl.runs.model_check import check_folds, try_saving
from eegdl.runs.saved_model import FORMAT_VERSION
from eegdl.runs.study import Settings, Study, plan_study
from eegdl.settings.instantiate import build, build_arguments
from eegdl.training.distributed import SINGLE_PROCESS, Ranks, announcing_failure
from eegdl.training.launcher import Outcome, launch
from eegdl.training.trainer import Training


def train(settings: Settings, folder: Path) -> Outcome:
    """Start or resume the run in ``folder``. Rank zero returns the metrics."""
    training = build_training(settings)
    with training.process_group():
        study = plan_study(settings)
        model = validate_settings(settings, study, training)
        if training.must_launch(model):
            return launch(partial(train, settings, folder), training.n_processes)
        if not (ranks := training.ranks_for(model)):
            return None
        # Under srun, each process would otherwise name the folder after its own start time.
        folder = ranks.broadcast(folder)
        with opened_run(settings, study, folder, ranks) as tracker, announcing_failure():
            return complete_run(settings, study, model, training, tracker, folder, ranks)


def build_training(settings: Settings, **changes: Any) -> Training:
    """Build the trainer's settings, with the run's optimizer, scheduler and callbacks.

    ``changes`` replace entries of the section ``trainer``.
    """
    parts = {
        name: build({**settings[name], "_partial_": True}, name)
        for name in ("optimizer", "scheduler")
        if settings.get(name)
    }
    callbacks = build_arguments(None, settings.get("callbacks") or {}, "callbacks")
    return build({**settings["trainer"], **changes}, "trainer", callbacks=callbacks, **parts)


def validate_settings(settings: Settings, study: Study, training: Training | None = None) -> Model:
    """Find bad settings before any long work, and return an unfitted model."""
    build_tracker(settings["logger"])
    smallest = min(study.folds, key=lambda fold: len(study.data.enrolled(fold)))
    model = new_model(settings, study, smallest)
    check_folds(model, study, training)
    try_saving(model, study.data.input_spec)
    return model


def complete_run(
    settings: Settings,
    study: Study,
    model: Model,
    training: Training,
    tracker: Tracker,
    folder: Path,
    ranks: Ranks = SINGLE_PROCESS,
    **notes: Any,
) -> Outcome:
    """Run the unfinished folds, and finalize. ``model`` is unfitted, and gives only traits."""
    make_model, is_fixed = partial(new_model, settings, study), model.has_fixed_embedding
    deque(run_folds(settings, study, make_model, is_fixed, training, tracker, folder, ranks), 0)
    if not ranks.is_rank_zero:
        return None
    return finalize_run(settings, study, model, tracker, folder, **notes)


def finalize_run(
    settings: Settings, study: Study, model: Model, tracker: Tracker, folder: Path, **notes: Any
) -> dict[str, Any]:
    """Audit the finished folds, write and return the metrics with ``notes``, and track them."""
    folders = [fold_folder(folder, fold.number) for fold in study.folds]
    folds = [load_finished(f, study, fold) for f, fold in zip(folders, study.folds, strict=True)]
    seen = [study.seen(fold, model) for fold in study.folds]
    audit = study.audit(seen, model, [fold.details for fold in folds])
    metrics = write_results(folder, settings, study, folds, audit, model.is_calibrated, **notes)
    tracker.log_results(metrics, [fold.scores for fold in folds])
    tracker.log_models(folders, model.stores_signal)
    return metrics


def merge(settings: Settings, study: Study, parts: Sequence[Path], folder: Path) -> dict[str, Any]:
    """Link the folds of finished runs into ``folder``, and return the metrics over all of them.

    The ``parts`` differ from ``settings`` only in ``protocol.folds``.
    """
    with opened_run(settings, study, folder) as tracker:
        for fold in (fold for part in parts for fold in part.glob("fold*")):
            description = read_versioned_json(fold / "model.json", FORMAT_VERSION)
            description["settings"]["protocol"] = {**settings["protocol"], **study.sides}
            _link(fold / "model.safetensors", folder / fold.name)
            write_json(folder / fold.name / "model.json", description)
            for path in [*fold.glob(MAP_FILE), fold / RESULT_FILE]:
                _link(path, folder / fold.name)
        names = [part.name for part in parts]
        model = validate_settings(settings, study)
        return finalize_run(settings, study, model, tracker, folder, merged_from=names)


def _link(source: Path, folder: Path) -> None:
    with atomic(folder / source.name) as partial:
        try:
            os.link(source, partial)
        except OSError:  # Some file systems have no hard links.
            shutil.copyfile(source, partial)
