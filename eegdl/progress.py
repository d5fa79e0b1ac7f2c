"""Progress bars and notes on stderr."""

import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from tqdm import tqdm

_is_brief = ContextVar("is_brief", default=False)


class _Bar(tqdm):
    def refresh(self, *arguments: Any, **options: Any) -> Any:
        # A note redraws all bars, which would show this one before its delay has passed.
        if not self.disable and time.time() >= self.start_t + self.delay:
            return super().refresh(*arguments, **options)


def progress(items: Iterable[Any] | None, label: str, unit: str, total: int | None = None) -> tqdm:
    """Make a progress bar that appears after a delay, and only on rank zero.

    If stderr is not a terminal, the bar is updated rarely, since each update stays in the log.
    Without ``items``, call ``update`` yourself.
    """
    on_terminal = sys.stderr.isatty()
    return _Bar(
        items,
        desc=label,
        unit=unit,
        total=total,
        leave=False,
        position=None if on_terminal else 0,
        delay=1 if on_terminal else 5,
        mininterval=0.2 if on_terminal else 15,
        maxinterval=60,
        dynamic_ncols=on_terminal,
        disable=os.environ.get("RANK", "0") != "0",
    )


def note(text: str) -> None:
    """Print a note to stderr without disturbing progress bars."""
    tqdm.write(f"note: {text}", file=sys.stderr)


def detail(text: str) -> None:
    """Print a note on how a run goes, unless ``briefly`` is in effect."""
    if not _is_brief.get():
        note(text)


@contextmanager
def briefly() -> Iterator[None]:
    """Leave out each ``detail`` inside the block."""
    token = _is_brief.set(True)
    try:
        yield
    finally:
        _is_brief.reset(token)


# For notes of code that every fold, or every job of a sweep, runs again.
note_once = cache(note)
