"""Read a caller's files, MNE objects and arrays as signals in µV, and find their flaws."""

import math
import os
import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegdl.dsp.quality import FLAT_SECONDS, has_flat_stretch, is_clipped
from eegdl.errors import InputError, listing
from eegdl.files import with_home
from eegdl.login.decision import Refused
from eegdl.recordings.formats.channels import eeg_positions
from eegdl.recordings.formats.contents import RATES, Contents, Hints, NoValues
from eegdl.recordings.formats.file import FOLDER_ENDINGS, checked, read_file
from eegdl.recordings.formats.lab import from_mne
from eegdl.recordings.formats.units import MAX_AMPLITUDE, WrongUnit, factor_of

_UNNAMED = Path("The recording")
_MAX_EPOCHS = 10_000
# The file readers' errors name a run's settings. These rules substitute the login's arguments.
_REWORDINGS = {
    r"data\.file_sfreq": "sfreq",
    r"data\.unit": "unit",
    r"data\.columns=\[(.*?)\]": r"--channels \1",
    r"data\.columns": "channels",
    r"name them in data\.channels": "give them the type eeg, and the model's names",
    r"Name the one to read in data\.variable": "Save that one alone, or train with data.variable",
}
# Allowed standard deviations in µV: of the median channel, and of any channel. EEG that is read
# in the wrong unit is off by a factor of 1000, and falls outside these ranges.
_MEDIAN_STD_RANGE = (0.5, 2_000.0)
_STD_RANGE = (0.05, 10_000.0)


@dataclass(frozen=True)
class SignalInfo:
    """The rate in Hz, channels and unit of an array, or of a file that does not store them."""

    sfreq: float | None = None
    channels: Sequence[str] | None = None  # Or one comma-separated string.
    unit: str | None = None

    def __post_init__(self) -> None:
        if self.channels is not None:
            names = self.channels.split(",") if isinstance(self.channels, str) else self.channels
            object.__setattr__(self, "channels", tuple(map(str, names)))

    def check(self) -> None:
        """Raise ``Refused`` if the sampling rate or the unit is invalid."""
        is_rate = isinstance(self.sfreq, Real) and RATES[0] <= self.sfreq <= RATES[1]
        if self.sfreq is not None and not is_rate:
            raise Refused(
                "rate",
                f"sfreq={self.sfreq!r:.20} is not a valid EEG sampling rate.\n"
                f"Give a number of Hz, from {RATES[0]:g} to {RATES[1]:g}.",
            )
        if self.unit is not None and not factor_of(str(self.unit)):
            raise Refused("units", f"unit={self.unit!r:.20} is not a voltage.\nGive uV, mV or V.")


@dataclass(frozen=True)
class FileBytes:
    """An uploaded file. ``ending`` selects its format, as in ``".edf"``."""

    content: bytes
    ending: str


class Reader:
    """Read signals with a run's ``hints``. ``channels`` and ``sfreq`` are an array's defaults."""

    def __init__(self, channels: tuple[str, ...], sfreq: float, hints: Hints) -> None:
        self.channels, self.sfreq, self.hints = channels, sfreq, hints

    def read(self, signal: Any, info: SignalInfo) -> list[Contents]:
        """Read each recording of a signal, as ``Login`` defines it, or raise ``Refused``."""
        info.check()
        try:
            return [self._read_one(each, info) for each in recordings_in(signal)]
        except Refused:
            raise
        except NoValues as error:
            raise Refused("nan", f"{str(error).splitlines()[0]}\nRecord again.") from error
        except InputError as error:
            message = str(error)
            for setting, argument in _REWORDINGS.items():
                message = re.sub(setting, argument, message)
            raise Refused(
                "units" if isinstance(error, WrongUnit) else "unreadable", message
            ) from error
        except OSError as error:
            raise Refused("unreadable", f"{error}\nCheck that file.") from error

    def _read_one(self, signal: Any, info: SignalInfo) -> Contents:
        hints = replace(
            self.hints,
            file_sfreq=info.sfreq or self.hints.file_sfreq,
            unit=info.unit or self.hints.unit,
            columns=tuple(info.channels or self.hints.columns),
        )
        if isinstance(signal, mne.io.BaseRaw | mne.BaseEpochs):
            hints = replace(hints, file_sfreq=None, unit=None)
            return checked(from_mne(signal, hints, _UNNAMED), _UNNAMED)
        if isinstance(signal, FileBytes):
            return _read_bytes(signal, hints)
        if not isinstance(signal, str | os.PathLike):
            return self._from_array(as_array(signal), info)
        path = with_home(signal)
        if path.is_dir() and path.suffix.lower() not in FOLDER_ENDINGS:
            raise InputError(f"{path} is a folder.\nName the recordings in it.")
        if not path.exists():
            raise InputError(f"There is no file {path}.\nName a recording.")
        if path.suffix.lower() == ".npy":
            sfreq = hints.file_sfreq or self.sfreq
            hints = replace(hints, file_sfreq=sfreq, columns=hints.columns or self.channels)
        return read_file(path, hints)

    def _from_array(self, array: np.ndarray, info: SignalInfo) -> Contents:
        labels = info.channels or self.channels
        if len(array) != len(labels):
            fix = "Transpose it" if array.shape[1] == len(labels) else "Name its rows in channels"
            raise Refused(
                "missing_channels",
                f"The array has the shape {array.shape}, and {len(labels)} channels are expected."
                f"\n{fix}: it must be channels by time.",
            )
        if array.shape[1] < 2:
            raise Refused("too_short", "The recording has under 2 samples.\nRecord for longer.")
        rows = eeg_positions(labels, self.hints.channels)
        with np.errstate(over="ignore"):
            signal = array[rows] * (factor_of(info.unit or "uV") or math.nan)
        contents = Contents(signal, info.sfreq or self.sfreq, [labels[n] for n in rows])
        return checked(contents, _UNNAMED)


