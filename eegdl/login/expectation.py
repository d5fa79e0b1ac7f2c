"""What to expect of a run's model in a login: its error rates, and the reasons to doubt them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from eegdl.errors import InputError, listing
from eegdl.features import Feature
from eegdl.models import Model
from eegdl.protocols.protocol import FITTED_ROLES
from eegdl.reports.scores_file import TABLE_FILE, read_scores
from eegdl.runs.saved_model import SavedModel, load_model
from eegdl.scoring import Estimator, OneClass
from eegdl.scoring.normalization import Normalized

# Reading a larger table would take minutes.
_MAX_BYTES = 2**26
# With fewer subjects, a single pair is more than 1 % of all impostor pairs.
_MIN_THRESHOLD_SUBJECTS = 11
# A threshold from a handful of real people lets in many times the target of strangers.
_MIN_PEOPLE = 10
_WHAT_IS_NEEDED = (
    "Train model=brainprint with protocol=unseen_subjects on about 30 people, recorded with this "
    "kind of device. They need not be your users: for a Muse, use benchmark=muse. Or give a "
    "threshold of your own, with --threshold or threshold=."
)


def expected_rates(folder: Path, threshold: float | None, trust: Sequence[str]) -> str:
    """Describe a fold's FMR and FNMR at a threshold, which is ``None`` if it is personal."""
    unknown = "The FMR and FNMR to expect are unknown: see the run's report."
    if _why_strangers_pass(load_model(folder, trust).model):
        return "The FMR to expect is unknown: the run's figures do not hold for strangers."
    table = folder.absolute().parent / TABLE_FILE
    if threshold is None or not table.is_file() or table.stat().st_size > _MAX_BYTES:
        return unknown
    try:
        rows = read_scores([table])
    except InputError:
        return unknown
    in_fold = np.char.add("fold", rows.fold.astype(str)) == folder.name
    is_accepted = rows.score[in_fold] >= threshold
    is_genuine = (rows.subject == rows.claim)[in_fold]
    if is_genuine.all() or not is_genuine.any():
        return unknown
    fmr, fnmr = is_accepted[~is_genuine].mean(), 1 - is_accepted[is_genuine].mean()
    n_people = len(set(rows.subject[in_fold]))
    expected = (
        f"Expect an FMR of {100 * fmr:.2f} % and an FNMR of {100 * fnmr:.1f} % from one window, as "
        f"for the run's {n_people} tested people. Another day will be worse."
    )
    if n_people < _MIN_PEOPLE:
        expected += " So few people say little about a stranger's chance."
    return expected


def _is_simulated(saved: SavedModel) -> bool:
    return saved.settings["data"]["_target_"].endswith(".Simulated")


def _why_strangers_pass(model: Model) -> str:
    """Why the run's threshold would accept strangers in a login. Empty if no cause is known."""
    parts = [*model.modules()]
    if not model.enrolls_unseen_subjects or any(
        isinstance(each, Estimator) and each.pools_people for each in parts
    ):
        return "a classifier takes a stranger for somebody it knows"
    if any(isinstance(each, OneClass) and each.common for each in parts):
        return "a common one-class model accepts any user under any name"
    if any(isinstance(each, Normalized) for each in parts) and not model.enrolls_independently:
        return "it normalises scores among whoever is enrolled"
    return ""


def why_no_threshold(saved: SavedModel) -> str:
    """Why the model has no threshold for a login, as the end of a message. Empty if it has one."""
    if reason := _why_strangers_pass(saved.model):
        return f"that keeps strangers out, since {reason}.\n{_WHAT_IS_NEEDED}"
    people = {name for role in FITTED_ROLES for name in saved.seen[role].subjects}
    if not _is_simulated(saved) and saved.threshold is not None and len(people) < _MIN_PEOPLE:
        return (
            f"that keeps strangers out, since its run had only {len(people)} people.\n"
            f"{_WHAT_IS_NEEDED}"
        )
    if saved.threshold is None and saved.model.thresholds is None:
        return (
            "for a login, since its run had no development data.\nTrain with "
            "protocol=unseen_subjects or protocol.development=0.1, or give a threshold of your own."
        )
    return ""


def cautions_about(saved: SavedModel) -> list[str]:
    """The warnings to show when a model is installed."""
    settings, model = saved.settings, saved.model
    n_people = len(saved.seen["development"].subjects)
    runs = saved.seen["enroll"].groups[0].runs
    has_waveforms = any(isinstance(each, Feature) and each.is_signal for each in model.modules())
    has_cohort = any(isinstance(each, Normalized) and len(each.rivals) for each in model.modules())
    weakness = _why_strangers_pass(model)
    is_simulated = _is_simulated(saved)
    cautions = {
        "This model compares waveforms, so its templates hold EEG.": (
            has_waveforms and (model.stores_signal or not model.enrolls_independently)
        ),
        "To normalise scores, the gallery keeps EEG of the run's background subjects.": (
            has_waveforms and has_cohort and model.enrolls_independently
        ),
        f"Strangers may pass at any threshold, since {weakness}.": bool(weakness),
        f"The threshold was set on only {n_people} people, too few to estimate how high impostors "
        "can score. Expect some false accepts.": (
            saved.threshold is not None and n_people < _MIN_THRESHOLD_SUBJECTS
        ),
        "The model was trained on simulated EEG, so it is not valid for real people.": is_simulated,
        f"Each login needs recordings like the runs {listing(runs, 20)}.": len(runs) > 1,
        "The threshold was fixed on the run's own people, and may reject new users or accept "
        "strangers. It holds better after protocol=unseen_subjects.": (
            model.enrolls_unseen_subjects
            and saved.threshold is not None
            and not settings["protocol"]["_target_"].endswith(".UnseenSubjects")
        ),
    }
    return [caution for caution, applies in cautions.items() if applies]
