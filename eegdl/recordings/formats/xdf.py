"""Lab Streaming Layer's XDF files, read with pyxdf."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from eegdl.errors import InputError, import_extra, listing
from eegdl.recordings.formats import dates, timing
from eegdl.recordings.formats.channels import Claim, choose_eeg, drop_labels, refuse_counters
from eegdl.recordings.formats.contents import Contents, Hints, NotEEG, require_rate, require_size
from eegdl.recordings.formats.units import scale_to_microvolts

_CLAIMS: dict[str, Claim] = {"EEG": "eeg", "": "unknown"}


def read_xdf(path: Path, hints: Hints) -> Contents:
    """Read the only EEG stream, or the one in ``hints.variable``. Marker streams give events."""
    pyxdf = import_extra("pyxdf", "pyxdf", "formats")
    logging.getLogger("pyxdf").setLevel(logging.CRITICAL)
    try:
        for each in pyxdf.resolve_streams(str(path)):
            require_size(each["channel_count"], 1, path)
        # Smoothing the timestamps would hide short gaps.
        streams, header = pyxdf.load_xdf(str(path), dejitter_timestamps=False)
    except InputError:
        raise
    except Exception as error:  # pyxdf raises many exception types.
        raise InputError(f"{path} cannot be read as XDF ({error}).\nCopy it again.") from error
    stream = _eeg_stream(streams, hints, path)
    rate = hints.file_sfreq or float(_text(stream["info"], "nominal_srate") or 0) or None
    if rate:
        require_rate(rate, path)
    signal, times = np.array(stream["time_series"], dtype=float).T, stream["time_stamps"]
    described = (_child(_child(stream["info"], "desc"), "channels") or {}).get("channel", [])
    if len(described) != len(signal):
        described = [{}] * len(signal)
    labels = [_text(each, "label") or f"Ch{n + 1}" for n, each in enumerate(described)]
    labels = list(hints.columns) if len(hints.columns) == len(labels) else labels
    claims = [_CLAIMS.get(_text(each, "type").upper(), "other") for each in described]
    choice = choose_eeg(labels, claims, hints.channels, path)
    sfreq, gaps, notes = timing.rate_and_gaps(times, rate, path)
    rows, bad = choice.rows, [(gap, gap) for gap in gaps]
    contents = Contents(signal[rows], sfreq, [labels[n] for n in rows], choice.ignored, bad)
    contents.notes = [*choice.notes, *notes]
    contents.start_time = dates.in_text(_text((header or {}).get("info"), "datetime"))
    marks = (
        (int(times.searchsorted(at)), str(marker[0]))
        for each in streams
        if isinstance(each["time_series"], list)
        for at, marker in zip(each["time_stamps"], each["time_series"], strict=True)
        if marker and times[0] <= at <= times[-1]
    )
    contents.add_events(marks, hints.events)
    refuse_counters(contents, path)
    scale_to_microvolts(contents, [_text(described[n], "unit") for n in rows], hints, path)
    is_unlabelled = not (any(described) or hints.columns or hints.channels)
    drop_labels(contents, labels if is_unlabelled else choice.unnamed)
    return contents


def _eeg_stream(streams: list[Any], hints: Hints, path: Path) -> Any:
    numeric = [
        s for s in streams if len(s["time_stamps"]) and not isinstance(s["time_series"], list)
    ]
    if not hints.variable:
        found = [each for each in numeric if _text(each["info"], "type").casefold() == "eeg"]
    else:
        wanted = hints.variable.casefold()
        found = [each for each in numeric if wanted in map(str.casefold, _names(each))]
    if len(found) == 1:
        return found[0]
    choices = listing(" or ".join(_names(each)) for each in found or numeric) or "none"
    raise (InputError if found or hints.variable else NotEEG)(
        f"{path} has {len(found) or 'no'} EEG streams with samples"
        f"{f' named {hints.variable}' if hints.variable else ''}.\n"
        f"Name the one to read in data.variable. The choices: {choices}."
    )


def _names(stream: Any) -> list[str]:
    """What selects a stream: its name, its source_id, or its number if those are not unique."""
    info = stream["info"]
    names = _text(info, "name"), _text(info, "source_id"), f"stream{info['stream_id']}"
    return [*dict.fromkeys(filter(None, names))]


def _child(node: Any, name: str) -> Any:
    return ((node or {}).get(name) or [None])[0]


def _text(node: Any, name: str) -> str:
    return str(_child(node, name) or "")
