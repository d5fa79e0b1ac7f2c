"""Load the variables of NumPy and MATLAB files. Nothing is unpickled."""

import math
import re
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.format import read_array_header_1_0, read_array_header_2_0, read_magic

from eegdl.errors import InputError, import_extra
from eegdl.recordings.formats.contents import NotEEG, require_size
from eegdl.recordings.formats.people import SUBJECT

_LABELS = rf"(y|labels?|targets?|groups|ids?|(?:{SUBJECT}|session|run)s?(?:_ids?)?)"
_SPLIT = "train|test|valid|val|dev|eval"
_AFTER = rf"([_-].*|{_SPLIT})?"
_SIGNAL_FILE = re.compile(rf"(?i)(.*[_-])?(?:x|data|eeg|signals?|epochs|trials){_AFTER}\.npy")


def load_variables(path: Path) -> dict[str, Any]:
    """All variables by name. The fields of structs, and the ``label_files``, count as variables."""
    try:
        return _variables(path)
    except InputError:
        raise
    except Exception as error:  # Each library raises its own exception types.
        raise InputError(
            f"{path} cannot be read as plain arrays ({error}).\nSave numbers and strings only."
        ) from error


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
    """Whether an array is the only one or a split, unlike ``anna_X.npy`` beside ``ben_X.npy``."""
    n_arrays = sum(bool(_SIGNAL_FILE.fullmatch(each.name)) for each in path.parent.glob("*.npy"))
    return n_arrays < 2 or bool(re.search(rf"(?i){_SPLIT}|ses|day", path.stem))


def is_numeric(value: Any) -> bool:
    """Whether a variable is an array of real numbers."""
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiu"


def cells_of(value: Any) -> list[Any]:
    """The cells of a cell array, or none if the variable is something else."""
    if isinstance(value, list):
        return value
    return [*value.flat] if getattr(value, "dtype", None) == "O" else []


def _variables(path: Path) -> dict[str, Any]:
    suffix = path.suffix.lower()
    if suffix == ".npy":
        if is_label_file(path):
            raise NotEEG(f"{path} holds the labels of an array beside it.\nName that array.")
        files = label_files(path) | {"data": path}
        return {n: np.load(each, mmap_mode="r", allow_pickle=False) for n, each in files.items()}
    if suffix == ".npz":
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                with archive.open(name) as file:
                    is_v1 = read_magic(file) == (1, 0)
                    read = read_array_header_1_0 if is_v1 else read_array_header_2_0
                    require_size(1, math.prod(read(file)[0]), path)
        with np.load(path, allow_pickle=False) as arrays:
            return dict(arrays)
    from scipy.io import matlab

    if matlab.matfile_version(path)[0] == 2:
        return _flat(import_extra("pymatreader", "pymatreader", "formats").read_mat(path))
    with suppress(TypeError):  # It cannot list MATLAB's objects, which loadmat passes over.
        for _, shape, _ in matlab.whosmat(path):
            require_size(1, math.prod(shape), path)
    return _flat(matlab.loadmat(path, simplify_cells=True))


def _flat(variables: dict[str, Any]) -> dict[str, Any]:
    """Flatten structs. In an array of structs, or a cell array of rows, each field is a list."""
    flat: dict[str, Any] = {}
    for name, value in variables.items():
        cells = cells_of(value)
        if isinstance(value, dict):
            flat |= _flat(value)
        elif cells and all(isinstance(each, dict) for each in cells):
            if name == "chanlocs" and all("labels" in each for each in cells):
                flat["labels"] = [each["labels"] for each in cells]  # EEGLAB's channel names
            elif any(_is_matrix(field) for field in cells[0].values()):
                flat |= {key: _field([each.get(key) for each in cells]) for key in cells[0]}
        else:
            flat |= _columns(value) or {name: value}
    return flat


def _is_matrix(value: Any) -> bool:
    return is_numeric(value) and value.ndim == 2


def _field(values: list[Any]) -> Any:
    """What all structs agree on, such as the rate, is one value."""
    return values[0] if all(np.array_equal(values[0], each) for each in values) else values


def _columns(value: Any) -> dict[str, Any]:
    """Read rows such as ``{'subject 1', 'rest', 'trial 1', signal}``, as Keirn and Aunon's are."""
    is_table = getattr(value, "dtype", None) == "O" and value.ndim == 2
    rows = [[*row] for row in value] if is_table else [*map(cells_of, cells_of(value))]
    if len({len(row) for row in rows}) != 1 or not any(isinstance(x, str) for x in rows[0]):
        return {}
    columns: dict[str, Any] = {}
    for column in map(list, zip(*rows, strict=True)):
        if all(map(_is_matrix, column)):
            columns["data"] = column
        elif all(re.match(rf"(?i)({SUBJECT}|s)[ _-]?\d", str(each)) for each in column):
            columns["subject"] = column
    return columns if "data" in columns else {}
