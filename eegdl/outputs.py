"""Decide whether a command may replace a file: only if eegdl wrote it, or with ``--force``."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from eegdl.errors import InputError, listing
from eegdl.files import read_versioned_json, sha256_of, write_bytes, write_json

# Holds the checksums of an export's files, which show whether the user has edited one.
RECORD = ".eegdl-export.json"
_RECORD_VERSION = 1
# A folder may hold one export of each kind.
_KINDS = ("model", "tables")

# The first bytes of eegdl's leaderboards and explanations, by file suffix.
_MARKS = {
    ".html": rb"<!doctype html>.*<title>(eegdl leaderboard|What .* relies on in )",
    ".csv": rb"group,model,data,input,protocol,seed,score_on,settings,folds,",
    ".json": rb'{\s*"format_version": \d+,\s*"(model|metric)": .*"(components|trial)": ',
}
_MARKS[".htm"] = _MARKS[".html"]
_EMBEDDINGS = ["embeddings.npy", "file.npy", "start.npy"]


def require_replaceable(
    paths: Iterable[Path], force: bool = False, fix: str = "Choose another place, or add --force."
) -> None:
    """Raise ``InputError`` if any of these files exists and is not eegdl's own output."""
    existing = [] if force else [path for path in paths if os.path.lexists(path)]
    if foreign := [path for path in existing if not _is_ours(path)]:
        raise InputError(
            f"{listing(foreign, 3)} would be lost. eegdl replaces only what it knows to be its own "
            f"unedited output.\n{fix}"
        )


def write_export(
    folder: Path, kind: str, contents: Mapping[str, bytes], force: bool, **notes: Any
) -> None:
    """Replace a folder's earlier export of this kind. ``notes`` are kept in the record."""
    checksums = {name: hashlib.sha256(each).hexdigest() for name, each in contents.items()}
    changed = [name for name in contents if not _has_checksum(folder / name, checksums[name])]
    require_replaceable((folder / name for name in changed), force)
    record = {key: read_record(folder, key) for key in (*_KINDS, "prefixes")}
    stale = record[kind].keys() - contents.keys()
    for name in changed:
        write_bytes(folder / name, contents[name])
    for path in [each for each in folder.iterdir() if each.name in stale and _is_ours(each)]:
        path.unlink()
    write_json(
        folder / RECORD, {"format_version": _RECORD_VERSION, **record, kind: checksums, **notes}
    )


def read_record(folder: Path, key: str) -> dict[str, str]:
    """One entry of the folder's ``RECORD`` file. Empty if that is missing or damaged."""
    with suppress(KeyError, TypeError, ValueError):
        return dict(read_versioned_json(folder / RECORD, _RECORD_VERSION)[key])
    return {}


def _has_checksum(path: Path, checksum: str) -> bool:
    return path.is_file() and sha256_of(path) == checksum


def _is_ours(path: Path) -> bool:
    for kind in _KINDS:
        if checksum := read_record(path.parent, kind).get(path.name):
            return _has_checksum(path, checksum)
    if path.is_file() and path.suffix == ".npz":
        with suppress(BadZipFile), ZipFile(path) as archive:
            return archive.namelist() == _EMBEDDINGS
    if path.is_file() and (mark := _MARKS.get(path.suffix)):
        with path.open("rb") as file:
            return bool(re.match(mark, file.read(4096), re.DOTALL))
    return False
