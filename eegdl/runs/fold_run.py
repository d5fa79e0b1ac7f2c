"""The loop over folds: fit, choose thresholds, analyse, and score."""

import gc
import shutil
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from lightning import seed_everything
from pydantic import Field

from eegdl.datamodules.repairing import learn_repair
from eegdl.errors import listing
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.summary import summarize
from eegdl.files import write_json
from eegdl.models import Model
from eegdl.networks.input_spec import InputSpec
from eegdl.progress import detail, note, progress
from eegdl.protocols import Fold
from eegdl.reports.embedding_map import MAP_FILE, map_plot, map_points, mapped_rows
from eegdl.reports.text import fold_line
from eegdl.reports.tracking import Tracker
from eegdl.runs.fitting import DEVELOPMENT_FOLDER, Fitting
from eegdl.runs.folder import FinishedFold, fold_folder, is_finished
from eegdl.runs.model_check import check_model, require_saved_state
from eegdl.runs.saved_model import SavedModel
from eegdl.runs.signal_profile import profile_of
from eegdl.runs.study import Settings, Study, build_model
from eegdl.settings.instantiate import checked
from eegdl.settings.start import starting_in_fold
from eegdl.training.checkpoints import drop_optimizer_state
from eegdl.training.distributed import SINGLE_PROCESS, Ranks
from eegdl.training.trainer import Training


class FoldResult(NamedTuple):
    """A fold's model and scores. ``points`` is the 2-D embedding map, for the first fold only."""

    saved: SavedModel
    finished: FinishedFold
    points: dict[str, Any] | None


def run_folds(
    settings: Settings,
    study: Study,
    make_model: Callable[[Fold], Model],
    is_fixed: bool,
    training: Training,
    tracker: Tracker,
    folder: Path | None = None,
    ranks: Ranks = SINGLE_PROCESS,
) -> Iterator[FoldResult]:
    """Fit and score each fold. With a ``folder``, save each one, and skip those already saved.

    Only rank zero yields results. With ``is_fixed``, embeddings are computed once for all folds.
    """
    places = {f.number: fold_folder(folder, f.number) for f in study.folds} if folder else {}
    finished = ranks.broadcast([number for number in places if is_finished(places[number])])
    if finished and ranks.is_rank_zero:
        note(f"Keeping fold {listing(finished)}, finished earlier in {folder}.")
    if not (pending := [fold for fold in study.folds if fold.number not in finished]):
        return
    study.data.prepare_data(training.device)
    evaluator = Evaluator(study.data, training.device, is_fixed, ranks)
    for fold in progress(pending, "Folds", "fold"):
        if (place := places.get(fold.number)) and not is_fixed:
            gc.collect()  # Lightning's reference cycles keep the previous fold's model alive.
        evaluator.use_repair(repair := learn_repair(study.data, fold))
        own = replace(study, data=evaluator.data)
        fitting = Fitting(make_model, own, training, evaluator)
        model, details = fitting.run(fold, tracker.logger(fold.number, place or Path()), place)
        if place:
            require_saved_state(model, partial(make_model, fold), study.data, fold)
        saved = saved_model(settings, own, fold, model, details) if ranks.is_rank_zero else None
        saved = saved and replace(saved, repair=repair)
        if place and saved:
            saved.save(place)
        result = FinishedFold(evaluator.score(model, fold), details)
        is_first = fold is study.folds[0]
        points = mapped(model, np.union1d(fold.enroll, fold.probe), evaluator) if is_first else None
        if place and ranks.is_rank_zero:
            if points:
                write_json(place / MAP_FILE, points)
            result.save(place)
            drop_optimizer_state(place / "last.ckpt")
            shutil.rmtree(place / DEVELOPMENT_FOLDER, ignore_errors=True)
            detail(fold_line(summarize([result.scores]), fold.number))
        if ranks.broadcast(tracker.shows_figures):
            _log_map(model, fold, evaluator, tracker)
        if saved:
            yield FoldResult(saved, result, points)
        del model, saved  # Free this model before the next fold builds its own.


def _log_map(model: Model, fold: Fold, evaluator: Evaluator, tracker: Tracker) -> None:
    if points := mapped(model, fold.shown("development"), evaluator):
        # A model that refits has been fitted on the development people.
        role = (
            "train"
            if fold.holds_out_visit or (model.refits and fold.inner_folds)
            else "development"
        )
        tracker.log_figures({f"fold{fold.number}/{role}/embeddings": map_plot(points, "person")})


def saved_model(
    settings: Settings, study: Study, fold: Fold, model: Model, details: dict[str, Any]
) -> SavedModel:
    """Bundle a fitted model with its metadata. Pops ``stricter_thresholds`` from ``details``."""
    adapted = {**settings, "data": settings["data"] | study.matched.settings}
    adapted["protocol"] = {**settings["protocol"], **study.sides}
    return SavedModel(
        model=model,
        input_spec=study.data.input_spec,
        subjects=study.data.enrolled(fold),
        settings=adapted,
        seen=study.seen(fold, model),
        threshold=details.get("threshold"),
        stricter_thresholds=details.pop("stricter_thresholds", ()),
        acquisition=study.source.acquisition,
        start_times=study.start_times,
        signal_profile=profile_of(study.data, fold),
    )


def new_model(settings: Settings, study: Study, fold: Fold) -> Model:
    """Build the unfitted model that ``settings`` describe for a fold."""
    spec = starting_in_fold(settings["model"], fold.number)
    return seeded_model(partial(build_model, spec), settings["seed"], study, fold)


def seeded_model(
    make_model: Callable[[InputSpec, int], Model], seed: int, study: Study, fold: Fold
) -> Model:
    """Call ``make_model`` with the input spec and the number of subjects to enroll.

    The global random generators are first seeded from ``seed`` and the fold's number, so a fold's
    result does not depend on which other folds run.
    """
    seed = checked(seed, Annotated[int, Field(ge=0, strict=True)], "seed")
    entropy = np.random.SeedSequence([seed, fold.number])
    seed_everything(int(entropy.generate_state(1)[0]), verbose=False)
    model = make_model(study.data.input_spec, len(study.data.enrolled(fold)))
    check_model(model, study, fold)
    return model


def mapped(model: Model, rows: np.ndarray, evaluator: Evaluator) -> dict[str, Any] | None:
    """Project some rows' learnt embeddings to 2-D, on rank zero. None for a classifier."""
    if not (len(rows) and model.enrolls_unseen_subjects) or model.has_fixed_embedding:
        return None
    table = evaluator.data.table
    embeddings = evaluator.embed(model.embed, rows := rows[mapped_rows(table.subject[rows])])
    return map_points(embeddings.cpu(), table[rows]) if evaluator.ranks.is_rank_zero else None
