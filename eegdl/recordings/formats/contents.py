"""The options, the result and the checks that all readers share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eegdl.errors import InputError, listing
from eegdl.recordings.formats.labels import standard_name

MAX_BYTES = 32 * 2**30
MAX_CHANNELS = 2048
MAX_VALUES = 2**31
RATES = (32.0, 100_000.0)
_MAX_MARKERS = 500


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
    """The user's options for reading files. They mirror the settings of ``data=folder``.

    Attributes
    ----------
    file_sfreq
        Sampling rate in Hz. It overrides the rate in the file's header.
    unit
        Unit of the signal. See ``scale_to_microvolts`` for files that state another.
    columns
        Names of all columns, for files without a usable header.
    channels
        Channels to treat as EEG even if their names are not recognized.
    variable
        The array or XDF stream to read.
    events
        Annotations, markers or columns at which windows start.
    max_seconds
        Keep only this much of the start. What follows then has no effect on the result.
    axes
        The order of an array's axes, from ``"subjects"``, ``"epochs"``, ``"channels"`` and
        ``"time"``.
    default_unit
        The unit if neither the file nor ``unit`` states one. ``None`` infers it from the amplitude.
    subject_key
        The column or array that names each sample's subject, if its own name does not show that.
    by_labels
        Whether the file's own labels give sessions and runs, even if it holds one person.
    """

    file_sfreq: float | None = None
    unit: str | None = None
    columns: tuple[str, ...] = ()
    channels: tuple[str, ...] = ()
    variable: str | None = None
    events: tuple[str, ...] = ()
    max_seconds: float | None = None
    axes: tuple[str, ...] = ()
    default_unit: str | None = None
    subject_key: str | None = None
    by_labels: bool = False


@dataclass
class Contents:
    """The EEG that a reader found in one file.

    Attributes
    ----------
    signal
        ``(n_chans, n_times)`` in µV.
    sfreq
        Sampling rate in Hz.
    channels
        The name of each row of ``signal``.
    ignored
        Names of the channels that are not EEG.
    bad
        ``(start, stop)`` in samples of the spans that no window may overlap. An empty span is a
        gap, which no window may cross.
    events
        Samples at which windows start, or ``None``.
    notes
        Remarks for the user.
    lacking
        Channels that had missing values.
    start_time
        When the recording began, according to its header or its clock.
    event_names
        The name of each of ``events``.
    markers
        The sample at which each kind of event first occurs, whether it was asked for or not.
    """

    signal: np.ndarray
    sfreq: float
    channels: list[str]
    ignored: list[str] = field(default_factory=list)
    bad: list[tuple[int, int]] = field(default_factory=list)
    events: list[int] | None = None
    notes: list[str] = field(default_factory=list)
    lacking: list[str] = field(default_factory=list)
    start_time: datetime | None = None
    event_names: list[str] = field(default_factory=list)
    markers: dict[str, int] = field(default_factory=dict)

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
    """What a file itself says of whose signal it holds. What it does not say is empty."""

    subject: str = ""
    session: str = ""
    run: str = ""


Parts = dict[Labels, Contents]


def is_named(mark: str, wanted: Sequence[str]) -> bool:
    """Whether a mark such as ``Stimulus/S 1`` is wanted: whole, by either half, or as ``all``."""
    return not {"all", mark, *mark.split("/", 1)}.isdisjoint(wanted)


def checked(contents: Contents, path: Path) -> Contents:
    """Validate a reader's result, standardize its channel names and fill in missing values.

    Missing values are replaced by the channel's mean, and their spans are marked as bad.

    Parameters
    ----------
    contents
        The reader's result. It is modified in place.
    path
        The file, for error messages.

    Returns
    -------
    The same object, ``contents``.
    """
    contents.channels = [standard_name(label) for label in contents.channels]
    _resolve_repeats(contents)
    require_rate(contents.sfreq, path)
    if contents.signal.shape[1] < 2:
        raise InputError(f"{path} holds no samples.\nRemove the file, or export it again.")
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


def runs_of(mask: np.ndarray) -> list[tuple[int, int]]:
    """Find the runs of consecutive ``True`` values.

    Parameters
    ----------
    mask
        ``(n_times,)``, boolean.

    Returns
    -------
    ``(start, stop)`` of each run. ``stop`` is exclusive.
    """
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def require_rate(sfreq: float, path: Path) -> None:
    """Raise ``InputError`` if a sampling rate is implausible for raw EEG.

    Parameters
    ----------
    sfreq
        The rate in Hz.
    path
        The file, for error messages.
    """
    if not RATES[0] <= sfreq <= RATES[1]:
        raise InputError(
            f"{path} has {sfreq:.3g} sample(s) a second, and is not usable as raw EEG: eegdl takes "
            f"{RATES[0]:g} to {RATES[1]:g} Hz.\nRecord every raw sample (Mind Monitor calls that "
            "interval Constant). If the rate is misread, set data.file_sfreq."
        )


def require_size(n_chans: int, n_times: int, path: Path) -> None:
    """Raise ``InputError`` if a signal exceeds ``MAX_CHANNELS`` or ``MAX_VALUES``.

    Parameters
    ----------
    n_chans, n_times
        The shape that the file declares.
    path
        The file, for error messages.
    """
    if n_chans > MAX_CHANNELS or n_chans * n_times > MAX_VALUES:
        raise InputError(
            f"{path} claims {n_chans:,} channels and {n_times:,} samples. The limits are "
            f"{MAX_CHANNELS:,} channels and {MAX_VALUES:,} values.\n"
            "If the file is not damaged, split it."
        )
