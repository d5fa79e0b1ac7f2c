"""Put people into groups by the further columns of a manifest or of ``participants.tsv``."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from eegdl.errors import listing
from eegdl.recordings.discovery import COLUMNS
from eegdl.recordings.formats.spreadsheet import read_rows
from eegdl.recordings.places import RecordingFile, name_key

_TABLES = ("participants.tsv", "participants.csv")
_MISSING = {"", "n/a", "na", "nan", "none", "null", "unknown", "-", "?"}
# BIDS writes the ages above 88 as 89+.
_NUMBER = re.compile(r"-?\d+([.,]\d+)?\+?")
_MAX_LEVELS, _PEOPLE_PER_BIN, _MAX_BINS = 4, 10, 4


def find_groups(
    root: Path, files: Sequence[RecordingFile]
) -> tuple[dict[str, dict[str, str]], list[str]]:
    """Each column's group of each subject, and a note on the columns that give no groups."""
    values: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    listed = ((each.subject, *pair) for each in files for pair in each.attributes)
    for subject, column, value in (*listed, *_participants(root, files)):
        if value.casefold() not in _MISSING:
            values[column][subject].append(value)
    groups = {column: _grouped(own) for column, own in values.items()}
    unused = listing(column for column, found in groups.items() if not found)
    note = f"These columns give no groups, as they vary within people or name each one: {unused}."
    return {column: found for column, found in groups.items() if found}, [note] * bool(unused)


def _participants(root: Path, files: Sequence[RecordingFile]) -> Iterator[tuple[str, str, str]]:
    subjects = {_key(each.subject): each.subject for each in files}
    tables = (
        p for p in sorted(root.iterdir() if root.is_dir() else ()) if p.name.lower() in _TABLES
    )
    for table in tables:
        for _, row in read_rows(table, COLUMNS, ("subject",)):
            if subject := subjects.get(_key(row.pop("subject"))):
                yield from ((subject, column, value) for column, value in row.items() if column)


def _key(subject: str) -> str:
    return name_key(re.sub(r"(?i)^sub-", "", subject))


def _grouped(values: Mapping[str, list[str]]) -> dict[str, str]:
    if all(_NUMBER.fullmatch(value) for own in values.values() for value in own):
        numbers = [[float(v.rstrip("+").replace(",", ".")) for v in own] for own in values.values()]
        # An age may rise between visits, but far less than it differs between people.
        if 4 * max(map(np.ptp, numbers)) > np.ptp(lowest := np.array([*map(min, numbers)])):
            return {}
        return dict(zip(values, _binned(lowest), strict=True))
    spellings: dict[str, str] = {}
    names = {k: {spellings.setdefault(name_key(v), v) for v in own} for k, own in values.items()}
    if any(len(own) > 1 for own in names.values()) or len(spellings) > max(2, len(names) / 2):
        return {}
    return {subject: own.pop() for subject, own in names.items()}


def _binned(numbers: np.ndarray) -> list[str]:
    """Name each number's bin by its range. The bins hold about equally many people."""
    bins = numbers
    if len(np.unique(numbers)) > _MAX_LEVELS:
        count = min(max(2, len(numbers) // _PEOPLE_PER_BIN), _MAX_BINS)
        edges = np.quantile(numbers, np.arange(1, count) / count, method="lower")
        bins = edges[edges < numbers.max()].searchsorted(numbers)
    ranges = ((numbers[bins == each].min(), numbers[bins == each].max()) for each in bins)
    return [f"{low:g}" if low == high else f"{low:g} to {high:g}" for low, high in ranges]
