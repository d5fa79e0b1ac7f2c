"""Tell which files are recordings, and read each with the reader for its kind."""

import gzip
import os
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

import mne
import numpy as np

from eegdl.errors import InputError, listing
from eegdl.recordings.formats import arrays, lab
from eegdl.recordings.formats.boards import n_zero_samples
from eegdl.recordings.formats.channels import standard_name
from eegdl.recordings.formats.contents import (
    Contents,
    Hints,
    Labels,
    ManyPeople,
    NotEEG,
    NoValues,
    Parts,
    require_rate,
    runs_of,
)
from eegdl.recordings.formats.dialect import is_sd_card_file
from eegdl.recordings.formats.spreadsheet import SPREADSHEETS

_LAB = ".edf .bdf .gdf .rec .vhdr .ahdr .set .fif .fif.gz .cnt .cdt .nedf .lay .nxe .ns3 .sqd .con"
# These formats are folders.
FOLDER_ENDINGS = (".mff", ".mefd", ".ds")
# Other formats' companion files have these endings too.
_AMBIGUOUS = (".eeg", ".dat", ".data")
_KINDS = {
    "lab": (*_LAB.split(), *FOLDER_ENDINGS, *_AMBIGUOUS),
    "physionet": (".hea",),
    "xdf": (".xdf", ".xdfz"),
    "arrays": (".npy", ".npz", ".mat"),
    "text": (".csv", ".tsv", ".txt", ".raw"),
    "enobio": (".easy",),
    "arff": (".arff",),
    "archive": (".gz", ".zip"),
}
_UCI = re.compile(r".+\.rd\.\d{3}(\.gz)?")
ENDINGS = tuple(ending for endings in _KINDS.values() for ending in endings)
MAX_BYTES = 32 * 2**30
_PICKLE = re.compile(rb"\x80[\2-\5][\x95}\](c]|\(dp\d")
_POINTER = re.compile(rb"/annex/objects/|(\.\./)*\.git/annex/|version https://git-lfs")
_TEXT_KINDS = ("text", "enobio", "sd_card", "arff", "uci")
_MAX_NULS, _N_PLACES = 2**20, 16
_MAX_RATIO = 1032  # Deflate cannot compress by more than this.
_CHUNK, _CHUNKS_PER_ESTIMATE = 2**24, 8
_MAX_MEMBERS = 10_000
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)


def kind_of(path: Path) -> str | None:
    """A path's kind by its name, or else its first bytes. ``None`` unless it is a recording."""
    name, suffix = path.name.lower(), path.suffix.lower()
    kind = next((kind for kind, endings in _KINDS.items() if name.endswith(endings)), None)
    if _UCI.fullmatch(name):
        return kind or "uci"
    if suffix == ".gz" and kind == "archive" and not path.stem.lower().endswith(ENDINGS):
        return None
    if suffix not in (*_AMBIGUOUS, ".raw", ".txt", ".rec") or not path.is_file():
        return kind
    start = _start_of(path)
    if suffix == ".txt":
        return "sd_card" if is_sd_card_file(start) else kind
    if suffix == ".raw":
        # EGI's simple binary format starts with its version, as a big-endian integer.
        return "lab" if re.match(rb"\0\0\0[\2-\7]", start) else kind
    is_own_format = {
        ".rec": start.startswith(b"0       "),
        ".eeg": start.startswith((b"EEG-", b"QI-403A", b"DAE-")),
        ".dat": start.startswith((b"BCI2000V", b"HeaderLen")) or path.with_suffix(".dap").exists(),
        ".data": path.with_suffix(".head").exists(),
    }
    return kind if is_own_format[suffix] else None


def recordings_among(folder: Path, names: list[str]) -> list[Path]:
    """Select the recordings among a folder's entries.

    Hidden files are left out, as are the later parts of a split FIF file, and an archive that has
    been unpacked beside itself.
    """
    visible = (folder / name for name in sorted(names) if not name.startswith((".", "~$")))
    kinds = {path: kind for path in visible if (kind := kind_of(path))}
    unpacked = {stem_of(path) for path, kind in kinds.items() if kind != "archive"}
    unpacked |= {name for name in names if (folder / name).is_dir()} if kinds else set()
    return [
        path
        for path, kind in kinds.items()
        if not (kind == "archive" and stem_of(path) in unpacked)
        and (path.is_dir() == (path.suffix.lower() in FOLDER_ENDINGS))
        and not _is_later_part(path)
    ]


def stem_of(path: Path) -> str:
    """A file's name without its ending, which may be a double one such as ``.csv.gz``."""
    inner = re.sub(r"(?i)\.(gz|zip)$", "", path.name)
    if _UCI.fullmatch(inner):
        return inner
    return Path(inner).stem if inner == path.name or inner.lower().endswith(ENDINGS) else inner


