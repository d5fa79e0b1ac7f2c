"""Text files: delimited tables, bare matrices, Enobio, OpenBCI's SD card, ARFF and UCI."""

import csv
import re
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from eegdl.errors import InputError
from eegdl.recordings.formats import dates, people, timing
from eegdl.recordings.formats.arrays import from_variables
from eegdl.recordings.formats.boards import mark_lost
from eegdl.recordings.formats.channels import (
    Choice,
    choose_eeg,
    drop_labels,
    refuse_counters,
    scalp_name,
    split_unit,
)
from eegdl.recordings.formats.contents import Contents, Hints, Labels, NotEEG, Parts, Undescribed
from eegdl.recordings.formats.dialect import (
    SD_CARD_ROW,
    Description,
    Dialect,
    decimal_mark,
    describe,
    encoding_of,
    sniff,
)
from eegdl.recordings.formats.table import Table
from eegdl.recordings.formats.units import scale_to_microvolts

_TIME = re.compile(r"(.*[ _.]|date)?time[ _]?(stamps?|s)?([ _:.].*)?|t|ts|sec(ond)?s?|ms|date")
_COUNTER = re.compile(
    r"(sample|packet|package)[ _]?(index|id|count(er)?|num(ber)?)|(eeg\.)?counter|cnt"
)
_MARKER = re.compile("mark|event|stim|trig", re.IGNORECASE)
_CLOCK = r"(?:(\d{1,2}):)?(\d\d):(\d\d(?:[.,:]\d+)?)\s*([AaPp](?=\.?[Mm]))?"
# 4.5 V over 24 bits, at the default gain of 24.
_MICROVOLTS_PER_COUNT = 4.5e6 / 24 / (2**23 - 1)
_DEFAULT_SFREQ = 250.0


def read_text(path: Path, hints: Hints) -> Parts:
    """Read a delimited text file, such as a CSV export. A subject column splits it into parts."""
    if hints.axes[1:] == ("time",):
        return from_variables(_matrix_variables(path), hints, path)
    dialect = sniff(path)
    described = describe(dialect, hints, path)
    labels = described.labels
    choice = choose_eeg(labels, ["unknown"] * len(labels), hints.channels, path, is_table=True)
    eeg = choice.rows
    mark = decimal_mark(dialect, eeg, path)
    table = Table(path, dialect, labels, eeg, mark)
    if described.is_openbci:
        table.drop_leading_zeros(eeg)
    if not (keys := people.label_keys(labels, hints, path)) or table.rows.empty:
        return {Labels(): _contents(table, described, dialect, choice, hints)}
    fields = {k: people.texts_of(table.rows[labels.index(name)]) for k, name in keys.items()}
    if len({*np.unique(fields["subject"]).tolist()} - {""}) < 2 and not hints.by_labels:
        # The file's folder names its session, so these columns only mark gaps.
        parts = {k: v for k, v in fields.items() if k != "subject" and all(v)}
        table = table.part(np.arange(len(table.rows)), parts)
        if len({*parts.get("session", ())}) > 1:
            table.notes.append("its sessions are read as one, since it lies in a person's folder")
        return {Labels(): _contents(table, described, dialect, choice, hints)}
    for position in np.flatnonzero(fields["subject"] == "")[:1]:
        raise table.error(position, f"the column {keys['subject']} is empty")
    _, firsts, counts = np.unique(fields["subject"], return_index=True, return_counts=True)
    for position in firsts[counts == 1][:1]:
        name = str(fields["subject"][position])
        raise table.error(position, f"no other row has the subject {name[:40]!r}")
    table.notes.append(f"the column {keys['subject']} names the subjects (data.subject_key)")
    return {
        key: _contents(table.part(rows, fields), described, dialect, choice, hints)
        for key, rows in people.grouped(fields, hints.by_labels).items()
    }


def _contents(
    table: Table, described: Description, dialect: Dialect, choice: Choice, hints: Hints
) -> Contents:
    labels, eeg, path = described.labels, choice.rows, table.path
    if hints.max_seconds and (rate := hints.file_sfreq or described.rate):
        # Gaps are judged against the whole clock, so the later rows must go first.
        table.keep_first(round(hints.max_seconds * rate))
    signal = table.signal(eeg)
    sfreq, gaps, notes = _timing(table, described, dialect, hints)
    contents = choice.contents(signal, sfreq, labels, sorted({*gaps, *table.gaps}))
    contents.notes = [*table.notes, *choice.notes, *notes]
    mark_lost(contents, labels, lambda n: table.numbers_or_nan(n).to_numpy(dtype=float))
    _add_events(contents, table, labels, hints)
    contents.start_time = _start_time(table, labels, contents.sfreq) or described.start_time
    contents.notes += filter(None, [described.note])
    refuse_counters(contents, path)
    units = [_unit(labels, dialect, n) or ("" if hints.unit else described.unit) for n in eeg]
    scale_to_microvolts(contents, units, hints, path)
    if not (described.is_openbci or hints.channels):
        drop_labels(contents, [name for name in contents.channels if not scalp_name(name)])
    return contents


