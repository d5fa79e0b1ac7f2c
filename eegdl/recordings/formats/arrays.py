"""Load a NumPy or MATLAB file, find the EEG among its variables, and infer its axes."""

import math
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.format import read_array_header_1_0, read_array_header_2_0, read_magic

from eegdl.errors import InputError, import_extra, listing
from eegdl.recordings.formats import dates, people, timing
from eegdl.recordings.formats.boards import BRAINFLOW_NOTE, brainflow_labels, mark_lost
from eegdl.recordings.formats.channels import (
    choose_eeg,
    drop_labels,
    key_of,
    refuse_counters,
    split_unit,
)
from eegdl.recordings.formats.contents import (
    Contents,
    Hints,
    Labels,
    NotEEG,
    Parts,
    Undescribed,
    require_size,
)
from eegdl.recordings.formats.units import scale_to_microvolts

# Names are compared in their ``plain`` form.
_RATE = re.compile(r"sfreq|fs|srate|fsample|sampl(e|ing)(rate|freq|frequency)(hz)?")
_CHANNEL_NAMES = ("channels", "chnames", "channelnames", "channames", "channellabels")
_LABEL_NAMES = (*_CHANNEL_NAMES, "labels", "label")
_SIGNAL_NAMES = ("data", "eeg", "signal", "x")
_EVENT_NAMES = ("events", "event", "y", "labels", "label")
_MIN_SAMPLES = 32
# A channel whose amplitude is this many times off the usual one is probably another sensor.
_MAX_RATIO = 20
_ORDER = ("subjects", "epochs", "channels", "time")
_MIN_TIMES = 16
# Axes are judged by this many of their entries.
_MAX_LENGTH = 256


def read_arrays(path: Path, hints: Hints) -> Parts:
    """Read a ``.npy``, ``.npz`` or ``.mat`` file. Nothing is unpickled."""
    try:
        found = _variables(path)
    except InputError:
        raise
    except Exception as error:  # Each library raises its own exception types.
        raise InputError(
            f"{path} cannot be read as plain arrays ({error}).\nSave numbers and strings only."
        ) from error
    return from_variables(found, hints, path)


def from_variables(found: dict[str, Any], hints: Hints, path: Path) -> Parts:
    """Read an array, a cell array of trials, or a numbered variable for each trial.

    Each person's epochs are joined, with a gap between them.
    """
    variables = {people.plain(name): value for name, value in found.items()}
    named = [_texts(variables[n]) for n in _LABEL_NAMES if n in variables]
    if hints.subject_key and people.plain(hints.subject_key) in _LABEL_NAMES:
        named = [_texts(variables[n]) for n in _CHANNEL_NAMES if n in variables]
    # Labels that mostly repeat are classes, and name no channels.
    names = list(hints.columns) or next((x for x in named if 2 * len({*x}) > len(x)), [])
    signal, notes = _signal(found, variables, hints, path)
    keys = people.label_keys(variables, hints, path)
    labels = {field: _labels(variables[key]) for field, key in keys.items() if field != "trial"}
    n_labelled = len(labels.get("subject", ()))
    epochs, subjects = _epochs(signal, len(names), n_labelled, hints.axes, path, notes)
    require_size(len(epochs[0]), n_times := sum(each.shape[1] for each in epochs), path)
    if any(len(each) != len(epochs[0]) for each in epochs):
        raise InputError(f"The trials of {path} differ in their channels.\nSave them alike.")
    classes = (
        _labels(variables[n]) for n in _EVENT_NAMES if n in variables.keys() - {*keys.values()}
    )
    events = next((x for x in classes if len(x) == len(epochs)), np.full(len(epochs), "epoch"))
    if subjects is not None and n_labelled == subjects[-1] + 1:
        labels = {k: v[subjects] if len(v) == n_labelled else v for k, v in labels.items()}
    elif subjects is not None and n_labelled != len(epochs):
        labels = {"subject": (subjects + 1).astype(str)}
    elif n_labelled > 1:
        notes.append(f"{keys['subject']} is taken to name the subjects (data.subject_key)")
    per_sample = len(epochs) == 1 and len(labels.get("subject", ())) == n_times
    count, parts = n_times if per_sample else len(epochs), {}
    for field in (k for k, v in labels.items() if k != "subject" and len(v) not in (0, 1, count)):
        if len(labels["subject"]) == count > 1:
            raise InputError(
                f"In {path}, {keys[field]} has {len(labels[field])} labels, and there are {count} "
                "labels of subjects.\nSave one for each, or leave it out."
            )
    labels = {k: np.resize(v, count) for k, v in labels.items() if len(v) in (1, count)}
    if n_labelled > 1 and not ("subject" in labels and all(labels["subject"])):
        raise InputError(
            f"In {path}, {keys['subject']} has {n_labelled} labels, which do not name the subject "
            f"of each of {len(epochs)} epoch(s).\nCorrect it, or name the axes in data.axes."
        )
    whole = {Labels(): np.arange(count)}
    groups = people.grouped(labels, hints.by_labels) if "subject" in labels else whole
    for key, rows in groups.items():
        if per_sample:
            own = [epochs[0][:, each] for each in np.split(rows, people.breaks_in(rows, labels))]
        else:
            own = [epochs[n] for n in rows]
        parts[key] = contents = _contents(own, names, variables, hints, path)
        contents.notes[:0] = notes
        if not per_sample and len(epochs) > 1:
            starts = [0, *(gap for gap, _ in contents.bad)]
            contents.add_events(zip(starts, events[rows].tolist(), strict=True), hints.events)
    return parts


