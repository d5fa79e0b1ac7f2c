"""Find the recordings in a folder, and their subjects from a manifest, a pattern or the paths."""

import os
import re
import shlex
import unicodedata
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from eegdl.errors import InputError, listing
from eegdl.files import with_home
from eegdl.recordings.formats import dates
from eegdl.recordings.formats.file import (
    ENDINGS,
    FOLDER_ENDINGS,
    recordings_among,
    stem_of,
    unsupported,
)
from eegdl.recordings.formats.people import is_label_file
from eegdl.recordings.formats.spreadsheet import MISSING, read_rows
from eegdl.recordings.places import FIELDS, RecordingFile, with_one_spelling
from eegdl.settings.selections import in_natural_order

_MANIFESTS = ("manifest.csv", "manifest.tsv")
_KNOWN_PATTERNS = (
    r"(?P<subject>\d+)_(?P<task>[A-Za-z]+)_(?P<session>\d+)_(?P<run>\d+)\.raw",  # Fladby 2008
    r"Data_S(?P<subject>\d+)_Sess(?P<session>\d+)\.csv",  # The Inria P300 challenge
    r"S(?=\d{3}R\d\d\.)0*(?P<subject>\d+)R0*(?P<run>\d+)\.\w+",  # EEGMMIDB
)
# Top folders with these names are splits, sessions or tasks. The subjects are one level down.
_NO_PERSON = re.compile(
    r"(?i)(train(ing)?|test(ing)?|val(id(ation)?)?|dev|eval(uation)?|enroll?(ment)?|probes?)"
    r"([ _-]?(data|set))?|(ses|session|day|visit)([ _-]?\d+|[ _-][a-z])"
    r"|eyes[ _-]?(open|closed)|rest(ing)?|task|before|after|pre|post|baseline|follow[ _-]?up"
    r"|20\d\d[-_.]\d\d[-_.]\d\d"
)
# A top folder with such a name is left over from other work.
STRAY = re.compile(
    r"(?i)(\D*[ _-])?(old|te?mp|excluded?|rejected|discarded|bad|unused|misc|(pre)?processed)"
    r"([ _-]\D*)?|.*(backup|archive|trash|\bcopy\b|derivatives|calibration|new folder).*"
)
# If both occur among the top folders, all top folders are taken for splits.
_SIDES = (
    re.compile(r"(?i)(?<![a-z])(train(ing)?|enroll?(ment)?)(?![a-z])"),
    re.compile(
        r"(?i)(?<![a-z])(test(ing)?|val(id(ation)?)?|eval(uation)?|probes?|verif[a-z]+)(?![a-z])"
    ),
)
_NOT_RAW_DATA = ("derivatives", "sourcedata", "code", "stimuli")
_BIDS_TABLE = re.compile(
    r".*(channels|events|electrodes|scans|sessions|participants|physio|stim)\.tsv(\.gz)?"
)
# The field that each column name stands for.
COLUMNS = {"file": "path", "filepath": "path", "participant": "subject", "person": "subject"}
COLUMNS |= {field: field for field in (*FIELDS, "date", "time")}
COLUMNS |= {f"{word}{gap}time": "time" for word in ("start", "acq", "date") for gap in ("", *"_ ")}
# The words that often come before a field's value in a file name.
_LABELS = {
    "subject": "sub|subj|subject|s|p|participant|person|user|id",
    "session": "ses|sess|session|day|visit|s",
    "run": "run|r|trial|block|rec",
}
_CONDITION = re.compile(
    r"(?i)(train|test|val|rest|relax|task|base|eyes|open|close|before|after|enrol).*|e[oc]|pre|post"
)
# A name such as Subject1 ends with its number, whatever follows.
_NUMBERED = re.compile(r"[^\W\d_][ _-]?\d+$")
_DIGIT_EDGE = r"(?:(?<=\d)(?=\D)|(?<=\D)(?=\d))"


class NoLayout(InputError):
    """No path names a subject. The files in ``paths`` may still have a column that does."""

    def __init__(
        self, message: str, paths: Sequence[Path] = (), has_proposal: bool = False
    ) -> None:
        super().__init__(message)
        self.paths, self.has_proposal = paths, has_proposal


class FolderScan(NamedTuple):
    layout: str  # "manifest", "pattern", "BIDS" or "folders"
    files: list[RecordingFile]
    unassigned: list[Path]  # Files without a subject, and subject folders without files
    notes: list[str]


