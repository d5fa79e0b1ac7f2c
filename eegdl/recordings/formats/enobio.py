"""Neuroelectrics' ``.easy`` files, which an ``.info`` file describes."""

import re
from pathlib import Path

import numpy as np

from eegdl.errors import InputError
from eegdl.recordings.formats import dates, timing
from eegdl.recordings.formats.channels import choose_eeg
from eegdl.recordings.formats.contents import Contents, Hints
from eegdl.recordings.formats.rows import read_numbers
from eegdl.recordings.formats.units import scale_to_microvolts


def read_enobio(path: Path, hints: Hints) -> Contents:
    """Read the channels in nV, and the marker and the Unix time in ms that end each row."""
    info = path.with_suffix(".info")
    text = info.read_text(encoding="utf-8", errors="replace") if info.is_file() else ""
    labels = list(hints.columns) or re.findall(r"^\s*Channel \d+: *(\S+)", text, re.MULTILINE)
    rows = read_numbers(path)
    if not 0 < len(labels) <= rows.shape[1] - 2 or not np.isfinite(rows[:, -2:]).all():
        raise InputError(
            f"{path} needs its channels' names, and a marker and a time in each row.\nPut "
            f"{info.name} beside it, or name the channels, as in data.columns=[Fp1,Fp2]."
        )
    stated = re.search(r"EEG sampling rate: *(\d+)", text)
    rate, times = hints.file_sfreq or (float(stated[1]) if stated else None), rows[:, -1]
    sfreq, gaps, notes = timing.rate_and_gaps((times - times[0]) / 1000, rate, path)
    choice = choose_eeg(labels, ["eeg"] * len(labels), hints.channels, path)
    contents = Contents(
        rows.T[choice.rows], sfreq, [labels[n] for n in choice.rows], choice.ignored
    )
    contents.bad, contents.notes = [(gap, gap) for gap in gaps], [*choice.notes, *notes]
    contents.start_time = dates.on_clock(times[0], times[-1], len(times) / sfreq)
    marked = np.flatnonzero(rows[:, -2]).tolist()
    contents.add_events(((n, f"{rows[n, -2]:g}") for n in marked), hints.events)
    scale_to_microvolts(contents, ["nV"] * len(choice.rows), hints, path)
    return contents
