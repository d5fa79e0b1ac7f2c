"""Detect the encoding, delimiter and header of a text file from its first lines."""

import codecs
import csv
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from eegdl.errors import InputError
from eegdl.recordings.formats.contents import MAX_CHANNELS, NotEEG
from eegdl.recordings.formats.labels import eeg_positions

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


@dataclass(frozen=True)
class Dialect:
    """The structure of a delimited text file.

    Attributes
    ----------
    encoding
        Name of the text codec.
    delimiter
        The cell separator. ``WHITESPACE`` stands for any run of whitespace.
    preamble
        Every line above the data, including the header.
    header
        Column names. Empty if the file has none.
    units
        Cells of the row of units below the header. Empty if the file has none.
    rows
        Cells of the first data lines.
    is_padded
        Whether the data lines contain spaces. Skipping them slows down parsing.
    """

    encoding: str
    delimiter: str
    preamble: list[str]
    header: list[str]
    units: list[str]
    rows: list[list[str]]
    is_padded: bool

    @property
    def is_small(self) -> bool:
        """Whether the table is so short that a missing header or rate suggests it is not EEG."""
        return len(self.rows) < _HEAD_LINES / 2

    @property
    def width(self) -> int:
        """The most common number of cells in a row, ignoring trailing empty cells."""
        return Counter(len(_trimmed(row)) for row in self.rows).most_common(1)[0][0]


def sniff(path: Path) -> Dialect:
    """Detect the structure of a text file. Raise ``NotEEG`` if it is not a table of numbers.

    Parameters
    ----------
    path
        The file. At most its first 400 lines are inspected.

    Returns
    -------
    The file's dialect.
    """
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
    """Detect the decimal mark. Raise ``InputError`` if it could be a thousands separator.

    Parameters
    ----------
    dialect
        The file's structure.
    columns
        Indices of the columns to inspect.
    path
        The file, for error messages.

    Returns
    -------
    ``"."`` or ``","``.
    """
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
    """Detect a text encoding from the byte order mark, or else from the content.

    Parameters
    ----------
    head
        The first bytes of the file.

    Returns
    -------
    The name of a Python codec.
    """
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
