"""The state that the routes share: each application's model, and the enrollment thread."""

import threading
import traceback
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from eegdl.errors import InputError
from eegdl.login.context import ApplicationContext
from eegdl.login.gallery.application import Application, all_applications
from eegdl.login.gallery.audit import Limit
from eegdl.login.gallery.database import Database
from eegdl.login.gallery.jobs import Job
from eegdl.login.recognizer import usable_device
from eegdl.login.server.wrong_tokens import WrongTokens
from eegdl.progress import note

# More would only contend for the GIL. To scale up, run several servers on one gallery.
_MAX_CONCURRENT_REQUESTS = 2


class Service:
    """Serve all applications of one gallery.

    Parameters
    ----------
    database
        The gallery.
    limit
        The limit on failed attempts.
    max_bytes
        The largest request body to accept, in bytes.
    trust
        Packages, besides eegdl, from which a saved model may import classes.
    device
        The torch device to run the model on.
    max_wrong_tokens
        How many wrong tokens one address may send within the time of ``limit``.
    """

    def __init__(
        self,
        database: Database,
        limit: Limit,
        max_bytes: int,
        trust: Sequence[str] = (),
        device: str = "cpu",
        max_wrong_tokens: int = 20,
    ) -> None:
        self.database, self.limit, self.max_bytes = database, limit, max_bytes
        self._trust, self._device = trust, usable_device(device)
        self.wrong_tokens = WrongTokens(Limit(max_wrong_tokens, limit.seconds))
        self._contexts: dict[str, ApplicationContext] = {}
        self._lock = threading.Lock()
        self.request_slots = threading.Semaphore(_MAX_CONCURRENT_REQUESTS)
        # Jobs run one at a time, so that fitting leaves cores free for logins.
        self._worker = ThreadPoolExecutor(1, "enrollment")

    def context(self, name: str) -> ApplicationContext:
        """The context of the named application, which is created on first use."""
        with self._lock:
            if name not in self._contexts:
                application = Application(self.database, name)
                self._contexts[name] = ApplicationContext(application, self._trust, self._device)
            return self._contexts[name]

    def start(self) -> None:
        """Load the models, and resume the jobs that an earlier server left unfinished."""
        for application in all_applications(self.database):
            context = self.context(application.name)
            try:
                with application.reading() as transaction:
                    context.snapshots.at(transaction)
                    self.submit(context, transaction.jobs.unfinished())
            except InputError as error:
                note(f"The application {application.name} will not answer. {error}")

    def submit(self, context: ApplicationContext, jobs: Sequence[Job]) -> None:
        """Hand jobs to the enrollment thread.

        Parameters
        ----------
        context
            The application that the jobs belong to.
        jobs
            Jobs that are already stored in the gallery.
        """
        for job in jobs:
            self._worker.submit(_run_job, context, job)

    def stop(self) -> None:
        """Finish the running job. The others stay queued in the gallery."""
        self._worker.shutdown(cancel_futures=True)


def _run_job(context: ApplicationContext, job: Job) -> None:
    try:
        context.enrollment.run(job)
    except Exception as error:
        is_expected = isinstance(error, InputError)
        if not is_expected:
            traceback.print_exc()
        message = str(error) if is_expected else "An error in eegdl. The server has printed it."
        with context.application.writing() as transaction:
            transaction.jobs.mark(job.id, "failed", message)
