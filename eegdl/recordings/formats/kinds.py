"""Tell from a file's name, and where that is ambiguous from its start, which reader it needs."""

import re
from pathlib import Path

_LAB = ".edf .bdf .gdf .rec .vhdr .ahdr .set .fif .fif.gz .cnt .cdt .nedf .lay .nxe .ns3 .sqd .con"
# These formats are folders.
FOLDER_ENDINGS = (".mff", ".mefd", ".ds")
# Other formats' companion files have these endings too.
_AMBIGUOUS = (".eeg", ".dat", ".data")
_READERS = {
    "lab": (*_LAB.split(), *FOLDER_ENDINGS, *_AMBIGUOUS),
    "physionet": (".hea",),
    "xdf": (".xdf", ".xdfz"),
    "arrays": (".npy", ".npz", ".mat"),
    "text": (".csv", ".tsv", ".txt", ".raw"),
    "enobio": (".easy",),
    "arff": (".arff",),
    "archive": (".gz", ".zip"),
}
# A counter, 8 or 16 channels, and in some rows three accelerometers, all in hexadecimal.
SD_CARD_ROW = re.compile(rb"([0-9A-F]{2})((?:(?:,[0-9A-F]{6}){8}){1,2})(?:,[0-9A-F]{4}){0,3}")
_UCI = re.compile(r".+\.rd\.\d{3}(\.gz)?")
ENDINGS = tuple(ending for endings in _READERS.values() for ending in endings)


def kind_of(path: Path) -> str | None:
    """The name of the reader for a path, or ``None`` if it is no recording or only part of one."""
    name, suffix = path.name.lower(), path.suffix.lower()
    kind = next((kind for kind, endings in _READERS.items() if name.endswith(endings)), None)
    if _UCI.fullmatch(name):
        return kind or "uci"
    if suffix == ".gz" and kind == "archive" and not path.stem.lower().endswith(ENDINGS):
        return None
    if suffix not in (*_AMBIGUOUS, ".raw", ".txt", ".rec") or not path.is_file():
        return kind
    with path.open("rb") as file:
        start = file.read(2000)
    if suffix == ".txt":
        return "sd_card" if _is_sd_card_file(start) else kind
    if suffix == ".raw":
        # EGI's simple binary format starts with its version, as a big-endian integer.
        return "lab" if re.match(rb"\0\0\0[\2-\7]", start) else kind
    is_own_format = {
        ".rec": start.startswith(b"0       "),
        ".eeg": start.startswith((b"EEG-", b"QI-403A", b"DAE-")),
        ".dat": start.startswith((b"BCI2000V", b"HeaderLen")) or path.with_suffix(".dap").exists(),
        ".data": path.with_suffix(".head").exists(),
    }
    return kind if is_own_format[suffix] else None


def recordings_among(folder: Path, names: list[str]) -> list[Path]:
    """Select the recordings among a folder's entries.

    Hidden files are left out, as are the later parts of a split FIF file, and an archive that has
    been unpacked beside itself.
    """
    visible = (folder / name for name in sorted(names) if not name.startswith((".", "~$")))
    kinds = {path: kind for path in visible if (kind := kind_of(path))}
    unpacked = {stem_of(path) for path, kind in kinds.items() if kind != "archive"}
    unpacked |= {name for name in names if (folder / name).is_dir()} if kinds else set()
    return [
        path
        for path, kind in kinds.items()
        if not (kind == "archive" and stem_of(path) in unpacked)
        and (path.is_dir() == (path.suffix.lower() in FOLDER_ENDINGS))
        and not _is_later_part(path)
    ]


def stem_of(path: Path) -> str:
    """A file's name without its ending, which may be a double one such as ``.csv.gz``."""
    inner = re.sub(r"(?i)\.(gz|zip)$", "", path.name)
    if _UCI.fullmatch(inner):
        return inner
    return Path(inner).stem if inner == path.name or inner.lower().endswith(ENDINGS) else inner


def _is_later_part(path: Path) -> bool:
    """Whether MNE reads this file along with the first part of a split FIF file."""
    name = re.sub(r"(?i)-\d+(\.fif(\.gz)?)$", r"\1", path.name)
    name = re.sub(r"(?i)(?<=_split-)\d+(?=_.*\.fif)", lambda n: "1".zfill(len(n[0])), name)
    if (first := path.with_name(name)) == path or not first.is_file():
        return False
    if re.search(r"[-_]epo\.fif", name):
        return True
    import mne

    try:
        parts = mne.io.read_raw_fif(first, verbose="error").filenames
    except Exception:  # The reader names the fault.
        return False
    return path.name in (Path(each).name for each in parts)


def _is_sd_card_file(start: bytes) -> bool:
    lines = start.split()[:-1]
    return sum(bool(SD_CARD_ROW.fullmatch(line)) for line in lines) > max(2, len(lines) / 2)
