"""What the routes share: each application's model, and the thread that enrolls."""

import threading
import traceback
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from eegdl.errors import InputError
from eegdl.gallery.application import Application, all_applications
from eegdl.gallery.audit import Limit
from eegdl.gallery.database import Database
from eegdl.gallery.jobs import Job
from eegdl.login.enrollment import Enrollment
from eegdl.login.judge import Judge
from eegdl.login.recognizer import usable_device
from eegdl.login.roster import Rosters
from eegdl.progress import note

# More would only wrest the interpreter from each other. More servers can share a gallery.
_REQUESTS_AT_ONCE = 2


class Desk(NamedTuple):
    """All that a request for one application may reach."""

    application: Application
    rosters: Rosters
    judge: Judge
    enrollment: Enrollment


class Service:
    """``most_bytes`` bounds a request's body."""

    def __init__(
        self,
        database: Database,
        limit: Limit,
        most_bytes: int,
        trust: Sequence[str] = (),
        device: str = "cpu",
    ) -> None:
        self.database, self.limit, self.most_bytes = database, limit, most_bytes
        self._trust, self._device = trust, usable_device(device)
        self._desks: dict[str, Desk] = {}
        self._lock = threading.Lock()
        self.turn = threading.Semaphore(_REQUESTS_AT_ONCE)
        # One at a time, so that training leaves cores to those who log in.
        self._worker = ThreadPoolExecutor(1, "enrollment")

    def desk(self, name: str) -> Desk:
        with self._lock:
            if name not in self._desks:
                application = Application(self.database, name)
                parts = application, Rosters(self._trust, self._device)
                self._desks[name] = Desk(*parts, Judge(*parts), Enrollment(*parts))
            return self._desks[name]

    def start(self) -> None:
        """Load the models, and take up the jobs that an earlier server has left."""
        for application in all_applications(self.database):
            desk = self.desk(application.name)
            try:
                with application.reading() as ledger:
                    desk.rosters.at(ledger)
                    self.submit(desk, ledger.jobs.unfinished())
            except InputError as error:
                note(f"The application {application.name} will not answer. {error}")

    def submit(self, desk: Desk, jobs: Sequence[Job]) -> None:
        for job in jobs:
            self._worker.submit(_carry_out, desk, job)

    def stop(self) -> None:
        """Finish the running job. The others stay queued in the gallery."""
        self._worker.shutdown(cancel_futures=True)


def _carry_out(desk: Desk, job: Job) -> None:
    try:
        desk.enrollment.run(job)
    except Exception as error:
        is_expected = isinstance(error, InputError)
        if not is_expected:
            traceback.print_exc()
        message = str(error) if is_expected else "An error in eegdl. The server has printed it."
        with desk.application.writing() as ledger:
            ledger.jobs.mark(job.id, "failed", message)
