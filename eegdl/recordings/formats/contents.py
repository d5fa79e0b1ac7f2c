"""The options, the result and the limits that all readers share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eegdl.dsp.montage import Position
from eegdl.errors import InputError

MAX_CHANNELS = 2048
MAX_VALUES = 2**31
RATES = (32.0, 100_000.0)
_MAX_MARKERS = 500

Ranges = list[tuple[int, int]]  # (start, stop) in samples


class NotEEG(InputError):
    """The file holds something else, such as notes. ``Folder`` skips it in a subject's folder."""


class Undescribed(InputError):
    """The file holds numbers, but does not say what they are. It may be a companion file."""


class ManyPeople(InputError):
    """The file holds several people, where one recording is expected."""


class NoValues(InputError):
    """A channel is NaN throughout."""


@dataclass(frozen=True)
class Hints:
    """Options for reading files. ``Folder`` describes those without a comment."""

    file_sfreq: float | None = None
    unit: str | None = None
    columns: tuple[str, ...] = ()
    channels: tuple[str, ...] = ()  # These count as EEG even if their names are unknown.
    variable: str | None = None
    events: tuple[str, ...] = ()
    max_seconds: float | None = None  # What follows is dropped, and has no effect on the result.
    axes: tuple[str, ...] = ()
    default_unit: str | None = None  # If no other unit is stated. None infers it from the signal.
    subject_key: str | None = None
    by_labels: bool = False  # Split by the file's sessions and runs, even if it holds one person.


@dataclass
class Contents:
    """The EEG that a reader found in one file. Times are in samples."""

    signal: np.ndarray  # (n_chans, n_times) in µV
    sfreq: float
    channels: list[str]
    ignored: list[str] = field(default_factory=list)  # The channels that are not EEG
    bad: Ranges = field(default_factory=list)  # No window may overlap these. An empty one is a gap.
    events: list[int] | None = None  # Where windows start
    notes: list[str] = field(default_factory=list)
    lacking: list[str] = field(default_factory=list)  # The channels that had missing values
    start_time: datetime | None = None  # From the header or the clock
    event_names: list[str] = field(default_factory=list)
    markers: dict[str, int] = field(default_factory=dict)  # The first of each kind, wanted or not
    marked: list[str] = field(default_factory=list)  # The channels that the file marks as bad
    positions: dict[str, Position] = field(default_factory=dict)  # In metres, in MNE's head frame

    def add_events(self, marks: Iterable[tuple[int, str]], wanted: Sequence[str]) -> None:
        """Take the file's ``(sample, name)`` marks, and make events of the ``wanted`` ones."""
        marks = sorted((each for each in marks if each[0] >= 0), key=lambda each: each[0])
        self.markers = dict([*{name: n for n, name in reversed(marks)}.items()][:_MAX_MARKERS])
        if wanted:
            events = {n: name for n, name in reversed(marks) if is_named(name, wanted)}
            self.events, self.event_names = sorted(events), [events[n] for n in sorted(events)]

    def ignore(self, rows: list[int]) -> None:
        """Move these rows of the signal to the ignored channels."""
        if rows:
            self.ignored += [self.channels[n] for n in rows]
            self.channels = [name for n, name in enumerate(self.channels) if n not in rows]
            self.signal = np.delete(self.signal, rows, axis=0)

    def truncate(self, seconds: float | None) -> None:
        """Drop the samples, bad spans and events after this time. ``None`` keeps all."""
        if seconds is None:
            return
        if (stop := round(seconds * self.sfreq)) < self.signal.shape[1]:
            self.signal = self.signal[:, :stop].copy()
        self.bad = [(first, min(last, stop)) for first, last in self.bad if first < stop]
        self.events = self.events and [each for each in self.events if each < stop]
        self.event_names = self.event_names[: len(self.events or ())]


class Labels(NamedTuple):
    """The subject, session and run that a file names. Those it does not name are empty."""

    subject: str = ""
    session: str = ""
    run: str = ""


Parts = dict[Labels, Contents]


def is_named(mark: str, wanted: Sequence[str]) -> bool:
    """Whether a mark such as ``Stimulus/S 1`` is wanted: whole, by either half, or as ``all``."""
    return not {"all", mark, *mark.split("/", 1)}.isdisjoint(wanted)


def runs_of(mask: np.ndarray) -> Ranges:
    """``(start, stop)`` of each run of ``True`` in a 1-D mask. ``stop`` is exclusive."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def require_rate(sfreq: float, path: Path) -> None:
    if not RATES[0] <= sfreq <= RATES[1]:
        raise InputError(
            f"{path} has {sfreq:.3g} sample(s) a second, and is not usable as raw EEG: eegdl takes "
            f"{RATES[0]:g} to {RATES[1]:g} Hz.\nRecord every raw sample (Mind Monitor calls that "
            "interval Constant). If the rate is misread, set data.file_sfreq."
        )


def require_size(n_chans: int, n_times: int, path: Path) -> None:
    if n_chans > MAX_CHANNELS or n_chans * n_times > MAX_VALUES:
        raise InputError(
            f"{path} claims {n_chans:,} channels and {n_times:,} samples. The limits are "
            f"{MAX_CHANNELS:,} channels and {MAX_VALUES:,} values.\n"
            "If the file is not damaged, split it."
        )
