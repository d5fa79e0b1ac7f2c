"""Device conventions in text files: metadata above the data, and implied column names."""

import re
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from eegdl.errors import InputError
from eegdl.recordings.formats import dates
from eegdl.recordings.formats.contents import Hints, NotEEG, Undescribed
from eegdl.recordings.formats.dialect import Dialect

_RATE = re.compile(
    r"(\w*) ?\b(?:sampl(?:e|ing)[ _]?(?:rate|freq[a-z]*)|sampling|srate|sfreq|fs|(?<=\t)frequency)"
    r"[\s_]*(?:[(\[]hz[)\]])?[\s.]*[:=,;\t][=,;]?\s*(?:eeg_)?(\d+(?:,000)?(?:\.\d+)?) ?(k?)",
    re.IGNORECASE,
)
_START = re.compile(r"(?im)^\W*(?:(?:start|record\w*)[ _]?)?(?:date|time)\b[\s:=,;]+(\d.*)")
_OTHER_SENSOR = re.compile("acc|gyr|mot|imu|ppg|aux", re.IGNORECASE)
_UNIT = re.compile(r"(?<![a-z])units?[\s.]*[:=,;\t][=,;]?\s*(\w*v(?:olts?)?)\b", re.IGNORECASE)
_GUI_FILES = "OpenBCI-RAW*"
_OPENBCI_SIZES = (16, 8, 4)


class Description(NamedTuple):
    """What a text file's preamble and header say about its columns.

    Attributes
    ----------
    labels
        The name of each column.
    rate
        The stated sampling rate in Hz, or ``None``.
    unit
        The unit of columns that do not state their own.
    note
        A remark for the user.
    is_openbci
        Whether OpenBCI's GUI has written the file.
    start_time
        The date and time in its title lines.
    """

    labels: list[str]
    rate: float | None
    unit: str = ""
    note: str = ""
    is_openbci: bool = False
    start_time: datetime | None = None


def describe(dialect: Dialect, hints: Hints, path: Path) -> Description:
    """Work out the column names, the rate and the unit from a text file's first lines.

    Parameters
    ----------
    dialect
        The file's structure.
    hints
        The user's reading options.
    path
        The file, for error messages.

    Returns
    -------
    The description of the columns.
    """
    preamble, header = "\n".join(dialect.preamble).replace("\xa0", " "), dialect.header
    rates = {
        float(number.replace(",", "")) * (1000 if kilo else 1)
        for sensor, number, kilo in _RATE.findall(preamble)
        if not _OTHER_SENSOR.match(sensor)
    }
    # OpenViBE names its first column Time:512Hz.
    rates |= set(map(float, re.findall(r"\bTime:(\d+(?:\.\d+)?)Hz", preamble)))
    # Conflicting rates are ignored.
    rate = rates.pop() if len(rates) == 1 else None
    unit = found[1] if (found := _UNIT.search(preamble)) else ""
    folded = [label.casefold() for label in header]
    if "openbci raw" in preamble.casefold():
        has_names = any("exg" in label or "eeg channel" in label for label in folded[1:])
        labels = header if has_names else _old_openbci(dialect, path)
        return Description(labels, rate, "uV", is_openbci=True)
    # Emotiv's older software lists the columns inside its first line.
    listed = re.search(r"labels:([^,;\t\n]+)", preamble)
    if listed and not {"af3", "eeg.af3"} & set(folded):
        return Description(listed[1].strip('" ').split(), rate, "uV")
    # The "Simple Text Format" of BioSPPy lists them in a comment.
    if listed := re.search(r"labels\s*:=(.+)", preamble, re.IGNORECASE):
        header = re.split(r"\s*[\t,;]\s*" if dialect.width > 1 else "\n", listed[1].strip())
        header = header if len(header) == dialect.width else listed[1].split()
    if hints.columns and (not header or len(hints.columns) == len(header)):
        header = list(hints.columns)
    if not header and path.name.startswith("BrainFlow-RAW") and any(path.parent.glob(_GUI_FILES)):
        raise NotEEG(f"{path} is a copy of the OpenBCI-RAW file beside it.\nName that file.")
    if not header:
        raise (NotEEG if dialect.is_small else Undescribed)(
            f"{path} has no header for its {dialect.width} column(s) above line "
            f"{len(dialect.preamble) + 1}.\nName them, as in data.columns=[time,Fp1,Fp2]. If "
            "each row is a channel, set data.axes=[channels,time]."
        )
    if "rawdata" in folded and not hints.unit:
        note = "NeuroSky names no unit, so values are as saved (data.unit)"
        return Description(header, rate, "uV", note)
    is_known = {"raw_tp9", "eeg.counter", "right aux", "feedbackevent"} & set(folded)
    stated = sorted(_START.findall(preamble), key=lambda text: not dates.in_text(text))
    start = dates.in_text(" ".join(each.strip(" ,;\t") for each in stated))
    return Description(header, rate, unit or ("uV" if is_known else ""), start_time=start)


def _old_openbci(dialect: Dialect, path: Path) -> list[str]:
    """Name the columns of a headerless OpenBCI file: counter, channels, other inputs, times."""
    preamble = "\n".join(dialect.preamble)
    stated = re.search(r"number of channels\s*=\s*(\d+)", preamble, re.IGNORECASE)
    first = dialect.rows[0][: dialect.width]
    # Three accelerometers follow the channels.
    fitting = (n for n in _OPENBCI_SIZES if n + 4 <= len(first) - sum(map(_is_time, first)))
    n_chans = int(stated[1]) if stated else next(fitting, 0)
    if not 0 < n_chans < len(first) or not any(
        re.search(r"\d[.,]\d", cell) for cell in first[1 : n_chans + 1]
    ):
        raise InputError(
            f"{path}, line {len(dialect.preamble) + 1}: these are not OpenBCI columns. Commas "
            "may be both separators and decimal marks.\nExport it again with decimal points."
        )
    rest = [
        "Timestamp" if _is_time(cell) else f"Aux {n}" for n, cell in enumerate(first[n_chans + 1 :])
    ]
    return ["Sample Index", *(f"EXG{n}" for n in range(n_chans)), *rest]


def _is_time(cell: str) -> bool:
    return ":" in cell or bool(re.fullmatch(r"\d{13}", cell))
