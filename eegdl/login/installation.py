"""Install a run's saved model in an application of a gallery."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import torch

from eegdl.errors import InputError, listing
from eegdl.features import Feature
from eegdl.login.decision import Refused
from eegdl.login.enrollment import person_name
from eegdl.login.gallery.application import Application, StoredModel, Transaction
from eegdl.login.packing import fingerprint_of, model_folder, pack, to_bytes
from eegdl.models import Model
from eegdl.protocols.protocol import FITTED_ROLES
from eegdl.runs.saved_model import SavedModel, load_model
from eegdl.scoring import Estimator, OneClass
from eegdl.scoring.normalization import Normalized

# With fewer subjects, a single pair is more than 1 % of all impostor pairs.
_MIN_THRESHOLD_SUBJECTS = 11
# A threshold from a handful of real people lets in many times the target of strangers.
_MIN_PEOPLE = 10
_WHAT_IS_NEEDED = (
    "Train model=brainprint with protocol=unseen_subjects on about 30 people, recorded with this "
    "kind of device. They need not be your users: for a Muse, use benchmark=muse. Or give a "
    "threshold of your own, with --threshold or threshold=."
)


@dataclass(frozen=True)
class Installation:
    """A saved model that is loaded, packed and ready to be installed.

    Attributes
    ----------
    folder
        The folder of the saved model.
    fingerprint
        Hash that identifies the model.
    model
        The model in the form that a gallery stores.
    no_threshold
        Why the model has no threshold that suits a login, as the end of an error message. Empty if
        it has one.
    people
        A classifier's subjects, in the order of its outputs. Empty for other models.
    cautions
        Warnings to show when the model is installed.
    target_fmr
        The false match rate that the model's threshold was set for.
    """

    folder: Path
    fingerprint: str
    model: StoredModel
    no_threshold: str
    people: list[str]
    cautions: list[str]
    target_fmr: float

    @classmethod
    def of(cls, run: Path | str, trust: Sequence[str]) -> "Installation":
        """Load and pack a run's model.

        Parameters
        ----------
        run
            A run's folder, for its first fold, or a fold's folder.
        trust
            Packages, besides eegdl, from which a saved model may import classes.

        Returns
        -------
        The installation. No gallery is changed yet.
        """
        folder = model_folder(run)
        saved = load_model(folder, trust)
        people = [] if saved.model.enrolls_unseen_subjects else [*map(person_name, saved.subjects)]
        reason, cautions = _why_no_threshold(saved), _cautions(saved)
        target = saved.target_fmr
        return cls(folder, fingerprint_of(folder), pack(saved), reason, people, cautions, target)

    def require_threshold(self, threshold: float | None) -> None:
        """Raise ``InputError`` if ``threshold`` is ``None`` and the model has no usable one."""
        if threshold is None and self.no_threshold:
            raise InputError(f"The model in {self.folder} has no threshold {self.no_threshold}")

    def apply(self, application: Application, threshold: float | None, replace: bool) -> bool:
        """Store the model in an application, and create the application if necessary.

        Parameters
        ----------
        application
            The application to install into.
        threshold
            Overrides the model's threshold. ``None`` keeps the application's current one, unless
            ``replace`` is set.
        replace
            Allow replacing a different model, and reset the threshold.

        Returns
        -------
        Whether the model is new to the application.
        """
        with application.writing(create=True) as transaction:
            is_new = transaction.model != self.fingerprint
            if is_new and transaction.model and not replace:
                raise Refused(
                    "other_model",
                    f"The application {application.name} has another model than the one in "
                    f"{self.folder}.\nChoose another application, or add --replace "
                    "(replace_model=True in Python) and enroll everybody again.",
                )
            if is_new or replace:
                self.require_threshold(threshold)
            if is_new:
                self._install(transaction)
            if replace or threshold is not None:
                set_threshold(transaction, threshold)
        return is_new

    def _install(self, transaction: Transaction) -> None:
        transaction.people.drop_recordings()
        transaction.set_model(self.fingerprint, self.model)
        for column, name in enumerate(self.people):
            template = to_bytes({"column": torch.tensor(column)})
            person = transaction.people.add(name)
            transaction.people.set_template(person, self.fingerprint, template)
        transaction.check_again(self.target_fmr)
        transaction.audit.record("model")


def set_threshold(transaction: Transaction, threshold: float | None) -> None:
    """Set an application's threshold, and log the change.

    Parameters
    ----------
    transaction
        A write transaction of the application.
    threshold
        The lowest score to accept. ``None`` restores the model's threshold.
    """
    if threshold == transaction.threshold:
        return
    if threshold is not None and not math.isfinite(threshold):
        raise InputError(f"A threshold cannot be {threshold}.\nGive the lowest score to accept.")
    transaction.set_threshold(None if threshold is None else float(threshold))
    transaction.audit.record("threshold", score=transaction.threshold)


def _is_simulated(saved: SavedModel) -> bool:
    return saved.settings["data"]["_target_"].endswith(".Simulated")


def why_strangers_pass(model: Model) -> str:
    """Why a threshold from a model's run does not hold in a login. Empty if it may."""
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


def _why_no_threshold(saved: SavedModel) -> str:
    if reason := why_strangers_pass(saved.model):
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


def _cautions(saved: SavedModel) -> list[str]:
    settings, model = saved.settings, saved.model
    n_people = len(saved.seen["development"].subjects)
    runs = saved.seen["enroll"].groups[0].runs
    has_waveforms = any(isinstance(each, Feature) and each.is_signal for each in model.modules())
    has_cohort = any(isinstance(each, Normalized) and len(each.rivals) for each in model.modules())
    weakness = why_strangers_pass(model)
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
