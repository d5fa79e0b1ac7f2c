"""What is tried with a trained model before anybody logs in with it."""

from copy import deepcopy
from dataclasses import replace
from typing import Any

from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.newcomers import centred, stricter_thresholds, threshold_at, windows_in
from eegdl.evaluation.scores import FoldScores
from eegdl.evaluation.summary import pooled_scores
from eegdl.metrics.functional import det_curve
from eegdl.models import Model
from eegdl.protocols import Fold
from eegdl.runs.study import Study


def try_out(model: Model, study: Study, fold: Fold, evaluator: Evaluator) -> dict[str, Any]:
    """The threshold from development data and, for newcomers, the EER after shorter enrollments."""
    found: dict[str, Any] = {}
    if study.protocol.tests_newcomers:
        found = _with_newcomers(deepcopy(model), study, fold, evaluator)
    elif len(fold.development) and not fold.pairwise and model.thresholds is None:
        study.data.fold = replace(fold, probe=fold.development)
        found = _thresholds(evaluator.score(model, study.enrolled(fold)), study.protocol.target_fmr)
    study.data.fold = fold
    return found


def _with_newcomers(model: Model, study: Study, fold: Fold, evaluator: Evaluator) -> dict[str, Any]:
    protocol, table = study.protocol, study.data.table

    def scored(changed: Fold) -> FoldScores:
        study.data.fold = changed
        evaluator.enroll(model)
        return evaluator.score(model, study.enrolled(changed))

    found: dict[str, Any] = {}
    for rehearsal in fold.rehearsals[:1]:
        # With the same rehearsal as the real enrollment, it is calibrated the same.
        trial = scored(replace(rehearsal, rehearsals=(rehearsal,)))
        found = _thresholds(trial, protocol.target_fmr, centre=True)
        # One pair of people's scores rise and fall together.
        n_people = len(study.enrolled(rehearsal))
        found["threshold_is_rough"] = n_people * (n_people - 1) * protocol.target_fmr < 1
    found["eer_by_enrollment"] = {}
    places, most = table.place_in_person(fold.enroll), table.fewest_windows(fold.enroll)
    # Calibration holds a window back only where there is no rehearsal.
    least = model.least_windows - (model.is_calibrated and bool(fold.rehearsals))
    for seconds, count in windows_in(protocol.lengths, table).items():
        if least <= count <= most:
            shorter = replace(fold, enroll=fold.enroll[places < count])
            curve = det_curve(*pooled_scores([scored(shorter)]))
            found["eer_by_enrollment"][seconds] = float(curve.eer())
    return found


def _thresholds(trial: FoldScores, fmr: float, centre: bool = False) -> dict[str, Any]:
    """``centre`` relies on the genuine scores, which are too high if cut from the enrollment."""
    scores, is_genuine = pooled_scores([trial])
    impostors = scores[~is_genuine]
    rising = [threshold_at(impostors, fmr), *stricter_thresholds(impostors, fmr)]
    if centre:
        rising = centred(rising, scores[is_genuine])
    return {"threshold": rising[0], "stricter_thresholds": rising[1:]}