def _unit(labels: list[str], dialect: Dialect, column: int) -> str:
    below = dialect.units[column].strip("()[]") if column < len(dialect.units) else ""
    return split_unit(labels[column])[1] or below


def _timing(table: Table, described: Description, dialect: Dialect, hints: Hints) -> timing.Timing:
    names = [split_unit(label)[0].casefold() for label in described.labels]
    rate = hints.file_sfreq or described.rate
    columns = (n for n, name in enumerate(names) if _COUNTER.fullmatch(name))
    counters = (timing.read_counter(table.numbers_or_nan(n).to_numpy(dtype=float)) for n in columns)
    counter = max(filter(None, counters), key=lambda each: each.cycle, default=None)
    clocks = [n for n, name in enumerate(names) if _TIME.fullmatch(name)]
    for column in sorted(clocks, key=lambda n: table.rows[n].dtype.kind not in "fiu"):
        unit = _unit(described.labels, dialect, column) or names[column]
        if len(table.rows) > 1 and (seconds := _seconds(table, column, unit, rate)) is not None:
            table.gaps = timing.confirmed_gaps(seconds, table.gaps)
            return timing.rate_and_gaps(seconds, rate, table.path, bool(hints.file_sfreq), counter)
    if not rate:
        raise (NotEEG if dialect.is_small else Undescribed)(
            f"{table.path} does not show its sampling rate"
            f"{', since its times have no clear unit' if clocks else ''}.\n"
            "Set data.file_sfreq to it in Hz."
        )
    return timing.Timing(rate, counter.gaps if counter else [], [])


def _seconds(table: Table, column: int, unit: str, rate: float | None) -> np.ndarray | None:
    cells = table.rows[column]
    wrap_period = 0
    if ":" in str(cells.iloc[0]):
        # Only the time of day is read, so the order of day and month does not matter.
        hours, minutes, seconds, half = cells.astype(str).str.extract(_CLOCK).T.to_numpy()
        # A spreadsheet may keep only minutes and seconds.
        wrap_period = 3600 if pd.isna(hours).all() else 86_400
        hours = pd.Series(hours).astype(float).fillna(0)
        hours = hours.mask(pd.notna(half), hours % 12 + 12 * pd.Series(half).isin(["p", "P"]))
        seconds = pd.Series(seconds).str.replace("[,:]", ".", regex=True).astype(float)
        times = (3600 * hours + 60 * pd.Series(minutes).astype(float) + seconds).to_numpy()
    else:
        times = table.numbers_or_nan(column).to_numpy(dtype=float)
    if np.isnan(times).mean() > 0.5:
        return None
    for position in np.flatnonzero(~np.isfinite(times))[:1]:
        raise table.error(position, f"{str(cells.iloc[position])[:40]!r} is not a time")
    return (
        np.unwrap(times, period=wrap_period)
        if wrap_period
        else timing.in_seconds(times, unit, rate)
    )


def _start_time(table: Table, labels: list[str], sfreq: float) -> datetime | None:
    """The date and time in the first row, if a clock has them."""
    names = [split_unit(label)[0].casefold() for label in labels]
    first_rows = table.rows.head(1)
    clocks = [n for n, name in enumerate(names) if _TIME.fullmatch(name) and len(first_rows)]
    for column in clocks:
        if ":" in str(first_rows[column].iloc[0]):
            continue
        values = table.numbers_or_nan(column).to_numpy(dtype=float)
        if found := dates.on_clock(values[0], values[-1], len(values) / sfreq):
            return found
    # The date and the time of day may each have a column.
    cells = (first_rows[n].iloc[0] for n in sorted(clocks, key=lambda n: names[n] != "date"))
    return dates.in_text(" ".join(each for each in cells if isinstance(each, str)))


