"""Signal quality checks. Broken signals look alike, so two of them could match each other."""

import numpy as np

from eegdl.errors import listing
from eegdl.login.decision import Refused
from eegdl.recordings.formats.contents import runs_of
from eegdl.recordings.formats.units import MAX_AMPLITUDE

# Allowed standard deviations in µV: of the median channel, and of any channel. EEG that is read
# in the wrong unit is off by a factor of 1000, and falls outside these ranges.
_MEDIAN_STD_RANGE = (0.5, 2_000.0)
_STD_RANGE = (0.05, 10_000.0)
_FLAT_SECONDS = 0.25
_CLIPPED_FRACTION = 0.03
_MIN_CLIPPED = 10


def find_flaw(
    window: np.ndarray, sfreq: float, channels: tuple[str, ...], cleaned: np.ndarray
) -> Refused | None:
    """Check one window for a wrong unit, flat channels and clipping.

    Parameters
    ----------
    window
        ``(n_chans, n_times)`` in µV, as recorded and before any filter.
    sfreq
        Sampling rate in Hz.
    channels
        Channel names, for the message.
    cleaned
        The same window after the run's cleaning, by which its amplitude is judged.

    Returns
    -------
    The refusal for the first flaw found, which the caller may raise, or ``None``.
    """

    def names(is_flawed: np.ndarray) -> str:
        return listing((channels[row] for row in np.flatnonzero(is_flawed)), 4)

    highest, lowest = window.max(axis=1, keepdims=True), window.min(axis=1, keepdims=True)
    if (amplitude := max(highest.max(), -lowest.min())) > MAX_AMPLITUDE:
        return _wrong_units(amplitude)
    deviations = window.std(axis=1)
    if len(varying := cleaned.std(axis=1)[(highest > lowest)[:, 0]]):
        median = float(np.median(varying))
        if not _MEDIAN_STD_RANGE[0] <= median <= _MEDIAN_STD_RANGE[1]:
            return _wrong_units(median)
        if varying.max() > _STD_RANGE[1]:
            return _wrong_units(varying.max())
    is_dead = deviations < _STD_RANGE[0]
    is_clipped = ~is_dead & _is_clipped(window, (window == highest) | (window == lowest))
    is_flat = is_dead | (_has_flat_stretch(window, _FLAT_SECONDS * sfreq) & ~is_clipped)
    if is_flat.any():
        message = f"The signal is flat in {names(is_flat)}.\nCheck the electrodes' contact."
        return Refused("flat", message)
    if is_clipped.any():
        message = f"The signal is clipped in {names(is_clipped)}.\nLower the gain, or keep still."
        return Refused("clipped", message)
    return None


def _is_clipped(window: np.ndarray, is_extreme: np.ndarray) -> np.ndarray:
    found = is_extreme.sum(axis=1) >= max(_MIN_CLIPPED, _CLIPPED_FRACTION * window.shape[1])
    # A quiet channel has few quantization levels, so its extremes repeat too. It counts as
    # clipped only if an extreme is more frequent than every inner level.
    for row in np.flatnonzero(found):
        counts = np.unique(window[row], return_counts=True)[1]
        found[row] = max(counts[0], counts[-1]) > counts[1:-1].max(initial=0)
    return found


def _has_flat_stretch(window: np.ndarray, n_times: float) -> np.ndarray:
    is_same = window[:, 1:] == window[:, :-1]
    found = is_same.sum(axis=1) >= n_times
    for row in np.flatnonzero(found):
        found[row] = any(stop - start >= n_times for start, stop in runs_of(is_same[row]))
    return found


def _wrong_units(amplitude: float) -> Refused:
    return Refused(
        "units",
        f"An amplitude of {amplitude:.2g} µV is implausible for EEG, so the unit is likely wrong.\n"
        "Give an array's or a table's unit as uV, mV or V. An MNE Raw must be in volts.",
    )
