"""Weka's ARFF files: a CSV table below a list of its columns."""

import csv
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from eegdl.errors import InputError
from eegdl.recordings.formats.contents import Hints, Parts
from eegdl.recordings.formats.text import read_text


def read_arff(path: Path, hints: Hints) -> Parts:
    """Read it as a text file. SciPy's reader refuses text columns, such as a subject's name."""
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
