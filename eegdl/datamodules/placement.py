"""Where windows start, and how many of them are flawed."""

from collections.abc import Sequence

import numpy as np

from eegdl.dsp.windows import count_windows
from eegdl.recordings import Recording

Stack = Sequence[Recording]


def window_starts(stack: Stack, n_times: int, length: int, hop: int) -> np.ndarray:
    """At the events or else, anew after each gap or bad stretch, every ``hop`` samples."""
    sfreq, start, stretches = stack[0].sfreq, 0, []
    for first, last in sorted(each for recording in stack for each in recording.bad):
        stretches.append((start, min(n_times, round(first * sfreq))))
        start = max(start, round(last * sfreq))
    stretches.append((start, n_times))
    if len(stack) == 1 and stack[0].events is not None:
        events = np.unique((np.array(stack[0].events) * sfreq).round().astype(np.int64))
        return np.concatenate(
            [events[(events >= a) & (events + length <= b)] for a, b in stretches]
        )
    return np.concatenate(
        [a + hop * np.arange(count_windows(b - a, length, hop)) for a, b in stretches]
    )


def count_flawed(stack: Stack, starts: np.ndarray, length: int, kind: str) -> int:
    is_flawed, sfreq = np.zeros(len(starts), dtype=bool), stack[0].sfreq
    for recording in stack:
        for channel in recording.channels:
            for first, last in recording.flaws.get(kind, {}).get(channel, ()):
                is_flawed |= (starts < last * sfreq) & (starts + length > first * sfreq)
    return int(is_flawed.sum())
