"""Find the recordings in a folder, and assign each a subject, a session and a run."""

import os
import re
import shlex
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from eegdl.errors import InputError, listing
from eegdl.files import with_home
from eegdl.recordings.formats.kinds import FOLDER_ENDINGS, recordings_among, stem_of
from eegdl.recordings.formats.variables import is_label_file
from eegdl.recordings.manifest import read_manifest, with_numbered_runs
from eegdl.recordings.patterns import by_pattern, matching, propose_pattern
from eegdl.recordings.recording_file import RecordingFile
from eegdl.recordings.spellings import with_one_spelling, with_sortable_dates
from eegdl.settings.selections import in_natural_order

_MANIFESTS = ("manifest.csv", "manifest.tsv")
_KNOWN_PATTERNS = (
    r"(?P<subject>\d+)_(?P<task>[A-Za-z]+)_(?P<session>\d+)_(?P<run>\d+)\.raw",  # Fladby 2008
    r"Data_S(?P<subject>\d+)_Sess(?P<session>\d+)\.csv",  # The Inria P300 challenge
    r"S(?=\d{3}R\d\d\.)0*(?P<subject>\d+)R0*(?P<run>\d+)\.\w+",  # EEGMMIDB
)
_DATE = re.compile(r"20\d\d[-_.]?[01]\d[-_.]?[0-3]\d|\d\d[-_.]\d\d[-_.]20\d\d")
# Top folders that divide each person's recordings.
_NO_PERSON = re.compile(
    r"(?i)(train(ing)?|test(ing)?|val(id(ation)?)?|dev|eval(uation)?|enroll?(ment)?|probes?)"
    r"([ _-]?(data|set))?|(ses|session|day|visit)([ _-]?\d+|[ _-][a-z])"
    r"|eyes[ _-]?(open|closed)|rest(ing)?|task"
)
# Together, these two words show splits, whatever else the top folders are called.
_SIDES = (
    re.compile(r"(?i)(?<![a-z])(train(ing)?|enroll?(ment)?)(?![a-z])"),
    re.compile(
        r"(?i)(?<![a-z])(test(ing)?|val(id(ation)?)?|eval(uation)?|probes?|verif[a-z]+)(?![a-z])"
    ),
)
_NOT_RAW_DATA = ("derivatives", "sourcedata", "code", "stimuli")


class NoLayout(InputError):
    """The paths do not say whose the files are. ``paths`` may say so themselves."""

    def __init__(
        self, message: str, paths: Sequence[Path] = (), has_proposal: bool = False
    ) -> None:
        super().__init__(message)
        self.paths, self.has_proposal = paths, has_proposal


class FolderScan(NamedTuple):
    """The result of ``find_files``.

    Attributes
    ----------
    layout
        How subjects were identified: ``"manifest"``, ``"pattern"``, ``"BIDS"`` or ``"folders"``.
    files
        The files that were assigned to a subject.
    unassigned
        Files with a supported extension but no subject, and subject folders without such files.
    notes
        Remarks on the names, for the user.
    """

    layout: str
    files: list[RecordingFile]
    unassigned: list[Path]
    notes: list[str]


def find_files(
    root: Path, pattern: str | None, manifest: Path | None, subject_key: str | None = None
) -> FolderScan:
    """Find the recordings under a folder.

    Without a pattern or a manifest, this tries ``manifest.csv`` or ``manifest.tsv``, BIDS, the file
    names of known data sets, and finally one subfolder per subject.

    Parameters
    ----------
    root
        The folder to search.
    pattern
        A template for file paths, such as ``{subject}_{session}_{run}``.
    manifest
        A table of files and subjects, absolute or relative to ``root``. It overrides ``pattern``.
    subject_key
        If given, the files name their subjects, and ``NoLayout`` is raised with all of them.

    Returns
    -------
    The detected layout, the assigned files and the unassigned paths.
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
        files, notes = with_one_spelling(read_manifest(table, root))
        return FolderScan("manifest", with_numbered_runs(files), [], notes)
    paths = candidate_files(root)
    layout, files = _by_names(paths, root, pattern)
    if not files:
        raise _no_layout(paths, root, pattern)
    placed = {each.path for each in files}
    # BIDS sidecar tables are expected, so they are not reported as unassigned.
    is_table = re.compile(
        r".*(channels|events|electrodes|scans|sessions|participants|physio|stim)\.tsv(\.gz)?"
    )
    unassigned = [
        path for path in paths if path not in placed and not is_table.fullmatch(path.name)
    ]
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


def with_common_names(
    files: Sequence[RecordingFile], may_rename: bool
) -> tuple[list[RecordingFile], list[str]]:
    """Give every file a session and a run, reject conflicting names, and sort the files.

    Parameters
    ----------
    files
        The files. A missing session or run becomes ``"1"``.
    may_rename
        Whether to rename sessions and runs so that they match across subjects.

    Returns
    -------
    The files ordered by subject, session and run, and notes on the renaming for the user.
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
    """Make session or run names match across subjects.

    Remove the subject from each name. Replace the names with numbers if all are dates, or if no
    name is shared.
    """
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
            f"Each person's {field}s are numbered from 1, such as {files[0].subject}'s {example}."
        )
    if field == "session":
        return [each._replace(session=name) for each, name in zip(files, names, strict=True)], note
    return [each._replace(run=name) for each, name in zip(files, names, strict=True)], note


def candidate_files(root: Path, skipped: tuple[str, ...] = (".", "__")) -> list[Path]:
    """List the files that may be recordings, except in runs and in folders named ``skipped*``."""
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
        if len(files := matching(paths, root, rf"(.*/)?{known}")) > len(paths) / 2:
            return "pattern", files
    parts = [(path, path.relative_to(root).parts) for path in paths]
    tops = {names[0] for _, names in parts if names[1:]}
    if all(map(_NO_PERSON.fullmatch, tops)) or all(any(map(side.search, tops)) for side in _SIDES):
        return "folders", [
            RecordingFile(path, names[1], "/".join([names[0], *names[2:-1]]), stem_of(path))
            for path, names in parts
            if names[2:]
        ]
    return "folders", [
        RecordingFile(path, names[0], "/".join(names[1:-1]), stem_of(path))
        for path, names in parts
        if names[1:]
    ]


def _from_bids(path: Path) -> RecordingFile:
    entities = dict(re.findall(r"([a-z]+)-([^_]+)_", path.name))
    subject, session = entities.pop("sub", ""), entities.pop("ses", "")
    if entities.get("split", "").lstrip("0") == "1":
        del entities["split"]  # The first part stands for the whole recording.
    return RecordingFile(path, subject, session, "-".join(entities.values()))
