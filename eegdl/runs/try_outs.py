"""What is tried with a trained model before newcomers rely on it."""

from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np

from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.newcomers import threshold_at, windows_in
from eegdl.evaluation.scores import FoldScores
from eegdl.evaluation.summary import pooled_scores
from eegdl.metrics.functional import det_curve
from eegdl.models import Model
from eegdl.protocols import Fold, UnseenSubjects
from eegdl.runs.study import Study


def try_out(model: Model, study: Study, fold: Fold, evaluator: Evaluator) -> dict[str, Any]:
    """The threshold from development people, and the EER after shorter enrollments."""
    protocol, table = study.protocol, study.data.table
    if not isinstance(protocol, UnseenSubjects):
        return {}
    stand_in = deepcopy(model)

    def scored(changed: Fold) -> FoldScores:
        study.data.fold = changed
        evaluator.enroll(stand_in)
        return evaluator.score(stand_in, study.enrolled(changed))

    found: dict[str, Any] = {}
    for rehearsal in fold.rehearsals[:1]:
        # With the same rehearsal as the real enrollment, it is calibrated the same.
        scores, is_genuine = pooled_scores([scored(replace(rehearsal, rehearsals=(rehearsal,)))])
        found["threshold"] = threshold_at(scores[~is_genuine], protocol.target_fmr)
        # One pair of people's scores rise and fall together.
        n_people = len(study.enrolled(rehearsal))
        found["threshold_is_rough"] = n_people * (n_people - 1) * protocol.target_fmr < 1
    found["eer_by_enrollment"] = {}
    owners, windows = table.subject[fold.enroll], table.window[fold.enroll]
    own = [np.unique(windows[owners == each]) for each in np.unique(owners)]
    # Calibration holds a window back only where there is no rehearsal.
    least = model.least_windows - (model.is_calibrated and bool(fold.rehearsals))
    for seconds, count in windows_in(protocol.lengths, table).items():
        if least <= count <= min(map(len, own)):
            rows = fold.enroll[np.isin(windows, np.concatenate([each[:count] for each in own]))]
            curve = det_curve(*pooled_scores([scored(replace(fold, enroll=rows))]))
            found["eer_by_enrollment"][seconds] = float(curve.eer())
    study.data.fold = fold
    return found
