"""File metadata, cached so that a job does not have to read every file before it starts."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import asdict
from datetime import datetime
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from eegdl.errors import InputError
from eegdl.files import default_cache_dir, with_home, write_text
from eegdl.recordings.formats.bids import table_of
from eegdl.recordings.formats.contents import Contents, Hints, runs_of
from eegdl.recordings.formats.file import read_file
from eegdl.recordings.recording import Recording, Spans
from eegdl.settings.config_hash import digest

# Part of the cache key. Increment it when a reader's output changes.
VERSION = 4
_COMPANIONS = (".eeg", ".dat", ".vmrk", ".fdt", ".head", ".dap", ".cdt.dpa", ".21E", ".mat")
_FLAT_SECONDS = 0.25
_MIN_CLIPPED = 4

Ranges = list[tuple[int, int]]


class FileMetadata(BaseModel):
    """A summary of one file.

    Attributes
    ----------
    fingerprint
        Cache key. It changes with the file, its companion files and the reading options.
    signature
        Hash of the signal, the bad spans and the events. It does not depend on the path.
    sfreq
        Sampling rate in Hz.
    channels
        Standard names of the EEG channels.
    n_times
        Number of samples.
    std_uv
        Standard deviation of each channel in µV.
    ignored
        Names of the channels that are not EEG.
    bad
        ``(start, stop)`` of each bad span, in samples. An empty span is a gap.
    events
        Samples at which windows start, or ``None``.
    notes
        The reader's remarks for the user.
    flat
        For each channel, the spans in samples where it is constant.
    clipped
        For each channel, the spans in samples where it stays at its minimum or maximum.
    start_time
        When the recording began, according to its header or its clock.
    """

    fingerprint: str
    signature: str
    sfreq: float
    channels: list[str]
    n_times: int
    std_uv: list[float]
    ignored: list[str]
    bad: Ranges
    events: list[int] | None
    notes: list[str]
    flat: dict[str, Ranges]
    clipped: dict[str, Ranges]
    start_time: datetime | None

    def recording(
        self,
        place: tuple[str, str, str],
        name: str,
        read: Callable[[], Contents],
        event_offset: float = 0.0,
    ) -> Recording:
        """Make the recording that this metadata describes.

        Parameters
        ----------
        place
            Its subject, session and run.
        name
            Its name in messages.
        read
            Reads it again.
        event_offset
            Seconds from an event to the start of its window.

        Returns
        -------
        The recording, not yet cleaned.
        """

        def read_signal() -> np.ndarray:
            if (signal := read().signal).shape != (len(self.channels), self.n_times):
                raise InputError(f"{name} has changed during the run.\nStart it again.")
            return signal

        def seconds(ranges: Ranges) -> Spans:
            return tuple((start / self.sfreq, stop / self.sfreq) for start, stop in ranges)

        onsets = (n / self.sfreq + event_offset for n in self.events or ())
        return Recording(
            *place,
            self.sfreq,
            tuple(self.channels),
            self.n_times,
            name,
            f"{self.fingerprint} {event_offset}",
            read_signal,
            self.signature,
            bad=seconds(self.bad),
            events=None if self.events is None else tuple(onsets),
            flaws={
                kind: {channel: seconds(each) for channel, each in ranges.items() if each}
                for kind, ranges in (("flat", self.flat), ("clipped", self.clipped))
            },
            start_time=self.start_time,
        )


def read_metadata(path: Path, hints: Hints, use_cache: bool = True) -> FileMetadata:
    """Read a file's metadata, from the cache if possible.

    Parameters
    ----------
    path
        The recording.
    hints
        The user's reading options.
    use_cache
        Whether to read and write the cache.

    Returns
    -------
    The summary of the file.
    """
    fingerprint = digest([VERSION, _stamps(path), asdict(hints)], 32)
    cached = cache_file(fingerprint)
    try:
        if use_cache:
            return FileMetadata.model_validate_json(cached.read_bytes())
    except (OSError, ValueError):
        pass
    found = measure(read_file(path, hints), fingerprint)
    try:
        if use_cache:
            write_text(cached, found.model_dump_json())
    except OSError:
        pass  # The cache is optional.
    return found


def cache_file(key: str) -> Path:
    """The path at which metadata is cached under this key."""
    return with_home(default_cache_dir()) / "surveys" / f"{key}.json"


def _stamps(path: Path) -> list[object]:
    """Path, size and times of a file and its companions, such as BIDS sidecar tables."""
    companions = [path.with_suffix(each) for each in _COMPANIONS]
    companions += sorted(path.rglob("*")) if path.is_dir() else []
    companions += filter(None, (table_of(path, kind) for kind in ("channels", "events")))
    return stamps_of([path, *companions])


def stamps_of(paths: Iterable[Path]) -> list[object]:
    """The path, size and times of each file that exists. They change when a file does."""
    found = ((each, each.stat()) for each in paths if each.exists())
    return [(each.resolve(), s.st_size, s.st_mtime_ns, s.st_ctime_ns) for each, s in found]


def measure(contents: Contents, fingerprint: str) -> FileMetadata:
    """Summarize a recording that is in memory, and give the summary this ``fingerprint``."""
    signal, flat, clipped = contents.signal, {}, {}
    checksum = hashlib.sha256(repr([contents.bad, contents.events]).encode())
    for name, values in zip(contents.channels, signal, strict=True):
        checksum.update(np.ascontiguousarray(values).data)
        flat[name] = _long_runs(np.diff(values) == 0, _FLAT_SECONDS * contents.sfreq)
        is_extreme = (values == values.max()) | (values == values.min())
        clipped[name] = _long_runs(is_extreme, _MIN_CLIPPED) if np.ptp(values) else []
    return FileMetadata(
        fingerprint=fingerprint,
        signature=checksum.hexdigest(),
        sfreq=contents.sfreq,
        channels=contents.channels,
        n_times=signal.shape[1],
        std_uv=[float(values.std()) for values in signal],
        ignored=contents.ignored,
        bad=contents.bad,
        events=contents.events,
        notes=contents.notes,
        flat=flat,
        clipped=clipped,
        start_time=contents.start_time,
    )


def _long_runs(mask: np.ndarray, min_length: float) -> Ranges:
    return [(start, stop) for start, stop in runs_of(mask) if stop - start >= min_length]
