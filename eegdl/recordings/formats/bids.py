"""BIDS sidecar tables, stored next to a recording or in a parent folder.

mne_bids is not used, because users' trees often break the standard.
"""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from eegdl.errors import InputError
from eegdl.recordings.formats.channels import key_of
from eegdl.recordings.formats.spreadsheet import MISSING, read_rows

# The columns that are read of each kind of table. The first is required.
_COLUMNS = {
    "channels": ("name", "type", "status"),
    "events": ("onset", "duration", "trial_type", "value", "type"),
    "scans": ("filename", "acq_time"),
    "sessions": ("session_id", "acq_time"),
}
_ALIASES = {"channel": "name", "label": "name", "file": "filename", "session": "session_id"}


def table_of(path: Path, kind: str) -> Path | None:
    """The nearest table of ``channels``, ``events``, ``scans`` or ``sessions`` for a recording."""
    if not re.search(r"_eeg\.", path.name, re.IGNORECASE):
        return None
    entities = set(path.name.split("_")[:-1])
    # BIDS inheritance: a table in a parent folder applies to all recordings with its entities.
    tables = (each for folder in path.parents[:4] for each in sorted(folder.glob(f"*{kind}.tsv")))
    return next((each for each in tables if set(each.name.split("_")[:-1]) <= entities), None)


def table_rows(path: Path, kind: str) -> list[dict[str, str]]:
    return [row for _, row in _numbered_rows(path, kind)]


def _numbered_rows(path: Path, kind: str) -> Iterator[tuple[int, dict[str, str]]]:
    fields = {name.replace("_", gap): name for name in _COLUMNS[kind] for gap in ("", *"_- ")}
    if table := table_of(path, kind):
        yield from read_rows(table, _ALIASES | fields, _COLUMNS[kind][:1])


def acquisition_time(path: Path, kind: str) -> str:
    """A recording's ``acq_time`` in the table of ``scans`` or ``sessions``, or ``""``."""
    entities = path.name.split("_")[:-1]
    for row in table_rows(path, kind):
        # A BrainVision recording may be listed by any of its three files.
        is_listed = Path(row.get("filename", "")).name.split("_")[:-1] == entities
        if is_listed or row.get("session_id") in entities:
            return row.get("acq_time", "")
    return ""


def channel_rows(path: Path, labels: Sequence[str]) -> dict[str, dict[str, str]]:
    """The row in ``channels.tsv`` of each label that has one, in any spelling."""
    if names_by_position(path, labels):
        return dict(zip(labels, table_rows(path, "channels"), strict=True))
    exact = {row.get("name", ""): row for row in table_rows(path, "channels")}
    alike = {key_of(name): row for name, row in exact.items() if name not in labels}
    rows = {label: exact.get(label) or alike.get(key_of(label)) for label in labels}
    return {label: row for label, row in rows.items() if row}


def names_by_position(path: Path, labels: Sequence[str]) -> list[str]:
    """The names in ``channels.tsv``, if there is one per channel and none matches a label."""
    names = [row.get("name", "") for row in table_rows(path, "channels")]
    differ = {*map(key_of, names)}.isdisjoint(map(key_of, labels))
    return names if differ and len(names) == len(labels) and all(names) else []


def event_marks(path: Path, n_times: int, sfreq: float) -> list[tuple[float, float, str]]:
    """``(onset, duration, name)`` of each event in ``events.tsv``, in seconds."""
    marks = []
    for line, row in _numbered_rows(path, "events"):
        names = [row[key] for key in _COLUMNS["events"][2:] if row.get(key)]
        if names and row["onset"].casefold() not in MISSING:
            onset, duration = (
                _seconds(row.get(key, ""), path, line) for key in ("onset", "duration")
            )
            marks += [(onset, duration, name) for name in names]
    # Against the standard, some data sets count samples.
    last = max((onset for onset, _, _ in marks), default=0)
    scale = sfreq if 3 * n_times / sfreq < last <= n_times + 1 else 1
    return [(onset / scale, duration / scale, name) for onset, duration, name in marks]


def _seconds(cell: str, path: Path, line: int) -> float:
    if cell.casefold() in MISSING:
        return 0.0
    with suppress(ValueError):
        if math.isfinite(value := float(cell.replace(",", ".").replace("\u2212", "-"))):
            return value
    raise InputError(
        f"{table_of(path, 'events')}, line {line}: {cell!r:.40} is not a number of seconds.\n"
        "Write it like 12.5."
    )
