"""Place windows in recordings, and find those that overlap a flaw."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from eegdl.dsp.windows import count_windows
from eegdl.errors import InputError
from eegdl.recordings import Recording
from eegdl.recordings.bad_channels import described

Stack = Sequence[Recording]


class NoWindows(InputError):
    """Some recordings give no window. ``recordings`` holds all of them."""

    def __init__(self, message: str, recordings: Sequence[Recording] = ()) -> None:
        super().__init__(message)
        self.recordings = recordings

    def __reduce__(self) -> tuple[type, tuple[str]]:
        # A launcher pickles a job's error, and recordings cannot be pickled.
        return InputError, (str(self),)


def require_good_channels(recordings: Sequence[Recording], fix: str) -> None:
    """Raise ``NoWindows`` for the recordings in which more than half of the channels are bad."""
    if (unusable := [r for r in recordings if not r.is_usable]) and (
        found := unusable[0].screening
    ):
        others = f" So have {len(unusable) - 1} more." if len(unusable) > 1 else ""
        raise NoWindows(
            f"{unusable[0].name} has too few good channels. Of {len(found.channels)}, these are "
            f"bad: {described(found.faults)}.{others}\n{fix}",
            unusable,
        )


def window_starts(stack: Stack, n_times: int, length: int, hop: int) -> np.ndarray:
    """The first sample of each window, so that none overlaps a gap or a bad stretch.

    A single recording with events has a window at each. Otherwise they start every ``hop`` samples,
    from the beginning of each good stretch.
    """
    sfreq, start, stretches = stack[0].sfreq, 0, []
    for first, last in sorted(each for recording in stack for each in recording.bad):
        stretches.append((start, min(n_times, round(first * sfreq))))
        start = max(start, round(last * sfreq))
    stretches.append((start, n_times))
    if len(stack) == 1 and stack[0].events is not None:
        events = np.unique((np.array(stack[0].events) * sfreq).round().astype(np.int64))
        starts = [events[(events >= a) & (events + length <= b)] for a, b in stretches]
    else:
        starts = [a + hop * np.arange(count_windows(b - a, length, hop)) for a, b in stretches]
    return np.concatenate(starts)


def flawed(stack: Stack, starts: np.ndarray, length: int, kinds: Iterable[str]) -> np.ndarray:
    """Whether each window overlaps a flaw in any channel. ``kinds`` are keys of ``flaws``."""
    is_flawed, sfreq = np.zeros(len(starts), dtype=bool), stack[0].sfreq
    is_flawed |= not all(each.is_usable for each in stack)
    for recording, kind in product(stack, kinds):
        for channel in recording.channels:
            for first, last in recording.flaws.get(kind, {}).get(channel, ()):
                is_flawed |= (starts < last * sfreq) & (starts + length > first * sfreq)
    return is_flawed


def event_names(stack: Stack, starts: np.ndarray) -> np.ndarray:
    """The class of the event at which each window starts, or empty text if there is none."""
    recording = stack[0]
    samples = (np.array(recording.events or ()) * recording.sfreq).round().tolist()
    names = dict(zip(samples, recording.event_names, strict=False)) if len(stack) == 1 else {}
    return np.array([names.get(each, "") for each in starts.tolist()], dtype=str)


def undamaged(recording: Recording, skipped: float) -> Recording:
    """Remove a recording's gaps and bad stretches, to count the windows that they cost.

    The first ``skipped`` seconds become bad. Evenly spaced gaps are epoch boundaries, and are kept.
    """
    gaps = [start for start, stop in recording.bad if start == stop]
    lengths = np.diff([0, *gaps]) * recording.sfreq
    rest = recording.n_times - lengths.sum()
    is_epoched = len(gaps) > 1 and np.ptp(lengths) < 0.5 and rest < lengths[0] + 1
    ends = ((at, at) for at in gaps if is_epoched)
    return replace(recording, bad=((0.0, skipped), *ends))
