"""The hexadecimal files that an OpenBCI Cyton writes to its SD card."""

from pathlib import Path

import numpy as np

from eegdl.errors import InputError
from eegdl.recordings.formats.contents import Contents, Hints
from eegdl.recordings.formats.counters import read_counter
from eegdl.recordings.formats.kinds import SD_CARD_ROW

# 4.5 V over 24 bits, at the default gain of 24.
_MICROVOLTS_PER_COUNT = 4.5e6 / 24 / (2**23 - 1)
_DEFAULT_SFREQ = 250.0


def read_sd_card(path: Path, hints: Hints) -> Contents:
    """Read an SD card file. It states neither its rate nor its gain, so the defaults are assumed.

    Parameters
    ----------
    path
        The file.
    hints
        The user's reading options.

    Returns
    -------
    The EEG in µV, with the gaps that its counter shows.
    """
    with path.open("rb") as file:
        rows = [row for line in file if (row := SD_CARD_ROW.fullmatch(line.strip()))]
    if len({len(row[2]) for row in rows}) > 1:
        raise InputError(f"{path} mixes rows of 8 and of 16 channels.\nSplit it.")
    digits = bytes.fromhex(b"".join(row[2] for row in rows).replace(b",", b"00").decode())
    counts = (np.frombuffer(digits, ">i4") << 8 >> 8).reshape(len(rows), -1).T
    counter = read_counter(np.array([int(row[1], 16) for row in rows], dtype=float))
    gaps = [(gap, gap) for gap in (counter.gaps if counter else ())]
    sfreq, names = hints.file_sfreq or _DEFAULT_SFREQ, [f"EXG{n}" for n in range(len(counts))]
    note = f"OpenBCI's SD format is read at {sfreq:g} Hz (data.file_sfreq) and a gain of 24"
    return Contents(counts * _MICROVOLTS_PER_COUNT, sfreq, names, bad=gaps, notes=[note])
