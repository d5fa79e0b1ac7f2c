"""What headsets record beside their EEG: flags for lost samples, and BrainFlow's columns."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from eegdl.recordings.formats.contents import Contents, runs_of

# Unicorn's flag is high for a good sample, and Emotiv's for a lost one.
_FLAG = re.compile(r"(?i)(eeg[\W_]*)?(?:(?P<good>valid(ation)?([\W_]*indic\w*)?)|interpolated?)")
# The number of EEG channels, by the number of BrainFlow's columns, where that settles it: Muse,
# Ganglion, Cyton, Daisy and FreeEEG.
_N_CHANS = {7: 4, 8: 4, 15: 4, 24: 8, 32: 16, 35: 32, 131: 128}
_UNICORN = [*(f"Ch{n + 1}" for n in range(8)), *["Other"] * 7, "Counter", "Valid"]
_UNIX_TIMES = (1.4e9, 5e9)
MAX_ZERO_ROWS = 8
BRAINFLOW_NOTE = "the columns are taken for BrainFlow's, of which only some are EEG (data.columns)"


def brainflow_labels(sample: Sequence[float] | np.ndarray) -> list[str]:
    """Name the columns of BrainFlow's data by one sample. Empty for any other data."""
    n_columns = len(sample)
    if n_columns in _N_CHANS and float(sample[0]).is_integer() and sample[0] >= 0:
        labels = ["Counter", *(f"Ch{n + 1}" for n in range(_N_CHANS[n_columns]))]
    elif n_columns == len(_UNICORN) + 2:
        labels = _UNICORN
    else:
        return []
    if not _UNIX_TIMES[0] < sample[-2] < _UNIX_TIMES[1]:
        return []
    return [*labels, *["Other"] * (n_columns - len(labels) - 2), "Timestamp", "Marker"]


def mark_lost(
    contents: Contents, labels: Sequence[str], values_of: Callable[[int], np.ndarray]
) -> None:
    """Mark the samples as bad that the device has made up. ``values_of`` reads a column."""
    for column, label in enumerate(labels):
        if found := _FLAG.fullmatch(label.strip()):
            flags = np.ravel(values_of(column)) * (-1 if found["good"] else 1)
            # EDF scales a flag like a voltage, so only its two levels are known.
            low, high = (
                np.fmin.reduce(flags, initial=np.inf),
                np.fmax.reduce(flags, initial=-np.inf),
            )
            is_lost = flags > low + (high - low) / 10 if low < high else np.zeros(1, dtype=bool)
            # A column called valid that is mostly 0 marks a cue or a split.
            contents.bad += [] if found["good"] and is_lost.mean() > 0.5 else runs_of(is_lost)


def n_zero_samples(signal: np.ndarray) -> int:
    """Count the zeros with which a board starts, before it jumps to its electrodes' offsets."""
    count = int(signal[:, :MAX_ZERO_ROWS].any(axis=0).argmax())
    if not count or (later := signal[:, count : count + 100]).shape[1] < 2:
        return 0
    return count if np.median(abs(later[:, 0])) > 20 * np.median(abs(np.diff(later))) else 0
