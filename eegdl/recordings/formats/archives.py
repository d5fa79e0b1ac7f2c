"""Unpack a ``.gz`` or ``.zip`` file around a recording, within the size limit."""

import gzip
import shutil
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from eegdl.errors import InputError
from eegdl.recordings.formats import contents

# Deflate cannot compress by more than this.
_MAX_RATIO = 1032
_CHUNK, _CHUNKS_PER_ESTIMATE = 2**24, 8
_MAX_MEMBERS = 10_000
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)


def unpack(path: Path, folder: Path) -> None:
    """Write an archive's files into an empty folder, or raise ``InputError``."""
    try:
        if path.suffix.lower() == ".zip":
            _unzip(path, folder)
            return
        require_small_gzip(path)
        with gzip.open(path) as source, (folder / path.stem).open("wb") as target:
            shutil.copyfileobj(source, target)
    except InputError:
        raise
    except _DAMAGE as error:
        message = f"{path} cannot be unpacked ({error}).\nUnpack it yourself, or copy it again."
        raise InputError(message) from error


def require_small_gzip(path: Path) -> None:
    """Raise ``InputError`` if a gzip file would unpack past the limit. Nothing is written.

    The format stores its size only modulo 4 GB, so the size is projected from the compression.
    """
    size, n_unpacked = path.stat().st_size, 0
    if size * _MAX_RATIO <= contents.MAX_BYTES:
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
            raise contents.NotEEG(f"{path} holds {len(members):,} files.\nUnpack it yourself.")
        # zipfile reads no more of a member than it declares, and writes only under the folder.
        _require_within_limit(sum(each.file_size for each in members), path)
        archive.extractall(folder, members)


def _require_within_limit(size: int, path: Path) -> None:
    if size > contents.MAX_BYTES:
        raise InputError(
            f"{path} would unpack to about {size:,} bytes, and the limit is "
            f"{contents.MAX_BYTES:,}.\nSplit the recording."
        )
