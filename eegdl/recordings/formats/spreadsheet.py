"""Read a user's table of names and values, as any spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from eegdl.errors import InputError
from eegdl.files import read_small
from eegdl.recordings.formats.dialect import encoding_of

_MAX_TITLE_LINES = 20


def read_rows(
    path: Path, fields: Mapping[str, str], required: tuple[str, ...]
) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield each row's line number and its cells, by lower-case column name.

    ``fields`` maps known names, without an ending such as ``_id``, to the name to use. The header
    is the first line with all ``required`` ones. Comments, and rows without a known field, are
    skipped.
    """
    content = read_small(path)
    lines = io.StringIO(content.decode(encoding_of(content), "replace"), newline="").readlines()
    for skipped, delimiter in (
        (n, d) for n in range(len(lines[:_MAX_TITLE_LINES])) for d in "\t;,"
    ):
        cells = next(csv.reader(lines[skipped : skipped + 1], delimiter=delimiter), [])
        names = [" ".join(cell.casefold().split()) for cell in cells]
        header = [fields.get(re.sub(r"[ _-]?(id|no|name)$", "", n) or n, n) for n in names]
        if {*required} <= {*header}:
            break
    else:
        raise InputError(f"{path} has no column {' and '.join(required)}.\nAdd it to the header.")
    for line, row in enumerate(csv.reader(lines[skipped + 1 :], delimiter=delimiter), skipped + 2):
        values = dict.fromkeys(header, "") | dict(zip(header, map(str.strip, row), strict=False))
        if any(map(values.get, fields.values())) and not row[0].startswith("#"):
            yield line, values
