"""Cross-validation inside each recording."""

import math
from dataclasses import dataclass

import numpy as np
from pydantic import NonNegativeFloat, NonNegativeInt, PositiveFloat

from eegdl.errors import InputError
from eegdl.protocols.protocol import (
    LENGTHS,
    Fold,
    FoldCount,
    Lengths,
    Protocol,
    Share,
    hold_out_ends,
    rows_outside,
)
from eegdl.protocols.table import TIME_TOLERANCE, SampleTable
from eegdl.settings.selections import Names


@dataclass(eq=False)
class TimeBlocked(Protocol):
    """Cut each recording group into consecutive blocks, and probe with each block in turn.

    No enrollment window shares a preprocessing piece with a probe. `Protocol` describes the other
    parameters.

    Parameters
    ----------
    n_folds
        Number of blocks.
    gap
        Minimum time between enrollment, development and probe windows, in seconds.
    development
        Fraction of each recording group's enrollment windows that is held out, from the end.
    """

    name = "time_blocked"
    _advice = "Lower protocol.gap, protocol.n_folds or input.window, or use longer recordings."

    n_folds: FoldCount = 5
    folds: Names | None = None
    gap: NonNegativeFloat = 2.0
    development: Share = 0.1
    background_subjects: Names | None = None
    select_on_probes: bool = False
    lengths: Lengths = LENGTHS

    def _fold(self, table: SampleTable, number: int) -> Fold:
        probe, rest = [], []
        for group, rows in table.by_group():
            starts = np.unique(table.start[rows])
            if len(starts) < self.n_folds:
                raise InputError(
                    f"Subject {group.subject}, run {'+'.join(group.runs)} has {len(starts)} "
                    f"window(s), too few for {self.n_folds} blocks.\n{self._advice}"
                )
            block = rows[np.isin(table.start[rows], np.array_split(starts, self.n_folds)[number])]
            probe.append(block)
            rest.append(rows_outside(table, rows, *self._guard_interval(table[block])))
        enroll, development = hold_out_ends(table, np.concatenate(rest), self.development, self.gap)
        return Fold(number, enroll, np.concatenate(probe), development)

    def _guard_interval(self, block: SampleTable) -> tuple[float, float]:
        """Widen a probe block by the gap, and at least to the edges of its preprocessing pieces."""
        start, stop, piece = block.start[0], block.stop.max(), block.piece
        if not piece:
            return start - self.gap, stop + self.gap
        return (
            min(start - self.gap, piece * math.floor(start / piece + TIME_TOLERANCE)),
            max(stop + self.gap, piece * math.ceil(stop / piece - TIME_TOLERANCE)),
        )


@dataclass(eq=False)
class RandomKFold(Protocol):
    """Assign each subject's samples to ``n_folds`` folds at random (Esener 2023).

    This leaks, because probes overlap or neighbour enrollment windows. `Protocol` describes the
    other parameters.

    Parameters
    ----------
    development
        Fraction of each subject's enrollment samples that is held out.
    seed
        Seed of the assignment.
    """

    name = "random_kfold"
    _advice = "Lower protocol.n_folds or input.window, or use longer recordings."

    n_folds: FoldCount = 5
    folds: Names | None = None
    development: Share = 0.1
    seed: NonNegativeInt = 0
    background_subjects: Names | None = None
    select_on_probes: bool = False

    def _fold(self, table: SampleTable, number: int) -> Fold:
        generator, owners = np.random.default_rng(self.seed), table.subject
        enroll, probe, development = [], [], []
        for subject in table.subjects:
            shuffled = generator.permutation(np.flatnonzero(owners == subject))
            parts = np.array_split(shuffled, self.n_folds)
            probe.append(parts.pop(number))
            rest = np.concatenate(parts)
            n_held_out = int(self.development * len(rest))
            development.append(rest[:n_held_out])
            enroll.append(rest[n_held_out:])
        roles = [np.sort(np.concatenate(rows)) for rows in (enroll, probe, development)]
        return Fold(number, enroll=roles[0], probe=roles[1], development=roles[2])


@dataclass(eq=False)
class SegmentCV(Protocol):
    """Leave-one-segment-out cross-validation (Yahyaei 2022, La Rocca 2014).

    Segments follow each other without a gap. A window that spans two segments is not used.
    `Protocol` describes the other parameters.

    Parameters
    ----------
    n_folds
        Number of segments, counted from the start of each recording group.
    segment
        Length of a segment, in seconds.
    """

    name = "segment_cv"
    _advice = "Lower protocol.n_folds, protocol.segment or input.window, or use longer recordings."

    n_folds: FoldCount = 6
    folds: Names | None = None
    segment: PositiveFloat = 10.0
    background_subjects: Names | None = None
    select_on_probes: bool = False
    lengths: Lengths = LENGTHS

    def _fold(self, table: SampleTable, number: int) -> Fold:
        segments = np.floor(table.start / self.segment + TIME_TOLERANCE)
        fits = table.stop <= (segments + 1) * self.segment + TIME_TOLERANCE
        used = fits & (segments < self.n_folds)
        enroll = np.flatnonzero(used & (segments != number))
        return Fold(number, enroll, probe=np.flatnonzero(used & (segments == number)))
