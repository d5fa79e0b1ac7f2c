"""Import the heavy libraries once a command's arguments have been checked."""

import gc
import sys
from importlib import import_module

# It imports torch, Lightning and SciPy, as every command that loads or fits a model does.
_MODULE = "eegdl.runs.saved_model"


def import_libraries() -> None:
    """Import them, and keep their objects out of garbage collection from then on.

    They last as long as the process. Searching them for garbage takes seconds in all: during the
    import, before each fit, and at the exit.
    """
    if _MODULE in sys.modules or not gc.isenabled():
        return
    gc.disable()
    try:
        import_module(_MODULE)
        gc.freeze()
    finally:
        gc.enable()
