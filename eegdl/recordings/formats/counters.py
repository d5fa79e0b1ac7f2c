"""Find lost samples in a device's packet counter."""

from typing import NamedTuple

import numpy as np

# A Ganglion numbers its compressed packets from 101 to 200, after an uncompressed packet 0.
_GANGLION_OFFSET = 100
_MAX_IRREGULAR = 0.3


class Counter(NamedTuple):
    """What a packet counter shows.

    Attributes
    ----------
    gaps
        Indices of the samples that follow skipped counts.
    cycle
        Samples from one wrap-around to the next. A loss of whole cycles does not show. It is 0 for
        a counter that never wraps, which may be just a row number.
    """

    gaps: list[int]
    cycle: int


def read_counter(values: np.ndarray) -> Counter | None:
    """Analyse a counter that may wrap around, count in twos, or repeat within a packet.

    Parameters
    ----------
    values
        ``(n_times,)``. A NaN is skipped, and counts as a gap.

    Returns
    -------
    ``None`` if the values do not behave like a counter.
    """
    rows = np.flatnonzero(np.isfinite(values))
    if len(rows) < max(2, 0.9 * len(values)):
        return None
    counts = values[rows]
    is_compressed = (counts > _GANGLION_OFFSET) & (counts <= 2 * _GANGLION_OFFSET)
    if (is_compressed | (counts == 0)).all() and (np.diff(counts) == 0).mean() > 0.4:
        counts = counts - _GANGLION_OFFSET * is_compressed
    steps = np.diff(counts)
    if (steps > 0).mean() < 0.03:
        return None
    usual = np.quantile(steps[steps > 0], 0.5, method="lower")
    is_gap, wraps = steps > 1.5 * usual, np.flatnonzero(steps < 0)
    before, after = counts[wraps], counts[wraps + 1]
    if len(wraps) >= 3:
        # The usual ends of a cycle, since a first row or a damaged one may lie outside them.
        top, bottom = np.quantile(before, 0.75), np.quantile(after, 0.25)
        is_gap[wraps] = abs(top - before) + abs(after - bottom) >= usual
    else:
        top, bottom = counts.max(), counts.min()
        is_gap[wraps] = (before < top - usual) | (after > bottom + usual)
    if is_gap.mean() > _MAX_IRREGULAR:
        return None
    cycle = round((1 + (top - bottom) / usual) / (steps != 0).mean()) if len(wraps) else 0
    return Counter(rows[1:][is_gap].tolist(), cycle)
