"""From whatever a caller hands in to signals in µV with named channels."""

import math
import os
import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegdl.errors import InputError
from eegdl.layout import Layout
from eegdl.login.decision import Refused
from eegdl.reading.contents import RATES, Contents, Hints, NoValues, checked, factor_of
from eegdl.reading.file import read_file
from eegdl.reading.lab import from_mne
from eegdl.reading.labels import eeg_positions

_NAMELESS = Path("The recording")
# The readers' messages name the settings of a run.
_ARGUMENTS = {"data.file_sfreq": "sfreq", "data.unit": "unit", "data.columns": "channels"}


@dataclass(frozen=True)
class Description:
    """What the caller says of an array, or of a file that does not say it itself.

    ``channels`` may also be one text, with commas.
    """

    sfreq: float | None = None
    channels: Sequence[str] | None = None
    unit: str | None = None

    def __post_init__(self) -> None:
        if self.channels is not None:
            names = self.channels.split(",") if isinstance(self.channels, str) else self.channels
            object.__setattr__(self, "channels", tuple(map(str, names)))

    def check(self) -> None:
        if self.sfreq is not None and not RATES[0] <= self.sfreq <= RATES[1]:
            raise Refused(
                "rate",
                f"sfreq={self.sfreq:g} is no rate of raw EEG.\n"
                f"Give it in Hz, from {RATES[0]:g} to {RATES[1]:g}.",
            )
        if self.unit is not None and not factor_of(self.unit):
            raise Refused("units", f"unit={self.unit!r:.20} is no voltage.\nGive uV, mV or V.")


@dataclass(frozen=True)
class FileBytes:
    """A file that has come over the network."""

    content: bytes
    ending: str


class Reader:
    """Reads as the run did, with ``hints``, but never guesses a unit from the amplitude."""

    def __init__(self, layout: Layout, hints: Hints) -> None:
        self.layout, self.hints = layout, hints

    def read(self, signal: Any, said: Description) -> list[Contents]:
        """``signal`` is a file, a ``Raw``, ``Epochs``, an array, or a list of these."""
        said.check()
        try:
            return [self._read_one(each, said) for each in _recordings_in(signal)]
        except Refused:
            raise
        except NoValues as error:
            raise Refused("nan", f"{str(error).splitlines()[0]}\nRecord again.") from error
        except InputError as error:
            message = re.sub(r"data\.\w+", lambda key: _ARGUMENTS.get(key[0], key[0]), str(error))
            raise Refused("unreadable", message) from error
        except OSError as error:
            raise Refused("unreadable", f"{error}\nCheck that file.") from error

    def _read_one(self, signal: Any, said: Description) -> Contents:
        hints = replace(
            self.hints,
            file_sfreq=said.sfreq or self.hints.file_sfreq,
            unit=said.unit or self.hints.unit or "uV",
            columns=tuple(said.channels or self.hints.columns),
        )
        if isinstance(signal, mne.io.BaseRaw | mne.BaseEpochs):
            return checked(from_mne(signal, replace(hints, file_sfreq=None), _NAMELESS), _NAMELESS)
        if isinstance(signal, FileBytes):
            return _read_bytes(signal, hints)
        if not isinstance(signal, str | os.PathLike):
            return self._from_array(as_array(signal), said)
        path = Path(signal).expanduser()
        if not path.is_file():
            raise InputError(f"There is no file {path}.\nName a recording.")
        if path.suffix.lower() == ".npy":
            sfreq = hints.file_sfreq or self.layout.sfreq
            hints = replace(hints, file_sfreq=sfreq, columns=hints.columns or self.layout.channels)
        return read_file(path, hints)

    def _from_array(self, array: np.ndarray, said: Description) -> Contents:
        labels = said.channels or self.layout.channels
        if len(array) != len(labels):
            raise Refused(
                "missing_channels",
                f"The array has the shape {array.shape}, and {len(labels)} channels are expected."
                "\nGive it as channels by time, and name its rows in channels.",
            )
        if array.shape[1] < 2:
            raise Refused("too_short", "The recording has next to no samples.\nRecord for longer.")
        rows = eeg_positions(labels, self.hints.channels)
        with np.errstate(over="ignore"):
            signal = array[rows] * (factor_of(said.unit or "uV") or math.nan)
        contents = Contents(signal, said.sfreq or self.layout.sfreq, [labels[n] for n in rows])
        return checked(contents, _NAMELESS)


def as_array(signal: Any, n_dims: Sequence[int] = (2,)) -> np.ndarray:
    """In float64. ``None``, as JSON spells a missing value, and masked values become NaN."""
    try:
        if np.iscomplexobj(signal) if hasattr(signal, "dtype") else isinstance(signal, str):
            raise TypeError("its values are not real numbers")
        array = np.asarray(signal, dtype=np.float64)
        if np.ma.is_masked(signal):
            array = np.where(signal.mask, np.nan, array)
        if array.ndim not in n_dims:
            raise ValueError(f"its shape is {array.shape}")
    except (TypeError, ValueError, OverflowError, RuntimeError) as error:
        raise Refused(
            "unreadable",
            f"The signal is no array of EEG ({error!s:.120}).\nGive numbers, as channels by time.",
        ) from error
    return array


def _read_bytes(file: FileBytes, hints: Hints) -> Contents:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"recording{file.ending}")
        path.write_bytes(file.content)
        try:
            return read_file(path, hints)
        except InputError as error:
            raise type(error)(str(error).replace(str(path), str(_NAMELESS))) from error


def _recordings_in(signal: Any) -> Sequence[Any]:
    def is_opened(each: Any) -> bool:
        return isinstance(each, str | os.PathLike | FileBytes | mne.io.BaseRaw | mne.BaseEpochs)

    if is_opened(signal):
        return [signal]
    if isinstance(signal, list | tuple) and any(
        is_opened(each) or getattr(each, "ndim", 0) == 2 for each in signal
    ):
        return signal
    array = as_array(signal, (2, 3))
    return list(array) if array.ndim == 3 and len(array) else [array]
