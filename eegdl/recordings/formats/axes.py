"""Work out which axes of an array are its epochs, its channels and its time."""

from pathlib import Path

import numpy as np

from eegdl.errors import InputError

_ORDER = ("subjects", "epochs", "channels", "time")
_MIN_TIMES = 16
# Enough of each axis to judge it by.
_MAX_LENGTH = 256


def as_epochs(
    array: np.ndarray, n_labels: int, stated: tuple[str, ...], path: Path
) -> tuple[np.ndarray, list[str]]:
    """Arrange an array as ``(n_subjects, n_epochs, n_chans, n_times)``, or raise ``InputError``.

    Parameters
    ----------
    array
        With up to four axes.
    n_labels
        Number of channel names, or 0.
    stated
        The user's names for the axes, if any.
    path
        The file, for error messages.

    Returns
    -------
    A view of the array, and notes for the user.
    """
    shape, notes = array.shape, []
    if not stated and (array.ndim != 3 or shape[1] != 1):
        array = np.atleast_2d(array.squeeze())
    elif stated[-1:] == ("time",) and shape[len(stated) :] == (1,):
        array = array[..., 0]  # Keras wants a last axis for colours.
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


def is_row_per_epoch(array: np.ndarray, n_labelled: int) -> bool:
    """Whether a matrix with a label for each row holds an epoch of one channel in each."""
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
        # Noise shows nothing, and may then be in NumPy's usual order.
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
    """How much the typical step depends on its position. All moments in time are alike."""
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
