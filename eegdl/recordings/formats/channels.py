"""Decide which channels are EEG, where their names alone do not tell."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from eegdl.errors import InputError, listing
from eegdl.recordings.formats.contents import Contents, NotEEG
from eegdl.recordings.formats.labels import eeg_positions, key_of, split_unit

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
    r"|hsi|id|[gam]?[xyz]|t|ts|ms|sec(?:ond)?s?|cms|drl|gnd)(?![a-z])(?<!\bz(?=\d))"
)
# Inputs that amplifiers have beside their cap: spare ones, references, and the eyes' E1 and E2.
_SPARE = re.compile(r"exg ?\d+|v?ref\w*|[am][12]-[am][12]|e[12]-[am][12]")
_CAP_POSITION = re.compile(r"([a-z]{0,3} ?\d{1,3}[a-z]{0,2})([-:][a-z\d]{1,4})?|ch\d+")
_MIN_CAP_POSITIONS = 4


class Choice(NamedTuple):
    rows: list[int]  # Ascending indices of the EEG channels
    ignored: list[str]  # Labels of the others
    unnamed: list[str]  # EEG channels without an electrode's name, which the user did not ask for
    notes: list[str]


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
        notes.append(f"{listing(left_out, 6)} may be EEG, but are left out (data.channels)")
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