def _add_events(contents: Contents, table: Table, labels: list[str], hints: Hints) -> None:
    """An event is a new value other than 0 in a column of markers. It is named ``column/value``."""
    named = {name.split("/")[0].casefold() for name in hints.events}
    columns = [n for n, x in enumerate(labels) if x.casefold() in named or _MARKER.search(x)]
    marks: list[tuple[int, str]] = []
    for column in columns:
        cells = table.rows[column]
        is_marked = (cells.notna() & ~cells.isin([0, "0", "0.0", "0,0"])).to_numpy()
        rows = np.flatnonzero(np.diff(is_marked, prepend=False) & is_marked)
        # A column may also hold each trial's class throughout, so rare changes are events too.
        changes = np.flatnonzero(cells.ne(cells.shift()).to_numpy() & is_marked)
        rows = changes if len(changes) < len(cells) / 20 else rows
        values = people.texts_of(cells.iloc[rows]).tolist()
        marks += zip(rows.tolist(), (f"{labels[column]}/{each}" for each in values), strict=True)
    asked = {name.casefold() for name in hints.events or ["FeedBackEvent"]}
    contents.add_events(marks, [*hints.events, *(x for x in labels if x.casefold() in asked)])


def _matrix_variables(path: Path) -> dict[str, Any]:
    """A bare matrix as ``data``, and as ``channels`` any names that start its rows."""
    rows = _cells(path)
    # pandas numbers the columns in a first row, and the rows in a first column.
    is_above_names = not rows[0][0].strip('"') and re.match(r'"?[A-Za-z]', rows[-1][0])
    is_header = is_above_names or re.fullmatch(r'"?[A-Za-z_.]+\d+"?', rows[0][-1])
    if len(rows) > 1 and (is_header or "".join(rows[0][:10])[:9] in ("012345678", "123456789")):
        rows = rows[1:]
    firsts = [row[0].strip('"') for row in rows]
    if all(re.search("[a-df-z]", each, re.IGNORECASE) for each in firsts):
        return {"channels": firsts, "data": _numbers([row[1:] for row in rows], path)}
    is_numbered = len(rows) > 1 and firsts == [*map(str, range(len(rows)))]
    return {"data": _numbers([row[is_numbered:] for row in rows], path)}


def _cells(path: Path) -> list[list[str]]:
    content = path.read_bytes()
    lines = content.decode(encoding_of(content), errors="replace").splitlines()
    lines = [line for line in lines if line.strip() and not line.startswith(("#", "%"))]
    if len(lines) < 1:
        raise InputError(f"{path} holds no samples.\nRemove the file, or export it again.")
    delimiter = next((each for each in "\t;," if each in lines[-1]), None)
    rows = (line.rstrip(f" {delimiter or ''}").split(delimiter) for line in lines)
    return [[cell.replace(",", ".") for cell in row] for row in rows]


def _numbers(rows: list[list[str]], path: Path) -> np.ndarray:
    matrix = np.empty((len(rows), len(rows[0])))
    for number, row in enumerate(rows):
        try:
            if len(row) != len(rows[0]):
                raise ValueError(f"it has {len(row)} cells, and the first has {len(rows[0])}")
            matrix[number] = [cell or "nan" for cell in row]
        except ValueError as error:
            raise InputError(
                f"{path}, row {number + 1}: {error!s:.100}.\nCorrect or remove that row."
            ) from error
    return matrix


def read_enobio(path: Path, hints: Hints) -> Contents:
    """Neuroelectrics' ``.easy``: channels in nV, a marker, and Unix time in ms in each row."""
    info = path.with_suffix(".info")
    text = info.read_text(encoding="utf-8", errors="replace") if info.is_file() else ""
    labels = list(hints.columns) or re.findall(r"^\s*Channel \d+: *(\S+)", text, re.MULTILINE)
    rows = _numbers(_cells(path), path)
    if not 0 < len(labels) <= rows.shape[1] - 2 or not np.isfinite(rows[:, -2:]).all():
        raise InputError(
            f"{path} needs its channels' names, and a marker and a time in each row.\nPut "
            f"{info.name} beside it, or name the channels, as in data.columns=[Fp1,Fp2]."
        )
    stated = re.search(r"EEG sampling rate: *(\d+)", text)
    rate, times = hints.file_sfreq or (float(stated[1]) if stated else None), rows[:, -1]
    sfreq, gaps, notes = timing.rate_and_gaps((times - times[0]) / 1000, rate, path)
    choice = choose_eeg(labels, ["eeg"] * len(labels), hints.channels, path)
    contents = choice.contents(rows.T[choice.rows], sfreq, labels, gaps)
    contents.notes += notes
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
