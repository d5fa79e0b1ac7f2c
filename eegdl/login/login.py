"""The login's Python API."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import torch

from eegdl.login.context import ApplicationContext
from eegdl.login.decision import Decision
from eegdl.login.enrollment_check import EnrollmentReport
from eegdl.login.gallery.application import DEFAULT_NAME, Application
from eegdl.login.gallery.database import Database
from eegdl.login.gallery.self_check import SelfCheck
from eegdl.login.installation import Installation, set_threshold
from eegdl.login.recognizer import usable_device
from eegdl.login.signals import SignalInfo
from eegdl.login.stream import Stream
from eegdl.progress import note


class Login:
    """Enroll, verify and identify people in one application of a gallery.

    Threads can share a ``Login``, and processes can share a gallery.

    A ``signal`` is a file, an MNE ``Raw`` or ``Epochs``, an array ``(n_chans, n_times)``, or a list
    of these. An array is assumed to be in µV, with the model's sampling rate and channels, unless
    ``unit``, ``sfreq`` or ``channels`` is given.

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
        It is saved in the gallery, and ``None`` leaves it as it is. At first it is on.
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
        installation = None if run is None else Installation.of(run, trust)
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
        """What the enrolled people show about the false match rate, and what follows from it."""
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
        signal
            A file, an MNE ``Raw`` or ``Epochs``, an array ``(n_chans, n_times)``, or a list of
            these.
        sfreq
            Sampling rate in Hz, for an array or a file that does not store it.
        channels
            Channel names, for an array or a file that does not store them.
        unit
            ``"uV"``, ``"mV"`` or ``"V"``, for an array or a file that does not store it.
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
        for warning in report.warnings:
            note(warning)
        for alarm in self.self_check.alarms:
            note(alarm)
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
        """Do as ``enroll`` does, with the same parameters, and return what its checks found."""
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
        """Decide whether a signal comes from the claimed person.

        Parameters
        ----------
        name
            The claimed person.
        signal
            A file, an MNE ``Raw`` or ``Epochs``, an array ``(n_chans, n_times)``, or a list of
            these.
        sfreq
            Sampling rate in Hz, for an array or a file that does not store it.
        channels
            Channel names, for an array or a file that does not store them.
        unit
            ``"uV"``, ``"mV"`` or ``"V"``, for an array or a file that does not store it.

        Returns
        -------
        The logged decision. A bad signal or name gives a refusing decision, not an exception.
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
        """Decide which enrolled person, if any, a signal comes from.

        Parameters
        ----------
        signal
            A file, an MNE ``Raw`` or ``Epochs``, an array ``(n_chans, n_times)``, or a list of
            these.
        sfreq
            Sampling rate in Hz, for an array or a file that does not store it.
        channels
            Channel names, for an array or a file that does not store them.
        unit
            ``"uV"``, ``"mV"`` or ``"V"``, for an array or a file that does not store it.

        Returns
        -------
        The logged decision. If nobody matches, it is false and its ``person`` is ``None``.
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
        """Start verifying a person continuously.

        Parameters
        ----------
        name
            The claimed person.
        memory
            Seconds of recent signal that each decision uses. At least one window.
        sfreq
            Sampling rate in Hz of array chunks. Defaults to the model's.
        channels
            Row names of array chunks. Defaults to ``Login.channels``.
        unit
            Unit of array chunks: ``"uV"`` (the default), ``"mV"`` or ``"V"``.

        Returns
        -------
        A stream. Pass each new chunk of signal to its ``add``.
        """
        return Stream(self._context.verifier, name, SignalInfo(sfreq, channels, unit), memory)

    def remove(self, name: str) -> None:
        """Erase all of a person's data from the application.

        Parameters
        ----------
        name
            The person to erase. An unknown name raises ``Refused``.
        """
        self._context.enrollment.remove(name)

    def close(self) -> None:
        """Close the connections to the gallery."""
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