def _epochs(
    signal: Any, n_names: int, n_labelled: int, axes: tuple[str, ...], path: Path, notes: list[str]
) -> tuple[list[np.ndarray], np.ndarray | None]:
    """Each epoch as ``(n_chans, n_times)``, and its index on the subjects' axis, if any."""
    if isinstance(signal, list):
        # A short trial may have more channels than samples, so the first axis is preferred.
        n_rows = len(signal[0]) if len({len(each) for each in signal}) == 1 else 0
        n_names = n_names or (n_rows if n_rows <= max(x.shape[-1] for x in signal) else 0)
        return [_as_epochs(each, n_names, axes, path)[0][0, 0] for each in signal], None
    if not axes and n_names < 2 and _is_row_per_epoch(signal, n_labelled):
        axes = ("epochs", "time")
        notes.append("the axes are taken to be epochs, time (data.axes)")
    array, remarks = _as_epochs(signal, n_names, axes, path)
    notes += remarks
    numbers = np.arange(len(array)).repeat(array.shape[1])
    return [each for own in array for each in own], numbers if len(array) > 1 else None


def _contents(
    epochs: list[np.ndarray], labels: list[str], variables: dict[str, Any], hints: Hints, path: Path
) -> Contents:
    n_chans, lengths = len(epochs[0]), [each.shape[1] for each in epochs]
    is_whole = len(epochs) == 1 and np.isfinite(epochs[0][-2:]).all()
    of_board = brainflow_labels(epochs[0][:, 0]) if is_whole else []
    names = labels or of_board or [f"Ch{n + 1}" for n in range(n_chans)]
    choice = choose_eeg(names, ["unknown"] * n_chans, hints.channels, path)
    sfreq, gaps = hints.file_sfreq or _rate(variables), np.cumsum(lengths[:-1], dtype=int).tolist()
    if of_board:
        times, counts = (epochs[0][of_board.index(each)] for each in ("Timestamp", "Counter"))
        counter = timing.read_counter(counts)
        sfreq, gaps, _ = timing.rate_and_gaps(times - times[0], sfreq, path, True, counter)
    if not sfreq:
        raise Undescribed(
            f"{path} does not hold its sampling rate.\nSet data.file_sfreq to it in Hz."
        )
    joined = np.concatenate([each[choice.rows] for each in epochs], axis=1, dtype=np.float64)
    contents = choice.contents(joined, sfreq, names, gaps)
    if of_board:
        contents.start_time = dates.on_clock(times[0], times[-1], len(times) / sfreq)
        contents.notes += [] if labels else [BRAINFLOW_NOTE]
    mark_lost(
        contents, names, lambda row: np.concatenate([each[row] for each in epochs], dtype=float)
    )
    refuse_counters(contents, path)
    asked = set(map(key_of, hints.channels))
    unnamed = choice.unnamed if labels or of_board else [n for n in names if key_of(n) not in asked]
    drop_labels(contents, unnamed)
    stated = _texts(variables.get("unit", variables.get("units", "uV" if of_board else ""))) or [""]
    units = dict(zip(names, np.resize(stated, n_chans).tolist(), strict=True))
    own_units = [split_unit(each)[1] or units[each] for each in contents.channels]
    scale_to_microvolts(contents, own_units, hints, path)
    if not (labels or asked):
        _note_other_sensors(contents)
    return contents


