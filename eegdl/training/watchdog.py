"""End all processes of a run soon after one of them fails.

A rank that waits in an NCCL operation is not told that its peer is gone. So each rank has a thread
that exchanges its state with the others every second, over a separate Gloo group. A killed process
closes its connections, which makes that exchange fail at once.
"""

import os
import signal
import sys
import threading
import time
from datetime import timedelta
from typing import Any, NamedTuple

from torch import distributed

# Longer than any pause, such as a slow upload. Dead peers are detected by their closed connections.
_TIMEOUT = timedelta(days=30)
_SECONDS_BETWEEN_EXCHANGES = 1.0
# How long a process may take to close its files and report, once the run has failed.
_SECONDS_TO_EXIT = 15
_DONE = "done"


class Failure(NamedTuple):
    """A rank's failure. ``rank`` is None if it was killed, and ``cause`` empty after a signal."""

    time: float
    rank: int | None
    cause: str


class Watchdog:
    """Watches the other ranks from a thread. Every rank must make one, at the same point."""

    def __init__(self, rank: int) -> None:
        self._rank = rank
        self._group: Any = distributed.new_group(backend="gloo", timeout=_TIMEOUT)
        self._state: Failure | str | None = None
        self._first_failure: Failure | None = None
        self._has_news, self._has_ended = threading.Event(), threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def finish(self) -> Failure | None:
        """Wait, without a time limit, until all ranks have finished or one has failed."""
        self._report(_DONE, timeout=None)
        return self._first_failure

    def fail(self, cause: str) -> Failure:
        """Tell the other ranks about a failure, and return the first failure of any rank."""
        own = Failure(time.time(), self._rank, cause)
        _exit_by_alarm()
        self._report(own, timeout=_SECONDS_TO_EXIT)
        return self._first_failure or own

    def _report(self, state: Failure | str, timeout: float | None) -> None:
        self._state = state
        self._has_news.set()
        self._has_ended.wait(timeout)

    def _watch(self) -> None:
        failure = self._first_failure = self._exchange_until_end()
        self._has_ended.set()
        if failure:
            _exit_by_alarm()
            time.sleep(_SECONDS_TO_EXIT)
            # The main thread is still here, so it is stuck or busy.
            if failure.cause:
                print(f"error: {describe(failure)}", file=sys.stderr, flush=True)
            os._exit(1)

    def _exchange_until_end(self) -> Failure | None:
        states: list[Any] = [None] * distributed.get_world_size()
        while any(each != _DONE for each in states):
            self._has_news.wait(_SECONDS_BETWEEN_EXCHANGES)
            self._has_news.clear()
            try:
                distributed.all_gather_object(states, self._state, self._group)
            except RuntimeError:
                break
            if failures := [each for each in states if isinstance(each, Failure)]:
                return min(failures)
            if self._state == _DONE:
                # Keeps the last rank from waiting a whole interval for those that are done.
                time.sleep(0.05)
                self._has_news.set()
        else:
            return None
        # Only the dead rank's neighbours see the error. Closing the group passes it on.
        distributed.destroy_process_group(self._group)
        del self._group
        return Failure(time.time(), None, "It was killed, perhaps for lack of memory.")


def describe(failure: Failure) -> str:
    """The message for a rank that stops because of this failure."""
    who = "A process" if failure.rank is None else f"Rank {failure.rank}"
    return f"{who} of this run has failed. {failure.cause}"


def _exit_by_alarm() -> None:
    """Have the system end this process if it hangs while Python shuts down, as NCCL can."""
    if hasattr(signal, "alarm"):
        signal.alarm(3 * _SECONDS_TO_EXIT)
