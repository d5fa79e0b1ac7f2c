"""Find the EEG among the variables of a NumPy or MATLAB file."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from eegdl.errors import InputError, listing
from eegdl.recordings.formats import people
from eegdl.recordings.formats.axes import as_epochs, is_row_per_epoch
from eegdl.recordings.formats.channels import choose_eeg, drop_labels, refuse_counters
from eegdl.recordings.formats.contents import (
    Contents,
    Hints,
    Labels,
    NotEEG,
    Parts,
    Undescribed,
    require_size,
)
from eegdl.recordings.formats.labels import key_of, split_unit
from eegdl.recordings.formats.units import scale_to_microvolts
from eegdl.recordings.formats.variables import cells_of, is_numeric, load_variables

# Names are compared in their ``plain`` form.
_RATE = re.compile(r"sfreq|fs|srate|fsample|sampl(e|ing)(rate|freq|frequency)(hz)?")
_LABEL_NAMES = (
    "channels",
    "chnames",
    "channelnames",
    "channames",
    "channellabels",
    "labels",
    "label",
)
_SIGNAL_NAMES = ("data", "eeg", "signal", "x")
_EVENT_NAMES = ("events", "event", "y", "labels", "label")
_MIN_SAMPLES = 32
# A channel whose amplitude is this many times off the usual one is probably another sensor.
_MAX_RATIO = 20


def read_arrays(path: Path, hints: Hints) -> Parts:
    """Read a ``.npy``, ``.npz`` or ``.mat`` file."""
    return from_variables(load_variables(path), hints, path)


def from_variables(found: dict[str, Any], hints: Hints, path: Path) -> Parts:
    """Read an array, a cell array of trials, or a numbered variable for each trial.

    Each person's epochs are joined, with a gap between them.
    """
    variables = {people.plain(name): value for name, value in found.items()}
    named = [_texts(variables[n]) for n in _LABEL_NAMES if n in variables]
    if hints.subject_key and people.plain(hints.subject_key) in _LABEL_NAMES:
        named = [_texts(variables[n]) for n in _LABEL_NAMES[:-2] if n in variables]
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
    for key, rows in (
        people.grouped(labels, hints.by_labels) if "subject" in labels else whole
    ).items():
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
    """The epochs as ``(n_chans, n_times)``, and their subjects' positions if an axis has them."""
    if isinstance(signal, list):
        # A short trial may have more channels than samples, so the first axis is preferred.
        n_rows = len(signal[0]) if len({len(each) for each in signal}) == 1 else 0
        n_names = n_names or (n_rows if n_rows <= max(x.shape[-1] for x in signal) else 0)
        return [as_epochs(each, n_names, axes, path)[0][0, 0] for each in signal], None
    if not axes and n_names < 2 and is_row_per_epoch(signal, n_labelled):
        axes = ("epochs", "time")
        notes.append("the axes are taken to be epochs, time (data.axes)")
    array, remarks = as_epochs(signal, n_names, axes, path)
    notes += remarks
    numbers = np.arange(len(array)).repeat(array.shape[1])
    return [each for own in array for each in own], numbers if len(array) > 1 else None


def _contents(
    epochs: list[np.ndarray], labels: list[str], variables: dict[str, Any], hints: Hints, path: Path
) -> Contents:
    n_chans, lengths = len(epochs[0]), [each.shape[1] for each in epochs]
    names = labels or [f"Ch{n + 1}" for n in range(n_chans)]
    choice = choose_eeg(names, ["unknown"] * n_chans, hints.channels, path)
    if not (sfreq := hints.file_sfreq or _rate(variables)):
        raise Undescribed(
            f"{path} does not hold its sampling rate.\nSet data.file_sfreq to it in Hz."
        )
    rows, gaps = choice.rows, [(n, n) for n in np.cumsum(lengths[:-1], dtype=int).tolist()]
    joined = np.concatenate([each[rows] for each in epochs], axis=1, dtype=np.float64)
    contents = Contents(joined, sfreq, [names[n] for n in rows], choice.ignored, gaps)
    contents.notes = [*choice.notes]
    refuse_counters(contents, path)
    asked = set(map(key_of, hints.channels))
    drop_labels(
        contents, choice.unnamed if labels else [n for n in names if key_of(n) not in asked]
    )
    stated = _texts(variables.get("unit", variables.get("units", ""))) or [""]
    units = dict(zip(names, np.resize(stated, n_chans).tolist(), strict=True))
    scale_to_microvolts(
        contents, [split_unit(each)[1] or units[each] for each in contents.channels], hints, path
    )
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
    cells = [np.squeeze(each) for each in cells_of(value) or np.ravel(value)[:4096]]
    is_text = all(each.dtype.kind in "SU" and not each.ndim for each in cells)
    return [str(each.astype(str)).strip() for each in cells] if is_text else []


def _labels(value: Any) -> np.ndarray:
    """One label for each entry, or none if the variable is no plain list."""
    is_matrix = is_numeric(value) and value.ndim == 2 and min(value.shape) > 1
    if is_matrix and np.isin(value, (0, 1)).all() and (value.sum(axis=1) == 1).all():
        value = value.argmax(axis=1)  # One-hot
    cells = [np.squeeze(each) for each in cells_of(value)]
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
        if is_numeric(value) and value.size >= _MIN_SAMPLES
    }
    for name, value in variables.items():
        cells, is_wanted = cells_of(value), name in ("trial", *_SIGNAL_NAMES, asked)
        if cells and all(is_numeric(x) and x.size and 1 - is_wanted < x.ndim < 3 for x in cells):
            arrays[name] = [np.atleast_2d(each) for each in cells]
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
