"""Text files that are a bare matrix, such as one with a row for each channel."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from eegdl.errors import InputError
from eegdl.recordings.formats.dialect import encoding_of


def read_numbers(path: Path) -> np.ndarray:
    """The matrix in a file without a header."""
    return _numbers(_cells(path), path)


def matrix_variables(path: Path) -> dict[str, Any]:
    """The matrix as ``data``, with the ``channels`` that start its rows, if there are any."""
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
