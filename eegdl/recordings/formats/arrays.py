"""NumPy and MATLAB arrays. Nothing is unpickled."""

import math
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.format import read_array_header_1_0, read_array_header_2_0, read_magic

from eegdl.errors import InputError, import_extra, listing
from eegdl.recordings.formats.axes import as_epochs
from eegdl.recordings.formats.channels import choose_eeg, drop_labels, refuse_counters
from eegdl.recordings.formats.contents import Contents, Hints, NotEEG, Undescribed, require_size
from eegdl.recordings.formats.labels import key_of, split_unit
from eegdl.recordings.formats.units import scale_to_microvolts

_RATE_NAMES = ("sfreq", "fs", "srate", "sampling_rate", "samplerate", "sample_rate", "fsample")
_LABEL_NAMES = ("channels", "ch_names", "channel_names", "chan_names", "labels", "label")
_SIGNAL_NAMES = ("data", "eeg", "signal", "x")
_MIN_SAMPLES = 32


def read_arrays(path: Path, hints: Hints) -> Contents:
    """Read a ``.npy``, ``.npz`` or ``.mat`` file.

    The EEG is an array of up to three axes, or a cell array of trials as in FieldTrip.

    Parameters
    ----------
    path
        The file.
    hints
        The user's reading options.

    Returns
    -------
    The EEG in µV. Epochs are concatenated, with a gap marked between them.
    """
    try:
        variables = {name.casefold(): value for name, value in _variables(path).items()}
    except InputError:
        raise
    except Exception as error:  # Each library raises its own exception types.
        raise InputError(
            f"{path} cannot be read as plain arrays ({error}).\nSave numbers and strings only."
        ) from error
    named = [np.ravel(variables[n]) for n in _LABEL_NAMES if n in variables]
    stored = _texts(next((n for n in named if _is_text(n)), np.array([])))
    labels, signal = list(hints.columns) or stored, _signal(variables, hints, path)
    notes: list[str] = []
    if isinstance(signal, list):
        # A short trial may have more channels than samples, so the first axis is preferred.
        n_rows = len(signal[0]) if len({len(each) for each in signal}) == 1 else 0
        n_names = len(labels) or (n_rows if n_rows <= max(x.shape[-1] for x in signal) else 0)
        epochs = [as_epochs(each, n_names, hints.axes, path)[0][0] for each in signal]
    else:
        array, notes = as_epochs(signal, len(labels), hints.axes, path)
        epochs = list(array)
    n_chans, lengths = len(epochs[0]), [each.shape[1] for each in epochs]
    require_size(n_chans, sum(lengths), path)
    if any(len(each) != n_chans for each in epochs):
        raise InputError(f"The trials of {path} differ in their channels.\nSave them alike.")
    names = labels or [f"Ch{n + 1}" for n in range(n_chans)]
    choice = choose_eeg(names, ["unknown"] * n_chans, hints.channels, path)
    if not (sfreq := hints.file_sfreq or _rate(variables)):
        raise Undescribed(
            f"{path} does not hold its sampling rate.\nSet data.file_sfreq to it in Hz."
        )
    rows, gaps = choice.rows, [(n, n) for n in np.cumsum(lengths[:-1], dtype=int).tolist()]
    joined = np.concatenate([each[rows] for each in epochs], axis=1, dtype=np.float64)
    contents = Contents(joined, sfreq, [names[n] for n in rows], choice.ignored, gaps)
    contents.notes = [*notes, *choice.notes]
    refuse_counters(contents, path)
    asked = set(map(key_of, hints.channels))
    drop_labels(
        contents, choice.unnamed if labels else [n for n in names if key_of(n) not in asked]
    )
    stated = _texts(np.ravel(variables.get("unit", variables.get("units", ""))))
    units = dict(zip(names, np.resize(stated, n_chans).tolist(), strict=True))
    scale_to_microvolts(
        contents, [split_unit(each)[1] or units[each] for each in contents.channels], hints, path
    )
    return contents


def _rate(variables: dict[str, Any]) -> float | None:
    rates = (np.asarray(variables[name]) for name in _RATE_NAMES if name in variables)
    return next((float(x.item()) for x in rates if x.size == 1 and x.dtype.kind in "fiu"), None)


def _is_text(values: np.ndarray) -> bool:
    return values.size > 0 and np.asarray(values[0]).dtype.kind in "SU"


def _texts(values: np.ndarray) -> list[str]:
    return [str(np.squeeze(each).astype(str)).strip() for each in values]


def _variables(path: Path) -> dict[str, Any]:
    suffix = path.suffix.lower()
    if suffix == ".npy":
        return {"data": np.load(path, mmap_mode="r", allow_pickle=False)}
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
    for _, shape, _ in matlab.whosmat(path):
        require_size(1, math.prod(shape), path)
    return _flat(matlab.loadmat(path, simplify_cells=True))


def _flat(variables: dict[str, Any]) -> dict[str, Any]:
    """Flatten MATLAB structs, so that their fields count as variables."""
    flat: dict[str, Any] = {}
    for name, value in variables.items():
        is_locations = name == "chanlocs" and isinstance(value, list)
        if is_locations and all(isinstance(each, dict) and "labels" in each for each in value):
            flat["labels"] = [each["labels"] for each in value]  # EEGLAB's channel names
        else:
            flat |= _flat(value) if isinstance(value, dict) else {name: value}
    return flat


def _is_numeric(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiu"


def _signal(variables: dict[str, Any], hints: Hints, path: Path) -> np.ndarray | list[np.ndarray]:
    """The array that holds the EEG, or the list of its trials."""
    arrays: dict[str, Any] = {
        name: value
        for name, value in variables.items()
        if _is_numeric(value) and value.size >= _MIN_SAMPLES
    }
    for name, value in variables.items():
        is_cells = isinstance(value, list) or getattr(value, "dtype", None) == "O"
        cells = [*(value if isinstance(value, list) else value.flat)] if is_cells else []
        is_wanted = name in ("trial", *_SIGNAL_NAMES, (hints.variable or "").casefold())
        if is_wanted and cells and all(_is_numeric(x) and 0 < x.ndim < 3 for x in cells):
            arrays[name] = [np.atleast_2d(each) for each in cells]
    if not arrays:
        raise NotEEG(f"{path} holds no array of samples.\nName a recording.")
    if hints.variable:
        names = [name for name in arrays if name == hints.variable.casefold()]
    else:
        names = [name for name in arrays if name in _SIGNAL_NAMES]
        names = names or [name for name in arrays if name == "trial" and "label" in variables]
        names = names or [name for name in arrays if getattr(arrays[name], "ndim", 2) > 1]
        names = names or list(arrays)
    if len(names) != 1:
        raise Undescribed(
            f"{path} holds the arrays {listing(arrays)}.\nName the EEG in data.variable."
        )
    return arrays[names[0]]
