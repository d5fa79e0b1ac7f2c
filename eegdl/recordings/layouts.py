"""Whose recording each file in a folder is."""

import csv
import io
import os
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from eegdl.errors import InputError, listing
from eegdl.names import in_natural_order
from eegdl.reading.dialect import encoding_of
from eegdl.reading.file import ENDINGS

_MANIFESTS = ("manifest.csv", "manifest.tsv")
_KNOWN_PATTERNS = (
    r"(?P<subject>\d+)_(?P<task>[A-Za-z]+)_(?P<session>\d+)_(?P<run>\d+)\.raw",  # Fladby 2008
    r"Data_S(?P<subject>\d+)_Sess(?P<session>\d+)\.csv",  # The Inria P300 challenge
    r"S0*(?P<subject>\d+)R0*(?P<run>\d+)\.\w+",  # EEGMMIDB
)
_NOT_RAW_DATA = ("derivatives", "sourcedata", "code", "stimuli")
_COLUMNS = {"path": "path file filename", "subject": "subject participant participant_id person"}
_COLUMNS |= {"session": "session", "run": "run", "task": "task"}


class Filed(NamedTuple):
    """``session`` and ``run`` are empty until they are known."""

    path: Path
    subject: str
    session: str = ""
    run: str = ""


class Filing(NamedTuple):
    """``strays`` have a recording's ending, and no place in the layout."""

    layout: str
    files: list[Filed]
    strays: list[Path]


def find_files(root: Path, pattern: str | None, manifest: Path | None) -> Filing:
    if not root.is_dir():
        raise InputError(f"data.root={root} is not a folder.\nName the folder of the recordings.")
    tables = [root / name for name in _MANIFESTS if (root / name).is_file() and not pattern]
    if table := (root / manifest.expanduser() if manifest else next(iter(tables), None)):
        return Filing("manifest", _from_manifest(table, root), [])
    paths = _candidates(root)
    layout, files = _by_names(paths, root, pattern)
    if not files:
        raise InputError(
            f"No recording under {root} shows whose it is"
            f"{f' by the pattern {pattern}' if pattern else ''}. Its files: "
            f"{listing((p.relative_to(root) for p in paths), 4) or 'none that eegdl reads'}.\n"
            "Put them in a folder for each person, or set data.pattern or data.manifest."
        )
    placed = {each.path for each in files}
    return Filing(
        layout, files, [path for path in paths if path not in placed and layout != "BIDS"]
    )


def with_common_names(files: Sequence[Filed], may_rename: bool) -> list[Filed]:
    """Sessions or runs that no two people share, such as dates, are numbered in their order."""
    files = [each._replace(session=each.session or "1", run=each.run or "1") for each in files]
    for field, owner in (("session", slice(1, 2)), ("run", slice(1, 3))) if may_rename else ():
        names = defaultdict(list)
        for each in files:
            names[each[owner]].append(getattr(each, field))
        if not set.intersection(*map(set, names.values())):
            files = [
                each._replace(
                    **{
                        field: str(
                            1 + in_natural_order(names[each[owner]]).index(getattr(each, field))
                        )
                    }
                )  # type: ignore[arg-type]
                for each in files
            ]
    places: dict[tuple[str, ...], Path] = {}
    for each in files:
        if (other := places.setdefault(each[1:], each.path)) != each.path:
            raise InputError(
                f"{other} and {each.path} are both subject {each.subject}, session {each.session}, "
                f"run {each.run}.\nRemove one, or tell them apart in data.pattern or data.manifest."
            )
    ranks = {name: n for n, name in enumerate(in_natural_order(n for each in places for n in each))}
    return sorted(files, key=lambda each: [ranks[name] for name in each[1:]])


def _candidates(root: Path) -> list[Path]:
    paths, visited = [], set()
    for folder, subfolders, names in os.walk(root, followlinks=True):
        visited.add(Path(folder).resolve())
        # The second test leaves out eegdl's own runs.
        is_run = "run.json" in names or ("leaderboard.html" in names and folder != str(root))
        subfolders[:] = sorted(
            each
            for each in subfolders
            if not (
                is_run or each.startswith((".", "__")) or Path(folder, each).resolve() in visited
            )
        )
        wanted = (
            n
            for n in sorted(names)
            if n.lower().endswith(ENDINGS) and not n.startswith((".", "~$"))
        )
        paths += [] if is_run else [Path(folder, name) for name in wanted]
    return paths


