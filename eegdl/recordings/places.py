"""A file's place in a data set: its subject, session, run and start time."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from eegdl.errors import InputError, listing
from eegdl.recordings.formats import dates
from eegdl.recordings.formats.bids import acquisition_time
from eegdl.recordings.formats.contents import Labels
from eegdl.settings.selections import in_natural_order

FIELDS = ("path", "subject", "session", "run", "task")
_DATE = re.compile(r"20\d\d[-_.]?[01]\d[-_.]?[0-3]\d|\d\d[-_.]\d\d[-_.]20\d\d")


class RecordingFile(NamedTuple):
    """A file and its place in the data set. What the layout does not give is empty."""

    path: Path
    subject: str
    session: str = ""
    run: str = ""
    stated_time: str = ""  # The start time, as a manifest writes it
    labels: Labels | None = None  # Selects this recording in a file that names its subjects
    attributes: tuple[tuple[str, str], ...] = ()  # A manifest's further columns, with their values

    @property
    def place(self) -> tuple[str, str, str]:
        return self.subject, self.session, self.run

    @classmethod
    def from_fields(cls, path: Path, fields: dict[str, str]) -> "RecordingFile":
        """Place a file by the ``FIELDS`` of a pattern or a manifest. The task joins the run."""
        run = "-".join(filter(None, (fields.get("task"), fields.get("run"))))
        return cls(path, fields["subject"], fields.get("session", ""), run)


def with_common_names(
    files: Sequence[RecordingFile], may_rename: bool
) -> tuple[list[RecordingFile], list[str]]:
    """Sort the files by subject, session and run, which must be unique. Also return notes.

    A missing session or run is ``"1"``. With ``may_rename``, ``_harmonize`` is applied.
    """
    files = [each._replace(session=each.session or "1", run=each.run or "1") for each in files]
    files, notes = with_sortable_dates(files)
    for field in ("session", "run") if may_rename else ():
        files, note = _harmonize(files, field)
        notes += filter(None, [note])
    places: dict[tuple[str, ...], RecordingFile] = {}
    for each in files:
        if (other := places.setdefault(each.place, each)) != each:
            raise InputError(
                f"{other.path} and {each.path} are both subject {each.subject}, session "
                f"{each.session}, run {each.run}.\n"
                "Remove one, or tell them apart in data.pattern or data.manifest."
            )
    ranks = {name: n for n, name in enumerate(in_natural_order(n for each in places for n in each))}
    return sorted(files, key=lambda each: [ranks[name] for name in each.place]), notes


def _harmonize(files: list[RecordingFile], field: str) -> tuple[list[RecordingFile], str]:
    """Strip the subject from session or run names. Number them if they are dates, or unshared."""
    # A session is owned by a subject, and a run by a subject and a session.
    owner_end = 2 if field == "session" else 3
    spellings: dict[str, str] = {}

    def without_subject(each: RecordingFile) -> str:
        name = getattr(each, field)
        own = re.escape(each.subject) if not each.subject.isdecimal() else "$^"
        name = re.sub(rf"^{own}[ _-]|[ _-]{own}$", "", name, flags=re.IGNORECASE)
        return spellings.setdefault(name.casefold(), name)

    names = [without_subject(each) for each in files]
    owners = [each[1:owner_end] for each in files]
    owned = defaultdict(set)
    for owner, name in zip(owners, names, strict=True):
        owned[owner].add(name)
    is_shared = sum(map(len, owned.values())) > len(set(names))
    note = ""
    if all(_DATE.search(name) for name in names) or not (is_shared or len(owned) == 1):
        ordered = {owner: in_natural_order(own) for owner, own in owned.items()}
        example = listing(ordered[owners[0]], 3)
        names = [str(1 + ordered[o].index(name)) for o, name in zip(owners, names, strict=True)]
        note = (
            f"Each person's {field}s are numbered in the order of their names, which for "
            f"{files[0].subject} is {example}."
        )
    return _with_names(files, field, names), note


def with_one_spelling(files: Sequence[RecordingFile]) -> tuple[list[RecordingFile], list[str]]:
    """Merge names that differ only in case, Unicode form, spaces, or as 1, 01 and 1.0 do.

    The first spelling is kept. Returns the files, and notes for the user.
    """
    files, notes = list(files), []
    for field in ("subject", "session"):
        spellings: dict[str, list[str]] = defaultdict(list)
        names = {name: _decoded(name) for name in (getattr(each, field) for each in files)}
        for name in names.values():
            spellings[name_key(name)].append(name)
        files = _renamed(files, field, {k: spellings[name_key(v)][0] for k, v in names.items()})
        if merged := [" and ".join(x) for x in spellings.values() if x[1:]]:
            notes.append(f"These spellings count as one {field}: {listing(merged, 4)}.")
    return files, notes


def with_sortable_dates(files: Sequence[RecordingFile]) -> tuple[list[RecordingFile], list[str]]:
    """Write dates in session and run names with the year first, if they would sort wrongly.

    All names together decide whether the day or the month comes first. If that stays open, and
    would change a subject's order, ``InputError`` is raised.
    """
    files, notes = list(files), []
    for field in ("session", "run"):
        names = in_natural_order(getattr(each, field) for each in files)
        readings = dates.readings(set(names))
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


def _renamed(files: list[RecordingFile], field: str, names: dict[str, str]) -> list[RecordingFile]:
    return _with_names(files, field, [names[getattr(each, field)] for each in files])


def _with_names(files: list[RecordingFile], field: str, names: list[Any]) -> list[RecordingFile]:
    return [each._replace(**{field: name}) for each, name in zip(files, names, strict=True)]


def name_key(name: str) -> str:
    """A key that is equal for the spellings of one name."""
    visible = "".join(each for each in name if each.isprintable() or each.isspace())
    folded = " ".join(unicodedata.normalize("NFKC", visible).casefold().split()).rstrip(".")
    return re.sub(r"^0*(\d+?)(?:[.,]0)?$", r"\1", folded)


def _decoded(name: str) -> str:
    """Undo the escapes with which Python reads a file's name in a locale that lacks its letters."""
    if not re.search("[\udc80-\udcff]", name):
        return name
    return os.fsencode(name).decode(errors="backslashreplace")


def start_time(entry: RecordingFile, own: datetime | None, root: Path) -> datetime | None:
    """Take a recording's start time from the first place that states one.

    The order is: the manifest, BIDS's ``scans.tsv``, its ``own`` header or clock, BIDS's
    ``sessions.tsv``, the file's name, and the names of its folders under ``root``.
    """
    if stated := dates.in_text(entry.stated_time):
        is_vaguer = own and dates.is_date_only(stated) and own.date() == stated.date()
        return own if is_vaguer else stated
    if scanned := acquisition_time(entry.path, "scans"):
        # If this table is anonymised, the header is no more to be trusted.
        return dates.in_text(scanned)
    path = entry.path
    names = path.relative_to(root).parts if path.is_relative_to(root) else [path.name]
    # A subject's name may look like a date, and is the same in all their recordings.
    texts = [n.replace(entry.subject, "") if dates.in_text(entry.subject) else n for n in names]
    others = map(dates.in_text, [acquisition_time(path, "sessions"), *reversed(texts)])
    return own or next(filter(None, others), None)
