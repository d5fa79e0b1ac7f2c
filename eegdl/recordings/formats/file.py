"""Read any supported file, with the reader for its kind."""

import os
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from eegdl.errors import InputError, listing
from eegdl.recordings.formats.archives import require_small_gzip, unpack
from eegdl.recordings.formats.contents import MAX_BYTES, Contents, Hints, NotEEG, checked
from eegdl.recordings.formats.kinds import ENDINGS, FOLDER_ENDINGS, kind_of, recordings_among


def read_file(path: Path, hints: Hints) -> Contents:
    """Read and validate the EEG in one file.

    Parameters
    ----------
    path
        A file whose name ends with one of ``ENDINGS``.
    hints
        The user's reading options.

    Returns
    -------
    The EEG in µV, with standard channel names and no missing values.
    """
    if (kind := kind_of(path)) is None:
        headers = (path.with_suffix(each) for each in (".vhdr", ".hea", ".lay", ".set"))
        if header := next((each for each in headers if each.is_file()), None):
            raise NotEEG(f"{path} is only a part of a recording.\nName its header, {header.name}.")
        raise NotEEG(f"{path} has an unsupported file format.\neegdl reads {listing(ENDINGS, 40)}.")
    parts = path.rglob("*") if path.is_dir() else [path]
    if (size := sum(each.stat().st_size for each in parts)) > MAX_BYTES:
        raise InputError(f"{path} has {size:,} bytes, and the limit is {MAX_BYTES:,}.\nSplit it.")
    if kind == "archive":
        return _read_archive(path, hints)
    if path.suffix.lower() in (".gz", ".xdfz"):
        require_small_gzip(path)
    # Reader modules are imported lazily, because pandas and MNE are slow to import.
    read = getattr(import_module(f"eegdl.recordings.formats.{kind}"), f"read_{kind}")
    contents = read(path, hints)
    if hints.events and not contents.events:
        raise InputError(
            f"{path} has no event {listing(hints.events)}.\n"
            "Set data.events to an annotation, a marker or a column, or to null."
        )
    contents.truncate(hints.max_seconds)
    return checked(contents, path)


def _read_archive(path: Path, hints: Hints) -> Contents:
    """Read the one recording in an archive. Files that hold no EEG may lie beside it."""
    with TemporaryDirectory() as scratch:
        unpack(path, Path(scratch))
        members = []
        for folder, subfolders, names in os.walk(scratch):
            members += recordings_among(Path(folder), [*subfolders, *names])
            subfolders[:] = [each for each in subfolders if not each.endswith(FOLDER_ENDINGS)]
        # An archive in an archive could multiply its size again.
        members = [each for each in members if each.suffix.lower() not in (".gz", ".zip", ".xdfz")]
        found: dict[str, Contents] = {}
        for member in members:
            try:
                found[member.relative_to(scratch).as_posix()] = read_file(member, hints)
            except InputError as error:
                if len(members) == 1 or not isinstance(error, NotEEG):
                    raise type(error)(str(error).replace(scratch, str(path))) from error
            if len(found) > 1:
                raise NotEEG(f"{path} holds several recordings: {listing(found)}.\nUnpack it.")
    if not found:
        raise NotEEG(f"{path} holds no recording that eegdl reads.\nUnpack it, and name the file.")
    return found.popitem()[1]
