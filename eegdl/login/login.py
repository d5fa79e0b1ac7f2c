"""The login as Python programs use it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import torch

from eegdl.gallery.application import DEFAULT_NAME, Application
from eegdl.gallery.database import Database
from eegdl.login.decision import Decision
from eegdl.login.enrollment import Enrollment
from eegdl.login.installation import Installation, set_threshold
from eegdl.login.judge import Judge
from eegdl.login.recognizer import usable_device
from eegdl.login.roster import Roster, Rosters
from eegdl.login.signals import Description
from eegdl.login.stream import Stream
from eegdl.progress import note


class Login:
    """One application of a gallery. Threads may share it, and processes its gallery.

    ``run`` gives a new application its model; after that it can be left out. ``gallery`` is a
    file, a PostgreSQL URL or ``":memory:"``; by default ``$EEGDL_GALLERY``, or ``gallery.db``.
    ``threshold`` replaces the model's, and is stored until ``replace_model`` is set without one.

    A ``signal`` is a file, an MNE ``Raw`` or ``Epochs``, an array ``(n_chans, n_times)``, or a
    list of these. An array is in µV, with the model's rate and channels, unless ``sfreq``,
    ``channels`` or ``unit`` say otherwise.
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
    ) -> None:
        self._rosters = Rosters(trust, usable_device(device))
        installation = None if run is None else Installation.of(run, trust)
        self._database = Database(gallery, create=installation is not None)
        try:
            self._application = Application(self._database, application)
            if installation and installation.apply(self._application, threshold, replace_model):
                for caution in installation.cautions:
                    note(caution)
            elif threshold is not None:
                with self._application.writing() as ledger:
                    set_threshold(ledger, threshold)
            self._roster()
        except BaseException:
            self.close()
            raise
        self._judge = Judge(self._application, self._rosters)
        self._enrollment = Enrollment(self._application, self._rosters)

    @property
    def people(self) -> list[str]:
        """Those who can be verified."""
        return [each.name for each in self._roster().enrolled]

    @property
    def channels(self) -> tuple[str, ...]:
        """Those that a signal needs: the model's, and then any others of its reference."""
        return self._roster().recognizer.intake.channels

    @property
    def sfreq(self) -> float:
        return self._roster().recognizer.saved.layout.sfreq

    @property
    def threshold(self) -> float | None:
        """The lowest score that ``verify`` accepts, or ``None`` if each person has their own."""
        with self._application.reading() as ledger:
            own = self._rosters.at(ledger).recognizer.saved.threshold
            return own if ledger.threshold is None else ledger.threshold

    def enroll(
        self,
        name: str,
        signal: Any,
        *,
        sfreq: float | None = None,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
        replace: bool = False,
    ) -> int:
        """Returns how many windows it used, once the template is on disk, or raises ``Refused``."""
        found = self._enrollment.enroll(name, signal, Description(sfreq, channels, unit), replace)
        if found.n_left_out:
            note(f"{found.n_left_out} flawed window(s) were left out.")
        return found.n_windows

    def verify(
        self,
        name: str,
        signal: Any,
        *,
        sfreq: float | None = None,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
    ) -> Decision:
        """Whether it is this person. A bad signal or name gives a refusal, not an exception."""
        verdict = self._judge.verify(name, signal, Description(sfreq, channels, unit))
        return self._judge.logged("verify", verdict)

    def identify(
        self,
        signal: Any,
        *,
        sfreq: float | None = None,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
    ) -> Decision:
        """Who it is. For nobody, the decision is false and its ``person`` is ``None``."""
        verdict = self._judge.identify(signal, Description(sfreq, channels, unit))
        return self._judge.logged("identify", verdict)

    def stream(
        self,
        name: str,
        *,
        memory: float = 10.0,
        sfreq: float | None = None,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
    ) -> Stream:
        """Keep verifying this person on the evidence of the last ``memory`` seconds."""
        intake = self._roster().recognizer.intake
        return Stream(self._judge, intake, name, Description(sfreq, channels, unit), memory)

    def remove(self, name: str) -> None:
        """Erase all that the application has of this person."""
        self._enrollment.remove(name)

    def close(self) -> None:
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _roster(self) -> Roster:
        with self._application.reading() as ledger:
            return self._rosters.at(ledger)
