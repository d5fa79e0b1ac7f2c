"""What MNE does not tell about an EDF, BDF or GDF file: units, rates, and EDF+D's gaps.

edfio is not used for this, because it reads no GDF and refuses the padded headers of some devices.
"""

import re
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from eegdl.errors import InputError
from eegdl.recordings.formats.contents import require_size

_BLOCK = 256
# Bytes of each signal's header fields that come before its unit, and its samples per record.
_BEFORE_UNIT, _BEFORE_SAMPLE_COUNT = 96, 216
_GDF_UNITS = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}
_MNE_FACTORS = {b"uV": 1.0, b"\xb5V": 1.0, b"\x83\xcaV": 1.0, b"mV": 1e3, b"V": 1e6}
_ANNOTATION = re.compile(rb"([+-]\d+(?:\.\d*)?)(?:\x15(\d+(?:\.\d*)?))?\x14([^\0]*)")

Mark = tuple[float, float, str]  # Onset and duration in seconds, and text


class Signal(NamedTuple):
    label: str
    unit: str
    n_samples: int  # Per record
    applied: float | None  # MNE's factor to µV. None if MNE does not know the unit, and assumes V.

    @property
    def is_annotations(self) -> bool:
        return self.label in ("EDF Annotations", "BDF Annotations")


class Header(NamedTuple):
    """The header of an EDF, BDF or GDF file. For GDF, only ``signals`` is read."""

    kind: Literal["edf", "bdf", "gdf"]  # By the file's content, whatever its ending
    signals: list[Signal]  # Annotations included
    n_records: int = -1  # -1 if unknown
    seconds: float = 0.0  # Per record
    is_discontinuous: bool = False  # EDF+D

    @property
    def sample_bytes(self) -> int:
        return 3 if self.kind == "bdf" else 2


def read_header(path: Path) -> Header:
    """Read a header. Raise ``InputError`` if the file is shorter than it says."""
    size = path.stat().st_size
    if size < (expected := expected_size(path)):
        raise InputError(
            f"{path} is truncated: it has {size:,} bytes, and its header claims {expected:,}.\n"
            "Replace it with a fresh copy."
        )
    return _parsed(path)


def expected_size(path: Path) -> int:
    """The minimum size of an EDF or BDF file in bytes, according to its header."""
    with path.open("rb") as file:
        start = file.read(_BLOCK)
    if len(start) < _BLOCK:
        return _BLOCK
    header_size = _BLOCK * (1 + _n_signals(start))
    if path.stat().st_size < header_size or start.startswith(b"GDF"):
        return header_size
    header = _parsed(path)
    record_bytes = header.sample_bytes * sum(each.n_samples for each in header.signals)
    return header_size + max(header.n_records, 1) * record_bytes


def gaps_and_marks(path: Path, header: Header) -> list[Mark]:
    """An EDF+D file's annotations, with a "boundary" at each gap. Gaps add nothing to the times."""
    index = next((n for n, each in enumerate(header.signals) if each.is_annotations), None)
    if index is None:
        raise InputError(
            f"{path} is discontinuous, but lacks its records' times.\nExport it again."
        )
    edges = header.sample_bytes * np.cumsum([0, *(each.n_samples for each in header.signals)])
    content = np.memmap(path, np.uint8, "r", _BLOCK * (1 + len(header.signals)))
    records = content[: len(content) // edges[-1] * edges[-1]].reshape(-1, edges[-1])
    onsets, found = [], []
    for number, record in enumerate(records):
        if not (first := _ANNOTATION.match(record[edges[index] : edges[index + 1]].tobytes())):
            raise InputError(f"Record {number + 1} of {path} lacks its time.\nExport it again.")
        onsets.append(float(first[1]))
        for n in (n for n, each in enumerate(header.signals) if each.is_annotations):
            found += _ANNOTATION.findall(record[edges[n] : edges[n + 1]].tobytes())
    starts, seconds = np.array(onsets), header.seconds

    def in_signal(time: float) -> float:
        record = max(0, int(np.searchsorted(starts, time, "right")) - 1)
        return record * seconds + min(time - starts[record], seconds)

    half_sample = seconds / max(each.n_samples for each in header.signals) / 2
    jumps = np.flatnonzero(abs(np.diff(starts) - seconds) > max(half_sample, 1e-3)) + 1
    marks = [(float(n * seconds), 0.0, "boundary") for n in jumps]
    for onset, duration, texts in found:
        start, stop = in_signal(float(onset)), in_signal(float(onset) + float(duration or 0))
        marks += [(start, stop - start, _text(x)) for x in texts.split(b"\x14") if x]
    return marks


def _n_signals(start: bytes) -> int:
    is_gdf = start.startswith(b"GDF")
    return int.from_bytes(start[252:254], "little") if is_gdf else int(_text(start[252:256]))


def _parsed(path: Path) -> Header:
    with path.open("rb") as file:
        start = file.read(_BLOCK)
        require_size(count := _n_signals(start), 1, path)
        fields = file.read(_BLOCK * count)

    def column(before: int, width: int) -> list[bytes]:
        return [fields[before * count + width * n :][:width] for n in range(count)]

    labels = [*map(_text, column(0, 16))]
    if not start.startswith(b"GDF"):
        units, sizes = column(_BEFORE_UNIT, 8), column(_BEFORE_SAMPLE_COUNT, 8)
        signals = [
            Signal(label, _text(unit), int(_text(size)), _MNE_FACTORS.get(unit.strip()))
            for label, unit, size in zip(labels, units, sizes, strict=True)
        ]
        timing = int(_text(start[236:244])), float(_text(start[244:252]))
        is_discontinuous = start[195:197] == b"+D"
        return Header("bdf" if start[0] == 255 else "edf", signals, *timing, is_discontinuous)
    if float(start[4:8]) < 1.9:
        names = [*map(_text, column(_BEFORE_UNIT, 8))]
        applied = [1.0 if each.startswith("uV") else None for each in names]
    else:
        codes = [int.from_bytes(each, "little") for each in column(_BEFORE_UNIT + 6, 2)]
        texts = map(_text, column(_BEFORE_UNIT, 6))
        names = [_GDF_UNITS.get(code, text) for code, text in zip(codes, texts, strict=True)]
        applied = [{4275: 1.0, 4274: 1e3}.get(code) for code in codes]
    counts = [int.from_bytes(each, "little") for each in column(_BEFORE_SAMPLE_COUNT, 4)]
    return Header("gdf", [*map(Signal, labels, names, counts, applied)])


def _text(field: bytes) -> str:
    field = field.partition(b"\0")[0].strip()
    try:
        return field.decode()
    except UnicodeDecodeError:
        return field.decode("latin-1")
