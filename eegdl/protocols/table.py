"""The table of where each sample comes from. Protocols see only this, never the signal."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from eegdl.settings.selections import in_natural_order

ALL_CHANNELS = -1
# Times are sample counts divided by a rate, so equal times may differ by rounding.
TIME_TOLERANCE = 1e-6
_COLUMNS = ("group", "start", "stop", "channel", "event")


class RecordingGroup(NamedTuple):
    """The source of a series of windows: one recording, or the runs that a Cube-Code stacks."""

    subject: str
    session: str
    runs: tuple[str, ...]


@dataclass(frozen=True)
class SampleTable:
    """One row for each sample, ordered by recording group, time and channel.

    Indexing the table with an array of rows gives a table of those rows.
    """

    groups: tuple[RecordingGroup, ...]
    group: np.ndarray  # (n,) index into ``groups``
    start: np.ndarray  # (n,) seconds from the start of the recording
    stop: np.ndarray  # (n,) likewise
    channel: np.ndarray  # (n,) index of the channel, or ALL_CHANNELS
    piece: float = 0.0  # Seconds in each piece that preprocessing treats as a whole, or 0.
    # The number of each group's data set. Empty if there is only one.
    cohorts: tuple[int, ...] = ()
    event: np.ndarray | None = None  # (n,) name of the event at which each window starts

    def __len__(self) -> int:
        return len(self.group)

    def __getitem__(self, rows: np.ndarray) -> "SampleTable":
        columns = {name: getattr(self, name) for name in _COLUMNS}
        return replace(self, **{k: v[rows] for k, v in columns.items() if v is not None})

    @property
    def subject(self) -> np.ndarray:
        return np.array([group.subject for group in self.groups])[self.group]

    @property
    def session(self) -> np.ndarray:
        return np.array([group.session for group in self.groups])[self.group]

    @property
    def run(self) -> np.ndarray:
        """Each row's run name. The runs of a Cube-Code are joined by ``+``."""
        return np.array(["+".join(group.runs) for group in self.groups])[self.group]

    @property
    def cohort(self) -> np.ndarray:
        """The number of each row's data set. The tested one is 0."""
        return np.array(self.cohorts)[self.group] if self.cohorts else np.zeros_like(self.group)

    @property
    def subjects(self) -> list[str]:
        """The subjects that have at least one row, in natural order."""
        return in_natural_order(self.groups[index].subject for index in np.unique(self.group))

    @property
    def window(self) -> np.ndarray:
        """Each row's window number, from 0. The channels of one window share a number."""
        is_new = (np.diff(self.group, prepend=-1) != 0) | (np.diff(self.start, prepend=-1) != 0)
        return is_new.cumsum() - 1

    def matches(self, other: "SampleTable") -> bool:
        """Tell whether ``other`` has the same recording group and start time in every row."""
        groups, other_groups = ([each.groups[n] for n in each.group] for each in (self, other))
        return groups == other_groups and np.array_equal(self.start, other.start)

    def rows_where(self, condition: Callable[[RecordingGroup], bool]) -> np.ndarray:
        return np.flatnonzero(np.array([condition(group) for group in self.groups])[self.group])

    def rows_of(self, subjects: Iterable[str], rows: np.ndarray) -> np.ndarray:
        return rows[np.isin(self.subject[rows], list(subjects))]

    def place_in_person(self, rows: np.ndarray) -> np.ndarray:
        """``(n,)``: each window's position among its subject's windows in ``rows``, from 0."""
        owners, windows, places = self.subject[rows], self.window[rows], np.empty_like(rows)
        for subject in np.unique(owners):
            is_own = owners == subject
            places[is_own] = np.unique(windows[is_own], return_inverse=True)[1]
        return places

    def fewest_windows(self, rows: np.ndarray) -> int:
        """Return the smallest number of windows per subject, among the subjects in ``rows``."""
        owners, places = self.subject[rows], self.place_in_person(rows)
        return 1 + min(int(places[owners == subject].max()) for subject in np.unique(owners))

    def by_group(self) -> Iterator[tuple[RecordingGroup, np.ndarray]]:
        """Yield each recording group that has rows, together with those rows."""
        indices, firsts = np.unique(self.group, return_index=True)
        for index, rows in zip(indices, np.split(np.arange(len(self)), firsts[1:]), strict=False):
            yield self.groups[index], rows
