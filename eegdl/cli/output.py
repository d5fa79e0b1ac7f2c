"""A command's output: its directory and its printed results."""

import atexit
import os
import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode

from eegdl.cli.hydra_errors import friendly_hydra_errors
from eegdl.errors import InputError
from eegdl.training.signals import stopping_on_signals


def print_results(metrics: Mapping[str, Any] | None, folder: Path) -> None:
    """Print the summary of a run and the path of its report.

    Parameters
    ----------
    metrics
        The content of ``metrics.json``. Ranks other than zero pass ``None`` and print nothing.
    """
    from eegdl.reports.text import console_summary

    if metrics is None:
        return
    print(console_summary(metrics))
    print(f"report: {folder / 'report.html'}")


@contextmanager
def job_folder() -> Iterator[Path]:
    """Handle errors and signals for the current Hydra job.

    Yields
    ------
    The job's output directory. It is removed afterwards if it is empty.
    """
    hydra = HydraConfig.get()
    folder = Path(hydra.runtime.output_dir)
    error_handling = friendly_hydra_errors() if hydra.mode is RunMode.RUN else _sweep_errors()
    try:
        with error_handling, stopping_on_signals():
            yield folder
    finally:
        # Remove the folder if it is empty: Hydra creates it before the settings are checked.
        with suppress(OSError):
            folder.rmdir()


@contextmanager
def _sweep_errors() -> Iterator[None]:
    """Pass errors on to the sweeper. Print a bug's traceback here, since the launcher loses it."""
    try:
        yield
    except Exception as error:
        if not isinstance(error, InputError | OSError):
            traceback.print_exc()
        if "SUBMITIT_EXECUTOR" in os.environ:
            # Hydra hands the error to submitit as a result, so the task would exit with status 0.
            atexit.register(_exit_as_failed)
        raise


def _exit_as_failed() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(1)
