"""Open each lab format with the right reader of MNE."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegdl.errors import InputError, import_extra
from eegdl.files import read_small
from eegdl.recordings.formats.contents import NotEEG, require_size
from eegdl.recordings.formats.edf import Header
from eegdl.recordings.formats.units import factor_of

# The name of MNE's reader, and the package that it needs.
_READERS = {
    ".cdt": ("curry", "curryreader"),
    ".eeg": ("nihon", None),
    ".mefd": ("mef", "pymef"),
    ".mff": ("egi", "mffpy"),
    ".nedf": ("nedf", "defusedxml"),
    ".raw": ("egi", None),
}
_OTHER_FIF = re.compile(r"[-_](ave|eve|ica|cov|fwd|inv|trans|proj|annot|src|bem|fiducials)\.fif")


def open_lab_file(path: Path) -> tuple[Any, list[str]]:
    """Open any lab format but EDF, BDF and GDF, if possible without reading its samples.

    Returns
    -------
    A ``Raw`` or ``Epochs``, and notes for the user.
    """
    name, suffix = path.name.lower(), path.suffix.lower()
    if _OTHER_FIF.search(name):
        raise NotEEG(f"{path} is one of MNE's results, and no recording.\nName a recording.")
    if re.search(r"[-_]epo\.fif", name):
        return mne.read_epochs(path, preload=False), []
    if suffix in (".vhdr", ".ahdr"):
        return _open_brainvision(path)
    try:
        raw = _with_any_encoding(_reader_of(path))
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


def open_edf(path: Path, header: Header, exclude: Sequence[str] = ()) -> Any:
    """Open an EDF, BDF or GDF file by its content, without the channels that MNE names so."""
    read = partial(getattr(mne.io, f"read_raw_{header.kind}"), exclude=list(exclude))
    if header.kind != "gdf":
        read = partial(read, exclude_after_unique=True)
    if path.suffix.lower() == f".{header.kind}":
        return _with_any_encoding(partial(read, path))

    def read_content(**options: Any) -> Any:
        # MNE checks the ending of a path, but not of an open file.
        with path.open("rb") as file:
            return read(file, preload=True, **options)

    return _with_any_encoding(read_content)


def _with_any_encoding(read: Callable[..., Any]) -> Any:
    try:
        return read()
    except Exception as error:  # MNE raises a bare Exception for annotations that are not UTF-8.
        if "latin1" not in str(error):
            raise
        return read(encoding="latin1")


def _reader_of(path: Path) -> Callable[..., Any]:
    suffix = path.suffix.lower()
    kind, package = _READERS.get(suffix, ("", None))
    options: dict[str, Any] = {}
    if suffix == ".cnt":
        with path.open("rb") as file:
            kind, package = (
                ("ant", "antio") if file.read(4) in (b"RIFF", b"RF64") else ("cnt", None)
            )
    elif suffix == ".dat" and path.with_suffix(".dap").exists():
        kind, package = _READERS[".cdt"]
    elif suffix == ".dat":
        return partial(_open_bci2000, path)
    elif suffix == ".data":
        kind, options = "nicolet", {"ch_type": "eeg"}
    if package:
        import_extra(package, package, "formats")
    return partial(getattr(mne.io, f"read_raw_{kind}".rstrip("_")), path, **options)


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
    """Open a header. If the three files were renamed, it still names the old ones."""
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
