"""The state that the routes share: each application's model, and the enrollment thread."""

import threading
import time
import traceback
from collections import OrderedDict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from eegdl.errors import InputError
from eegdl.login.gallery.application import Application, all_applications
from eegdl.login.gallery.audit import Limit
from eegdl.login.gallery.database import Database
from eegdl.login.gallery.people import Job
from eegdl.login.login import ApplicationContext
from eegdl.login.recognizer import usable_device
from eegdl.progress import note

# More would only contend for the GIL. To scale up, run several servers on one gallery.
_MAX_CONCURRENT_REQUESTS = 2
_MAX_ADDRESSES = 10_000


class WrongTokens:
    """A sliding window of wrong tokens for each client address. It is in memory, and bounded."""

    def __init__(self, limit: Limit) -> None:
        self._limit, self._lock = limit, threading.Lock()
        self._times: OrderedDict[str, list[float]] = OrderedDict()

    def count(self, address: str) -> float:
        """Count a wrong token. Return the seconds to wait if it is one too many, and else 0."""
        now = time.monotonic()
        with self._lock:
            recent = [t for t in self._times.pop(address, []) if t > now - self._limit.seconds]
            is_over = len(recent) >= self._limit.attempts
            self._times[address] = recent if is_over else [*recent, now]
            if len(self._times) > _MAX_ADDRESSES:
                self._times.popitem(last=False)
        return recent[0] + self._limit.seconds - now if is_over else 0.0


class Service:
    """Serve all applications of one gallery.

    ``limit`` applies to failed attempts, and ``max_bytes`` to a request's body. One address may
    send ``max_wrong_tokens`` within ``limit.seconds``. ``trust`` and ``device`` are ``Login``'s.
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
        """Hand jobs that are stored in the gallery to the enrollment thread."""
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
