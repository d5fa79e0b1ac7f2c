"""What a command leaves behind."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode

from eegdl.cli.errors import friendly_errors


def announce(metrics: Mapping[str, Any], folder: Path) -> None:
    from eegdl.reporting.text import console_summary

    print(console_summary(metrics))
    print(f"report: {folder / 'report.html'}")


@contextmanager
def job_folder() -> Iterator[Path]:
    """The folder of the Hydra job that runs inside this context."""
    hydra = HydraConfig.get()
    folder = Path(hydra.runtime.output_dir)
    try:
        # In a sweep the error goes to Hydra, which says which job it came from.
        with friendly_errors() if hydra.mode is RunMode.RUN else nullcontext():
            yield folder
    finally:
        # Hydra makes the folder before the settings are checked, so each typo would leave one.
        with suppress(OSError):
            folder.rmdir()
