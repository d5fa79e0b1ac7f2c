"""Packages that only some models need."""

from importlib import import_module
from types import ModuleType

from eegdl.errors import InputError


def require(module: str, package: str, extra: str) -> ModuleType:
    """Import ``module``, or say how to get it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"This needs {package}, which is in eegdl's extra '{extra}' ({error}).\n"
            f"Run: pip install {package}"
        ) from error
