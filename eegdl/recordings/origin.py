"""Recognize a data set, a recording or a stretch of signal again, after a copy or conversion."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eegdl.dsp.landmarks import LANDMARK, N_BITS, code_seconds, landmarks_of
from eegdl.files import atomic, with_home
from eegdl.progress import progress
from eegdl.recordings.recording import Recording
from eegdl.settings.config_hash import digest

# Saved models store these ranks, so their definition must not change.
N_BLOCKS, _BLOCK_LENGTH = 16, 32
# Part of the cache key. Increment it when the landmarks change.
_VERSION = 2
_N_TRACES = 3
# In seconds. The matches of one copied stretch have the same lag, within this.
_LAG_TOLERANCE = 0.02
# Bits that must agree at one lag, and at all such lags together. One code often matches by chance.
_BITS_AT_A_LAG, _BITS_IN_ALL = 48, 160
_WHOLE, _MAX_LISTED = 0.8, 10


def dataset_key(name: str, is_public: bool, root: Any = None, seed: int | None = None) -> str:
    """A key that two data sets share if equal subject names mean the same person in both.

    It is empty if that is unknown, as for recordings in memory.
    """
    if name == "simulated":
        return f"simulated {seed}"
    return name if is_public else f"{name} {digest(Path(str(root)).resolve())}" if root else ""


def is_known(dataset: str) -> bool:
    """Whether a ``dataset_key`` is that of a public or simulated data set."""
    return bool(dataset) and not re.search(" [0-9a-f]{16}$", dataset)


def power_ranks(signal: np.ndarray) -> np.ndarray:
    """Rank each channel's first blocks by the power of their steps: ``(n_chans, N_BLOCKS)``.

    The order survives a change of unit, offset, polarity or file format. Two recordings share it
    by chance about once in 16! = 2e13. A mostly flat channel, or a monotonic order, gives zeros.
    """
    ranks = np.zeros((len(signal), N_BLOCKS))
    for row, channel in zip(ranks, signal, strict=True):
        steps = np.diff(channel)
        blocks = steps[: len(steps) - len(steps) % _BLOCK_LENGTH].reshape(-1, _BLOCK_LENGTH)
        powers = np.square(blocks, dtype=float).sum(axis=1)
        order = powers[powers > 0][:N_BLOCKS].argsort(kind="stable")
        if len(order) == N_BLOCKS and len({*np.diff(order)}) > 1:
            row[:] = order
    return ranks


class Shared(NamedTuple):
    """Two recordings, and the seconds of the first that were found in the second."""

    first: Recording
    second: Recording
    seconds: float

    def __str__(self) -> str:
        names = f"{self.first.name} and {self.second.name}"
        if self.seconds >= _WHOLE * min(r.n_times / r.sfreq for r in (self.first, self.second)):
            return f"{names} are the same recording, filed twice."
        return f"{names} share about {self.seconds:.0f} s of the same signal."


def shared_signal(recordings: Sequence[Recording], cache_dir: Path | None = None) -> list[Shared]:
    """Find the pairs of recordings that share signal, even if shifted, cut, resampled or filtered.

    All must have the same channels. Of several copies of one stretch, each is paired with the next.
    The time is linear in the data, apart from one sort.
    """
    parts = [_landmarks(each, cache_dir) for each in progress(recordings, "Comparing", "file")]
    owner = np.arange(len(parts), dtype=np.int32).repeat([len(each) for each in parts])
    marks = np.concatenate(parts)
    order = marks["code"].argsort(kind="stable")
    is_match = np.diff(marks["code"][order]) == 0
    first, second = order[:-1][is_match], order[1:][is_match]
    by_pair = defaultdict(list)
    for one, other in zip(first.tolist(), second.tolist(), strict=True):
        by_pair[owner[one], owner[other]].append((one, other))
    found = []
    for (one, other), matches in sorted(by_pair.items()):
        if len(matches) * N_BITS >= _BITS_IN_ALL:
            stretches = [*_stretches(*marks[np.transpose(matches)])]
            if sum(map(_bits, stretches)) >= _BITS_IN_ALL:
                seconds = _covered(np.concatenate(stretches))
                found.append(Shared(recordings[one], recordings[other], seconds))
    return found


def sentences(found: Sequence[Shared]) -> list[str]:
    """Describe the first pairs, and count the rest."""
    rest = f"{len(found) - _MAX_LISTED} more pairs of recordings share signal."
    return [*map(str, found[:_MAX_LISTED]), *[rest] * (len(found) > _MAX_LISTED)]


def _landmarks(recording: Recording, cache_dir: Path | None) -> np.ndarray:
    key = digest([_VERSION, recording.fingerprint], 32)
    path = cache_dir and with_home(cache_dir) / "landmarks" / f"{key}.npy"
    with suppress(OSError, ValueError, EOFError):
        if path and (cached := np.load(path)).dtype == LANDMARK:
            return cached
    used = recording.read()[:, round(recording.skipped * recording.sfreq) :]
    found = landmarks_of(_traces(used), recording.sfreq)
    with suppress(OSError):  # The cache is optional.
        if path:
            with atomic(path) as partial, partial.open("wb") as file:
                np.save(file, found)
    return found


def _traces(signal: np.ndarray) -> np.ndarray:
    """Differences of a few pairs of channels, which are the same under any reference."""
    if len(signal) == 1:
        return signal
    count = 2 * min(_N_TRACES, len(signal) // 2)
    rows = np.linspace(0, len(signal) - 1, count).round().astype(int)
    return signal[rows[::2]] - signal[rows[1::2]]


def _stretches(marks: np.ndarray, others: np.ndarray) -> Iterator[np.ndarray]:
    """Group matched landmarks by their lag, and yield the groups that chance does not explain."""
    lags = others["time"] - marks["time"]
    order = lags.argsort()
    starts = np.flatnonzero(np.diff(lags[order]) > _LAG_TOLERANCE) + 1
    for group in np.split(marks[order], starts):
        if len(group) > 1 and _bits(group) >= _BITS_AT_A_LAG:
            yield group


def _bits(marks: np.ndarray) -> float:
    """The matched bits. Those of codes that overlap in time or in frequency count once."""
    total = 0.0
    for trace in np.unique(marks["trace"]):
        own = marks[marks["trace"] == trace]
        bands = np.unique(own["band"])
        seconds = np.array([_covered(own[own["band"] == band]) for band in bands])
        total += N_BITS * (seconds / code_seconds(bands)).max()
    return total


def _covered(marks: np.ndarray) -> float:
    """The seconds that at least one of the codes covers."""
    starts = marks["time"] - (lengths := code_seconds(marks["band"])) / 2
    order = starts.argsort()
    starts, ends = starts[order], np.maximum.accumulate((starts + lengths)[order])
    return float((ends - np.maximum(starts, np.r_[starts[0], ends[:-1]])).sum())