def find_files(
    root: Path, pattern: str | None, manifest: Path | None, subject_key: str | None = None
) -> FolderScan:
    """Find the recordings under ``root``. Raise ``NoLayout`` if their paths name no subjects.

    ``manifest`` overrides ``pattern``. Without either, this tries ``manifest.csv`` or ``.tsv``,
    BIDS, the file names of known data sets, and finally one subfolder per subject.
    """
    if not root.is_dir():
        raise NoLayout(
            f"data.root={root} is not a folder, nor a file that names its subjects.\nName the "
            "folder of the recordings, or the file's labels in data.subject_key.",
            [root] * root.is_file(),
        )
    if subject_key:
        message = f"No file under {root} has {subject_key}.\nCorrect data.subject_key."
        raise NoLayout(message, candidate_files(root))
    entries = [] if pattern else sorted(root.iterdir(), key=lambda each: each.name.lower())
    tables = [each for each in entries if each.name.lower() in _MANIFESTS and each.is_file()]
    if table := (root / with_home(manifest) if manifest else next(iter(tables), None)):
        files, notes = with_one_spelling(_read_manifest(table, root))
        return FolderScan("manifest", _with_numbered_runs(files), [], notes)
    paths = candidate_files(root)
    layout, files = _by_names(paths, root, pattern)
    if not files:
        raise _no_layout(paths, root, pattern)
    placed = {each.path for each in files}
    unassigned = [p for p in paths if p not in placed and not _BIDS_TABLE.fullmatch(p.name)]
    folders = (each for each in sorted(root.iterdir()) if each.is_dir() and each.name[0] != ".")
    if layout == "folders":
        used = {each.path.relative_to(root).parts[0] for each in files}
        unassigned += [each for each in folders if each.name not in used]
    files, notes = with_one_spelling(files)
    return FolderScan(layout, files, unassigned, notes)


def _no_layout(paths: list[Path], root: Path, pattern: str | None) -> NoLayout:
    fix = (
        "Put them in a folder for each person, or set data.pattern or data.manifest. If a column "
        "or an array names the people, give it in data.subject_key."
    )
    others = (p for p in root.rglob("*") if p.is_file() and "/." not in f"/{p.relative_to(root)}")
    if not paths and (largest := max(others, key=lambda p: p.stat().st_size, default=None)):
        return NoLayout(f"There is no recording under {root}. {unsupported(largest)}")
    folders = in_natural_order(p.relative_to(root).parts[0] for p in paths if p.parent != root)
    are_splits = folders and not pattern
    signals = [path for path in paths if not is_label_file(path)]
    if proposal := propose_pattern([stem_of(path) for path in signals]):
        prefix = "{session}/" if are_splits and "{session}" not in proposal else ""
        setting = shlex.quote(f"data.pattern={prefix}{proposal}")
        with suppress(InputError):  # The pattern may be ambiguous for a file of another form.
            people = in_natural_order(each.subject for each in by_pattern(signals, root, proposal))
            fix = (
                f"The names suggest {setting} as a setting, with the subjects "
                f"{listing(people, 4)}. If that is wrong, change it or set data.manifest."
            )
    if proposal and len(signals) < len(paths):
        fix += " If the labels beside the arrays name the people, give them in data.subject_key."
    return NoLayout(
        f"No file under {root} can be assigned to a subject"
        f"{f' by the pattern {pattern}' if pattern else ''}. "
        f"{f'The folders {listing(folders, 4)} are no people. ' if are_splits else ''}Files found: "
        f"{listing((p.relative_to(root) for p in paths), 4) or 'none that eegdl reads'}.\n{fix}",
        [] if pattern else paths,
        bool(proposal),
    )


def candidate_files(root: Path, skipped: tuple[str, ...] = (".", "__")) -> list[Path]:
    """List the possible recordings, outside run folders and folders with a ``skipped`` prefix."""
    paths, visited = [], set()
    for folder, subfolders, names in os.walk(root, followlinks=True):
        visited.add(Path(folder).resolve())
        if {"run.json", "config.yaml"} <= set(names):  # An eegdl run directory
            subfolders.clear()
            continue
        paths += recordings_among(Path(folder), [*subfolders, *names])
        visible = (each for each in sorted(subfolders) if not each.startswith(skipped))
        subfolders[:] = [
            each
            for each in visible
            if Path(folder, each).resolve() not in visited
            and not each.lower().endswith(FOLDER_ENDINGS)
        ]
    return paths


