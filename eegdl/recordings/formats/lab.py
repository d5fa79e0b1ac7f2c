"""The lab formats: those that MNE reads, PhysioNet's WFDB, and Lab Streaming Layer's XDF."""

import logging
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegdl.errors import InputError, import_extra, listing
from eegdl.files import read_small
from eegdl.recordings.formats import dates, edf, timing
from eegdl.recordings.formats.bids import channel_rows, event_marks, names_by_position, table_rows
from eegdl.recordings.formats.boards import mark_lost
from eegdl.recordings.formats.channels import (
    Choice,
    Claim,
    choose_eeg,
    drop_labels,
    eeg_positions,
    refuse_counters,
    scalp_name,
    standard_name,
)
from eegdl.recordings.formats.contents import Contents, Hints, NotEEG, require_rate, require_size
from eegdl.recordings.formats.units import factor_of, scale_to_microvolts

# These formats have no channel types, so MNE calls whatever it does not know EEG.
_UNTYPED = re.compile(r"\.(edf|bdf|gdf|rec|[va]hdr|set|cnt|eeg|data?|lay|nedf)", re.IGNORECASE)
# ANT's recorder pauses while it measures impedances.
_GAP = re.compile("(?i)(^|/)(edge|boundary|new segment|break cnt|impedance)")
# BioSemi raises this bit of its Status channel whenever saving starts again.
_NEW_EPOCH_BIT = 1 << 16
# The packages that MNE needs for these formats.
_PACKAGES = {".cdt": "curryreader", ".mefd": "pymef", ".mff": "mffpy", ".nedf": "defusedxml"}
_OTHER_FIF = re.compile(r"[-_](ave|eve|ica|cov|fwd|inv|trans|proj|annot|src|bem|fiducials)\.fif")
_RADII = (0.03, 0.18)  # In metres, from the origin of the head frame to an electrode
_XDF_TYPES: dict[str, Claim] = {"EEG": "eeg", "": "unknown"}


def read_lab(path: Path, hints: Hints) -> Contents:
    """Read one of MNE's formats."""
    try:
        with mne.use_log_level("error"):
            if path.suffix.lower() in (".edf", ".bdf", ".gdf", ".rec"):
                return _read_edf(path, hints)
            data, notes = _open(path)
            contents = from_mne(data, hints, path)
            contents.notes += notes
            return contents
    except (InputError, MemoryError):
        raise
    except Exception as error:  # MNE raises many types, bare Exception among them.
        raise InputError(
            f"{path} cannot be read ({type(error).__name__}: {error}).\n"
            "Check that it and its companion files are complete, or export it again."
        ) from error


def from_mne(data: Any, hints: Hints, path: Path) -> Contents:
    """Extract the EEG in µV from ``Raw`` or ``Epochs``. Epochs are joined, with gaps between.

    ``path`` gives the format, the BIDS tables and the name in messages.
    """
    if not all(each["active"] for each in data.info["projs"]):
        data = data.copy().apply_proj(verbose="error")  # As MNE does when it cuts epochs.
    claims = _claims(data, path)
    choice = choose_eeg(_labels(data, path), claims, hints.channels, path)
    contents = _contents(data, choice, hints, path)
    is_in_volts = path.suffix.lower() in ("", ".fif", ".gz")
    stated = getattr(data, "_orig_units", None) if path.suffix.lower() == ".vhdr" else None
    units = [(stated or {}).get(data.ch_names[n], "") for n in choice.rows]
    units = [each if factor_of(each) else "V" if is_in_volts else "uV" for each in units]
    scale_to_microvolts(contents, units, hints, path, [factor_of(each) or 1 for each in units])
    if isinstance(data, mne.BaseEpochs):
        names = {code: name for name, code in data.event_id.items()}
        onsets = len(data.times) * np.arange(len(data.events)) - round(data.tmin * contents.sfreq)
        classes = (names.get(code, str(code)) for code in data.events[:, 2].tolist())
        contents.add_events(zip(onsets.tolist(), classes, strict=True), hints.events)
    else:
        _add_marks(contents, _annotations(data), data, hints, path)
    drop_labels(contents, choice.unnamed)
    return contents


