"""The loop over folds: fit, choose thresholds, analyse, and score."""

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from lightning import seed_everything
from lightning.pytorch.loggers import Logger
from pydantic import Field

from eegdl.datamodules.repairing import learn_repair
from eegdl.errors import listing
from eegdl.evaluation.conditions import eer_by_enrollment, with_fewer_sessions
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.evaluation.summary import summarize
from eegdl.evaluation.thresholds import (
    best_margin,
    cross_validate_and_refit,
    select_thresholds,
    thresholds_for_unseen,
)
from eegdl.files import write_json
from eegdl.models import Model
from eegdl.models.independence import N_SAMPLES, check_enrolled, has_own_code
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.memo import reusing_features
from eegdl.progress import note, progress
from eegdl.protocols import Fold
from eegdl.reports.embedding_map import MAP_FILE, map_plot, map_points, mapped_rows
from eegdl.reports.text import fold_line
from eegdl.reports.tracking import Tracker
from eegdl.runs.folder import FinishedFold, fold_folder, is_finished
from eegdl.runs.model_check import check_model, require_saved_state
from eegdl.runs.saved_model import SavedModel
from eegdl.runs.signal_profile import profile_of
from eegdl.runs.study import Settings, Study, build_model
from eegdl.runs.weights_audit import audit_weights
from eegdl.settings.instantiate import checked
from eegdl.settings.start import starting_in_fold
from eegdl.training.checkpoints import drop_optimizer_state
from eegdl.training.distributed import SINGLE_PROCESS, Ranks
from eegdl.training.fit import fit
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
            note(fold_line(summarize([result.scores]), fold.number))
        if ranks.broadcast(tracker.shows_figures):
            _log_map(model, fold, evaluator, tracker)
        if saved:
            yield FoldResult(saved, result, points)
        del model, saved  # Free this model before the next fold builds its own.


def _log_map(model: Model, fold: Fold, evaluator: Evaluator, tracker: Tracker) -> None:
    if points := mapped(model, fold.shown("development"), evaluator):
        # A model that refits has been fitted on the development people.
        role = "train" if model.refits and fold.inner_folds else "development"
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


@dataclass(frozen=True)
class Fitting:
    """Train and enroll a fold's model, select its thresholds, and collect its diagnostics."""

    make_model: Callable[[Fold], Model]
    study: Study
    training: Training
    evaluator: Evaluator

    def run(
        self, fold: Fold, logger: Logger, folder: Path | None = None
    ) -> tuple[Model, dict[str, Any]]:
        """Return the enrolled model, and the details for the fold's entry in ``metrics.json``."""
        model = self.make_model(fold)
        details, inner_scores = self.fit_and_enroll(model, fold, logger, folder)
        if has_own_code(model):
            rows = fold.enroll[np.linspace(0, len(fold.enroll) - 1, N_SAMPLES).astype(int)]
            check_enrolled(model, self.study.data.samples.read(rows))
        fold = fold.with_full_background() if inner_scores else fold
        details |= self.choose_thresholds(model, fold, inner_scores)
        details |= self.analyse(model, fold, logger)
        return model, details

    def fit_and_enroll(
        self, model: Model, fold: Fold, logger: Logger | None = None, folder: Path | None = None
    ) -> tuple[dict[str, Any], list[FoldScores]]:
        """Train and enroll. Return the details, and the inner folds' scores if there are any."""
        started, inner_scores = time.perf_counter(), []
        data, has_inner_folds = self.study.data.for_fold(fold), model.refits and fold.inner_folds
        is_fixed = has_inner_folds and not self.training.takes_steps(model)
        with reusing_features(model) if is_fixed else nullcontext():
            history = fit(model, data, self.training, logger, folder)
            if has_inner_folds:
                inner_scores = cross_validate_and_refit(model, fold, self.evaluator)
        if not has_inner_folds:
            self.evaluator.forget_embeddings()
            self.evaluator.enroll(model, fold)
        details = {
            "n_enroll": len(fold.enroll),
            "n_development": len(fold.development),
            "fit_seconds": round(history.earlier_seconds + time.perf_counter() - started, 3),
            "device": self.training.device_name,
            "n_devices": self.evaluator.ranks.world_size,
            "history": history.epochs,
            **({"model_selection": history.selection} if history.selection else {}),
        }
        return details, inner_scores

    def choose_thresholds(
        self, model: Model, fold: Fold, inner_scores: list[FoldScores]
    ) -> dict[str, Any]:
        """Set thresholds on development data, as ``evaluation/thresholds.py`` describes."""
        if model.selects_threshold:
            scores = [self._scores_of_new_model(each) for each in fold.development_folds]
            model.raise_threshold(best_margin(scores))
        if inner_scores:
            return thresholds_for_unseen(inner_scores, self.study.protocol.target_fmr)
        return select_thresholds(model, fold, self.study.protocol, self.evaluator)

    def analyse(self, model: Model, fold: Fold, logger: Logger) -> dict[str, Any]:
        """Collect the model's diagnostics, and measure the EER with less enrollment."""
        protocol, table, evaluator = self.study.protocol, self.study.data.table, self.evaluator
        unseen = protocol.tests_unseen_subjects
        found = audit_weights(model, self.study.data, fold, unseen, self.study.same_people)
        details = model.diagnostics() | found
        # Some models train during enrollment, where there is no logger. Log those epochs here.
        for epoch, values in enumerate(details.get("history", [])):
            logger.log_metrics(values | {"epoch": epoch}, epoch)
        if unseen:
            details["n_background_subjects"] = len(table[fold.background].subjects)
            lengths = protocol.lengths
            details["eer_by_enrollment"] = eer_by_enrollment(model, fold, lengths, evaluator)
        learns = model.is_trainable or not model.has_fixed_embedding
        for count, shorter in with_fewer_sessions(fold, table, protocol.session_counts).items():
            if table.fewest_windows(shorter.enroll) < model.min_windows:
                continue
            if learns and not (model.enrolls_unseen_subjects and len(fold.background)):
                # The model was fitted on the sessions to be left out, so fit a new one.
                scores = self._scores_of_new_model(shorter)
            else:
                evaluator.enroll(copy := deepcopy(model), shorter)
                scores = evaluator.score(copy, shorter)
            eer = float(Trials([scores]).curve().eer())
            details.setdefault("eer_by_sessions", {})[str(count)] = eer
        return details

    def _scores_of_new_model(self, fold: Fold) -> FoldScores:
        self.fit_and_enroll(model := self.make_model(fold), fold)
        scores = self.evaluator.score(model, fold)
        self.evaluator.forget_embeddings()
        return scores


def mapped(model: Model, rows: np.ndarray, evaluator: Evaluator) -> dict[str, Any] | None:
    """Project some rows' learnt embeddings to 2-D, on rank zero. None for a classifier."""
    if not (len(rows) and model.enrolls_unseen_subjects) or model.has_fixed_embedding:
        return None
    table = evaluator.data.table
    embeddings = evaluator.embed(model.embed, rows := rows[mapped_rows(table.subject[rows])])
    return map_points(embeddings.cpu(), table[rows]) if evaluator.ranks.is_rank_zero else None
