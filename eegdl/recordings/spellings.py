"""Make the names of subjects and sessions consistent, and their dates sortable."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Literal

from eegdl.errors import InputError, listing
from eegdl.recordings.recording_file import RecordingFile
from eegdl.settings.selections import in_natural_order

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTH = rf"((?:{_MONTHS.replace(' ', '|')})[a-z]*)\.?"
_YEAR = r"((?:19|20)?\d\d)(?!\d)"
_NUMERIC = re.compile(rf"(?<!\d)(?<!\d[-_./])(\d\d?)([-_./])(\d\d?)\2{_YEAR}")
_DAY_FIRST = re.compile(rf"(?<!\d)(\d\d?)\.?[-_ ]?{_MONTH}[-_ ]?{_YEAR}", re.IGNORECASE)
_MONTH_FIRST = re.compile(rf"{_MONTH}[-_ ](\d\d?),?[-_ ]{_YEAR}", re.IGNORECASE)

Field = Literal["subject", "session", "run"]


def with_one_spelling(files: Sequence[RecordingFile]) -> tuple[list[RecordingFile], list[str]]:
    """Merge names that differ only in letter case, Unicode form, spaces, or as 1, 01 and 1.0 do.

    Returns
    -------
    The files, each name in the spelling that came first, and notes for the user.
    """
    files, notes = list(files), []
    fields: tuple[Field, ...] = ("subject", "session")
    for field in fields:
        spellings: dict[str, list[str]] = defaultdict(list)
        names = {name: _decoded(name) for name in (getattr(each, field) for each in files)}
        for name in names.values():
            spellings[name_key(name)].append(name)
        files = _renamed(files, field, {k: spellings[name_key(v)][0] for k, v in names.items()})
        if merged := [" and ".join(x) for x in spellings.values() if x[1:]]:
            notes.append(f"These spellings count as one {field}: {listing(merged, 4)}.")
    return files, notes


def with_sortable_dates(files: Sequence[RecordingFile]) -> tuple[list[RecordingFile], list[str]]:
    """Write the dates in session and run names with the year first, if they would sort wrongly.

    Whether the day or the month comes first is decided from all names together. If they leave that
    open, and it would change a subject's order, ``InputError`` is raised.

    Returns
    -------
    The files, and notes for the user.
    """
    files, notes = list(files), []
    fields: tuple[Field, ...] = ("session", "run")
    for field in fields:
        names = in_natural_order(getattr(each, field) for each in files)
        readings = _readings(set(names))
        owned = defaultdict(set)
        for each in files:
            owned[each.subject].add(getattr(each, field))
        orders = [_in_order(names, each) for each in readings]
        for own in owned.values() if len(orders) > 1 else ():
            if [x for x in orders[0] if x in own] != [x for x in orders[1] if x in own]:
                raise InputError(
                    f"In the {field}s {listing(in_natural_order(own), 4)}, either the day or the "
                    "month may come first, and that decides which is the earliest.\n"
                    "Write the dates like 2024-03-01."
                )
        if orders and orders[0] != names:
            files = _renamed(files, field, readings[0])
            example = f"{names[0]} is {readings[0][names[0]]}"
            notes.append(f"The {field}s' dates are rewritten so that they sort: {example}.")
    return files, notes


def _in_order(names: list[str], rewritten: dict[str, str]) -> list[str]:
    ranks = {name: n for n, name in enumerate(in_natural_order(rewritten.values()))}
    return sorted(names, key=lambda name: ranks[rewritten[name]])


def _readings(names: set[str]) -> list[dict[str, str]]:
    """The distinct ways to rewrite all names' dates: with the day first, or with the month."""
    readings: list[dict[str, str]] = []
    # With dots, the day comes first wherever that is possible.
    has_dots = any((found := _NUMERIC.search(name)) and found[2] == "." for name in names)
    for is_day_first in (True, False):
        try:
            reading = {name: _year_first(name, is_day_first) for name in names}
        except ValueError:
            continue
        if reading not in readings and not (has_dots and readings):
            readings.append(reading)
    return readings


def _year_first(name: str, is_day_first: bool) -> str:
    if found := _DAY_FIRST.search(name):
        day, month, year = found.groups()
    elif found := _MONTH_FIRST.search(name):
        month, day, year = found.groups()
    # Elsewhere, 01_02_03 is more likely three numbers, or has its year first.
    elif (found := _NUMERIC.search(name)) and (len(found[4]) == 4 or found[2] in "./"):
        day, month, year = found.group(1, 3, 4) if is_day_first else found.group(3, 1, 4)
    else:
        return name
    number = int(month) if month.isdecimal() else _MONTHS.split().index(month[:3].lower()) + 1
    full_year = int(year) if len(year) == 4 else 1970 + (int(year) - 70) % 100
    return f"{name[: found.start()]}{date(full_year, number, int(day))}{name[found.end() :]}"


def _renamed(
    files: list[RecordingFile], field: Field, names: dict[str, str]
) -> list[RecordingFile]:
    old = (getattr(each, field) for each in files)
    return [f._replace(**{field: names.get(x, x)}) for f, x in zip(files, old, strict=True)]  # type: ignore[arg-type]


def name_key(name: str) -> str:
    """A key that is equal for the spellings of one name."""
    visible = "".join(each for each in name if each.isprintable() or each.isspace())
    folded = " ".join(unicodedata.normalize("NFKC", visible).casefold().split())
    return re.sub(r"^0*(\d+?)(?:[.,]0)?$", r"\1", folded)


def _decoded(name: str) -> str:
    """Undo the escapes with which Python reads a file's name in a locale that lacks its letters."""
    if not re.search("[\udc80-\udcff]", name):
        return name
    return os.fsencode(name).decode(errors="backslashreplace")