def marks_bad(annotation: str) -> bool:
    """True for annotations such as ``BAD_blink``, or BrainVision's ``Comment/BAD_blink``."""
    return bool(re.search("(^|/)bad", annotation, re.IGNORECASE))


def _read_edf(path: Path, hints: Hints) -> Contents:
    header = edf.read_header(path)
    if not (signals := [each for each in header.signals if not each.is_annotations]):
        raise NotEEG(f"{path} holds only annotations.\nName a recording.")
    raw = _open_edf(path, header)
    labels, claims = _labels(raw, path), _claims(raw, path)
    if known := [signals[n] for n in eeg_positions(labels, hints.channels)]:
        usual = Counter(each.n_samples for each in known).most_common(1)[0][0]
        has_units = all(factor_of(each.unit) for each in known)
        for n, each in enumerate(signals):
            is_unlike_eeg = each.n_samples != usual or (has_units and not factor_of(each.unit))
            claims[n] = "other" if is_unlike_eeg and each not in known else claims[n]
    choice = choose_eeg(labels, claims, hints.channels, path)
    chosen = [signals[n] for n in choice.rows]
    fastest = max(each.n_samples for each in chosen)
    if slower := [each.label for each in chosen if each.n_samples < fastest]:
        choice.notes.append(f"{listing(slower, 6)} have a lower rate, and are resampled")
    # MNE resamples all channels to the fastest one, which may be an ECG or a microphone.
    if faster := [n for n, each in enumerate(signals) if each.n_samples > fastest]:
        raw = _open_edf(path, header, [raw.ch_names[n] for n in faster])
    rows = [row - sum(n < row for n in faster) for row in choice.rows]
    contents = _contents(raw, choice._replace(rows=rows), hints, path)
    contents.channels = [labels[n] for n in choice.rows]
    contents.signal /= np.array([1 if each.applied else 1e6 for each in chosen])[:, None]
    units, applied = [each.unit for each in chosen], [each.applied or 1 for each in chosen]
    scale_to_microvolts(contents, units, hints, path, applied)
    marks = edf.gaps_and_marks(path, header) if header.is_discontinuous else _annotations(raw)
    if header.kind == "bdf" and "Status" in raw.ch_names:
        is_new = raw.get_data("Status")[0].astype(np.int64) & _NEW_EPOCH_BIT
        restarts = np.flatnonzero(np.diff(is_new) > 0) + 1
        marks += [(n / raw.info["sfreq"], 0.0, "boundary") for n in restarts.tolist()]
    _add_marks(contents, marks, raw, hints, path)
    drop_labels(contents, choice.unnamed)
    return contents


def _labels(data: Any, path: Path) -> list[str]:
    """The channels' labels, without the numbers that MNE gives an electrode that occurs twice."""
    names = names_by_position(path, data.ch_names) or data.ch_names
    names = [name.replace("\0", "").strip() for name in names]
    bases = [re.sub(r"-\d+$", "", name) for name in names]
    return [
        base if f"{base}-0" in names and (scalp_name(base) or not base.strip("-. ")) else name
        for name, base in zip(names, bases, strict=True)
    ]


def _claims(data: Any, path: Path) -> list[Claim]:
    """Each channel's type, according to the BIDS table or else the file."""
    described = channel_rows(path, data.ch_names)
    default: Claim = "unknown" if _UNTYPED.fullmatch(path.suffix) else "eeg"
    claims: list[Claim] = []
    for label, kind in zip(data.ch_names, data.get_channel_types(), strict=True):
        if stated := described.get(label, {}).get("type", "").lower():
            claims.append("eeg" if stated == "eeg" else "other")
        else:
            # MNE calls all channels of Blackrock and MEF3 files sEEG.
            is_unknown = kind == "seeg" and path.suffix.lower() in (".ns3", ".mefd")
            claims.append(default if kind == "eeg" else "unknown" if is_unknown else "other")
    return claims


