"""Training and evaluation of EEG biometrics. Importing this package imports nothing heavy."""

from importlib import import_module
from typing import Any

__version__ = "0.4.0"

_MODULES = {
    "run_experiment": "eegdl.runs.experiment",
    "from_arrays": "eegdl.recordings.in_memory",
    "embed": "eegdl.deploy.embedding",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, because they load torch.
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)
