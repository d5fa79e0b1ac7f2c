"""What a text file's first lines show: encoding, delimiter, columns, rate and unit."""

import codecs
import csv
import re
from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from eegdl.errors import InputError
from eegdl.recordings.formats import dates
from eegdl.recordings.formats.boards import BRAINFLOW_NOTE, brainflow_labels
from eegdl.recordings.formats.channels import eeg_positions
from eegdl.recordings.formats.contents import MAX_CHANNELS, Hints, NotEEG, Undescribed

WHITESPACE = " "
# A spreadsheet's error, such as #DIV/0!, #NAME?, #WERT! or #NV. It does not start a comment.
ERROR_CELL = re.compile(r"\s*#(\S+[!?]|N[/.]?[A-Z]\.?)\s*")

_HEAD_BYTES = 2**21
_HEAD_LINES = 400
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NUMBER = re.compile(
    r"[+\u2212-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?|nan|.*\d:\d\d[:.,]\d.*", re.IGNORECASE
)
_RATE = re.compile(
    r"(\w*) ?\b(?:sampl(?:e|ing)[ _]?(?:rate|freq[a-z]*)|sampling|srate|sfreq|fs|(?<=\t)frequency)"
    r"[\s_]*(?:[(\[]hz[)\]])?[\s.]*[:=,;\t][=,;]?\s*(?:eeg_)?(\d+(?:,000)?(?:\.\d+)?) ?(k?)",
    re.IGNORECASE,
)
_START = re.compile(r"(?im)^\W*(?:(?:start|record\w*)[ _]?)?(?:date|time)\b[\s:=,;]+(\d.*)")
_OTHER_SENSOR = re.compile("acc|gyr|mot|imu|ppg|aux", re.IGNORECASE)
_UNIT = re.compile(r"(?<![a-z])units?[\s.]*[:=,;\t][=,;]?\s*(\w*v(?:olts?)?)\b", re.IGNORECASE)
_GUI_FILES = "OpenBCI-RAW*"
_OPENBCI_SIZES = (16, 8, 4)
# OpenBCI's SD card: a counter, 8 or 16 channels, and sometimes three accelerometers.
SD_CARD_ROW = re.compile(rb"([0-9A-F]{2})((?:(?:,[0-9A-F]{6}){8}){1,2})(?:,[0-9A-F]{4}){0,3}")


@dataclass(frozen=True)
class Dialect:
    encoding: str
    delimiter: str  # WHITESPACE stands for any run of whitespace.
    preamble: list[str]  # Every line above the data, including the header
    header: list[str]  # Column names, if any
    units: list[str]  # The row of units below the header, if any
    rows: list[list[str]]  # Cells of the first data lines
    is_padded: bool  # Whether data lines contain spaces. Skipping them slows down parsing.

    @property
    def is_small(self) -> bool:
        """Whether the table is so short that a missing header or rate suggests it is not EEG."""
        return len(self.rows) < _HEAD_LINES / 2

    @property
    def width(self) -> int:
        """The most common number of cells in a row, ignoring trailing empty cells."""
        return Counter(len(_trimmed(row)) for row in self.rows).most_common(1)[0][0]


