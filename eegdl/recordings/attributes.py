"""Put people into groups by the further columns of a manifest or of ``participants.tsv``."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from eegdl.errors import InputError, listing
from eegdl.recordings.discovery import COLUMNS
from eegdl.recordings.formats.spreadsheet import MISSING, read_rows
from eegdl.recordings.places import RecordingFile, name_key

_TABLES = ("participants.tsv", "participants.csv")
_NAMES = COLUMNS | dict.fromkeys(["id", "participant code", "subject code"], "subject")
_IDENTIFIER = re.compile(r"(^|[ _-])(id|code|no|number|name)$")
# BIDS writes the ages above 88 as 89+.
_NUMBER = re.compile(r"-?\d+([.,]\d+)?([eE][+-]?\d\d?)?\+?")
_MAX_LEVELS, _PEOPLE_PER_BIN, _MAX_BINS = 4, 10, 4


def find_groups(
    root: Path, files: Sequence[RecordingFile]
) -> tuple[dict[str, dict[str, str]], list[str]]:
    """Each column's group of each subject, and a note on the columns that give no groups."""
    values: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    listed, notes = [(each.subject, *pair) for each in files for pair in each.attributes], []
    try:
        listed += _participants(root, files)
    except InputError as error:  # Groups are optional, and must not keep a data set from running.
        notes.append(f"There are no groups from a table: {str(error).splitlines()[0]}")
    for subject, column, value in listed:
        if value.casefold() not in MISSING:
            values[column][subject].append(value)
    found = {name: _grouped(own) for name, own in values.items() if not _IDENTIFIER.search(name)}
    groups = {name: own for name, own in found.items() if len({*own.values()}) > 1}
    if unused := listing(name for name in values if name not in groups):
        notes.append(f"These columns do not divide the people into groups: {unused}.")
    return groups, notes


def _participants(root: Path, files: Sequence[RecordingFile]) -> Iterator[tuple[str, str, str]]:
    subjects = {_key(each.subject): each.subject for each in files}
    entries = sorted(root.iterdir()) if root.is_dir() else []
    for table in (each for each in entries if each.name.lower() in _TABLES):
        for _, row in read_rows(table, _NAMES, ("subject",)):
            if subject := subjects.get(_key(row.pop("subject"))):
                yield from ((subject, column, value) for column, value in row.items() if column)


def _key(subject: str) -> str:
    return name_key(re.sub(r"(?i)^sub-", "", subject))


def _grouped(values: Mapping[str, list[str]]) -> dict[str, str]:
    if all(_NUMBER.fullmatch(value) for own in values.values() for value in own):
        numbers = [[float(v.rstrip("+").replace(",", ".")) for v in own] for own in values.values()]
        # An age may rise between visits, but far less than it differs between people.
        spread = np.ptp(lowest := np.array([*map(min, numbers)]))
        if max(map(np.ptp, numbers)) > max(spread / 4, min(1, spread / 2)):
            return {}
        return dict(zip(values, _binned(lowest), strict=True))
    spellings: dict[str, str] = {}
    names = {k: {spellings.setdefault(name_key(v), v) for v in own} for k, own in values.items()}
    if any(len(own) > 1 for own in names.values()) or len(spellings) > max(
        _MAX_LEVELS, len(names) / 2
    ):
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
