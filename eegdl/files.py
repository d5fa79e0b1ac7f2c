"""Write files atomically, lock them, and read versioned JSON."""

import errno
import json
import os
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from filelock import FileLock, SoftFileLease, Timeout

from eegdl.errors import InputError
from eegdl.progress import note

LEASE_SECONDS = 30.0

_NO_FLOCK = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Write a file completely or not at all.

    Parameters
    ----------
    path
        The destination. Its directory is created if necessary.

    Yields
    ------
    A temporary path to write to. It replaces ``path`` on success, and is removed on failure.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def exclusive(path: Path, wait: bool = True, patient: bool = False) -> Iterator[None]:
    """Hold a lock that does not outlive a killed process.

    The lock is an ``flock``. On a file system without those, it is a lease: a marker file that its
    holder touches regularly, and that others take over once they have seen it stay unchanged.

    Parameters
    ----------
    path
        The lock file.
    wait
        Whether to wait for another holder. If not, ``filelock.Timeout`` is raised.
    patient
        With ``wait=False``, whether to watch a lease until it expires, in case its holder is dead.
    """
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(path, -1 if wait else 0, fallback_to_soft=False))
        except OSError as error:
            if error.errno not in _NO_FLOCK:
                raise
            lease = SoftFileLease(
                f"{path}.lease",
                lease_duration=LEASE_SECONDS,
                on_compromise=lambda _: note(f"Another process may have taken over {path}."),
            )
            try:
                stack.enter_context(lease.acquire(-1 if wait else 0, poll_interval=0.5))
            except Timeout:
                if not patient:
                    raise
                note(f"Waiting up to {LEASE_SECONDS:g} s to see if {path} is still in use.")
                stack.enter_context(lease.acquire(1.1 * LEASE_SECONDS + 1, poll_interval=0.5))
        yield


def require_writable(folder: Path) -> None:
    """Create a folder, and fail now if nothing can be written into it."""
    folder.mkdir(parents=True, exist_ok=True)
    TemporaryFile(dir=folder).close()


def with_home(path: str | os.PathLike[str]) -> Path:
    """Expand ``~``. Unlike ``Path.expanduser``, accept names such as ``~$notes.edf``."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def default_cache_dir() -> Path:
    """``$EEGDL_CACHE``, or else ``eegdl`` in the user's cache directory. ``~`` is not expanded."""
    if chosen := os.environ.get("EEGDL_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache") / "eegdl"


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic(path) as partial:
        # A file name that the locale could not decode has no UTF-8 form.
        partial.write_text(text, encoding="utf-8", errors="replace")


def write_json(path: Path, content: Any) -> None:
    """Write JSON atomically. NaN and infinity raise ``ValueError``."""
    write_text(path, json.dumps(content, indent=2, allow_nan=False, ensure_ascii=False) + "\n")


def read_versioned_json(path: Path, newest_version: int) -> dict[str, Any]:
    """Read a JSON file that eegdl wrote. Raise ``InputError`` if it is damaged or too new.

    Parameters
    ----------
    path
        A JSON file with a ``format_version`` key.
    newest_version
        The highest format version that the caller can read.

    Returns
    -------
    The file's content.
    """
    try:
        content = json.loads(path.read_bytes())
        is_newer = content["format_version"] > newest_version
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise damaged(path, error) from error
    if is_newer:
        raise InputError(
            f"{path} has format version {content['format_version']}, and this eegdl reads up to "
            f"{newest_version}.\nUpgrade eegdl."
        )
    return content


def damaged(path: Path, cause: Exception) -> InputError:
    """Build the error for a file of eegdl's that cannot be read.

    Parameters
    ----------
    path
        The file.
    cause
        The exception that reading it raised.

    Returns
    -------
    The error, for the caller to raise.
    """
    return InputError(
        f"{path} is damaged or was not written by eegdl ({type(cause).__name__}: {cause}).\n"
        "Copy it again from the run that made it, or repeat that run."
    )