def sniff(path: Path) -> Dialect:
    """Detect the dialect from the first lines. Raise ``NotEEG`` if they are no table of numbers."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    encoding = encoding_of(head)
    lines = re.split(r"\r\n|\r|\n", head.decode(encoding, errors="replace"), maxsplit=_HEAD_LINES)
    lines = (lines[:-1] if len(head) == _HEAD_BYTES else lines)[:_HEAD_LINES]
    if not lines and b"\0" not in head:
        _require_columns(max(head.count(each) for each in b",;\t "), 1, path)
    if any("\0" in line for line in lines[:-1]):
        raise NotEEG(f"{path} is not a text file.\nExport it as CSV or EDF.")
    delimiter = _delimiter(lines)
    rows = [_cells(line, delimiter) for line in lines]
    numeric = [n for n, row in enumerate(rows) if _is_data(row)]
    if numeric:
        _require_columns(len(_trimmed(rows[numeric[-1]])), len(numeric), path)
    if numeric and _numbers_columns(rows[numeric[0]]):
        del numeric[0]
    if len(numeric) < 2 or len(numeric) < sum(map(any, rows[numeric[0] :])) / 4:
        raise NotEEG(f"{path} holds no table of numbers.\nName a recording.")
    width = Counter(len(_trimmed(rows[n])) for n in numeric).most_common(1)[0][0]
    first_rows = [rows[n] for n in numeric[:9]]
    if numeric[0] and _lacks_index_name(rows[numeric[0] - 1], first_rows, width):
        rows[numeric[0] - 1].insert(0, "")
    wide = next(n for n in numeric if len(_trimmed(rows[n])) >= width)
    above = [n for n in range(wide) if _is_text(rows[n]) and len(_trimmed(rows[n])) >= width]
    above = [n for n in above if not _is_remark(lines[n], rows[n], width)]
    # Rows between the channel names and the data, such as units or dashes, are not the header.
    named = [n for n in above if eeg_positions(rows[n])]
    below = [n for n in above if named and n > named[-1]]
    units = next((rows[n] for n in below if _are_units(rows[n])), [])
    start, above = above[-1:], above[: len(above) - len(below)]
    header = _trimmed(rows[above[-1]]) if above else []
    if header:
        header[0] = header[0].lstrip("#% ")
    first = next(n for n in numeric if n > start[0]) if start else numeric[0]
    data = [rows[n] for n in numeric if n >= first]
    is_padded = any(" " in line for line in lines[first:])
    return Dialect(encoding, delimiter, lines[:first], header, units, data, is_padded)


def decimal_mark(dialect: Dialect, columns: list[int], path: Path) -> str:
    """``"."`` or ``","`` in these columns. Raise ``InputError`` if it may separate thousands."""
    cells = [row[n] for row in dialect.rows[:-1] for n in columns if n < len(row) and row[n]]
    mark = "," if sum("," in each for each in cells) > sum("." in each for each in cells) else "."
    marked = [each for each in cells if mark in each]
    grouped = re.compile(rf"-?[1-9]\d{{0,2}}(\{mark}\d{{3}})+")
    plain = [each for each in cells if re.fullmatch(r"-?[1-9]\d{0,2}", each)]
    if marked and len(plain) > len(cells) / 20 and all(map(grouped.fullmatch, marked)):
        raise InputError(
            f"{path}, from line {len(dialect.preamble) + 1}: beside {plain[0]}, {marked[0]} may "
            "have a decimal mark or a thousands separator.\nSave it without thousands separators."
        )
    return mark


def encoding_of(head: bytes) -> str:
    """The codec of a file that starts with these bytes."""
    # charset_normalizer takes cp1252's µV for Big5, and fails on a head cut within a character.
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    start = head[:2000]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > 0.4 * len(start) and not start[1 - offset :: 2].count(0):
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # Digits and electrode names are the same in every legacy code page.
        return "latin-1"
    return "utf-8"


def _require_columns(width: int, n_rows: int, path: Path) -> None:
    if width > MAX_CHANNELS or (width > 300 and n_rows < 130):
        raise InputError(
            f"{path} has {width:,} columns, which are too many to be its channels.\n"
            "If each row is a channel, set data.axes=[channels,time]."
        )


def _numbers_columns(row: list[str]) -> bool:
    """Whether a row is a header such as pandas' ``0, 1, 2``, or a word and then ``1, 2, 3``."""
    cells = [cell for cell in row if cell]
    first = 0 if _NUMBER.fullmatch(cells[0]) else 1
    return len(cells) > 2 and cells[first:] == [*map(str, range(first, len(cells)))]


def _is_text(row: list[str]) -> bool:
    return not _is_data(row) or (_numbers_columns(row) and not row[0].isdecimal() and bool(row[0]))


