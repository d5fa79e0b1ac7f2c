"""The exception for bad input, and helpers for its messages."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType


class InputError(ValueError):
    """Bad settings or data. The message names the cause and the fix, and needs no traceback."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Suggest the closest known word, in a sentence with a leading space. Empty if none is."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[nearest[0]]}?" if nearest else ""


def listing(items: Iterable[object], maximum: int = 12) -> str:
    """Join items for a message, as in ``a, b, c and 7 more``."""
    names = [str(item) for item in items]
    rest = f" and {len(names) - maximum} more" if len(names) > maximum else ""
    return ", ".join(names[:maximum]) + rest


def import_extra(module: str, package: str, extra: str) -> ModuleType:
    """Import ``module``, or raise ``InputError`` that names its pip ``package`` and ``extra``."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"This needs {package}, which is in eegdl's extra '{extra}' ({error}).\n"
            f"Run: pip install {package}"
        ) from error
