"""Write files atomically, lock them, and read small files within limits."""

import errno
import hashlib
import json
import os
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from filelock import FileLock, SoftFileLease, Timeout

from eegdl.errors import InputError
from eegdl.progress import note

LEASE_SECONDS = 30.0
# Limits for files other than recordings: JSON, YAML, manifests and BIDS tables.
MAX_BYTES, MAX_DEPTH = 2**28, 50

_NO_FLOCK = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a temporary path, which replaces ``path`` on success and is removed on failure."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def leftovers(folder: Path) -> Iterable[Path]:
    """The temporary files of ``atomic`` that a killed process has left in a folder."""
    return folder.glob(f"*.{'[0-9a-f]' * 8}.partial")


@contextmanager
def exclusive(path: Path, wait: bool = True, patient: bool = False) -> Iterator[None]:
    """Hold a lock that does not outlive a killed process.

    Without ``wait``, a held lock raises ``filelock.Timeout``, but ``patient`` first waits for a
    dead holder's lease to expire. A lease, a file that its holder keeps touching, is the fallback
    where the file system lacks ``flock``.
    """
    with ExitStack() as stack:
        try:
            # filelock's own fallback never takes over from a job that was killed on another node.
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
    # The documented folder on every system. platformdirs would move it on macOS and Windows.
    return Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache") / "eegdl"


def write_bytes(path: Path, content: bytes) -> None:
    """Write bytes atomically."""
    with atomic(path) as partial:
        partial.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    # A file name that the locale could not decode has no UTF-8 form.
    write_bytes(path, text.encode(errors="replace"))


def write_json(path: Path, content: Any) -> None:
    """Write JSON atomically. NaN and infinity raise ``ValueError``."""
    write_text(path, json.dumps(content, indent=2, allow_nan=False, ensure_ascii=False) + "\n")


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_small(path: Path, max_bytes: int = MAX_BYTES) -> bytes:
    """Read a whole file, or raise ``InputError`` if it has more than ``max_bytes``."""
    if (size := path.stat().st_size) > max_bytes:
        raise InputError(
            f"{path} has {size:,} bytes, and the limit for such a file is {max_bytes:,}.\n"
            "Check that it is the right file, and is not damaged."
        )
    return path.read_bytes()


def require_bounded(root: Any, children: Callable[[Any], Sequence[Any]], max_values: int) -> None:
    """Raise ``ValueError`` if a tree is too deep, or too large once YAML aliases are expanded."""
    level = [root]
    for _ in range(MAX_DEPTH):
        parents, level = level, []
        for parent in parents:
            level += children(parent)
            if len(level) > max_values:
                raise ValueError("its aliases stand for more values than it has bytes")
        max_values -= len(level)
    if level:
        raise ValueError(f"it is nested more than {MAX_DEPTH} levels deep")


def read_json(path: Path) -> Any:
    """Read a JSON file. Raise ``ValueError`` if it is damaged or past the limits."""

    def children(value: Any) -> Sequence[Any]:
        inner = value.values() if isinstance(value, dict) else value
        return [each for each in inner if isinstance(each, dict | list)]

    try:
        content = json.loads(text := read_small(path))
    except RecursionError as error:
        raise ValueError(f"it is nested more than {MAX_DEPTH} levels deep") from error
    require_bounded([content], children, len(text))
    return content


def read_versioned_json(path: Path, newest_version: int) -> dict[str, Any]:
    """Read eegdl's JSON. Raise ``InputError`` if it is damaged or has a newer format version."""
    try:
        content = read_json(path)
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
    """The error to raise for a file of eegdl's that cannot be read."""
    reason = f"{type(cause).__name__}: {cause}".partition("\n")[0].rstrip(".")
    return InputError(
        f"{path} is damaged or was not written by eegdl ({reason}).\n"
        "Copy it again from the run that made it, or repeat that run."
    )
