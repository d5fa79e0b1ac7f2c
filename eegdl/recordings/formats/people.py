"""Tell apart the people in one file, by its columns, its arrays or the label files beside it."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from eegdl.errors import InputError, did_you_mean, listing
from eegdl.recordings.formats.contents import Hints, Labels

SUBJECT = r"subj(ect)?|sub|participant|person|user|patient|volunteer"
_NAMES = {"subject": SUBJECT, "session": "session|sess?|visit", "run": "run|task"}
_NAMES |= {"trial": "trial|epoch"}
_SUFFIX = r"s?(ids?|identifiers?|names?|no|nr|num(ber)?|idx|index|labels?|code)?"
_LABELS = rf"(y|labels?|targets?|groups|ids?|(?:{SUBJECT}|session|run)s?(?:_ids?)?)"
_SPLIT = "train|test|valid|val|dev|eval"
_AFTER = rf"([_-].*|{_SPLIT})?"
_SIGNAL_FILE = re.compile(rf"(?i)(.*[_-])?(?:x|data|eeg|signals?|epochs|trials){_AFTER}\.npy")


def plain(name: str) -> str:
    """A name in lower case, and without spaces or punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


def label_keys(names: Iterable[str], hints: Hints, path: Path) -> dict[str, str]:
    """The names of the subject, session, run and trial labels. Empty if there is no subject."""
    names = list(names)
    keys = {
        field: name
        for field, words in _NAMES.items()
        for name in reversed(names)
        if re.fullmatch(f"({words}){_SUFFIX}", plain(name))
    }
    if key := hints.subject_key:
        if not (named := [each for each in names if plain(each) == plain(key)]):
            raise InputError(
                f"{path} has no {key}.{did_you_mean(key, names)}\n"
                f"Choose data.subject_key from {listing(names, 12)}."
            )
        keys = {field: name for field, name in keys.items() if name != named[0]}
        keys["subject"] = named[0]
    return keys if "subject" in keys else {}


def texts_of(values: Any) -> np.ndarray:
    """Labels as text. ``7.0`` becomes ``7``, and spellings that differ only in case are merged."""
    distinct, positions = np.unique(np.ravel(values).astype(str), return_inverse=True)
    spellings: dict[str, str] = {}
    texts = []
    for each in distinct.tolist():
        text = re.sub(r"^(\d+)[.,]0*$", r"\1", " ".join(unicodedata.normalize("NFC", each).split()))
        texts.append(spellings.setdefault(text.casefold(), "" if text == "nan" else text))
    return np.array(texts, dtype=str)[positions]


def grouped(labels: Mapping[str, np.ndarray], splits_one_person: bool) -> dict[Labels, np.ndarray]:
    """The rows of each subject, session and run. ``labels`` holds results of ``texts_of``."""
    if not splits_one_person and (labels["subject"] == labels["subject"][0]).all():
        return {Labels(str(labels["subject"][0])): np.arange(len(labels["subject"]))}
    columns = [labels.get(field, np.full(len(labels["subject"]), "")) for field in Labels._fields]
    codes = [np.unique(each, return_inverse=True)[1] for each in columns]
    group = np.ravel_multi_index(codes, [each.max() + 1 for each in codes])
    order = group.argsort(kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(group[order])) + 1)
    return {Labels(*(str(each[rows[0]]) for each in columns)): rows for rows in parts}


def breaks_in(rows: np.ndarray, labels: Mapping[str, np.ndarray]) -> list[int]:
    """The positions in ``rows`` at which rows are skipped, or a label changes."""
    is_break = np.diff(rows) > 1
    for each in labels.values():
        is_break |= each[rows[1:]] != each[rows[:-1]]
    return (np.flatnonzero(is_break) + 1).tolist()


def label_files(path: Path) -> dict[str, Path]:
    """The files beside ``X.npy`` that label it, such as ``y.npy``, or ``y_test`` for ``X_test``."""
    if not (found := _SIGNAL_FILE.fullmatch(path.name)):
        return {}
    before, after = (re.escape(each or "") for each in found.groups())
    name = re.compile(f"(?i){before}{_LABELS}{after}\\.npy")
    return {
        m[1]: each for each in sorted(path.parent.iterdir()) if (m := name.fullmatch(each.name))
    }


def is_label_file(path: Path) -> bool:
    """Whether this is one of the ``label_files`` of an array beside it."""
    may_be = re.fullmatch(rf"(?i)(.*[_-])?{_LABELS}{_AFTER}\.npy", path.name)
    return bool(may_be) and any(path in label_files(x).values() for x in path.parent.glob("*.npy"))


def may_hold_everybody(path: Path) -> bool:
    """Whether an array may hold all subjects: it is the only one, or is named as a split."""
    n_arrays = sum(bool(_SIGNAL_FILE.fullmatch(each.name)) for each in path.parent.glob("*.npy"))
    return n_arrays < 2 or bool(re.search(rf"(?i){_SPLIT}|ses|day", path.stem))
