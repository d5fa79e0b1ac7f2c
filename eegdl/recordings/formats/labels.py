"""Recognize EEG channels and standardize their names. Unknown names do not count as EEG."""

import re
from collections.abc import Sequence
from functools import lru_cache

_ROWS = "Fp AFp AF AFF F FFT FFC FT FC FTT FCC T C TTP CCP TP CP TPP CPP P PPO PO POO O OI I N"
_ROWS += " CB"
_SPELLING = {row.casefold(): row for row in [*_ROWS.split(), *"ABDEGHM"]}
_PLACE = re.compile(r"([a-z]+?)(z|\d{1,3}h?)")
# P08 is how the Inria P300 files spell PO8.
_OLD_NAMES = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8", "p08": "po8"}
_NUMBERED = re.compile(r"(exg|eeg|ch|chan|channel|electrode)[ _.:-]*(?:channel|ch)?[ _.:-]*(\d+)")
_GENERIC = re.compile(r"(EXG|Ch)\d+|EEG|(?i:electrode)")
_MIN_LETTERED = 16
_SINGLE_CHANNEL_NAMES = ("eeg", "raw", "rawdata", "raw data", "raw eeg", "eegrawvalue")
_INVISIBLE = re.compile("[\0\u200b\ufeff]|Â(?=\xa0)")
_UNIT = re.compile(r"[ _]*[(\[]([^)\]]*)[)\]]$|[ _]([uµμm]v|v|ms|s)$", re.IGNORECASE)


def split_unit(label: str) -> tuple[str, str]:
    """Split ``"Fp1 (uV)"`` into ``("Fp1", "uV")``. The unit is empty if there is none."""
    label = " ".join(_INVISIBLE.sub("", label).split())
    if not (match := _UNIT.search(label)):
        return label, ""
    return label[: match.start()], (match[1] or match[2] or "").strip()


@lru_cache(maxsize=4096)
def scalp_name(label: str) -> str | None:
    """The scalp position in a label, or ``None``: ``EEG T3-REF`` is ``T7``. A pair keeps both."""
    bare = split_unit(label)[0].casefold().strip(". ")
    bare = re.sub(r"^(eeg|raw)[ _.:-]+", "", bare)
    bare = re.sub(r"[ _-]+(ref\d?|le|avg|ar|car|a1a2|m1m2)$", "", bare)
    places = [_place(part.strip(". ")) for part in re.split("[-:]", bare)]
    return "-".join(filter(None, places)) if len(places) <= 2 and all(places) else None


@lru_cache(maxsize=4096)
def standard_name(label: str) -> str:
    """A scalp position, ``Ch<n>``, ``EXG<n>``, ``EEG``, or else the label without its unit."""
    bare = split_unit(label)[0].strip(". ")
    if numbered := _NUMBERED.fullmatch(bare.casefold()):
        return f"{'EXG' if numbered[1] == 'exg' else 'Ch'}{int(numbered[2])}"
    return scalp_name(label) or ("EEG" if bare.casefold() in _SINGLE_CHANNEL_NAMES else bare)


def eeg_positions(labels: Sequence[str], named: Sequence[str] = ()) -> list[int]:
    """Sorted indices of the ``named`` channels, and of scalp positions or else numbered ones."""
    return list(_eeg_positions(tuple(labels), tuple(named)))


@lru_cache(maxsize=64)
def _eeg_positions(labels: tuple[str, ...], named: tuple[str, ...]) -> list[int]:
    names, wanted = [standard_name(each) for each in labels], {key_of(each) for each in named}
    places = {n: name for n, label in enumerate(labels) if (name := scalp_name(label))}
    # A0, D1 and E1 are analog, digital and eye inputs, except on high-density caps, where many
    # electrodes have such names.
    lettered = [n for n, name in places.items() if re.match(r"[ABDEGHM]\d", name)]
    found = [n for n in places if n not in lettered or len(lettered) >= _MIN_LETTERED]
    found += [n for n in lettered if found and re.fullmatch("[AM][12]", places[n])]
    # If there are named electrodes, numbered channels are spare inputs such as BioSemi's EXG1.
    found = found or [n for n, name in enumerate(names) if _GENERIC.fullmatch(name)]
    return sorted({*found, *(n for n, label in enumerate(labels) if key_of(label) in wanted)})


def key_of(label: str) -> str:
    """A key for comparing channel labels: the standard name, case-folded."""
    return standard_name(label).casefold()


def _place(text: str) -> str | None:
    match = _PLACE.fullmatch(_OLD_NAMES.get(text, text))
    if not match or match[1] not in _SPELLING:
        return None
    # Az and Gz are accelerometers and gyroscopes. A1 to H32 are electrodes of large caps.
    if match[2] == "z" and _SPELLING[match[1]] not in _ROWS.split():
        return None
    return _SPELLING[match[1]] + match[2]
