"""Fit one fold's model, choose its thresholds, and measure it with less enrollment."""

import time
from collections import Counter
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
    stricter_of,
    thresholds_for_unseen,
    thresholds_of,
)
from eegdl.models import Model
from eegdl.models.independence import N_SAMPLES, check_enrolled, has_own_code
from eegdl.networks.memo import reusing_features
from eegdl.protocols import CrossRun, CrossSession, Fold
from eegdl.protocols.protocol import hold_out_ends
from eegdl.runs.study import Study
from eegdl.runs.weights_audit import audit_weights
from eegdl.scoring.calibration import calibration_of
from eegdl.training.fit import fit
from eegdl.training.provenance import trains_on_background
from eegdl.training.trainer import Training

# In a fold's folder, for the checkpoint of a network that trains without the held-out visit.
DEVELOPMENT_FOLDER = "development"
_HELD_OUT_SHARE = 0.2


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
        model = self.make_model(fold)
        if fold.holds_out_visit:
            details, final = self._fit_around_visit(model, fold, logger, folder)
        else:
            details, inner_scores = self.fit_and_enroll(model, fold, logger, folder)
            final = fold.with_full_background() if inner_scores else fold
            details |= self.choose_thresholds(model, final, inner_scores)
        if has_own_code(model):
            rows = fold.enroll[np.linspace(0, len(fold.enroll) - 1, N_SAMPLES).astype(int)]
            check_enrolled(model, self.study.data.samples.read(rows))
        counts = {"n_enroll": len(final.enroll), "n_development": len(fold.development)}
        return model, counts | details | self.analyse(model, final, logger)

    def _fit_around_visit(
        self, model: Model, fold: Fold, logger: Logger, folder: Path | None
    ) -> tuple[dict[str, Any], Fold]:
        """Fit and set thresholds in a fold that holds out a visit. Also return what is enrolled."""
        table, final, part = (
            self.study.data.table,
            fold.with_full_background(),
            model.trainable_part,
        )
        first, *others = fold.inner_folds
        others = [each for each in others if table.fewest_windows(each.enroll) >= model.min_windows]
        takes_steps, calibration = self.training.takes_steps(model), calibration_of(model)
        has_others = len(fold.background) and trains_on_background(model)
        # A network has trained on the probes of all inner folds but the first.
        fold = replace(
            fold, inner_folds=(first, *([] if takes_steps and not has_others else others))
        )
        is_watched = takes_steps and (
            self.training.watched(part) or getattr(part, "hold_out", False)
        )
        if is_watched or (model.refits and (has_others or not takes_steps)):
            # One training, which does not see the visit. The back end is then fitted on all.
            details, scores = self.fit_and_enroll(model, fold, logger, folder)
            if not scores:
                scores = [self.evaluator.score(model, first)]
                if calibration:
                    calibration.is_fixed = True
                final = final if model.enrolls_unseen_subjects else fold.without_inner_folds()
                self.evaluator.enroll(model, final)
        else:
            if calibration:
                calibration.is_fixed = True
            details, _ = self.fit_and_enroll(model, final, logger, folder)
            scores = self._score_inner_folds(model, fold, folder)
        details |= self.choose_thresholds(model, fold, scores)
        if "threshold" in details:
            own = self.evaluator.score(model, replace(final, probe=fold.development))
            details |= stricter_of(details, thresholds_of([own], self.study.protocol.target_fmr))
        return details, final

    def _score_inner_folds(self, final: Model, fold: Fold, folder: Path | None) -> list[FoldScores]:
        """Score each with a model of its own. ``final`` gets the first one's calibration."""
        scores = list[FoldScores]()
        for inner in fold.inner_folds if final.thresholds is None else ():
            model = self.make_model(fold)
            own = replace(inner, development=inner.probe, development_folds=(inner,))
            self.fit_and_enroll(model, own, None, folder and folder / DEVELOPMENT_FOLDER)
            if not scores:
                self._fitted[inner.enroll.tobytes()] = model
                if (source := calibration_of(model)) and (target := calibration_of(final)):
                    target.load_state_dict(source.state_dict())
            scores.append(self.evaluator.score(model, inner))
            self.evaluator.forget_embeddings()
            if self.training.takes_steps(model):
                break
        return scores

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
        sessions = Counter(name for name, _ in {g[:2] for g, _ in table[fold.enroll].by_group()})
        details["n_enroll_sessions"] = max(sessions.values())
        learns = model.is_trainable or not model.has_fixed_embedding
        for count, shorter in with_fewer_sessions(fold, table, protocol.session_counts).items():
            if table.fewest_windows(shorter.enroll) < model.min_windows:
                continue
            # A scorer may have chosen on the held-out visit, so only a network is reused.
            earlier = self._fitted.pop(shorter.enroll.tobytes(), None)
            if earlier and self.training.takes_steps(earlier) and not earlier.is_calibrated:
                evaluator.forget_embeddings()
                scores = evaluator.score(earlier, shorter)
                evaluator.forget_embeddings()
            elif learns and not (model.enrolls_unseen_subjects and len(fold.background)):
                # The model was fitted on the sessions to be left out, so fit a new one.
                scores = self._scores_of_new_model(self._with_development(model, shorter))
            else:
                evaluator.enroll(copy := deepcopy(model), shorter)
                scores = evaluator.score(copy, shorter)
            eer = float(Trials([scores]).curve().eer())
            details.setdefault("eer_by_sessions", {})[str(count)] = eer
        return details

    def _with_development(self, model: Model, fold: Fold) -> Fold:
        """Hold out the recordings' ends, if training watches development data and has none."""
        if fold.development_folds or not self.training.watched(model.trainable_part):
            return fold
        enroll, held_out = hold_out_ends(self.study.data.table, fold.enroll, _HELD_OUT_SHARE, 0)
        inner = Fold(fold.number, enroll, held_out)
        return replace(fold, enroll=enroll, development=held_out, development_folds=(inner,))

    def _scores_of_new_model(self, fold: Fold) -> FoldScores:
        self.fit_and_enroll(model := self.make_model(fold), fold)
        scores = self.evaluator.score(model, fold)
        self.evaluator.forget_embeddings()
        return scores
