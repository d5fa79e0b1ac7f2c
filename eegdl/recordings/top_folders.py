"""Check that the folders which were taken for people are people."""

import re
import shlex
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from eegdl.errors import InputError, listing
from eegdl.recordings.discovery import STRAY
from eegdl.recordings.formats.file import stem_of
from eegdl.recordings.formats.people import SUBJECT
from eegdl.recordings.places import RecordingFile
from eegdl.settings.selections import as_setting, in_natural_order

_PERSON = re.compile(rf"(?i)(?<![a-z])(?P<label>(?:{SUBJECT}|id|[sp])[ _-]?)(?!300\b|300_)\d+")


def require_people(files: Sequence[RecordingFile], root: Path) -> None:
    """Raise ``InputError`` if deeper names look like the people, or one folder does not."""
    subjects = in_natural_order(each.subject for each in files)
    example = files[0].path.relative_to(root).parts
    is_on_top = any(each.path.relative_to(root).parts[0] == each.subject for each in files)
    fields = ["{session}"] * (not is_on_top) + ["{subject}"] + ["{session}"] * is_on_top
    as_they_are = _setting([*[*fields, *"*" * len(example)][: len(example) - 1], "{run}"])
    if not any(map(STRAY.fullmatch, subjects)) and (
        deeper := _deeper_people(files, root, 2 - is_on_top)
    ):
        raise InputError(
            f"The folders {listing(subjects, 4)} would be the people, but the names in them look "
            f"more like people: {listing(deeper[0], 4)}.\nSet {deeper[1]}. If the folders are the "
            f"people, set {as_they_are}."
        )
    mostly_numbered = sum(map(bool, map(_PERSON.fullmatch, subjects))) >= 0.75 * len(subjects)
    words = [name for name in subjects if mostly_numbered and not re.search(r"\d", name)]
    if odd := in_natural_order([*words, *filter(STRAY.fullmatch, subjects)]):
        raise InputError(
            f"The folder {listing(odd, 4)} holds EEG, but does not look like a person.\nLeave it "
            f"out with {as_setting('data.exclude', odd)}. If it is a person, set {as_they_are}."
        )


def _deeper_people(
    files: Sequence[RecordingFile], root: Path, depth: int
) -> tuple[list[str], str] | None:
    """Names such as ``Subject3`` below the subjects' folders, and a setting that selects them."""
    owners, n_named = defaultdict[str, set[str]](set), 0
    for each in files:
        parts = [*each.path.relative_to(root).parts[:-1], stem_of(each.path)]
        matches = ((n, _PERSON.search(part)) for n, part in enumerate(parts) if n >= depth)
        if named := next(((n, match) for n, match in matches if match), None):
            owners[named[1][0]].add(each.subject)
            n_named, (level, match), last = n_named + 1, named, parts
    subjects = {each.subject for each in files}
    if n_named <= len(files) / 2 or len(owners) < 2 or all(map(_PERSON.search, subjects)):
        return None
    # s1 and p1 may be a session and a part, unless they are many.
    is_short = re.fullmatch(r"(?i)s\d+|p\d", match[0])
    is_own_name = len(owners) == len(subjects) == sum(map(len, owners.values()))
    if is_own_name or (is_short and len(owners) <= 2 * len(subjects)):
        return None
    before, after = last[level][: match.start()], last[level][match.end() :]
    pieces = ["{session}" if re.search(r"\d", last[0]) else "{task}", *"*" * (len(last) - 1)]
    if level + 2 < len(last) and pieces[0] == "{task}":
        pieces[level + 1] = "{session}"
    pieces[level] = (
        f"{'*' * bool(before)}{match['label']}{{subject}}{after[:1] + '*' * bool(after)}"
    )
    return in_natural_order(owners), _setting(pieces)


def _setting(parts: Sequence[str]) -> str:
    return shlex.quote(f"data.pattern={'/'.join(parts)}")
