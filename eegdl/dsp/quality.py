"""Find dead, clipped and very noisy channels."""

from typing import Literal, NamedTuple

import numpy as np
import scipy

Fault = Literal["dead", "clipped", "noisy", "marked"]

FLAT_SECONDS = 0.25
_CLIPPED_FRACTION, _MIN_CLIPPED = 0.03, 10
_MAX_BLOCKS = 120
# A channel is bad if it is flat or clipped in this fraction of the seconds.
_FLAWED_FRACTION = 0.25
# In Hz. Blinks make a healthy channel loud in the low band only.
_LOW, _HIGH = (1.0, 20.0), (20.0, 45.0)
# Each limit is a ratio to the median channel, and an amplitude in µV. A channel must pass both.
_DEAD, _NOISY_IF_LOW, _NOISY_IF_HIGH = (1 / 8, 1.5), (8.0, 30.0), (4.0, 10.0)


class Quality(NamedTuple):
    """How a channel behaves during a recording."""

    flat: float  # Fraction of the seconds
    clipped: float  # Likewise
    amplitude: float  # The median second's RMS from 1 to 45 Hz, in µV
    low: float  # The RMS from 1 to 20 Hz if all frequencies were as strong as the median one
    high: float  # Likewise from 20 to 45 Hz


def quality_of(signal: np.ndarray, sfreq: float, parts: list[tuple[int, int]]) -> list[Quality]:
    """Measure ``(n_chans, n_times)`` in µV as recorded, on up to 120 seconds of these ``parts``."""
    parts = parts or [(0, signal.shape[1])]
    length = min(round(sfreq), max(stop - start for start, stop in parts))
    starts = np.concatenate([np.arange(a, b - length + 1, length) for a, b in parts])
    blocks = signal[:, starts[:: 1 + len(starts) // _MAX_BLOCKS, None] + np.arange(length)]
    clipped = is_clipped(rows := blocks.reshape(-1, length)).reshape(len(signal), -1)
    flat = has_flat_stretch(rows, min(FLAT_SECONDS * sfreq, length - 1)).reshape(clipped.shape)
    # What hits most channels at once is a movement or a lost connection, unless it is the rule.
    if (is_judged := (flat | clipped).mean(axis=0) <= 0.5).mean() >= 0.5:
        blocks, flat, clipped = (each[:, is_judged] for each in (blocks, flat, clipped))
    taper = scipy.signal.windows.hann(length, sym=False)
    spectrum = scipy.fft.rfft((blocks - blocks.mean(axis=-1, keepdims=True)) * taper)
    power = 2 * (spectrum.real**2 + spectrum.imag**2) / (length * taper @ taper)
    bins = np.fft.rfftfreq(length, 1 / sfreq)
    low, high = (power[..., (bins > a) & (bins <= b)] for a, b in (_LOW, _HIGH))
    # Noise raises all frequencies, and a rhythm only a few.
    floors = (
        np.median(x, -1) * x.shape[-1] / np.log(2) if x.size else x.sum(-1) for x in (low, high)
    )
    amplitudes = (np.median(x, axis=1) ** 0.5 for x in (low.sum(-1) + high.sum(-1), *floors))
    values = [(flat & ~clipped).mean(axis=1), clipped.mean(axis=1), *amplitudes]
    return [Quality(*row) for row in np.transpose(values).tolist()]


def find_faults(channels: dict[str, Quality]) -> dict[str, Fault]:
    """Name the fault of each bad channel, judged against the others of its recording."""
    flat, clipped, total, low, high = np.reshape([*channels.values()], (-1, 5)).T
    faults = np.where(clipped > flat, "clipped", "dead").astype(object)
    faults[flat + clipped < _FLAWED_FRACTION] = ""
    # Of two middle values, take the one that stays right if half of the channels have this fault.
    if (is_left := faults == "").any():
        usual = np.quantile(total[is_left], 0.5, method="higher")
        faults[is_left & (total < min(_DEAD[0] * usual, _DEAD[1]))] = "dead"
        is_left = faults == ""
        for values, (ratio, floor) in ((low, _NOISY_IF_LOW), (high, _NOISY_IF_HIGH)):
            usual = np.quantile(values[is_left], 0.5, method="lower")
            faults[is_left & (values > max(ratio * usual, floor))] = "noisy"
    return {name: fault for name, fault in zip(channels, faults, strict=True) if fault}


def is_clipped(rows: np.ndarray) -> np.ndarray:
    """Whether each row of ``(n, n_times)`` piles up at its minimum or maximum."""
    highest, lowest = rows.max(axis=1, keepdims=True), rows.min(axis=1, keepdims=True)
    n_extreme = (((rows == highest) | (rows == lowest)) & (highest > lowest)).sum(axis=1)
    found = n_extreme >= max(_MIN_CLIPPED, _CLIPPED_FRACTION * rows.shape[1])
    # A quiet channel has few quantization levels, so its extremes repeat too. It counts as
    # clipped only if an extreme is more frequent than every inner level.
    for row in np.flatnonzero(found):
        counts = np.unique(rows[row], return_counts=True)[1]
        found[row] = max(counts[0], counts[-1]) > counts[1:-1].max(initial=0)
    return found


def has_flat_stretch(rows: np.ndarray, n_times: float) -> np.ndarray:
    """Whether each row of ``(n, n_times)`` keeps one value for this many steps."""
    is_same, size = rows[:, 1:] == rows[:, :-1], max(1, int(np.ceil(n_times)))
    found = is_same.sum(axis=1) >= size
    found[found] = scipy.ndimage.minimum_filter1d(is_same[found], size, mode="constant").any(axis=1)
    return found