def as_array(signal: Any, n_dims: Sequence[int] = (2,)) -> np.ndarray:
    """Convert to float64, or raise ``Refused``. ``None`` and masked values become NaN."""
    try:
        if np.iscomplexobj(signal) if hasattr(signal, "dtype") else isinstance(signal, str):
            raise TypeError("its values are not real numbers")
        array = np.asarray(signal, dtype=np.float64)
        if np.ma.is_masked(signal):
            array = np.where(signal.mask, np.nan, array)
        if array.ndim not in n_dims:
            raise ValueError(f"its shape is {array.shape}")
    except (TypeError, ValueError, OverflowError, RuntimeError) as error:
        cause = f"The signal is not a valid EEG array ({error!s:.120})."
        raise Refused("unreadable", f"{cause}\nGive numbers, as channels by time.") from error
    return array


def _read_bytes(file: FileBytes, hints: Hints) -> Contents:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"recording{file.ending}")
        path.write_bytes(file.content)
        try:
            return read_file(path, hints)
        except InputError as error:
            raise type(error)(str(error).replace(str(path), str(_UNNAMED))) from error


def recordings_in(signal: Any) -> Sequence[Any]:
    """Split a signal into its recordings. Each epoch of a 3-D array is one."""

    def is_file_or_mne(each: Any) -> bool:
        return isinstance(each, str | os.PathLike | FileBytes | mne.io.BaseRaw | mne.BaseEpochs)

    if is_file_or_mne(signal):
        return [signal]
    is_list = isinstance(signal, list | tuple)
    if is_list and any(is_file_or_mne(each) or getattr(each, "ndim", 0) == 2 for each in signal):
        return signal
    array = as_array(signal, (2, 3))
    if array.ndim == 3 and len(array) > _MAX_EPOCHS:
        raise Refused(
            "unreadable",
            f"The array has {len(array):,} epochs, and the limit is {_MAX_EPOCHS:,}.\n"
            "Give it as channels by time, or as epochs by channels by time.",
        )
    return list(array) if array.ndim == 3 and len(array) else [array]


def find_flaw(
    window: np.ndarray, sfreq: float, channels: tuple[str, ...], cleaned: np.ndarray
) -> Refused | None:
    """The refusal for a window's wrong unit, flat channels or clipping, or ``None``.

    ``window`` is ``(n_chans, n_times)`` in µV, as recorded. Its amplitude is judged on ``cleaned``,
    the same window after the run's cleaning. Flawed signals look alike, so two could match.
    """

    def names(is_flawed: np.ndarray) -> str:
        return listing((channels[row] for row in np.flatnonzero(is_flawed)), 4)

    highest, lowest = window.max(axis=1, keepdims=True), window.min(axis=1, keepdims=True)
    if (amplitude := max(highest.max(), -lowest.min())) > MAX_AMPLITUDE:
        return _wrong_units(amplitude)
    deviations = window.std(axis=1)
    if len(varying := cleaned.std(axis=1)[(highest > lowest)[:, 0]]):
        median = float(np.median(varying))
        if not _MEDIAN_STD_RANGE[0] <= median <= _MEDIAN_STD_RANGE[1]:
            return _wrong_units(median)
        if varying.max() > _STD_RANGE[1]:
            return _wrong_units(varying.max())
    is_dead = deviations < _STD_RANGE[0]
    clipped = ~is_dead & is_clipped(window)
    is_flat = is_dead | (has_flat_stretch(window, FLAT_SECONDS * sfreq) & ~clipped)
    if is_flat.any():
        message = f"The signal is flat in {names(is_flat)}.\nCheck the electrodes' contact."
        return Refused("flat", message)
    if clipped.any():
        message = f"The signal is clipped in {names(clipped)}.\nLower the gain, or keep still."
        return Refused("clipped", message)
    return None


def _wrong_units(amplitude: float) -> Refused:
    return Refused(
        "units",
        f"An amplitude of {amplitude:.2g} µV is implausible for EEG, so the unit is likely wrong.\n"
        "Give an array's or a table's unit as uV, mV or V. An MNE Raw must be in volts.",
    )