def _contents(data: Any, choice: Choice, hints: Hints, path: Path) -> Contents:
    """The chosen channels, in µV if MNE has scaled them to volts."""
    labels, sfreq = _labels(data, path), hints.file_sfreq or float(data.info["sfreq"])
    is_epochs = isinstance(data, mne.BaseEpochs)
    n_times = len(data.times) * len(data.events) if is_epochs else data.n_times
    if hints.max_seconds and not is_epochs:
        n_times = min(n_times, round(hints.max_seconds * sfreq))
    require_size(len(labels), n_times, path)
    require_rate(sfreq, path)
    rows, stop = choice.rows, {} if is_epochs else {"stop": n_times}
    signal = data.get_data(rows, **stop) * 1e6
    if path.suffix.lower() == ".nxe":
        signal /= 1e6  # MNE returns eXimia's values in µV.
    contents = choice.contents(signal, sfreq, labels)
    contents.start_time = dates.in_header(data.info["meas_date"])
    described = channel_rows(path, data.ch_names)
    if names_by_position(path, data.ch_names):
        contents.notes.append("channels.tsv has other names, which are taken in their order")
    elif table_rows(path, "channels") and not described:
        contents.notes.append("channels.tsv names none of its channels, and is not used")
    statuses = {name: row.get("status", "").lower() for name, row in described.items()}
    for row in rows:
        label, name = data.ch_names[row], standard_name(labels[row])
        if label in data.info["bads"] or statuses.get(label) == "bad":
            contents.marked.append(name)
        # This leaves out missing positions, and those in another unit or on a unit sphere.
        if _RADII[0] < np.linalg.norm(position := data.info["chs"][row]["loc"][:3]) < _RADII[1]:
            contents.positions[name] = tuple(position.tolist())
    if is_epochs:
        contents.signal = np.concatenate(signal, axis=1)
        starts = range(0, contents.signal.shape[1], len(data.times))
        contents.bad = [(start, start) for start in starts[1:]]
    mark_lost(contents, labels, lambda row: data.get_data([row], **stop))
    return contents


def _annotations(raw: Any) -> list[edf.Mark]:
    found = raw.annotations
    return list(zip(found.onset - raw.first_time, found.duration, found.description, strict=True))


def _add_marks(
    contents: Contents, marks: Sequence[edf.Mark], raw: Any, hints: Hints, path: Path
) -> None:
    """Turn annotations and BIDS events into gaps, bad spans and events."""
    events, sfreq = [], raw.info["sfreq"]
    for onset, duration, text in [*marks, *event_marks(path, raw.n_times, sfreq)]:
        start, stop = (round(each * sfreq) for each in (onset, onset + duration))
        if _GAP.search(text):
            contents.bad.append((start, start))
        elif marks_bad(text):
            contents.bad.append((start, stop))
        else:
            events.append((start, str(text)))
    contents.bad = [each for each in contents.bad if each[1] > 0]
    contents.add_events(events, hints.events)
    is_wanted = not events or "all" in hints.events or (hints.events and not contents.events)
    if is_wanted and "stim" in raw.get_channel_types():
        # A malformed stimulus channel is an error only if events were asked for.
        with nullcontext() if hints.events else suppress(ValueError, RuntimeError):
            # The higher bits are the amplifier's status.
            found = mne.find_events(raw, shortest_event=1, mask=0xFFFF, verbose="error")
            events += [(n - raw.first_samp, str(code)) for n, _, code in found.tolist()]
        contents.add_events(events, hints.events)


def _open(path: Path) -> tuple[Any, list[str]]:
    """Open any lab format but EDF, BDF and GDF as ``Raw`` or ``Epochs``, and return notes too."""
    name, suffix = path.name.lower(), path.suffix.lower()
    if _OTHER_FIF.search(name):
        raise NotEEG(f"{path} is one of MNE's results, and no recording.\nName a recording.")
    if re.search(r"[-_]epo\.fif", name):
        return mne.read_epochs(path, preload=False), []
    if suffix in (".vhdr", ".ahdr"):
        return _open_brainvision(path)
    try:
        raw = _open_raw(path)
    except ValueError as error:
        if "No raw data" not in str(error):
            raise
        return mne.read_epochs(path, preload=False), []
    except TypeError:
        if suffix != ".set":
            raise
        return mne.read_epochs_eeglab(path), []
    is_split = ".fif" in name and len(raw.filenames) > 1
    return raw, ["the recording is split into several files, which are read as one"] * is_split