def _by_names(
    paths: list[Path], root: Path, pattern: str | None
) -> tuple[str, list[RecordingFile]]:
    if pattern:
        return "pattern", by_pattern(paths, root, pattern)
    raw = [path for path in paths if not set(path.relative_to(root).parts) & set(_NOT_RAW_DATA)]
    if bids := [_from_bids(path) for path in raw if re.match(r"(?i)sub-.+_eeg\.", path.name)]:
        return "BIDS", bids
    for known in _KNOWN_PATTERNS:
        if len(files := _matching(paths, root, rf"(.*/)?{known}")) > len(paths) / 2:
            return "pattern", files
    parts = [(path, path.relative_to(root).parts) for path in paths]
    tops = {names[0] for _, names in parts if names[1:] and not STRAY.fullmatch(names[0])}
    has_sides = all(any(map(side.search, tops)) for side in _SIDES)
    are_no_people = sum(bool(_NO_PERSON.fullmatch(top)) for top in tops) > len(tops) / 2
    splits = tops if has_sides or are_no_people else set()
    files = []
    for path, (*folders, _) in parts:
        level = 1 if folders and folders[0] in splits else 0
        if level < len(folders):
            subject = folders.pop(level)
            files.append(RecordingFile(path, subject, "/".join(folders), stem_of(path)))
    return "folders", files


def _from_bids(path: Path) -> RecordingFile:
    entities = dict(re.findall(r"([a-z]+)-([^_]+)_", path.name))
    subject, session = entities.pop("sub", ""), entities.pop("ses", "")
    if entities.get("split", "").lstrip("0") == "1":
        del entities["split"]  # The first part stands for the whole recording.
    return RecordingFile(path, subject, session, "-".join(entities.values()))


def _read_manifest(table: Path, root: Path) -> list[RecordingFile]:
    """Paths are relative to the table, or to ``root``."""
    files: list[RecordingFile] = []
    rows = [*read_rows(table, COLUMNS, ("path", "subject"))]
    for _, row in rows:
        row["session"] = "" if row.get("session", "").casefold() in MISSING else row["session"]
    with_sessions = {row["subject"] for _, row in rows if row["session"]}
    days = dates.of_column({row.get("date") or row.get("time", "") for _, row in rows})
    for line, fields in rows:
        name = fields["path"].replace("\\", "/")
        path = _listed_file(name, (table.parent, root))
        if not path or not fields["subject"]:
            cause = "the subject is empty" if path else f"there is no file {name}"
            raise InputError(f"{table}, line {line}: {cause}.\nCorrect or remove that line.")
        if fields["subject"] in with_sessions and not fields["session"]:
            raise InputError(
                f"{table}, line {line}: the session is missing, while {fields['subject']}'s other "
                "rows have one.\nFill it in, or remove that line."
            )
        day, *clock = [fields[key] for key in ("date", "time") if fields.get(key)] or [""]
        time = " ".join([days[day], *clock])
        others = tuple((k, v) for k, v in fields.items() if k and k not in COLUMNS.values())
        placed = RecordingFile.from_fields(path, fields)
        files.append(placed._replace(stated_time=time, attributes=others))
    if not files:
        raise InputError(f"{table} lists no file.\nAdd a row for each recording.")
    return files


def _with_numbered_runs(files: list[RecordingFile]) -> list[RecordingFile]:
    """Number the files without a run from 1, within each subject's session."""
    counts: Counter[tuple[str, str]] = Counter()
    numbered = []
    for each in files:
        counts[each.subject, each.session] += 1
        numbered.append(each._replace(run=each.run or str(counts[each.subject, each.session])))
    return numbered


def _listed_file(name: str, folders: tuple[Path, ...]) -> Path | None:
    """Find a recording whose name may be in another Unicode form than the file system's."""
    forms = [name, unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name)]
    # The names are UTF-8 even where the locale says ASCII.
    paths = (folder / os.fsdecode(form.encode()) for folder in folders for form in forms)
    return next(
        (p for p in paths if p.is_file() or (p.suffix in FOLDER_ENDINGS and p.exists())), None
    )