def _note_other_sensors(contents: Contents) -> None:
    with np.errstate(all="ignore"):
        sizes = contents.signal[:, :20_000].std(axis=1)
        is_unlike = abs(np.log(sizes / np.median(sizes))) > np.log(_MAX_RATIO)
    if unlike := [name for name, odd in zip(contents.channels, is_unlike, strict=True) if odd]:
        contents.notes.append(
            f"{listing(unlike, 6)} are unlike the other channels, so they and their neighbours "
            "may be other sensors (data.channels)"
        )


def _rate(variables: dict[str, Any]) -> float | None:
    rates = (np.asarray(value) for name, value in variables.items() if _RATE.fullmatch(name))
    return next((float(x.item()) for x in rates if x.size == 1 and x.dtype.kind in "fiu"), None)


def _texts(value: Any) -> list[str]:
    """The strings of a variable, or none if it holds something else."""
    cells = [np.squeeze(each) for each in _cells_of(value) or np.ravel(value)[:4096]]
    is_text = all(each.dtype.kind in "SU" and not each.ndim for each in cells)
    return [str(each.astype(str)).strip() for each in cells] if is_text else []


def _labels(value: Any) -> np.ndarray:
    """One label for each entry, or none if the variable is no plain list."""
    is_matrix = _is_numeric(value) and value.ndim == 2 and min(value.shape) > 1
    if is_matrix and np.isin(value, (0, 1)).all() and (value.sum(axis=1) == 1).all():
        value = value.argmax(axis=1)  # One-hot
    cells = [np.squeeze(each) for each in _cells_of(value)]
    is_list = all(not each.ndim for each in cells) if cells else np.squeeze(value).ndim < 2
    return people.texts_of([str(each) for each in cells] or value if is_list else [])


def _signal(
    found: dict[str, Any], variables: dict[str, Any], hints: Hints, path: Path
) -> tuple[np.ndarray | list[np.ndarray], list[str]]:
    """The array that holds the EEG or the list of its trials, and notes for the user."""
    asked = people.plain(hints.variable or "")
    arrays: dict[str, Any] = {
        name: value
        for name, value in variables.items()
        if _is_numeric(value) and value.size >= _MIN_SAMPLES
    }
    for name, value in variables.items():
        cells, is_wanted = _cells_of(value), name in ("trial", *_SIGNAL_NAMES, asked)
        if cells and all(_is_numeric(x) and x.size and 1 - is_wanted < x.ndim < 3 for x in cells):
            arrays[name] = [np.atleast_2d(each) for each in cells]
    if not arrays and (nested := next(_nested_matrices(found, ""), None)):
        raise Undescribed(
            f"{path} holds its samples in nested cells, such as {nested}.\nSave each recording as "
            "a file of its own, or pass the arrays to eegdl.from_arrays in Python."
        )
    if not arrays:
        raise NotEEG(f"{path} holds no array of samples.\nName a recording.")
    if asked:
        names = [name for name in arrays if name == asked]
    else:
        names = [name for name in arrays if name in _SIGNAL_NAMES]
        names = names or [name for name in arrays if name == "trial" and "label" in variables]
        names = names or [name for name in arrays if getattr(arrays[name], "ndim", 2) > 1]
        names = names or list(arrays)
    if len(names) == 1:
        return arrays[names[0]], []
    stems = {name.rstrip("0123456789") for name in names if name[-1:].isdecimal()}
    are_alike = all(n[-1:].isdecimal() and getattr(arrays[n], "ndim", 0) == 2 for n in names)
    if len(stems) == 1 and are_alike:
        numbers = sorted((name.removeprefix(stem := min(stems)) for name in names), key=int)
        if is_subject := re.fullmatch(f"{people.SUBJECT}|s|p", stem):
            variables["subject"] = numbers
        kind = "subjects" if is_subject else "trials"
        return [arrays[stem + n] for n in numbers], [f"numbered variables are read as {kind}"]
    listed = listing(name for name in found if people.plain(name) in arrays)
    raise Undescribed(f"{path} holds the arrays {listed}.\nName the EEG in data.variable.")


