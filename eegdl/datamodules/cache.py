"""A disk cache of arrays. An entry is complete or absent, even if its writer is killed."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache
from io import BytesIO
from mmap import ACCESS_READ, mmap
from pathlib import Path
from typing import Any

import numpy as np
from filelock import Timeout

from eegdl.errors import InputError
from eegdl.files import atomic, exclusive, with_home
from eegdl.settings.config_hash import digest

# Part of every cache key. Increment it when a code change alters the samples of the same settings.
VERSION = 1


def cache_path(folder: Path, description: Any) -> Path:
    """The ``.npy`` path for a ``description`` of all that the array depends on."""
    return with_home(folder) / f"{digest([VERSION, description], 32)}.npy"


def ensure_cached(
    path: Path, shape: tuple[int, ...], build: Callable[[], Iterable[np.ndarray]], wait: bool = True
) -> bool:
    """Write the float32 chunks of ``build``, unless the entry is complete.

    One job builds an entry at a time. Without ``wait``, return False if another holds the lock.
    """
    if _is_complete(path, shape):
        return True
    lock = path.with_suffix(".lock")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Listing a large cache is slow, and only an earlier attempt can have left a partial file.
        was_tried = lock.exists()
        with exclusive(lock, wait):
            if not _is_complete(path, shape):
                for leftover in path.parent.glob(f"{path.name}.*.partial") if was_tried else ():
                    leftover.unlink()
                _write(path, shape, build())
    except Timeout:
        return False
    except OSError as error:
        raise InputError(
            f"Cannot build inputs in {path.parent} ({error}).\n"
            "Free some space, or set input.cache_dir to a folder that you can write to."
        ) from error
    return True


def _write(path: Path, shape: tuple[int, ...], chunks: Iterable[np.ndarray]) -> None:
    with atomic(path) as partial:
        with partial.open("wb") as file:
            file.write(_header(shape))
            n_values = sum(file.write(np.ascontiguousarray(c, "<f4").data) for c in chunks) // 4
        if n_values != np.prod(shape):
            raise RuntimeError(f"{n_values} values were built for an array of shape {shape}")


def mapped(path: Path, shape: tuple[int, ...]) -> np.ndarray:
    """Memory-map an entry. ``np.load`` would take ten times as long to parse the header."""
    try:
        with path.open("rb") as file:
            content, header = mmap(file.fileno(), 0, access=ACCESS_READ), _header(shape)
        if content[: len(header)] != header:
            raise ValueError("it holds another array")
        return np.frombuffer(content, "<f4", offset=len(header)).reshape(shape)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path} was cut short or removed during the run ({error}).\nStart it again."
        ) from error


@lru_cache
def _header(shape: tuple[int, ...]) -> bytes:
    description = {"descr": "<f4", "fortran_order": False, "shape": tuple(map(int, shape))}
    np.lib.format.write_array_header_1_0(header := BytesIO(), description)
    return header.getvalue()


def _is_complete(path: Path, shape: tuple[int, ...]) -> bool:
    with suppress(InputError):
        return mapped(path, shape) is not None
    return False