def by_pattern(paths: Sequence[Path], root: Path, pattern: str) -> list[RecordingFile]:
    """Place the files whose path under ``root`` matches a pattern like ``{subject}_{run}``."""
    # Two fields without a separator, as in anna1, meet where letters and digits do.
    if not (files := _matching(paths, root, expression := _expression(pattern, _DIGIT_EDGE))):
        files = _matching(paths, root, expression := _expression(pattern, ""))
    # The pattern is ambiguous if lazy and greedy matching give different subjects.
    label = pattern.partition("{subject}")[0]
    greedy = _matching(paths, root, expression.replace("+?", "+"))
    for one, other in zip(files, greedy, strict=True):
        if one.subject != other.subject and not _NUMBERED.search(label + one.subject):
            raise InputError(
                f"data.pattern is ambiguous for {one.path.name}: the subject may be "
                f"{one.subject} or {other.subject}.\nRename it, or list the files in data.manifest."
            )
    places = [each.place for each in files]
    if "*" not in pattern or "{run}" in pattern or len(set(places)) == len(places):
        return files
    # The files that only the * tells apart are runs.
    ranks = {name: n for n, name in enumerate(in_natural_order(str(each.path) for each in files))}
    counts, numbered = Counter[tuple[str, ...]](), []
    for each in sorted(files, key=lambda each: ranks[str(each.path)]):
        counts[each.place] += 1
        numbered.append(each._replace(run=f"{each.run}-{counts[each.place]}".lstrip("-")))
    return numbered


def _matching(paths: Sequence[Path], root: Path, expression: str) -> list[RecordingFile]:
    """Like ``by_pattern``, for a regular expression with named groups."""
    matches = (
        (p, re.fullmatch(expression, p.relative_to(root).as_posix(), re.IGNORECASE)) for p in paths
    )
    return [RecordingFile.from_fields(p, match.groupdict()) for p, match in matches if match]


def propose_pattern(names: Sequence[str]) -> str | None:
    """Guess a pattern from the parts that vary in file stems, or return ``None``."""
    split = [re.findall(r"\d+|[^\W\d_]+|[\W_]+", name) for name in names]

    def form(parts: list[str]) -> tuple[str, ...]:
        return tuple("0" if p.isdecimal() else "a" if p.isalpha() else p for p in parts)

    usual = Counter(map(form, split)).most_common(1)[0][0] if split else ()
    columns = list(zip(*(parts for parts in split if form(parts) == usual), strict=True))
    pieces = [values[0] for values in columns]
    varying = [n for n, values in enumerate(columns) if len(set(values)) > 1]
    if not 1 <= len(varying) <= len(_LABELS):
        return None
    fields: dict[str, int] = {}
    # The longest label goes first, since s may stand for a subject or a session.
    labelled = (
        (-len(found[1]), n, order, field)
        for order, (field, words) in enumerate(_LABELS.items())
        for n in varying
        if (found := re.search(rf"(?i)(?<![a-z])({words})[-_ ]?$", "".join(pieces[:n])))
    )
    for _, n, _, field in sorted(labelled):
        if n not in fields.values():
            fields.setdefault(field, n)
    for n in (n for n in varying if all(map(dates.in_text, columns[n])) and len(varying) > 1):
        fields.setdefault("session", n)
    # Without a label, the subject is a name or the part with the most values. The last is the run.
    rest = [n for n in varying if n not in fields.values()]
    for field in ("subject", "run", "session"):
        if rest and field not in fields:
            most_varied = max(rest, key=lambda n: (_are_names(columns[n]), len(set(columns[n]))))
            rest.remove(fields.setdefault(field, most_varied if field == "subject" else rest[-1]))
    for field, position in fields.items():
        pieces[position] = f"{{{field}}}"
    return "".join(pieces) if "subject" in fields and not rest else None


def _are_names(values: Sequence[str]) -> bool:
    return all(each.isalpha() and len(each) > 1 for each in values) and not any(
        map(_CONDITION.fullmatch, values)
    )


def _expression(pattern: str, between_fields: str) -> str:
    """Translate a pattern like ``{subject}_{run}`` to a regular expression for relative paths."""
    pieces, seen = re.split(r"\{(\w*)\}", pattern), set()
    if "subject" not in pieces[1::2]:
        raise InputError(
            f"data.pattern={pattern} has no {{subject}}.\n"
            "Write it like {subject}_{task}_{session}_{run}."
        )
    expression = "(.*/)?"
    for position, piece in enumerate(pieces):
        if not piece and position % 2 == 0 and 0 < position < len(pieces) - 1:
            expression += between_fields
        elif position % 2 == 0:
            expression += re.escape(piece).replace(r"\*", "[^/]*")
        elif piece in seen:
            expression += f"(?P={piece})"
        elif piece in FIELDS:
            seen.add(piece)
            expression += f"(?P<{piece}>[^/]+?)"
        else:
            expression += "[^/]+?"
    return expression + ("" if pattern.lower().endswith(ENDINGS) else r"\.\w+(\.gz|\.zip)?")