def _by_names(paths: list[Path], root: Path, pattern: str | None) -> tuple[str, list[Filed]]:
    if pattern:
        return "pattern", _matching(paths, root, _expression(pattern))
    raw = [path for path in paths if path.relative_to(root).parts[0] not in _NOT_RAW_DATA]
    if bids := [_from_bids(path) for path in raw if re.match(r"sub-.+_eeg\.", path.name)]:
        return "BIDS", bids
    for known in _KNOWN_PATTERNS:
        if len(files := _matching(paths, root, rf"(.*/)?{known}")) > len(paths) / 2:
            return "pattern", files
    parts = [(path, path.relative_to(root).parts) for path in paths]
    return "folders", [
        Filed(path, names[0], "/".join(names[1:-1]), _stem(path))
        for path, names in parts
        if names[1:]
    ]


def _stem(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def _from_bids(path: Path) -> Filed:
    entities = dict(re.findall(r"([a-z]+)-([^_]+)_", path.name))
    subject, session = entities.pop("sub", ""), entities.pop("ses", "")
    return Filed(path, subject, session, "-".join(entities.values()))


def _expression(pattern: str) -> str:
    """``{subject}_{run}`` as a regular expression for a path under the root."""
    pieces, seen = re.split(r"\{(\w*)\}", pattern), set()
    if "subject" not in pieces[1::2]:
        raise InputError(
            f"data.pattern={pattern} has no {{subject}}.\n"
            "Write it like {subject}_{task}_{session}_{run}."
        )
    expression = "(.*/)?"
    for position, piece in enumerate(pieces):
        if position % 2 == 0:
            expression += re.escape(piece).replace(r"\*", "[^/]*")
        elif piece in seen:
            expression += f"(?P={piece})"
        elif piece in _COLUMNS:
            seen.add(piece)
            expression += f"(?P<{piece}>[^/]+?)"
        else:
            expression += "[^/]+?"
    return expression + ("" if pattern.lower().endswith(ENDINGS) else r"\.\w+(\.gz)?")


def _matching(paths: list[Path], root: Path, expression: str) -> list[Filed]:
    matches = (
        (p, re.fullmatch(expression, p.relative_to(root).as_posix(), re.IGNORECASE)) for p in paths
    )
    return [_filed(path, match.groupdict()) for path, match in matches if match]


def _filed(path: Path, fields: dict[str, str]) -> Filed:
    run = "-".join(filter(None, (fields.get("task"), fields.get("run"))))
    return Filed(path, fields["subject"], fields.get("session", ""), run)


def _from_manifest(table: Path, root: Path) -> list[Filed]:
    content = table.read_bytes()
    lines = io.StringIO(
        content.decode(encoding_of(content), errors="replace"), newline=""
    ).readlines()
    for skipped, delimiter in ((n, d) for n in range(min(len(lines), 20)) for d in "\t;,"):
        header = [cell.strip('"\r\n ').casefold() for cell in lines[skipped].split(delimiter)]
        at = {
            key: n
            for key, names in _COLUMNS.items()
            for n, c in enumerate(header)
            if c in names.split()
        }
        if {"path", "subject"} <= at.keys():
            break
    else:
        raise InputError(
            f"{table} has no columns path and subject.\nAdd them; session and run are optional."
        )
    files = []
    for line, row in enumerate(csv.reader(lines[skipped + 1 :], delimiter=delimiter), skipped + 2):
        fields = {key: row[n].strip() if n < len(row) else "" for key, n in at.items()}
        if not any(fields.values()) or row[0].startswith("#"):
            continue
        name = fields["path"].replace("\\", "/")
        path = next((p for p in (table.parent / name, root / name) if p.is_file()), None)
        if not path or not fields["subject"]:
            cause = "the subject is empty" if path else f"there is no file {name}"
            raise InputError(f"{table}, line {line}: {cause}.\nCorrect or remove that line.")
        filed = _filed(path, fields)
        n_earlier = sum(each[1:3] == filed[1:3] for each in files)
        files.append(filed._replace(run=filed.run or str(n_earlier + 1)))
    if not files:
        raise InputError(f"{table} lists no file.\nAdd a row for each recording.")
    return files
