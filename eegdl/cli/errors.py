"""Show errors to users as a cause and a fix, without a traceback."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from eegdl.errors import InputError

_INTERRUPTED, _CLOSED_PIPE = 130, 141
WANTS_TRACEBACK = os.environ.get("HYDRA_FULL_ERROR") == "1"


def escape_unprintable_output() -> None:
    """Print what the locale cannot encode, such as µ in ASCII, as an escape instead of failing."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


@contextmanager
def friendly_errors() -> Iterator[None]:
    """Exit with status 2 on bad input. If the user set ``HYDRA_FULL_ERROR=1``, raise instead."""
    escape_unprintable_output()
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
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
