"""Each file's summary and faults, cached so that a job can start without reading every file."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import datetime
from functools import cache, lru_cache
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple, TypeVar
from weakref import WeakValueDictionary

import numpy as np
from pydantic import BaseModel, TypeAdapter

from eegdl.dsp.montage import Position
from eegdl.dsp.quality import FLAT_SECONDS
from eegdl.errors import InputError, listing
from eegdl.files import default_cache_dir, with_home, write_text
from eegdl.recordings.formats.bids import table_of
from eegdl.recordings.formats.contents import Contents, Hints, Labels, Parts, Ranges, runs_of
from eegdl.recordings.formats.file import read_file, read_parts
from eegdl.recordings.formats.people import label_files
from eegdl.recordings.recording import Recording, Spans
from eegdl.settings.config_hash import digest

# Part of the cache key. Increment it when a reader's output changes.
VERSION = 7
_COMPANIONS = ".eeg .dat .vmrk .fdt .head .dap .cdt.dpa .21E .mat .info"
_MIN_CLIPPED = 4
# A first run reads each signal three times: for its summary, its samples and the audit. So up to
# this many bytes of signal stay in memory while their recordings exist.
_MAX_KEPT = 2**28
_USUAL_UV = (1, 1000)
# A wrong unit changes the amplitude a thousandfold, and a bad recording rarely a hundredfold.
_MAX_RATIO = 100
_MAX_NOTES = 12

T = TypeVar("T")
_kept = WeakValueDictionary[int, np.ndarray]()
_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


class FileMetadata(BaseModel):
    """A summary of one file. Fields without a comment are as in ``Contents``."""

    fingerprint: str  # Cache key. It changes with the file, its companions and the hints.
    signature: str  # Hash of the signal, the bad spans and the events, whatever the path
    sfreq: float
    channels: list[str]
    n_times: int
    std_uv: list[float]  # Standard deviation of each channel
    ignored: list[str]
    bad: Ranges
    events: list[int] | None
    notes: list[str]
    flat: dict[str, Ranges]  # Where each channel is constant, in samples
    clipped: dict[str, Ranges]  # Where each channel stays at its minimum or maximum
    start_time: datetime | None
    event_names: list[str]
    markers: dict[str, int]
    marked: list[str]
    positions: dict[str, Position]
    _signal: np.ndarray | None = None

    def keep(self, signal: np.ndarray) -> None:
        """Keep the signal in memory if there is room, so that the file is not read again."""
        if signal.nbytes + sum(each.nbytes for each in _kept.values()) <= _MAX_KEPT:
            self._signal = _kept[id(self)] = signal.copy()

    def of_channels(self, channels: Sequence[str]) -> "FileMetadata":
        """The summary of these channels alone, which count as the only EEG."""
        changed: dict[str, Any] = {
            "channels": list(channels),
            "std_uv": [self.std_uv[self.channels.index(name)] for name in channels],
            "ignored": [*self.ignored, *(name for name in self.channels if name not in channels)],
            "marked": [name for name in self.marked if name in channels],
        }
        changed |= {key: {n: vars(self)[key][n] for n in channels} for key in ("flat", "clipped")}
        return self.model_copy(update=changed)

    def recording(
        self,
        place: tuple[str, str, str],
        name: str,
        read: Callable[[], Contents],
        event_offset: float = 0.0,
    ) -> Recording:
        """The uncleaned recording at ``(subject, session, run)``. ``event_offset`` is in s."""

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
            marked=tuple(self.marked),
            positions=self.positions,
        )


def read_metadata(path: Path, hints: Hints, use_cache: bool = True) -> FileMetadata:
    fingerprint = digest([VERSION, _stamps(path), asdict(hints)], 32)
    if not use_cache:
        return measure(read_file(path, hints), fingerprint)

    def measured() -> FileMetadata:
        contents = read_file(path, hints)
        found = measure(contents, fingerprint)
        found.keep(contents.signal)
        return found

    return cached(fingerprint, FileMetadata, measured)


def read_labelled(path: Path, hints: Hints) -> list[tuple[Labels, FileMetadata]]:
    """Like ``read_metadata``, for each recording in a file that names its subjects itself."""
    key = digest([VERSION, _stamps(path), asdict(hints), "parts"], 32)

    def measured() -> list[tuple[Labels, FileMetadata]]:
        parts = _last_parts(path, hints, key).items()
        return [(labels, measure(each, f"{key} {list(labels)}")) for labels, each in parts]

    return cached(key, list[tuple[Labels, FileMetadata]], measured)


def read_part(path: Path, hints: Hints, labels: Labels, fingerprint: str) -> Contents:
    """Read one recording of such a file. The file is parsed once for all of them."""
    contents = _last_parts(path, hints, fingerprint.split()[0])[labels]
    return replace(contents, signal=contents.signal.copy())  # Cleaning works in place.


@lru_cache(maxsize=2)
def _last_parts(path: Path, hints: Hints, key: str) -> Parts:
    return read_parts(path, hints)


def cached(
    key: str, kind: type[T], compute: Callable[[], T], is_current: Callable[[T], bool] | None = None
) -> T:
    """Cache a result as JSON. joblib.Memory would unpickle what it finds in a shared cache."""
    adapter, path = _adapter(kind), with_home(default_cache_dir()) / "surveys" / f"{key}.json"
    with suppress(OSError, ValueError):
        found = adapter.validate_json(path.read_bytes())
        if is_current is None or is_current(found):
            return found
    found = compute()
    with suppress(OSError):  # The cache is optional.
        write_text(path, adapter.dump_json(found).decode())
    return found


def _stamps(path: Path) -> list[object]:
    """The ``stamps_of`` a file and its companions, such as BIDS sidecar tables."""
    companions = [path.with_suffix(each) for each in _COMPANIONS.split()]
    companions += sorted(path.rglob("*")) if path.is_dir() else []
    companions += label_files(path).values()
    companions += filter(None, (table_of(path, kind) for kind in ("channels", "events")))
    return stamps_of([path, *companions])


def stamps_of(paths: Iterable[Path]) -> list[object]:
    """The path, size and times of each file that exists. They change when a file does."""
    found = ((each, each.stat()) for each in paths if each.exists())
    return [(each.resolve(), s.st_size, s.st_mtime_ns, s.st_ctime_ns) for each, s in found]


def measure(contents: Contents, fingerprint: str) -> FileMetadata:
    signal, flat, clipped = contents.signal, {}, {}
    checksum = hashlib.sha256(repr([contents.bad, contents.events]).encode())
    for name, values in zip(contents.channels, signal, strict=True):
        checksum.update(np.ascontiguousarray(values).data)
        flat[name] = _long_runs(np.diff(values) == 0, FLAT_SECONDS * contents.sfreq)
        is_extreme = (values == values.max()) | (values == values.min())
        clipped[name] = _long_runs(is_extreme, _MIN_CLIPPED) if np.ptp(values) else []
    return FileMetadata(
        fingerprint=fingerprint,
        signature=checksum.hexdigest(),
        n_times=signal.shape[1],
        std_uv=[float(values.std()) for values in signal],
        flat=flat,
        clipped=clipped,
        **vars(contents),  # pydantic ignores the fields that it lacks, such as the signal.
    )


def _long_runs(mask: np.ndarray, min_length: float) -> Ranges:
    return [(start, stop) for start, stop in runs_of(mask) if stop - start >= min_length]


class Problem(NamedTuple):
    kind: str  # "gaps", "flat", "clipped", "marked" or "amplitude"
    text: str
    seconds: float  # The time that it affects in at least one channel


def problems_of(found: FileMetadata) -> list[Problem]:
    problems = []
    if found.bad:
        # A gap has no length, but spoils the window around it. It counts as one second.
        spans = [(a, b if b > a else a + round(found.sfreq)) for a, b in found.bad]
        text = f"{len(found.bad)} gap(s) or bad stretch(es)"
        problems.append(Problem("gaps", text, _seconds(spans, found)))
    for kind, ranges in (("flat", found.flat), ("clipped", found.clipped)):
        if channels := [name for name, each in ranges.items() if each]:
            seconds = _seconds([span for each in ranges.values() for span in each], found)
            problems.append(Problem(kind, f"{kind} stretches in {listing(channels, 6)}", seconds))
    if found.marked:
        problems.append(Problem("marked", f"the file marks {listing(found.marked)} as bad", 0))
    if not _USUAL_UV[0] <= (size := median(found.std_uv)) <= _USUAL_UV[1]:
        text = f"a standard deviation of {size:.3g} µV is unusual: see data.unit and data.highpass"
        problems.append(Problem("amplitude", text, found.n_times / found.sfreq))
    return problems


def noticed(files: Mapping[str, FileMetadata]) -> list[str]:
    """Sum up the readers' notes over a folder, and name files of an outlying amplitude."""
    names = defaultdict(list)
    for name, found in files.items():
        for note in dict.fromkeys(found.notes):
            names[note].append(name)
    ranked = sorted(names.items(), key=lambda each: -len(each[1]))
    lines = [
        f"In {len(own)} file(s), {note}. First: {own[0]}." for note, own in ranked[:_MAX_NOTES]
    ]
    if len(ranked) > _MAX_NOTES:
        lines.append(
            f"There are {len(ranked) - _MAX_NOTES} more notes. eegdl.info FILE shows a file's."
        )
    sizes = {name: size for name, found in files.items() if (size := median(found.std_uv))}
    usual = median(sizes.values()) if len(sizes) > 2 else 0
    if odd := [
        n for n, size in sizes.items() if usual and max(size / usual, usual / size) > _MAX_RATIO
    ]:
        lines.append(
            f"The amplitude of {listing(odd, 4)} is over {_MAX_RATIO} times off the usual "
            f"{usual:.3g} µV, which a model could recognise: see data.unit."
        )
    return lines


