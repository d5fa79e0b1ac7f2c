"""Notes, and progress bars that appear only when work turns out to be long."""

import os
import sys
from collections.abc import Iterable
from typing import Any

from tqdm import tqdm


def progress(items: Iterable[Any] | None, label: str, unit: str, total: int | None = None) -> tqdm:
    """A bar on stderr. In a log file it is drawn rarely, since every drawing stays there."""
    on_terminal = sys.stderr.isatty()
    return tqdm(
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
    tqdm.write(f"note: {text}", file=sys.stderr)
