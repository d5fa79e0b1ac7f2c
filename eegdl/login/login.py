"""Install a run's model in a gallery, and open it as a ``Login`` or for the HTTP server."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import torch

from eegdl.errors import InputError
from eegdl.login.decision import Decision, Refused
from eegdl.login.enrollment import Enrollment, person_name
from eegdl.login.enrollment_check import EnrollmentReport
from eegdl.login.expectation import cautions_about, why_no_threshold
from eegdl.login.gallery.application import DEFAULT_NAME, Application, Transaction
from eegdl.login.gallery.database import Database
from eegdl.login.gallery.self_check import SelfCheck
from eegdl.login.packing import fingerprint_of, model_folder, pack, to_bytes
from eegdl.login.recognizer import usable_device
from eegdl.login.signals import SignalInfo
from eegdl.login.snapshot import SnapshotCache
from eegdl.login.stream import Stream
from eegdl.login.verifier import Verifier
from eegdl.progress import note
from eegdl.runs.saved_model import load_model


class Installation:
    """A run's model, loaded and packed. No gallery changes until ``apply``."""

    def __init__(self, run: Path | str, trust: Sequence[str]) -> None:
        self.folder = model_folder(run)
        saved = load_model(self.folder, trust)
        # A classifier brings its own people, in the order of its outputs.
        subjects = [] if saved.model.enrolls_unseen_subjects else saved.subjects
        self.people = [person_name(each) for each in subjects]
        self.no_threshold = why_no_threshold(saved)
        self.cautions = cautions_about(saved)
        self.target_fmr = saved.target_fmr
        self.fingerprint = fingerprint_of(self.folder)
        self.model = pack(saved)  # Last, since it clears a joint model's scorers.

    def apply(self, application: Application, threshold: float | None, replace: bool) -> bool:
        """Store the model, creating the application if necessary. Return whether the model is new.

        ``threshold`` and ``replace`` are as ``threshold`` and ``replace_model`` in ``Login``.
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
            if (is_new or replace) and threshold is None and self.no_threshold:
                raise InputError(f"The model in {self.folder} has no threshold {self.no_threshold}")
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
    """Set an application's threshold, or with ``None`` restore the model's, and log a change."""
    if threshold == transaction.threshold:
        return
    if threshold is not None and not math.isfinite(threshold):
        raise InputError(f"A threshold cannot be {threshold}.\nGive the lowest score to accept.")
    transaction.set_threshold(None if threshold is None else float(threshold))
    transaction.audit.record("threshold", score=transaction.threshold)


class ApplicationContext:
    """The objects that handle one application's requests."""

    def __init__(
        self, application: Application, trust: Sequence[str], device: torch.device
    ) -> None:
        self.application = application
        self.snapshots = SnapshotCache(application, trust, device)
        self.verifier = Verifier(application, self.snapshots)
        self.enrollment = Enrollment(application, self.snapshots)


