"""Text formats with a layout of their own: Enobio, OpenBCI's SD card, ARFF and UCI."""

import csv
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from eegdl.errors import InputError
from eegdl.recordings.formats import dates, timing
from eegdl.recordings.formats.arrays import from_variables
from eegdl.recordings.formats.channels import choose_eeg
from eegdl.recordings.formats.contents import Contents, Hints, Parts
from eegdl.recordings.formats.kinds import SD_CARD_ROW
from eegdl.recordings.formats.text import read_numbers, read_text
from eegdl.recordings.formats.units import scale_to_microvolts

# 4.5 V over 24 bits, at the default gain of 24.
_MICROVOLTS_PER_COUNT = 4.5e6 / 24 / (2**23 - 1)
_DEFAULT_SFREQ = 250.0


def read_enobio(path: Path, hints: Hints) -> Contents:
    """Neuroelectrics' ``.easy``: channels in nV, a marker, and Unix time in ms in each row."""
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


def read_sd_card(path: Path, hints: Hints) -> Contents:
    """An OpenBCI Cyton's SD card file. It states no rate or gain, so the defaults are assumed."""
    with path.open("rb") as file:
        rows = [row for line in file if (row := SD_CARD_ROW.fullmatch(line.strip()))]
    if len({len(row[2]) for row in rows}) > 1:
        raise InputError(f"{path} mixes rows of 8 and of 16 channels.\nSplit it.")
    digits = bytes.fromhex(b"".join(row[2] for row in rows).replace(b",", b"00").decode())
    counts = (np.frombuffer(digits, ">i4") << 8 >> 8).reshape(len(rows), -1).T
    counter = timing.read_counter(np.array([int(row[1], 16) for row in rows], dtype=float))
    gaps = [(gap, gap) for gap in (counter.gaps if counter else ())]
    sfreq, names = hints.file_sfreq or _DEFAULT_SFREQ, [f"EXG{n}" for n in range(len(counts))]
    note = f"OpenBCI's SD format is read at {sfreq:g} Hz (data.file_sfreq) and a gain of 24"
    return Contents(counts * _MICROVOLTS_PER_COUNT, sfreq, names, bad=gaps, notes=[note])


def read_arff(path: Path, hints: Hints) -> Parts:
    """Weka's ARFF, read as CSV, since SciPy's reader refuses text columns such as a subject's."""
    parts = re.split(r"(?im)^\s*@data\b.*", path.read_text("utf-8-sig", "replace"), maxsplit=1)
    names = re.findall(r"""(?im)^\s*@attribute\s+('[^']*'|"[^"]*"|\S+)""", parts[0])
    if len(parts) < 2 or not names or "{" in parts[1]:
        raise InputError(f"{path} is not a dense ARFF table.\nSave it as CSV.")
    with TemporaryDirectory() as folder:
        with (table := Path(folder, path.name)).open("w", encoding="utf-8") as file:
            # As many lines as before, so that errors give the right line number.
            file.write("\n" * parts[0].count("\n"))
            csv.writer(file, lineterminator="").writerow(each.strip("'\"") for each in names)
            file.write(parts[1].replace("?", "").replace("'", '"'))
        try:
            return read_text(table, hints)
        except InputError as error:
            raise type(error)(str(error).replace(str(table), str(path))) from error


def read_uci(path: Path, hints: Hints) -> Parts:
    """The UCI EEG database (Begleiter 1995): trial, channel, sample and value on each line."""
    names = ["trial", "channel", "sample", "value"]
    try:
        rows = pd.read_csv(path, sep=r"\s+", comment="#", names=names, encoding_errors="replace")
        labels = rows["channel"].astype(str).unique().tolist()
        table = rows.pivot(index=["trial", "sample"], columns="channel", values="value")[labels]
        trials = [each.to_numpy(dtype=float).T for _, each in table.groupby("trial")]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{path} is not a list of trial, channel, sample and value ({error}).\nCopy it again."
        ) from error
    variables = {"data": trials, "channels": labels, "unit": "uV"}
    if step := re.search(rb"# *([1-9]\d*\.?\d*) msecs", path.read_bytes()[:1000]):
        variables["sfreq"] = round(1000 / float(step[1]))
    return from_variables(variables, hints, path)
