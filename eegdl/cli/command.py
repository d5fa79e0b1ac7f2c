"""What all commands share: options, exit statuses, late imports and the printed results."""

import gc
import io
import os
import sys
from argparse import ArgumentParser
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from eegdl.errors import InputError
from eegdl.training.imports import frozen_imports

_BAD_INPUT, _INTERRUPTED, _CLOSED_PIPE = 2, 130, 141
WANTS_TRACEBACK = os.environ.get("HYDRA_FULL_ERROR") == "1"

_OPTIONS: dict[str, dict[str, Any]] = {
    "--json": {"action": "store_true", "help": "print JSON"},
    "--force": {"action": "store_true", "help": "also replace files that eegdl did not write"},
    "--trust": {
        "metavar": "PACKAGE",
        "action": "append",
        "default": [],
        "help": "load a model that is made of this package's classes",
    },
    "--device": {"default": "cpu", "help": "such as cuda (default: cpu)"},
    "--sfreq": {"type": float, "help": "sampling rate in Hz, if the files lack it"},
    "--channels": {"help": "names of all columns in the files, as in Fp1,Fp2"},
    "--unit": {"help": "uV, mV or V, if the files lack it"},
}
MODEL_OPTIONS = ("--trust", "--device")
SIGNAL_OPTIONS = ("--sfreq", "--channels", "--unit", *MODEL_OPTIONS)


def make_parser(command: str, description: str, *options: str) -> ArgumentParser:
    """Make the parser of ``eegdl COMMAND``, with these of the shared options."""
    # Not Typer: it has no option with an optional value, such as `verify --continuous [MEMORY]`.
    parser = ArgumentParser(f"eegdl {command}", description=description)
    for option in options:
        parser.add_argument(option, **_OPTIONS[option])
    return parser


@contextmanager
def friendly_errors() -> Iterator[None]:
    """Print bad input's message and exit with status 2. With ``HYDRA_FULL_ERROR=1``, raise."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Escape what the locale cannot encode, such as µ in ASCII, instead of failing.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            yield
        finally:
            if sys.stdout:  # It is None if the process was started without one.
                sys.stdout.flush()
    except BrokenPipeError:
        # The reader has gone, as after `| head`. Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(_CLOSED_PIPE)
    except (InputError, OSError) as error:
        if WANTS_TRACEBACK:
            raise
        fix = "\nCheck that path, its permissions and the free space, then run again."
        text = f"{error}{fix}" if isinstance(error, OSError) else str(error).strip()
        print(f"error: {text}", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)


def import_libraries() -> None:
    """Import torch, Lightning and SciPy. Call it once the arguments are checked."""
    module = "eegdl.runs.saved_model"
    if module in sys.modules or not gc.isenabled():
        return
    with frozen_imports():
        import_module(module)


def print_results(metrics: Mapping[str, Any] | None, folder: Path) -> None:
    """Print a run's summary and its report's path. Ranks other than zero have no ``metrics``."""
    from eegdl.reports.text import console_summary

    if metrics is not None:
        print(console_summary(metrics))
        print(f"report: {folder / 'report.html'}")
