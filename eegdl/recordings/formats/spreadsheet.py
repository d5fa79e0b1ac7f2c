"""Read a user's table of names and values, as any spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path

from eegdl.errors import InputError
from eegdl.files import read_small
from eegdl.recordings.formats.dialect import encoding_of

SPREADSHEETS = (".xlsx", ".xls", ".ods")
_MAX_TITLE_LINES = 20
_ENDING = re.compile(r"[ _-]?(id|no|name|[(\[]s(ec(onds)?)?[)\]])$")
# Only n/a is missing in every column: NA may be initials, and null a kind of trial.
MISSING = {"", "n/a", "na", "nan", "null", "unknown", "-", "?"}


def read_rows(
    path: Path, fields: Mapping[str, str], required: tuple[str, ...]
) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield each row's line number and its cells, by lower-case column name. ``n/a`` is empty.

    ``fields`` maps known names, without an ending such as ``_id``, to the name to use. The header
    is the first line with all ``required`` ones. Comments, repeated headers, and rows without a
    known field are skipped.
    """
    if path.suffix.lower() in SPREADSHEETS:
        raise InputError(f"{path} is a spreadsheet.\nSave the sheet as CSV.")
    content = read_small(path)
    lines = io.StringIO(content.decode(encoding_of(content), "replace"), newline="").readlines()
    for skipped, delimiter in product(range(len(lines[:_MAX_TITLE_LINES])), "\t;,| "):
        names = [
            each.casefold() for _, row in _cells(path, [lines[skipped]], delimiter) for each in row
        ]
        header = [fields.get(n) or fields.get(_ENDING.sub("", n), n) for n in names]
        if {*required} <= {*header}:
            break
    else:
        if len("".join(lines).split()) < 2:
            return
        raise InputError(f"{path} has no column {' and '.join(required)}.\nAdd it to the header.")
    # Of several columns for one field, the one with its exact name counts, or else the first.
    columns = {name: (names if name in names else header).index(name) for name in header}
    for line, row in _cells(path, lines[skipped + 1 :], delimiter):
        line += skipped + 1
        if not row or row[0].startswith("#") or [each.casefold() for each in row] == names:
            continue
        if delimiter in ", " and any(row[len(header) :]):
            raise InputError(
                f"{path}, line {line}: it has more cells than the {len(header)} named columns.\n"
                f"Name every column, and quote the cells that hold a {delimiter!r}."
            )
        cells = ["" if cell.casefold() in ("n/a", "#n/a") else cell for cell in row]
        values = {name: cells[n] if n < len(cells) else "" for name, n in columns.items()}
        if any(map(values.get, fields.values())):
            yield line, values


def _cells(path: Path, lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, [re.sub("[\0\u200b\ufeff]", "", cell).strip() for cell in row]
    except csv.Error as error:
        raise InputError(f"{path} is not a table ({error}).\nSave it as CSV.") from error
