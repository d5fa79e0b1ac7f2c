"""Count requests with a wrong token, by client address."""

import threading
import time
from collections import OrderedDict

from eegdl.login.gallery.audit import Limit

_MAX_ADDRESSES = 10_000


class WrongTokens:
    """A sliding window of wrong tokens for each address. It is kept in memory, and bounded.

    Parameters
    ----------
    limit
        How many wrong tokens an address may send, and within what time.
    """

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
