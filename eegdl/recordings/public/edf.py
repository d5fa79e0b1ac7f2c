"""Lazy reading of EDF files with MNE."""

import hashlib
from pathlib import Path

import mne

from eegdl.errors import InputError
from eegdl.recordings.formats.edf import expected_size
from eegdl.recordings.formats.file import require_fetched
from eegdl.recordings.formats.labels import standard_name
from eegdl.recordings.recording import Recording

_HASHED_BYTES = 2**16


def read_edf(
    path: Path, subject: str, session: str, run: str
) -> tuple[Recording, list[tuple[float, str]]]:
    """Read an EDF's header, and its annotations in seconds. The signal is read on demand."""
    require_fetched(path)
    fix = f"Replace it with a fresh copy, or set data.exclude={subject}."
    try:
        actual, expected = path.stat().st_size, expected_size(path)
        if actual >= expected:
            raw = mne.io.read_raw_edf(path, verbose="error")
    except Exception as error:  # MNE raises many types, bare Exception among them.
        raise InputError(f"{path} is not a readable EDF file ({error}).\n{fix}") from error
    if actual < expected:
        # MNE would silently read only the part that is present.
        raise InputError(
            f"{path} is truncated: it has {actual:,} bytes and needs at least {expected:,}.\n{fix}"
        )
    status = path.stat()
    marks = zip(raw.annotations.onset.tolist(), raw.annotations.description.tolist(), strict=True)
    recording = Recording(
        subject,
        session,
        run,
        sfreq=float(raw.info["sfreq"]),
        channels=tuple(standard_name(label) for label in raw.ch_names),
        n_times=int(raw.n_times),
        name=path.name,
        fingerprint=f"{path.resolve()} {actual} {status.st_mtime_ns} {status.st_ctime_ns}",
        read=lambda: raw.get_data(verbose="error") * 1e6,
        signature=_signature(path, actual),
    )
    return recording, list(marks)


def _signature(path: Path, size: int) -> str:
    """Hash only the file's start and middle, because reading whole files would delay every job."""
    with path.open("rb") as file:
        start = file.read(_HASHED_BYTES)
        file.seek(size // 2)
        return f"{size} {hashlib.sha256(start + file.read(_HASHED_BYTES)).hexdigest()}"
