"""Training and evaluation of EEG biometrics. Importing this package imports nothing heavy."""

from importlib import import_module
from typing import Any

from eegdl import compatibility  # noqa: F401  (keeps moved modules importable)

__version__ = "0.3.0"


def __getattr__(name: str) -> Any:
    # Imported on first use, because it loads torch.
    if name != "run_experiment":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module("eegdl.runs.experiment").run_experiment