def _is_later_part(path: Path) -> bool:
    """Whether MNE reads this file along with the first part of a split FIF file."""
    name = re.sub(r"(?i)-\d+(\.fif(\.gz)?)$", r"\1", path.name)
    name = re.sub(r"(?i)(?<=_split-)\d+(?=_.*\.fif)", lambda n: "1".zfill(len(n[0])), name)
    if (first := path.with_name(name)) == path or not first.is_file():
        return False
    if re.search(r"[-_]epo\.fif", name):
        return True
    try:
        parts = mne.io.read_raw_fif(first, verbose="error").filenames
    except Exception:  # The reader names the fault.
        return False
    return path.name in (Path(each).name for each in parts)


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
        raise unsupported(path)
    files = path.rglob("*") if path.is_dir() else [path]
    if (size := sum(each.stat().st_size for each in files)) > MAX_BYTES:
        raise InputError(f"{path} has {size:,} bytes, and the limit is {MAX_BYTES:,}.\nSplit it.")
    if kind == "archive":
        return _read_archive(path, hints)
    if path.suffix.lower() in (".gz", ".xdfz"):
        _require_small_gzip(path)
    if kind in _TEXT_KINDS:
        _require_filled(path, size)
    try:
        found = _reader(kind)(path, hints)
    except MemoryError as error:
        raise InputError(f"{path} does not fit into the memory.\nSplit it.") from error
    parts = found if isinstance(found, dict) else {Labels(): found}
    for contents in parts.values():
        if hints.events and contents.events is None:
            contents.events = []
        contents.truncate(hints.max_seconds)
        checked(contents, path)
    return parts


def _reader(kind: str) -> Callable[[Path, Hints], Contents | Parts]:
    if kind in _TEXT_KINDS:
        from eegdl.recordings.formats import text  # Only here, because pandas is slow to import.

        return getattr(text, f"read_{kind}")
    return arrays.read_arrays if kind == "arrays" else getattr(lab, f"read_{kind}")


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
        return file.read(2000)


def unsupported(path: Path) -> NotEEG:
    headers = (path.with_suffix(each) for each in (".vhdr", ".hea", ".lay", ".set"))
    if header := next((each for each in headers if each.is_file()), None):
        return NotEEG(f"{path} is only a part of a recording.\nName its header, {header.name}.")
    if _PICKLE.match(_start_of(path)):
        return NotEEG(
            f"{path} is a Python pickle, which eegdl never opens, since it could run code.\nUse "
            "the data set's .mat version, as DEAP has one, or save its arrays with np.savez."
        )
    if path.suffix.lower() in SPREADSHEETS:
        return NotEEG(f"{path} is a spreadsheet.\nSave the sheet as CSV.")
    others = listing((each for each in ENDINGS if each != path.suffix.lower()), 40)
    return NotEEG(
        f"{path} has an unsupported file format.\nSave it as EDF, as CSV with a column for each "
        f"channel, or as .npz with data, channels and sfreq. eegdl reads {others}."
    )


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


def checked(contents: Contents, path: Path) -> Contents:
    """Validate a reader's result and standardize its channel names, in place.

    Missing values are replaced by the channel's mean, and their spans are marked as bad.
    """
    contents.channels = [standard_name(label) for label in contents.channels]
    _resolve_repeats(contents)
    require_rate(contents.sfreq, path)
    if contents.signal.shape[1] < 2:
        raise InputError(f"{path} holds no samples.\nRemove the file, or export it again.")
    if count := n_zero_samples(contents.signal):
        contents.bad.append((0, count))
        contents.signal = np.pad(contents.signal[:, count:], [(0, 0), (count, 0)], "edge")
    contents.bad.sort()
    with np.errstate(invalid="ignore", over="ignore"):
        if np.isfinite(contents.signal.sum()):
            return contents
    is_missing = ~np.isfinite(contents.signal)
    if empty := [n for n, row in zip(contents.channels, is_missing, strict=True) if row.all()]:
        raise NoValues(f"{path} has no values for {listing(empty)}.\nRemove those columns.")
    if is_missing.any():
        contents.lacking = [contents.channels[n] for n in np.flatnonzero(is_missing.any(axis=1))]
        contents.bad += runs_of(is_missing.any(axis=0))
        contents.notes.append(f"{is_missing.any(axis=0).sum()} sample(s) lack values")
        for row, missing in zip(contents.signal, is_missing, strict=True):
            row[missing] = row[~missing].mean()
    contents.bad.sort()
    return contents


def _resolve_repeats(contents: Contents) -> None:
    """Of channels with one name, drop exact copies, and number the others."""
    rows_by_name: dict[str, list[int]] = {}
    copies = []
    for row, name in enumerate(contents.channels):
        earlier = rows_by_name.setdefault(name.casefold(), [])
        if any(np.array_equal(contents.signal[n], contents.signal[row], True) for n in earlier):
            copies.append(row)
            contents.notes.append(f"{name} is stored twice, and is read once")
            continue
        earlier.append(row)
        if len(earlier) > 1:
            contents.channels[row] = f"{name}_{len(earlier)}"
            contents.notes.append(f"a further channel {name} is read as {contents.channels[row]}")
    contents.ignore(copies)