def _delimiter(lines: list[str]) -> str:
    """Detect the delimiter. The comma is tried late, because it may be a decimal mark."""
    body = [line for line in lines if re.search(r"\d", line)]
    body = body[len(body) // 2 :][:40]
    for delimiter in ("\t", ";", "|", ",", WHITESPACE):
        rows = [_cells(line, delimiter) for line in body]
        if sum(len(row) > 1 and _is_data(row) for row in rows) > len(rows) / 2:
            return delimiter
    return ";"


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == WHITESPACE:
        return re.sub(r"^([#%]) +", r"\1", line).split()
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        return [cell.strip() for cell in cells]
    except csv.Error:
        return [line]


def _trimmed(row: list[str]) -> list[str]:
    return row[: max((n + 1 for n, cell in enumerate(row) if cell), default=0)]


def _is_data(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    is_number = [bool(_NUMBER.fullmatch(x) or ERROR_CELL.fullmatch(x)) for x in filled]
    if not filled or (not is_number[0] and (filled[0][0] in "#%" or len(filled) == 2)):
        return False
    fractions = (cell for cell in filled if re.fullmatch(r"-?\d+[.,]\d+", cell))
    return sum(is_number) >= len(filled) / 2 or len(list(fractions)) >= 3


def _is_remark(line: str, row: list[str], width: int) -> bool:
    """Whether a line is a comment. One with a cell per column may be a header written by NumPy."""
    return line.lstrip('" ').startswith(("#", "%")) and len(_trimmed(row)) != width


def _are_units(row: list[str]) -> bool:
    return any(re.fullmatch(r"[(\[]?(.?v|microvolts?)[)\]]?", cell, re.IGNORECASE) for cell in row)


def _lacks_index_name(top: list[str], rows: list[list[str]], width: int) -> bool:
    """Whether the header omits the name of a column of row numbers, as R's exports do."""
    is_numbered = any(
        all(row[0] == str(n) for n, row in enumerate(rows, first)) for first in (0, 1)
    )
    return is_numbered and len(top) == width - 1 and bool(eeg_positions(top))


class Description(NamedTuple):
    """What a text file's preamble and header say about its columns."""

    labels: list[str]
    rate: float | None  # In Hz
    unit: str = ""  # Of the columns that do not state their own
    note: str = ""
    is_openbci: bool = False
    start_time: datetime | None = None


def describe(dialect: Dialect, hints: Hints, path: Path) -> Description:
    """Find the column names, the rate and the unit, by each device's conventions."""
    preamble, header = "\n".join(dialect.preamble).replace("\xa0", " "), dialect.header
    rates = {
        float(number.replace(",", "")) * (1000 if kilo else 1)
        for sensor, number, kilo in _RATE.findall(preamble)
        if not _OTHER_SENSOR.match(sensor)
    }
    # OpenViBE names its first column Time:512Hz.
    rates |= set(map(float, re.findall(r"\bTime:(\d+(?:\.\d+)?)Hz", preamble)))
    # Conflicting rates are ignored.
    rate = rates.pop() if len(rates) == 1 else None
    unit = found[1] if (found := _UNIT.search(preamble)) else ""
    folded = [label.casefold() for label in header]
    if "openbci raw" in preamble.casefold():
        has_names = any("exg" in label or "eeg channel" in label for label in folded[1:])
        labels = header if has_names else _old_openbci(dialect, path)
        return Description(labels, rate, "uV", is_openbci=True)
    # Emotiv's older software lists the columns inside its first line.
    listed = re.search(r"labels:([^,;\t\n]+)", preamble)
    if listed and not {"af3", "eeg.af3"} & set(folded):
        return Description(listed[1].strip('" ').split(), rate, "uV")
    # The "Simple Text Format" of BioSPPy lists them in a comment.
    if listed := re.search(r"labels\s*:=(.+)", preamble, re.IGNORECASE):
        header = re.split(r"\s*[\t,;]\s*" if dialect.width > 1 else "\n", listed[1].strip())
        header = header if len(header) == dialect.width else listed[1].split()
    if hints.columns and (not header or len(hints.columns) == len(header)):
        header = list(hints.columns)
    if not header and path.name.startswith("BrainFlow-RAW") and any(path.parent.glob(_GUI_FILES)):
        raise NotEEG(f"{path} is a copy of the OpenBCI-RAW file beside it.\nName that file.")
    if not header and (
        labels := brainflow_labels([*map(_as_number, dialect.rows[0][: dialect.width])])
    ):
        return Description(labels, rate, "uV", BRAINFLOW_NOTE)
    if not header:
        raise (NotEEG if dialect.is_small else Undescribed)(
            f"{path} has no header for its {dialect.width} column(s) above line "
            f"{len(dialect.preamble) + 1}.\nName them, as in data.columns=[time,Fp1,Fp2]. If "
            "each row is a channel, set data.axes=[channels,time]."
        )
    if "rawdata" in folded and not hints.unit:
        note = "NeuroSky names no unit, so values are as saved (data.unit)"
        return Description(header, rate, "uV", note)
    is_known = {"raw_tp9", "eeg.counter", "right aux", "feedbackevent"} & set(folded)
    stated = sorted(_START.findall(preamble), key=lambda text: not dates.in_text(text))
    start = dates.in_text(" ".join(each.strip(" ,;\t") for each in stated))
    return Description(header, rate, unit or ("uV" if is_known else ""), start_time=start)


def _old_openbci(dialect: Dialect, path: Path) -> list[str]:
    """Name the columns of a headerless OpenBCI file: counter, channels, other inputs, times."""
    preamble = "\n".join(dialect.preamble)
    stated = re.search(r"number of channels\s*=\s*(\d+)", preamble, re.IGNORECASE)
    first = dialect.rows[0][: dialect.width]
    # Three accelerometers follow the channels.
    fitting = (n for n in _OPENBCI_SIZES if n + 4 <= len(first) - sum(map(_is_time, first)))
    n_chans = int(stated[1]) if stated else next(fitting, 0)
    if not 0 < n_chans < len(first) or not any(
        re.search(r"\d[.,]\d", cell) for cell in first[1 : n_chans + 1]
    ):
        raise InputError(
            f"{path}, line {len(dialect.preamble) + 1}: these are not OpenBCI columns. Commas "
            "may be both separators and decimal marks.\nExport it again with decimal points."
        )
    rest = [
        "Timestamp" if _is_time(cell) else f"Aux {n}" for n, cell in enumerate(first[n_chans + 1 :])
    ]
    return ["Sample Index", *(f"EXG{n}" for n in range(n_chans)), *rest]


def _as_number(cell: str) -> float:
    return float(cell.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d*)?(e[+-]\d+)?", cell) else -1


def _is_time(cell: str) -> bool:
    return ":" in cell or bool(re.fullmatch(r"\d{13}", cell))


def is_sd_card_file(start: bytes) -> bool:
    """Whether a file with these first bytes is from an OpenBCI's SD card."""
    lines = start.split()[:-1]
    return sum(bool(SD_CARD_ROW.fullmatch(line)) for line in lines) > max(2, len(lines) / 2)
