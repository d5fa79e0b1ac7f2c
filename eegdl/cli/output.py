"""What a command leaves behind."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any


def announce(metrics: Mapping[str, Any], folder: Path) -> None:
    from eegdl.reporting.text import console_summary

    print(console_summary(metrics))
    print(f"report: {folder / 'report.html'}")


@contextmanager
def removed_if_empty(folder: Path) -> Iterator[None]:
    """Hydra makes a run's folder before the settings are checked, so each typo would leave one."""
    try:
        yield
    finally:
        with suppress(OSError):
            folder.rmdir()
