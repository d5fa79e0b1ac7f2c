"""Read any supported file with the reader for its kind, also from a ``.gz`` or ``.zip``."""

import gzip
import os
import re
import shutil
import zipfile
import zlib
from importlib import import_module
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from eegdl.errors import InputError, listing
from eegdl.recordings.formats.contents import (
    Contents,
    Hints,
    Labels,
    ManyPeople,
    NotEEG,
    Parts,
    checked,
)
from eegdl.recordings.formats.kinds import ENDINGS, FOLDER_ENDINGS, kind_of, recordings_among

MAX_BYTES = 32 * 2**30
_PICKLE = re.compile(rb"\x80[\2-\5][\x95}\](c]|\(dp\d")
_POINTER = re.compile(rb"/annex/objects/|(\.\./)*\.git/annex/|version https://git-lfs")
# The modules of the readers. Any other kind has a module of its own name.
_MODULES = dict.fromkeys(("enobio", "sd_card", "arff", "uci"), "other_text") | {"physionet": "lab"}
_TEXT_KINDS = ("text", "enobio", "sd_card", "arff", "uci")
_MAX_NULS, _N_PLACES = 2**20, 16
_SPREADSHEETS = (".xlsx", ".xls", ".ods")
# Deflate cannot compress by more than this.
_MAX_RATIO = 1032
_CHUNK, _CHUNKS_PER_ESTIMATE = 2**24, 8
_MAX_MEMBERS = 10_000
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)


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
        _require_small_gzip(path)
    if kind in _TEXT_KINDS:
        _require_filled(path, size)
    # Reader modules are imported lazily, because pandas and MNE are slow to import.
    module = import_module(f"eegdl.recordings.formats.{_MODULES.get(kind, kind)}")
    try:
        found = getattr(module, f"read_{kind}")(path, hints)
    except MemoryError as error:
        raise InputError(f"{path} does not fit into the memory.\nSplit it.") from error
    parts = found if isinstance(found, dict) else {Labels(): found}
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
        _unpack(path, Path(scratch))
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


def _unpack(path: Path, folder: Path) -> None:
    """Write an archive's files into an empty folder, or raise ``InputError``."""
    try:
        if path.suffix.lower() == ".zip":
            _unzip(path, folder)
            return
        _require_small_gzip(path)
        with gzip.open(path) as source, (folder / path.stem).open("wb") as target:
            shutil.copyfileobj(source, target)
    except InputError:
        raise
    except _DAMAGE as error:
        message = f"{path} cannot be unpacked ({error}).\nUnpack it yourself, or copy it again."
        raise InputError(message) from error


def _require_small_gzip(path: Path) -> None:
    """Raise ``InputError`` if a gzip file would unpack past the limit. Nothing is written.

    The format stores its size only modulo 4 GB, so the size is projected from the compression.
    """
    size, n_unpacked = path.stat().st_size, 0
    if size * _MAX_RATIO <= MAX_BYTES:
        return
    with path.open("rb") as file, gzip.open(file) as source:
        while True:
            start = file.tell()
            try:
                n_new = sum(len(source.read(_CHUNK)) for _ in range(_CHUNKS_PER_ESTIMATE))
            except _DAMAGE:
                return  # Reading it reports the damage.
            n_unpacked += n_new
            ratio = n_new / max(1, file.tell() - start)
            _require_within_limit(n_unpacked + round(ratio * (size - file.tell())), path)
            if not n_new:
                return


def _unzip(path: Path, folder: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        members = [
            each
            for each in archive.infolist()
            if not any(part.startswith((".", "__")) for part in PurePosixPath(each.filename).parts)
        ]
        if len(members) > _MAX_MEMBERS:
            raise NotEEG(f"{path} holds {len(members):,} files.\nUnpack it yourself.")
        # zipfile reads no more of a member than it declares, and writes only under the folder.
        _require_within_limit(sum(each.file_size for each in members), path)
        archive.extractall(folder, members)


def _require_within_limit(size: int, path: Path) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{path} would unpack to about {size:,} bytes, and the limit is "
            f"{MAX_BYTES:,}.\nSplit the recording."
        )
