"""Atomic writes, and the reading of versioned JSON."""

import json
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from eegdl.errors import InputError


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a path to write to. It replaces ``path`` on success, and is removed on failure."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def with_home(path: str | os.PathLike[str]) -> Path:
    """``Path.expanduser`` raises at a name such as ``~$notes.edf``, which this leaves as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def default_cache_dir() -> Path:
    if chosen := os.environ.get("EEGDL_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache") / "eegdl"


def write_text(path: Path, text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")


def write_json(path: Path, content: Any) -> None:
    write_text(path, json.dumps(content, indent=2, allow_nan=False, ensure_ascii=False) + "\n")


def read_versioned_json(path: Path, newest_version: int) -> dict[str, Any]:
    """Read a file that eegdl wrote, and refuse one from a later release."""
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
    return InputError(
        f"{path} is damaged or was not written by eegdl ({type(cause).__name__}: {cause}).\n"
        "Copy it again from the run that made it, or repeat that run."
    )
