"""Read a table that lists recordings with their subjects."""

import csv
import io
import os
import re
import unicodedata
from collections import Counter
from pathlib import Path

from eegdl.errors import InputError
from eegdl.files import read_small
from eegdl.recordings.formats.dialect import encoding_of
from eegdl.recordings.formats.kinds import FOLDER_ENDINGS
from eegdl.recordings.recording_file import FIELDS, RecordingFile

# The field that each column name stands for.
_COLUMNS = {"file": "path", "filepath": "path", "participant": "subject", "person": "subject"}
_COLUMNS |= {field: field for field in (*FIELDS, "date", "time")}
_COLUMNS |= {f"{word}{gap}time": "time" for word in ("start", "acq", "date") for gap in ("", *"_ ")}


def read_manifest(table: Path, root: Path) -> list[RecordingFile]:
    """Read a manifest, in any of the ways that spreadsheets save it.

    Parameters
    ----------
    table
        A file with the columns ``path`` and ``subject``. It may also have ``session``, ``run``,
        and ``start_time`` or ``date``.
    root
        Paths are relative to the table or to this folder.

    Returns
    -------
    The files, in the table's order. Without a column for it, their run is empty.
    """
    content = read_small(table)
    text = content.decode(encoding_of(content), errors="replace")
    lines = io.StringIO(text, newline="").readlines()
    for skipped, delimiter in ((n, d) for n in range(min(len(lines), 20)) for d in "\t;,"):
        header = [
            re.sub(r"[ _-]?(id|no|name)$", "", cell.strip('"\r\n ').casefold())
            for cell in lines[skipped].split(delimiter)
        ]
        columns = {_COLUMNS[cell]: n for n, cell in enumerate(header) if cell in _COLUMNS}
        if {"path", "subject"} <= columns.keys():
            break
    else:
        raise InputError(
            f"{table} has no columns path and subject.\nAdd them; session and run are optional."
        )
    files: list[RecordingFile] = []
    for line, row in enumerate(csv.reader(lines[skipped + 1 :], delimiter=delimiter), skipped + 2):
        fields = {key: row[n].strip() if n < len(row) else "" for key, n in columns.items()}
        if not any(fields.values()) or row[0].startswith("#"):
            continue
        name = fields["path"].replace("\\", "/")
        path = _find(name, (table.parent, root))
        if not path or not fields["subject"]:
            cause = "the subject is empty" if path else f"there is no file {name}"
            raise InputError(f"{table}, line {line}: {cause}.\nCorrect or remove that line.")
        time = f"{fields.get('date', '')} {fields.get('time', '')}".strip()
        files.append(RecordingFile.from_fields(path, fields)._replace(stated_time=time))
    if not files:
        raise InputError(f"{table} lists no file.\nAdd a row for each recording.")
    return files


def with_numbered_runs(files: list[RecordingFile]) -> list[RecordingFile]:
    """Give each file that lacks a run its position in its subject's session, from 1."""
    counts: Counter[tuple[str, str]] = Counter()
    numbered = []
    for each in files:
        counts[each.subject, each.session] += 1
        numbered.append(each._replace(run=each.run or str(counts[each.subject, each.session])))
    return numbered


def _find(name: str, folders: tuple[Path, ...]) -> Path | None:
    """Find a recording whose name may be in another Unicode form than the file system's."""
    forms = [name, unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name)]
    # The names are UTF-8 even where the locale says ASCII.
    paths = (folder / os.fsdecode(form.encode()) for folder in folders for form in forms)
    return next(
        (p for p in paths if p.is_file() or (p.suffix in FOLDER_ENDINGS and p.exists())), None
    )
