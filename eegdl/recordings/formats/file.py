"""Read any supported file, with the reader for its kind."""

import os
import re
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from eegdl.errors import InputError, listing
from eegdl.recordings.formats.archives import require_small_gzip, unpack
from eegdl.recordings.formats.contents import (
    MAX_BYTES,
    Contents,
    Hints,
    Labels,
    ManyPeople,
    NotEEG,
    Parts,
    checked,
)
from eegdl.recordings.formats.kinds import ENDINGS, FOLDER_ENDINGS, kind_of, recordings_among

_PICKLE = re.compile(rb"\x80[\2-\5][\x95}\](c]|\(dp\d")
_POINTER = re.compile(rb"/annex/objects/|(\.\./)*\.git/annex/|version https://git-lfs")
_TEXT_KINDS = ("text", "enobio", "arff", "sd_card", "uci")
_MAX_NULS, _N_PLACES = 2**20, 16
_SPREADSHEETS = (".xlsx", ".xls", ".ods")


def read_file(path: Path, hints: Hints) -> Contents:
    """Read and validate the one recording in a file: in µV, with standard channel names."""
    parts = read_parts(path, hints)
    if len(subjects := dict.fromkeys(each.subject for each in parts)) > 1:
        raise ManyPeople(
            f"{path} holds {len(subjects)} people ({listing(subjects, 3)}), and one is expected.\n"
            "Save each alone. To train on all of them, set data.root to this file or, for several "
            "such files, name the labels in data.subject_key."
        )
    return parts.popitem()[1]


def read_parts(path: Path, hints: Hints) -> Parts:
    """Like ``read_file``, for each subject, session and run that the file names."""
    require_fetched(path)
    if (kind := kind_of(path)) is None:
        raise _unsupported(path)
    files = path.rglob("*") if path.is_dir() else [path]
    if (size := sum(each.stat().st_size for each in files)) > MAX_BYTES:
        raise InputError(f"{path} has {size:,} bytes, and the limit is {MAX_BYTES:,}.\nSplit it.")
    if kind == "archive":
        return _read_archive(path, hints)
    if path.suffix.lower() in (".gz", ".xdfz"):
        require_small_gzip(path)
    if kind in _TEXT_KINDS:
        _require_filled(path, size)
    # Reader modules are imported lazily, because pandas and MNE are slow to import.
    read = getattr(import_module(f"eegdl.recordings.formats.{kind}"), f"read_{kind}")
    try:
        parts = found if isinstance(found := read(path, hints), dict) else {Labels(): found}
    except MemoryError as error:
        raise InputError(f"{path} does not fit into the memory.\nSplit it.") from error
    for contents in parts.values():
        if hints.events and contents.events is None:
            contents.events = []
        contents.truncate(hints.max_seconds)
        checked(contents, path)
    return parts


def require_fetched(path: Path) -> None:
    """Raise ``InputError`` for a link or a pointer that stands in for a file."""
    if (path.is_symlink() and not path.exists()) or _POINTER.match(_start_of(path)):
        raise InputError(
            f"{path} only points to a file that is not here.\nFetch it with datalad get, "
            "git annex get or git lfs pull, or leave it out with data.runs or data.exclude."
        )


def _require_filled(path: Path, size: int) -> None:
    """A recorder that crashes may leave gigabytes of NULs, which would be read as one line."""
    with path.open("rb") as file:
        for start in range(size - _MAX_NULS, 0, -max(_MAX_NULS, size // _N_PLACES)):
            file.seek(start)
            if file.read(2) == bytes(2) and file.read(_MAX_NULS - 2) == bytes(_MAX_NULS - 2):
                raise InputError(
                    f"{path} has over {_MAX_NULS:,} NUL bytes in a row, as after a crash.\n"
                    "Remove them, as with: tr -d '\\0' < FILE > NEW.csv"
                )


def _start_of(path: Path) -> bytes:
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(200)


def _unsupported(path: Path) -> NotEEG:
    headers = (path.with_suffix(each) for each in (".vhdr", ".hea", ".lay", ".set"))
    if header := next((each for each in headers if each.is_file()), None):
        return NotEEG(f"{path} is only a part of a recording.\nName its header, {header.name}.")
    if _PICKLE.match(_start_of(path)):
        return NotEEG(
            f"{path} is a Python pickle, which eegdl never opens, since it could run code.\nUse "
            "the data set's .mat version, as DEAP has one, or save its arrays with np.savez."
        )
    if path.suffix.lower() in _SPREADSHEETS:
        return NotEEG(f"{path} is a spreadsheet.\nSave the sheet with the EEG as CSV.")
    others = listing((each for each in ENDINGS if each != path.suffix.lower()), 40)
    return NotEEG(f"{path} has an unsupported file format.\neegdl reads {others}.")


def _read_archive(path: Path, hints: Hints) -> Parts:
    """Read the one recording in an archive. Files that hold no EEG may lie beside it."""
    with TemporaryDirectory() as scratch:
        unpack(path, Path(scratch))
        members = []
        for folder, subfolders, names in os.walk(scratch):
            members += recordings_among(Path(folder), [*subfolders, *names])
            subfolders[:] = [each for each in subfolders if not each.endswith(FOLDER_ENDINGS)]
        # An archive in an archive could multiply its size again.
        members = [each for each in members if each.suffix.lower() not in (".gz", ".zip", ".xdfz")]
        found: dict[str, Parts] = {}
        for member in members:
            try:
                found[member.relative_to(scratch).as_posix()] = read_parts(member, hints)
            except InputError as error:
                if len(members) == 1 or not isinstance(error, NotEEG):
                    raise type(error)(str(error).replace(scratch, str(path))) from error
            if len(found) > 1:
                raise NotEEG(f"{path} holds several recordings: {listing(found)}.\nUnpack it.")
    if not found:
        raise NotEEG(f"{path} holds no recording that eegdl reads.\nUnpack it, and name the file.")
    return found.popitem()[1]
