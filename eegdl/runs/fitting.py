"""Fit one fold's model, choose its thresholds, and measure it with less enrollment."""

import time
from collections.abc import Callable
from contextlib import nullcontext
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from lightning.pytorch.loggers import Logger

from eegdl.evaluation.conditions import eer_by_enrollment, with_fewer_sessions
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.evaluation.thresholds import (
    best_margin,
    cross_validate_and_refit,
    select_thresholds,
    thresholds_for_unseen,
    thresholds_of,
)
from eegdl.models import Model
from eegdl.models.independence import N_SAMPLES, check_enrolled, has_own_code
from eegdl.networks.memo import reusing_features
from eegdl.protocols import CrossRun, CrossSession, Fold
from eegdl.runs.study import Study
from eegdl.runs.weights_audit import audit_weights
from eegdl.scoring.calibration import Calibration, calibration_of
from eegdl.training.fit import fit
from eegdl.training.provenance import trains_on_background
from eegdl.training.trainer import Training

# In a fold's folder, for the checkpoint of a network that trains without the held-out visit.
DEVELOPMENT_FOLDER = "development"


@dataclass(frozen=True)
class Fitting:
    """Train and enroll a fold's model, select its thresholds, and collect its diagnostics."""

    make_model: Callable[[Fold], Model]
    study: Study
    training: Training
    evaluator: Evaluator
    # A model without the held-out visit, by its enrollment. It is one with fewer sessions too.
    _fitted: dict[bytes, Model] = field(default_factory=dict)

    def run(
        self, fold: Fold, logger: Logger, folder: Path | None = None
    ) -> tuple[Model, dict[str, Any]]:
        """Return the enrolled model, and the details for the fold's entry in ``metrics.json``."""
        model, own, held_out = self.make_model(fold), fold, list[FoldScores]()
        if fold.holds_out_visit and self._is_fitted_twice(model, fold):
            held_out, calibration = self._score_held_out_visits(model, fold, folder)
            model, own = self.make_model(fold), fold.with_full_background()
            if calibration and (final := calibration_of(model)):
                final.load_state_dict(calibration.state_dict())
                final.is_fixed = True
        elif fold.holds_out_visit and self._trains_on_enrollment(model, fold):
            # Its network trains on the other inner folds' probes.
            own = replace(fold, inner_folds=fold.inner_folds[:1])
        details, inner_scores = self.fit_and_enroll(model, own, logger, folder)
        if has_own_code(model):
            rows = fold.enroll[np.linspace(0, len(fold.enroll) - 1, N_SAMPLES).astype(int)]
            check_enrolled(model, self.study.data.samples.read(rows))
        details |= self.choose_thresholds(model, fold, inner_scores or held_out)
        if own.holds_out_visit and not inner_scores and model.enrolls_unseen_subjects:
            if calibration := calibration_of(model):
                calibration.is_fixed = True
            self.evaluator.enroll(model, own := fold.with_full_background())
        own = fold.with_full_background() if inner_scores else own
        counts = {"n_enroll": len(own.enroll), "n_development": len(fold.development)}
        return model, counts | details | self.analyse(model, own, logger)

    def _trains_on_enrollment(self, model: Model, fold: Fold) -> bool:
        has_others = len(fold.background) and trains_on_background(model)
        return self.training.takes_steps(model) and not has_others

    def _is_fitted_twice(self, model: Model, fold: Fold) -> bool:
        """Whether the final model is another than the one that scores the held-out visit.

        A network that early stopping or the like watches trains once, and never on that visit.
        """
        if not self._trains_on_enrollment(model, fold):
            return not model.refits
        part = model.trainable_part
        return not (self.training.watched(part) or getattr(part, "hold_out", False))

    def _score_held_out_visits(
        self, unfitted: Model, fold: Fold, folder: Path | None
    ) -> tuple[list[FoldScores], Calibration | None]:
        """Score inner folds with models of their own. Also return the first one's calibration."""
        if unfitted.thresholds is not None:
            return [], None
        scores, calibration = list[FoldScores](), None
        for inner in fold.inner_folds[: 1 if self.training.takes_steps(unfitted) else None]:
            model = self.make_model(fold) if scores else unfitted
            own = replace(inner, development_folds=(inner,) * model.is_calibrated)
            self.fit_and_enroll(model, own, None, folder and folder / DEVELOPMENT_FOLDER)
            scores.append(self.evaluator.score(model, inner))
            self.evaluator.forget_embeddings()
            if len(scores) == 1:
                calibration, self._fitted[inner.enroll.tobytes()] = calibration_of(model), model
        return scores, calibration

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
            choose = thresholds_of if fold.holds_out_visit else thresholds_for_unseen
            return choose(inner_scores, self.study.protocol.target_fmr)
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
        if model.enrolls_unseen_subjects and (
            unseen or isinstance(protocol, CrossRun | CrossSession)
        ):
            lengths = protocol.lengths
            details["eer_by_enrollment"] = eer_by_enrollment(model, fold, lengths, evaluator)
        learns = model.is_trainable or not model.has_fixed_embedding
        for count, shorter in with_fewer_sessions(fold, table, protocol.session_counts).items():
            if table.fewest_windows(shorter.enroll) < model.min_windows:
                continue
            if earlier := self._fitted.pop(shorter.enroll.tobytes(), None):
                evaluator.forget_embeddings()
                scores = evaluator.score(earlier, shorter)
                evaluator.forget_embeddings()
            elif learns and not (model.enrolls_unseen_subjects and len(fold.background)):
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
