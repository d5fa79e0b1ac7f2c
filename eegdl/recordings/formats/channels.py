"""Standardize channel names, and decide which channels are EEG."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from eegdl.errors import InputError, listing
from eegdl.recordings.formats.contents import Contents, NotEEG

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
# What a file says of a channel: it is EEG, it could be, or it is something else.
Claim = Literal["eeg", "unknown", "other"]

_PREFIX = re.compile(r"^eeg(?![a-z])[ _.:-]*")
_OTHER_SIGNAL = re.compile(
    r"e[oc]g|ekg|emg|ppg|gsr|resp|pleth|pulse|heart|spo2|sao2|temp|flow|snor|thor|abd|chest|chin"
    r"|acc|gyr|magn|quat|motion|batt|aux|misc|analog|digital|other|photic|light|audio|optic|fnirs"
    r"|stat|stim|trig|mark|event|annot|label|class|target|condition|subject|session|trial|epoch"
    r"|time|date|count|index|sample|pack|valid|interpol|qual|signal|contact|imped|headband|element"
    r"|delta|theta|alpha|beta|gamma|attention|meditation|blink|eye|unnamed|not used|fwbuf|fwclock"
    r"|(?<![a-z])(?:[lr]oc|[hv]eo\w*|leg|[lr]at|eda|hr|ibi|sti|dc|bip|erg|cq|eq|pow|pm|mot|mc|fe"
    r"|hsi|id|[gam]?[xyz]|t|ts|ms|sec(?:ond)?s?|cms|drl|gnd|bat|cnt|dt|rawcq|q[0-3](?!\d))(?![a-z])(?<!\bz(?=\d))"
)
# Inputs that amplifiers have beside their cap: spare ones, references, and the eyes' E1 and E2.
_SPARE = re.compile(r"exg ?\d+|v?ref\w*|[am][12]-[am][12]|e[12]-[am][12]")
_CAP_POSITION = re.compile(r"([a-z]{0,3} ?\d{1,3}[a-z]{0,2})([-:][a-z\d]{1,4})?|ch\d+")
_MIN_CAP_POSITIONS = 4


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


class Choice(NamedTuple):
    rows: list[int]  # Ascending indices of the EEG channels
    ignored: list[str]  # Labels of the others
    unnamed: list[str]  # EEG channels without an electrode's name, which the user did not ask for
    notes: list[str]

    def contents(
        self, signal: np.ndarray, sfreq: float, labels: Sequence[str], gaps: Iterable[int] = ()
    ) -> Contents:
        """Start a reader's result from the ``signal`` of the chosen rows, and all ``labels``."""
        names, bad = [labels[n] for n in self.rows], [(gap, gap) for gap in gaps]
        return Contents(signal, sfreq, names, [*self.ignored], bad, notes=[*self.notes])


def choose_eeg(
    labels: Sequence[str],
    claims: Sequence[Claim],
    named: Sequence[str],
    path: Path,
    is_table: bool = False,
) -> Choice:
    """Choose the EEG channels, or raise ``NotEEG``. Those that the user ``named`` always count.

    Electrode names count first, and in a table only they do. The file's own type adds a channel,
    unless its label names another signal. Labels such as ``LL3`` or ``17`` are added if they
    outnumber the electrode names, as on a custom cap. Other candidates are left out with a note.
    """
    allowed = [label if c != "other" else "" for label, c in zip(labels, claims, strict=True)]
    wanted = set(map(key_of, named))
    asked = {n for n, label in enumerate(labels) if key_of(label) in wanted and allowed[n]}
    known = set(eeg_positions(allowed))
    folded = {n: split_unit(x)[0].casefold() for n, x in enumerate(allowed) if n not in known}
    bare = {n: _PREFIX.sub("", x) for n, x in folded.items() if re.search(r"[^\W_]", x)}
    doubtful = {n for n, x in bare.items() if not _OTHER_SIGNAL.search(x)}
    eligible = set() if is_table else {n for n in doubtful if not _SPARE.fullmatch(bare[n])}
    added = {n for n in eligible if claims[n] == "eeg" or bare[n] != folded[n]}
    positions = {n for n in eligible if _CAP_POSITION.fullmatch(bare[n])}
    if len(positions) >= max(len(known) + 1, min(_MIN_CAP_POSITIONS, len(labels))):
        added |= positions
    # If no channel is EEG by its type, the user's names override the types.
    despite_type = [n for n, label in enumerate(labels) if key_of(label) in wanted]
    if not (rows := sorted(known | added | asked) or despite_type):
        raise NotEEG(
            f"{path} has no {'column' if is_table else 'channel'} that is known to be EEG, among "
            f"{listing(labels, 8)}.\nIf some are, name them in data.channels."
        )
    notes = []
    # A user who names the channels needs no note on the choice.
    if guessed := [labels[n] for n in sorted(added) if claims[n] != "eeg" and not named]:
        notes.append(
            f"{len(guessed)} channel(s), such as {guessed[0]}, have no standard name, and count as "
            "EEG (data.channels)"
        )
    if left_out := [labels[n] for n in sorted(doubtful.difference(rows)) if not named]:
        notes.append(f"{listing(left_out, 6)} may be EEG, but will be left out (data.channels)")
    ignored = [label for n, label in enumerate(labels) if n not in rows and label]
    return Choice(rows, ignored, [labels[n] for n in added - asked], notes)


def drop_labels(contents: Contents, unnamed: Sequence[str]) -> None:
    """Ignore ``unnamed`` channels that hold labels or a constant, which would identify the person.

    A constant between other channels stays, because it is more likely a dead electrode.
    """
    step = 1 + contents.signal.shape[1] // 20_000
    n_levels = np.array([len(np.unique(row[::step])) for row in contents.signal])
    changes = np.array([np.count_nonzero(np.diff(row)) / len(row) for row in contents.signal])
    is_label = (changes < 0.05) | ((n_levels <= 16) & (n_levels < np.median(n_levels) / 8))
    if not len(signals := np.flatnonzero(~is_label)):
        return
    rows = [
        n
        for n, name in enumerate(contents.channels)
        if is_label[n] and name in unnamed and (changes[n] or not signals[0] < n < signals[-1])
    ]
    if rows:
        left = listing((contents.channels[n] for n in rows), 6)
        contents.notes.append(f"{left} hold labels or a constant, and are left out (data.channels)")
    contents.ignore(rows)


def refuse_counters(contents: Contents, path: Path) -> None:
    """Raise ``InputError`` if a supposed EEG channel is a counter or a clock."""
    for name, values in zip(contents.channels, contents.signal, strict=True):
        if _is_counter(values):
            raise InputError(
                f"{path}: {name} counts upwards like a clock, so it is not EEG.\n"
                "Give every column its name in data.columns, such as [time,Fp1,Fp2]."
            )


def _is_counter(values: np.ndarray) -> bool:
    """Whether the values change by the same nonzero step at nearly every sample."""
    steps = np.diff(values[:2000])
    usual = np.median(steps) if len(steps) > 20 else 0
    return bool(usual and np.isclose(steps, usual, rtol=1e-3, atol=0).mean() > 0.9)
