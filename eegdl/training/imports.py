"""Keep the garbage collector away from the libraries' objects."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def frozen_imports() -> Iterator[None]:
    """Exempt all that exists after the block from garbage collection.

    A library's objects last as long as the process, and scanning them would cost seconds: during
    the import, before each fit, and at the exit.
    """
    gc.disable()
    try:
        yield
        gc.freeze()
    finally:
        gc.enable()