def _open_raw(path: Path) -> Any:
    suffix = path.suffix.lower()
    if package := _PACKAGES.get(suffix):
        import_extra(package, package, "formats")
    # read_raw lacks .raw. Where two formats share an ending, it hides why a file was refused.
    if suffix == ".raw":
        return mne.io.read_raw_egi(path)
    if suffix == ".cnt":
        with path.open("rb") as file:
            if file.read(4) not in (b"RIFF", b"RF64"):
                return mne.io.read_raw_cnt(path)
        import_extra("antio", "antio", "formats")
        return mne.io.read_raw_ant(path)
    if suffix == ".dat":
        if not path.with_suffix(".dap").exists():
            return _open_bci2000(path)
        import_extra("curryreader", "curryreader", "formats")
        return mne.io.read_raw_curry(path)
    return mne.io.read_raw(path, ch_type="eeg") if suffix == ".data" else mne.io.read_raw(path)


def _open_edf(path: Path, header: edf.Header, exclude: Sequence[str] = ()) -> Any:
    """Open an EDF, BDF or GDF file by its content. ``exclude`` takes MNE's channel names."""
    reader = partial(getattr(mne.io, f"read_raw_{header.kind}"), exclude=list(exclude))
    if header.kind != "gdf":
        reader = partial(reader, exclude_after_unique=True)

    def read(**options: Any) -> Any:
        if path.suffix.lower() == f".{header.kind}":
            return reader(path, **options)
        # MNE checks the ending of a path, but not of an open file.
        with path.open("rb") as file:
            return reader(file, preload=True, **options)

    try:
        return read()  # UTF-8 comes first, because Latin-1 would silently garble it.
    except Exception as error:  # MNE raises a bare Exception for annotations that are not UTF-8.
        if "latin1" not in str(error):
            raise
        return read(encoding="latin1")


def _open_bci2000(path: Path) -> Any:
    """MNE returns a BCI2000 file's counts, so apply the header's gains, offsets and names."""
    raw = mne.io.read_raw_bci2k(path, preload=True)
    with path.open("rb") as file:
        header = file.read(2**20).decode("latin-1")
    eeg = [raw.ch_names[n] for n in mne.pick_types(raw.info, eeg=True)]

    def listed(name: str) -> list[str]:
        found = re.search(rf" {name}= *(\d+|{{.*?}}) (.*?)(//|$)", header, re.MULTILINE)
        return found[2].split()[: len(eeg)] if found and found[1] != "0" else []

    gains = [re.fullmatch(r"([\d.e+-]+)(\w*)", each) for each in listed("SourceChGain")]
    factors = [float(x[1]) * (factor_of(x[2].replace("mu", "u")) or 1) for x in gains if x]
    if len(factors) != len(eeg):
        raise InputError(f"{path} does not state each channel's gain.\nExport it as EDF.")
    offsets = np.array([*map(float, listed("SourceChOffset"))] or [0])[:, None]
    volts = 1e-6 * np.array(factors)[:, None]
    raw.apply_function(lambda counts: (counts - offsets) * volts, picks=eeg, channel_wise=False)
    if len(set(names := listed("ChannelNames"))) == len(eeg):
        raw.rename_channels(dict(zip(eeg, names, strict=True)))
    return raw


