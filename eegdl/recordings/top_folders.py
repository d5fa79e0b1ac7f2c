"""Check that the folders which were taken for people are people."""

import re
import shlex
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from eegdl.errors import InputError, listing
from eegdl.recordings.discovery import STRAY, by_pattern
from eegdl.recordings.formats.file import stem_of
from eegdl.recordings.formats.people import SUBJECT
from eegdl.recordings.places import RecordingFile, name_key
from eegdl.settings.selections import as_setting, in_natural_order

_PERSON = re.compile(rf"(?i)(?<![a-z])(?P<label>(?:{SUBJECT}|id|[sp])[ _-]?)(?!300\b|300_)\d+")


def require_people(files: Sequence[RecordingFile], root: Path) -> None:
    """Raise ``InputError`` if deeper names look like the people, or one folder does not."""
    subjects = in_natural_order(each.subject for each in files)
    if deeper := _deeper_people([f for f in files if not STRAY.fullmatch(f.subject)], root):
        raise InputError(
            f"The folders {listing(subjects, 4)} would be the people, but the names in them look "
            f"more like people: {listing(deeper[0], 4)}.\nIf each name is one person in all "
            f"folders, set {deeper[1]}. If the folders are groups, list the files in "
            f"data.manifest. If they are the people, set {_as_they_are(files, root)}."
        )
    mostly_numbered = sum(map(bool, map(_PERSON.fullmatch, subjects))) >= 0.75 * len(subjects)
    words = [name for name in subjects if mostly_numbered and not re.search(r"\d", name)]
    if odd := in_natural_order([*words, *filter(STRAY.fullmatch, subjects)]):
        raise InputError(
            f"The folder {listing(odd, 4)} holds EEG, but does not look like a person.\nLeave it "
            f"out with {as_setting('data.exclude', odd)}. If it is a person, set "
            f"{_as_they_are(files, root)}."
        )


def _as_they_are(files: Sequence[RecordingFile], root: Path) -> str:
    """A setting that gives these files the subjects that they have."""
    for pattern in ("{subject}/{run}", "{subject}/{session}/{run}"):
        found = by_pattern([each.path for each in files], root, pattern)
        if [each.subject for each in found] == [each.subject for each in files]:
            return shlex.quote(f"data.pattern={pattern}")
    return "data.manifest"


def _deeper_people(files: Sequence[RecordingFile], root: Path) -> tuple[list[str], str] | None:
    """Names such as ``Subject3`` below the subjects' folders, and a setting that selects them."""
    owners, n_named = defaultdict[str, set[str]](set), 0
    for each in files:
        parts = [*each.path.relative_to(root).parts[:-1], stem_of(each.path)]
        depth = 1 if name_key(parts[0]) == name_key(each.subject) else 2
        matches = ((n, _PERSON.search(part)) for n, part in enumerate(parts) if n >= depth)
        if named := next(((n, match) for n, match in matches if match), None):
            owners[named[1][0].lower()].add(each.subject)
            n_named, (level, match), last = n_named + 1, named, parts
    subjects = {each.subject for each in files}
    if n_named <= len(files) / 2 or len(owners) < 2:
        return None
    # s1 and p1 may be a session and a part, unless they are many.
    is_short = re.fullmatch(r"(?i)s\d+|p\d", match[0]) and len(owners) <= 2 * len(subjects)
    is_own_name = len(owners) == len(subjects) == sum(map(len, owners.values()))
    is_weaker = len(match["label"]) < 3 or len(owners) <= len(subjects)
    if is_short or is_own_name or (is_weaker and all(map(_PERSON.search, subjects))):
        return None
    before, after = last[level][: match.start()], last[level][match.end() :]
    pieces = ["{session}" if re.search(r"\d", last[0]) else "{task}", *"*" * (len(last) - 1)]
    if level + 2 < len(last) and pieces[0] == "{task}":
        pieces[level + 1] = "{session}"
    pieces[level] = (
        f"{'*' * bool(before)}{match['label']}{{subject}}{after[:1] + '*' * bool(after)}"
    )
    return in_natural_order(owners), shlex.quote(f"data.pattern={'/'.join(pieces)}")