def _nested_matrices(value: Any, name: str) -> Iterator[str]:
    """MATLAB's names of the matrices in structs and cells, such as ``Data{1}.EEG``."""
    if _is_matrix(value) and value.size >= _MIN_SAMPLES:
        yield name.lstrip(".")
    for key, each in value.items() if isinstance(value, dict) else ():
        yield from _nested_matrices(each, f"{name}.{key}")
    for each in _cells_of(value)[:1]:
        yield from _nested_matrices(each, f"{name}{{1}}")


def _is_numeric(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiu"


def _cells_of(value: Any) -> list[Any]:
    """The cells of a cell array, or none if the variable is something else."""
    if isinstance(value, list):
        return value
    return [*value.flat] if getattr(value, "dtype", None) == "O" else []


def _variables(path: Path) -> dict[str, Any]:
    """All variables by name. This includes the fields of structs, and the ``label_files``."""
    suffix = path.suffix.lower()
    if suffix == ".npy":
        if people.is_label_file(path):
            raise NotEEG(f"{path} holds the labels of an array beside it.\nName that array.")
        files = people.label_files(path) | {"data": path}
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
        cells = _cells_of(value)
        if isinstance(value, dict):
            flat |= _flat(value)
        elif cells and all(isinstance(each, dict) for each in cells):
            if name == "chanlocs" and all("labels" in each for each in cells):
                flat["labels"] = [each["labels"] for each in cells]  # EEGLAB's channel names
            elif any(_is_matrix(field) for field in cells[0].values()):
                flat |= {key: _field([each.get(key) for each in cells]) for key in cells[0]}
            else:
                flat[f"{name}{{1}}"] = cells[0]  # Only so that an error can name what is in it.
        else:
            flat |= _columns(value) or {name: value}
    return flat


def _is_matrix(value: Any) -> bool:
    return _is_numeric(value) and value.ndim == 2


def _field(values: list[Any]) -> Any:
    """A single value if all structs agree, as on the rate. Otherwise the list."""
    return values[0] if all(np.array_equal(values[0], each) for each in values) else values


def _columns(value: Any) -> dict[str, Any]:
    """Read rows such as ``{'subject 1', 'rest', 'trial 1', signal}``, as Keirn and Aunon's are."""
    is_table = getattr(value, "dtype", None) == "O" and value.ndim == 2
    rows = [[*row] for row in value] if is_table else [*map(_cells_of, _cells_of(value))]
    if len({len(row) for row in rows}) != 1 or not any(isinstance(x, str) for x in rows[0]):
        return {}
    columns: dict[str, Any] = {}
    for column in map(list, zip(*rows, strict=True)):
        if all(map(_is_matrix, column)):
            columns["data"] = column
        elif all(re.match(rf"(?i)({people.SUBJECT}|s)[ _-]?\d", str(each)) for each in column):
            columns["subject"] = column
    return columns if "data" in columns else {}


def _as_epochs(
    array: np.ndarray, n_labels: int, stated: tuple[str, ...], path: Path
) -> tuple[np.ndarray, list[str]]:
    """View an array as ``(n_subjects, n_epochs, n_chans, n_times)``, and return notes too.

    ``n_labels`` is the number of channel names, or 0. ``stated`` are the user's names of the axes.
    """
    shape, notes = array.shape, []
    if not stated and (array.ndim != 3 or shape[1] != 1):
        array = np.atleast_2d(array.squeeze())
    elif stated[-1:] == ("time",) and shape[len(stated) :] == (1,):
        array = array[..., 0]  # Keras adds a last axis for colours.
    names: tuple[str, ...] | None = stated
    if not stated and array.ndim == 2:
        is_tall = n_labels != len(array) if n_labels else len(array) > array.shape[1]
        names = ("time", "channels") if is_tall else ("channels", "time")
    elif not stated and array.ndim == 3 and (names := _inferred(array, n_labels)):
        notes.append(f"the axes are taken to be {', '.join(names)} (data.axes)")
    elif len(stated) == 3 and array.ndim == 4 and "subjects" not in stated:
        names = ("subjects", *stated)
        notes.append("the first axis is taken to be the subjects (data.axes)")
    if names and len(names) == array.ndim and array.size:
        names = (*names, *(each for each in _ORDER if each not in names))
        array = array.reshape(*array.shape, *[1] * (4 - array.ndim))
        array = array.transpose([names.index(each) for each in _ORDER])
        if n_labels in (0, array.shape[2]):
            return array, notes
    examples = {2: "channels,time", 4: ",".join(_ORDER)}
    example = examples.get(len(shape), "channels,time,epochs")
    fix = f"Name them, as in data.axes=[{example}]." if len(shape) < 5 else "Save at most four."
    raise InputError(
        f"{path} has the shape {shape}, with {n_labels} channel names, and the order of its axes "
        f"is not clear.\n{fix}"
    )


def _is_row_per_epoch(array: np.ndarray, n_labelled: int) -> bool:
    """Whether each labelled row of a matrix is an epoch of one channel."""
    if array.ndim != 2 or len(array) != n_labelled or array.shape[1] < _MIN_TIMES:
        return False
    values = np.nan_to_num(np.asarray(array[:_MAX_LENGTH, :_MAX_LENGTH], dtype=np.float64))
    return len(array) > 1 and _smoothness(values, 0) < 0.25 < _smoothness(values, 1)


def _inferred(array: np.ndarray, n_labels: int) -> tuple[str, ...] | None:
    """Time is the axis along which EEG is smooth. Channels correlate, and epochs do not."""
    shape = array.shape
    values = np.nan_to_num(np.asarray(array[(slice(_MAX_LENGTH),) * 3], dtype=np.float64))
    labelled = [axis for axis in range(3) if shape[axis] == n_labels]
    candidates = [a for a in range(3) if shape[a] >= _MIN_TIMES and [a] != labelled]
    if len(candidates) > 1:
        smooth = [axis for axis in candidates if _smoothness(values, axis) > 0.25]
        # White noise is smooth along no axis. Then time is the last, if that is the longest.
        candidates = smooth or [2] * (shape[2] == max(shape))
    if len(candidates) > 1:
        first, second = sorted((_profile_strength(values, a), a) for a in candidates)[:2]
        candidates = [first[1]] * bool(second[0] > 2 * first[0])
    if not candidates:
        return None
    others = [axis for axis in range(3) if axis != candidates[0]]
    if len(channels := [axis for axis in others if axis in labelled]) != 1:
        traces = np.moveaxis(values, candidates[0], -1)
        first_axis, second_axis = _coupling(traces), _coupling(traces.swapaxes(0, 1))
        if max(first_axis, second_axis) > max(0.1, 2 * min(first_axis, second_axis)):
            channels = [others[int(second_axis > first_axis)]]
        elif candidates[0] == 2 and first_axis < max(0.05, second_axis):
            channels = [1]
        else:
            return None
    roles = {candidates[0]: "time", channels[0]: "channels"}
    return tuple(roles.get(axis, "epochs") for axis in range(3))


def _standardized(values: np.ndarray, axis: int) -> np.ndarray:
    centred = values - values.mean(axis, keepdims=True)
    return centred / (centred.std(axis, keepdims=True) + 1e-30)


def _smoothness(values: np.ndarray, axis: int) -> float:
    """The mean correlation between neighbours along an axis."""
    lines = np.moveaxis(_standardized(values, axis), axis, 0)
    return float((lines[1:] * lines[:-1]).mean())


def _profile_strength(values: np.ndarray, axis: int) -> float:
    """How much the median step varies along an axis. It varies least along time."""
    steps = np.abs(np.diff(np.moveaxis(values, axis, 0), axis=0))
    return float(np.log(np.median(steps.reshape(len(steps), -1), axis=1) + 1e-30).std())


def _coupling(traces: np.ndarray) -> float:
    """The RMS correlation between the slices of the first axis, above that of unrelated traces."""
    if min(traces.shape[:2]) < 2:
        return 0.0
    traces = _standardized(np.diff(traces[:64, :64]), -1)
    flat, is_pair = traces.reshape(len(traces), -1), ~np.eye(len(traces), dtype=bool)
    found, by_chance = (
        np.square(flat @ other.reshape(flat.shape).T / flat.shape[1])[is_pair].mean()
        for other in (traces, np.roll(traces, traces.shape[-1] // 2, axis=-1))
    )
    return float(max(found - by_chance, 0) ** 0.5)