def _open_brainvision(path: Path) -> tuple[Any, list[str]]:
    """Open a header, also after the three files were renamed and it still names the old ones."""
    text = read_small(path).decode(errors="replace")
    if found := re.search(r"NumberOfChannels=(\d+)", text):
        require_size(int(found[1]), 1, path)
    overrides: dict[str, Any] = {}
    notes = []
    for key, option in (("DataFile", "data_fname"), ("MarkerFile", "marker_fname")):
        if not (found := re.search(rf"^{key}=(.+?)\s*$", text, re.MULTILINE)):
            continue
        named = path.parent / found[1]
        own = path.with_suffix(named.suffix)
        if own.is_file() and own != named and not named.is_file():
            overrides[option] = own.name
            notes = ["the header names files that are missing, so those of its own name are read"]
        elif own.is_file() and not own.samefile(named) and option == "data_fname":
            raise InputError(
                f"{path} names {named.name} as its data, although {own.name} lies beside it.\n"
                "Correct its lines DataFile= and MarkerFile=, or remove the wrong file."
            )
    return mne.io.read_raw_brainvision(path, overrides=overrides), notes


def read_physionet(path: Path, hints: Hints) -> Contents:
    """Read the WFDB record that a ``.hea`` file describes, at the EEG's own rate."""
    wfdb, name = import_extra("wfdb", "wfdb", "formats"), str(path.absolute().with_suffix(""))
    try:
        header = wfdb.rdheader(name)
        if not header.n_sig:
            raise NotEEG(f"{path} describes no signal.\nName a recording.")
        require_size(header.n_sig, header.sig_len or 1, path)
        record = wfdb.rdrecord(name, smooth_frames=False)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # wfdb raises many types, bare Exception among them.
        raise InputError(
            f"{path} cannot be read as WFDB ({error}).\nCheck that its signal files are complete."
        ) from error
    labels = [label or f"Ch{n + 1}" for n, label in enumerate(record.sig_name)]
    choice = choose_eeg(labels, ["unknown"] * len(labels), hints.channels, path)
    if len(rates := {record.fs * record.samps_per_frame[n] for n in choice.rows}) > 1:
        raise InputError(f"The EEG of {path} has several rates.\nExport it at one rate.")
    signal = np.stack([record.e_p_signal[n] for n in choice.rows])
    contents = choice.contents(signal, hints.file_sfreq or float(rates.pop()), labels)
    if record.base_date and record.base_time:
        contents.start_time = dates.in_header(datetime.combine(record.base_date, record.base_time))
    units = [record.units[n] for n in choice.rows]
    if re.search(rb"/(\xc2?\xb5|\xce\xbc)V", read_small(path)):
        # wfdb drops the characters that are not ASCII, which turns µV into V.
        units = ["uV" if each == "V" else each for each in units]
    scale_to_microvolts(contents, units, hints, path)
    return contents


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
    claims = [_XDF_TYPES.get(_text(each, "type").upper(), "other") for each in described]
    choice = choose_eeg(labels, claims, hints.channels, path)
    sfreq, gaps, notes = timing.rate_and_gaps(times, rate, path)
    contents = choice.contents(signal[choice.rows], sfreq, labels, gaps)
    contents.notes += notes
    mark_lost(contents, labels, signal.__getitem__)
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
    scale_to_microvolts(contents, [_text(described[n], "unit") for n in choice.rows], hints, path)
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
        found = [each for each in numeric if wanted in map(str.casefold, _stream_names(each))]
    if len(found) == 1:
        return found[0]
    choices = listing(" or ".join(_stream_names(each)) for each in found or numeric) or "none"
    raise (InputError if found or hints.variable else NotEEG)(
        f"{path} has {len(found) or 'no'} EEG streams with samples"
        f"{f' named {hints.variable}' if hints.variable else ''}.\n"
        f"Name the one to read in data.variable. The choices: {choices}."
    )


def _stream_names(stream: Any) -> list[str]:
    """What selects a stream: its name, its source_id, or its number if those are not unique."""
    info = stream["info"]
    names = _text(info, "name"), _text(info, "source_id"), f"stream{info['stream_id']}"
    return [*dict.fromkeys(filter(None, names))]


def _child(node: Any, name: str) -> Any:
    return ((node or {}).get(name) or [None])[0]


def _text(node: Any, name: str) -> str:
    return str(_child(node, name) or "")
