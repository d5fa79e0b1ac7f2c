"""File metadata, cached so that a job does not have to read every file before it starts."""

import hashlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import datetime
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import numpy as np
from pydantic import BaseModel, TypeAdapter

from eegdl.errors import InputError
from eegdl.files import default_cache_dir, with_home, write_text
from eegdl.recordings.formats.bids import table_of
from eegdl.recordings.formats.contents import Contents, Hints, Labels, Parts, runs_of
from eegdl.recordings.formats.file import read_file, read_parts
from eegdl.recordings.formats.variables import label_files
from eegdl.recordings.recording import Recording, Spans
from eegdl.settings.config_hash import digest

# Part of the cache key. Increment it when a reader's output changes.
VERSION = 5
_COMPANIONS = (
    ".eeg",
    ".dat",
    ".vmrk",
    ".fdt",
    ".head",
    ".dap",
    ".cdt.dpa",
    ".21E",
    ".mat",
    ".info",
)
_FLAT_SECONDS = 0.25
_MIN_CLIPPED = 4
# A first run needs each signal for its summary, its samples and the audit. Up to this many bytes
# stay in memory, for as long as their recordings do.
_MAX_KEPT = 2**28
_kept = WeakValueDictionary[int, np.ndarray]()

T = TypeVar("T")
_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)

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
    event_names, markers
        As in ``Contents``.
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
    event_names: list[str]
    markers: dict[str, int]
    _signal: np.ndarray | None = None

    def keep(self, signal: np.ndarray) -> None:
        """Spare the file's next reading, if there is room."""
        if signal.nbytes + sum(each.nbytes for each in _kept.values()) <= _MAX_KEPT:
            self._signal = _kept[id(self)] = signal.copy()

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
            if self._signal is not None:
                return self._signal.copy()  # Cleaning works in place.
            if (signal := read().signal).shape != (len(self.channels), self.n_times):
                raise InputError(f"{name} has changed during the run.\nStart it again.")
            self.keep(signal)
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
            event_names=tuple(self.event_names),
            markers={name: n / self.sfreq for name, n in self.markers.items()},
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
    if not use_cache:
        return measure(read_file(path, hints), fingerprint)

    def measured() -> FileMetadata:
        (found := measure(contents := read_file(path, hints), fingerprint)).keep(contents.signal)
        return found

    return _cached(fingerprint, FileMetadata, measured)


def read_labelled(path: Path, hints: Hints) -> list[tuple[Labels, FileMetadata]]:
    """Like ``read_metadata``, for each recording in a file that names its subjects itself."""
    key = digest([VERSION, _stamps(path), asdict(hints), "parts"], 32)

    def measured() -> list[tuple[Labels, FileMetadata]]:
        parts = _last_parts(path, hints, key).items()
        return [(labels, measure(each, f"{key} {list(labels)}")) for labels, each in parts]

    return _cached(key, list[tuple[Labels, FileMetadata]], measured)


def read_part(path: Path, hints: Hints, labels: Labels, fingerprint: str) -> Contents:
    """Read one recording of such a file. The file is parsed once for all of them."""
    contents = _last_parts(path, hints, fingerprint.split()[0])[labels]
    return replace(contents, signal=contents.signal.copy())  # Cleaning works in place.


@lru_cache(maxsize=2)
def _last_parts(path: Path, hints: Hints, key: str) -> Parts:
    return read_parts(path, hints)


def _cached(key: str, kind: type[T], compute: Callable[[], T]) -> T:
    adapter, path = _adapter(kind), cache_file(key)
    with suppress(OSError, ValueError):
        return adapter.validate_json(path.read_bytes())
    found = compute()
    with suppress(OSError):  # The cache is optional.
        write_text(path, adapter.dump_json(found).decode())
    return found


def cache_file(key: str) -> Path:
    """The path at which metadata is cached under this key."""
    return with_home(default_cache_dir()) / "surveys" / f"{key}.json"


def _stamps(path: Path) -> list[object]:
    """Path, size and times of a file and its companions, such as BIDS sidecar tables."""
    companions = [path.with_suffix(each) for each in _COMPANIONS]
    companions += sorted(path.rglob("*")) if path.is_dir() else []
    companions += label_files(path).values()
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
        event_names=contents.event_names,
        markers=contents.markers,
    )


def _long_runs(mask: np.ndarray, min_length: float) -> Ranges:
    return [(start, stop) for start, stop in runs_of(mask) if stop - start >= min_length]