def ranked_problems(files: Mapping[str, FileMetadata], without: Collection[str] = ()) -> list[str]:
    """Describe each kind of fault in these files, with its worst file. The largest comes first."""
    affected: dict[str, dict[str, float]] = defaultdict(dict)
    for name, found in files.items():
        for problem in (each for each in problems_of(found) if each.kind not in without):
            affected[problem.kind][name] = problem.seconds
    total, lines = sum(each.n_times / each.sfreq for each in files.values()), []
    for kind, seconds in sorted(affected.items(), key=lambda each: -sum(each[1].values())):
        worst, lost = max(seconds, key=seconds.__getitem__), sum(seconds.values())
        amount = f"{lost:,.0f} s" if lost >= 10 else f"{lost:.2g} s"
        what, most = {
            "gaps": (
                f"{sum(len(each.bad) for each in files.values()):,} gap(s) or bad stretch(es)",
                f"{len(files[worst].bad)}",
            ),
            "marked": ("channels that are marked as bad", listing(files[worst].marked)),
            "amplitude": (
                "an unusual amplitude (see data.unit and data.highpass)",
                f"{median(files[worst].std_uv):.3g} µV",
            ),
        }.get(kind, (f"{amount} {kind} ({100 * lost / total:.2g} %)", f"{seconds[worst]:.3g} s"))
        lines.append(f"{what} in {len(seconds)} of {len(files)} files. Worst, with {most}: {worst}")
    return lines


def _seconds(spans: Ranges, found: FileMetadata) -> float:
    """The length of the union of spans that may overlap."""
    covered = end = 0
    for start, stop in sorted(spans):
        stop = min(stop, found.n_times)
        covered, end = covered + max(0, stop - max(start, end)), max(end, stop)
    return covered / found.sfreq