class Login:
    """Enroll, verify and identify people in one application of a gallery.

    Threads can share a ``Login``, and processes can share a gallery.

    A ``signal`` is a file, an MNE ``Raw`` or ``Epochs``, an array ``(n_chans, n_times)``, or a list
    of these. For an array, or a file that does not store them, the methods take ``sfreq`` in Hz,
    the names of the ``channels``, and a ``unit`` of ``"uV"``, ``"mV"`` or ``"V"``. By default an
    array is in µV, and has ``Login.sfreq`` and ``Login.channels``.

    Parameters
    ----------
    run
        A run's or a fold's folder. Its model is copied into the application, so ``run`` can be
        omitted afterwards.
    gallery
        An SQLite file, a PostgreSQL URL or ``":memory:"``. Defaults to ``$EEGDL_GALLERY``, or else
        ``gallery.db``.
    application
        Name of the application in the gallery.
    threshold
        The lowest score to accept, in place of the model's threshold. It is saved in the gallery.
        To restore the model's threshold, pass ``run`` and ``replace_model`` without a threshold.
    replace_model
        Replace the application's model and threshold with those of ``run``. If the model differs,
        everybody must enroll again.
    trust
        Packages, besides eegdl, from which a saved model may import classes.
    device
        The torch device to run the model on.
    refuse_replays
        Whether to refuse a stretch of an enrollment or of an accepted probe when it is sent again.
        It is saved in the gallery, and ``None`` leaves it as it is. It starts as true.
    """

    def __init__(
        self,
        run: Path | str | None = None,
        gallery: Path | str | None = None,
        application: str = DEFAULT_NAME,
        *,
        threshold: float | None = None,
        replace_model: bool = False,
        trust: Sequence[str] = (),
        device: str | torch.device = "cpu",
        refuse_replays: bool | None = None,
    ) -> None:
        device = usable_device(device)
        installation = None if run is None else Installation(run, trust)
        self._database = Database(gallery, create=installation is not None)
        try:
            stored = Application(self._database, application)
            if installation and installation.apply(stored, threshold, replace_model):
                for caution in installation.cautions:
                    note(caution)
            elif threshold is not None:
                with stored.writing() as transaction:
                    set_threshold(transaction, threshold)
            if refuse_replays is not None:
                with stored.writing() as transaction:
                    transaction.set_refuse_replays(refuse_replays)
            self._context = ApplicationContext(stored, trust, device)
            self._context.snapshots.current()
        except BaseException:
            self.close()
            raise

    @property
    def people(self) -> list[str]:
        """Names of the people who are enrolled with the current model."""
        return [each.name for each in self._context.snapshots.current().enrolled]

    @property
    def channels(self) -> tuple[str, ...]:
        """Channels that a signal needs: the model's, then any further reference channels."""
        return self._context.snapshots.current().recognizer.preprocessor.channels

    @property
    def sfreq(self) -> float:
        """The model's sampling rate in Hz."""
        return self._context.snapshots.current().recognizer.saved.input_spec.sfreq

    @property
    def threshold(self) -> float | None:
        """The lowest score that ``verify`` accepts of one window, or ``None`` if it is personal."""
        with self._context.application.reading() as transaction:
            snapshot = self._context.snapshots.at(transaction)
            default = snapshot.recognizer.saved.threshold
            if transaction.threshold is not None or default is None:
                return transaction.threshold
            return default + snapshot.impostors.rise()

    @property
    def self_check(self) -> SelfCheck:
        """The false match rate among the enrolled people, and whether the login is stopped."""
        with self._context.application.reading() as transaction:
            return transaction.self_check_with_names()

    def enroll(
        self,
        name: str,
        signal: Any,
        *,
        sfreq: float | None = None,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
        replace: bool = False,
        add: bool = False,
        force: bool = False,
    ) -> int:
        """Make a person's template and store it, or raise ``Refused``.

        Parameters
        ----------
        name
            The person's name: 1 to 200 printable characters, with no space at either end.
        replace
            Overwrite the person's template if they are already enrolled.
        add
            Extend the template of an enrolled person with this signal, such as another day's.
        force
            Enroll the signal even if it matches somebody else, or add it even if it does not match.

        Returns
        -------
        The number of windows used. The template is on disk when the call returns. Warnings are
        printed, and ``enroll_with_report`` returns them instead.
        """
        options: dict[str, Any] = {"sfreq": sfreq, "channels": channels, "unit": unit}
        options |= {"replace": replace, "add": add, "force": force}
        report = self.enroll_with_report(name, signal, **options)
        if report.n_left_out:
            note(f"{report.n_left_out} flawed window(s) were left out.")
        for warning in (*report.warnings, *self.self_check.alarms):
            note(warning)
        return report.n_windows

    def enroll_with_report(
        self,
        name: str,
        signal: Any,
        *,
        sfreq: float | None = None,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
        replace: bool = False,
        add: bool = False,
        force: bool = False,
    ) -> EnrollmentReport:
        """Enroll a person as ``enroll`` does, and return what its checks found."""
        info = SignalInfo(sfreq, channels, unit)
        return self._context.enrollment.enroll(name, signal, info, replace, add, force)

    def verify(
        self,
        name: str,
        signal: Any,
        *,
        sfreq: float | None = None,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
    ) -> Decision:
        """Decide whether a signal comes from the person called ``name``, and log the decision.

        A bad signal or name gives a refusing decision, not an exception.
        """
        pending = self._context.verifier.verify(name, signal, SignalInfo(sfreq, channels, unit))
        return self._context.verifier.finalize("verify", pending)

    def identify(
        self,
        signal: Any,
        *,
        sfreq: float | None = None,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
    ) -> Decision:
        """Decide which enrolled person, if any, a signal comes from, and log the decision.

        If nobody matches, the decision is false and its ``person`` is ``None``.
        """
        pending = self._context.verifier.identify(signal, SignalInfo(sfreq, channels, unit))
        return self._context.verifier.finalize("identify", pending)

    def stream(
        self,
        name: str,
        *,
        memory: float = 10.0,
        sfreq: float | None = None,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
    ) -> Stream:
        """Start verifying a person continuously. Pass each new chunk to the result's ``add``.

        Each decision uses the last ``memory`` seconds, which must be at least one window.
        ``sfreq``, ``channels`` and ``unit`` describe chunks that are arrays.
        """
        return Stream(self._context.verifier, name, SignalInfo(sfreq, channels, unit), memory)

    def remove(self, name: str) -> None:
        """Erase all of a person's data from the application. An unknown name raises ``Refused``."""
        self._context.enrollment.remove(name)

    def close(self) -> None:
        """Close the connections to the gallery."""
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
