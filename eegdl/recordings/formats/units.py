"""Convert signals to µV, from the unit that the file, the user or the amplitude gives."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from eegdl.errors import InputError, listing
from eegdl.recordings.formats.contents import Contents, Hints

_MICROVOLTS = {"uv": 1.0, "microvolt": 1.0, "mv": 1e3, "millivolt": 1e3, "v": 1e6, "volt": 1e6}
_MICROVOLTS |= {"nv": 1e-3, "nanovolt": 1e-3}
# Standard deviations in µV that EEG can have, and those that it mostly has.
_PLAUSIBLE = (0.5, 5e3)
_TYPICAL = (1.0, 500.0)
# In µV: more than any amplifier's offset, and less than its noise.
MAX_AMPLITUDE, _MIN_AMPLITUDE = 1e7, 1e-2
# The micro sign, also as it comes out of a wrong code page: UTF-8, Shift JIS, DOS or Mac.
_MICRO = re.compile("^(?:âµ|î¼|\x83ê|[µμ\ufffdæ?]+|micro[ -](?=v))")


class WrongUnit(InputError):
    """The amplitude fits no unit, or not the one that was given."""


def require_microvolts(signal: np.ndarray, channels: Sequence[str], name: str) -> None:
    """Raise ``WrongUnit`` if no amplifier gives this signal in µV. A flat signal passes."""
    highest, lowest = signal.max(axis=1).astype(float), signal.min(axis=1).astype(float)
    peaks, ranges = np.maximum(highest, -lowest), highest - lowest
    if rows := np.flatnonzero(peaks > MAX_AMPLITUDE).tolist():
        raise WrongUnit(
            f"{name} reaches {peaks.max():.2g} µV in {listing((channels[n] for n in rows), 4)}, "
            "which no amplifier gives.\nCheck its unit, or repair or leave out that channel."
        )
    if 0 < ranges.max(initial=0) < _MIN_AMPLITUDE:
        raise WrongUnit(
            f"{name} spans only {ranges.max():.2g} µV, so its unit is wrong.\n"
            "Give the unit as uV, mV or V. An MNE Raw must be in volts."
        )


def factor_of(unit: str | None) -> float | None:
    """The factor to µV from a unit such as ``mV`` or ``microvolts``. ``None`` if no voltage."""
    name = _MICRO.sub("u", (unit or "").strip().lower()).rstrip("s")
    return _MICROVOLTS.get(re.sub("^uvolt$", "uv", name))


def scale_to_microvolts(
    contents: Contents,
    units: Sequence[str],
    hints: Hints,
    path: Path,
    applied: Sequence[float] | float = 1.0,
) -> None:
    """Convert to µV from each channel's stated unit, or ``""``, and note any decision.

    The user's unit replaces the file's, unless only the file's gives the amplitude of EEG: in a
    folder, the setting may be meant for other files. Without either, V or µV is inferred from the
    amplitude. ``applied`` is the factor by which a library has scaled each channel already.
    """
    given = factor_of(hints.unit)
    fallback = given or factor_of(hints.default_unit)
    factors = np.array([factor_of(each) or fallback or np.nan for each in units])
    for unit, factor in zip(units, factors, strict=True):
        if unit and np.isnan(factor):
            raise InputError(
                f"{path} is in {unit}, which is not a voltage.\nSet data.unit to uV, mV or V."
            )
    if np.isnan(factors).any():
        guess = _guess(_amplitude(contents, np.reciprocal(applied)), path)
        contents.notes.append(
            f"no unit is named, so {guess} is taken from the amplitude (data.unit)"
        )
        factors[np.isnan(factors)] = factor_of(guess)
    elif given and (factors != given).any():
        stated = units[int((factors != given).argmax())]
        own, asked = (_amplitude(contents, np.divide(each, applied)) for each in (factors, given))
        if _PLAUSIBLE[0] <= own < _PLAUSIBLE[1] and not _TYPICAL[0] <= asked < _TYPICAL[1]:
            contents.notes.append(
                f"data.unit={hints.unit} is refused, since only the stated {stated} fits EEG"
            )
        else:
            contents.notes.append(f"data.unit={hints.unit} replaces the stated {stated}")
            factors[:] = given
    if ((remaining := factors / applied) != 1).any():
        contents.signal = contents.signal * remaining[:, None]


def _amplitude(contents: Contents, factors: np.ndarray) -> float:
    """The median standard deviation of the channels' starts, each times its factor."""
    start = contents.signal[:, :20_000] * np.reshape(factors, (-1, 1))
    stds = [np.std(row[np.isfinite(row)]) for row in start if np.isfinite(row).any()]
    return float(np.median(stds or [0]))


def _guess(size: float, path: Path) -> str:
    if 5e-7 <= size < 5e-4:
        return "V"
    if _PLAUSIBLE[0] <= size < _PLAUSIBLE[1] or not size:
        return "uV"
    raise WrongUnit(
        f"{path} names no unit, and its standard deviation of {size:.2g} implies none.\n"
        "Set data.unit to uV, mV or V."
    )
