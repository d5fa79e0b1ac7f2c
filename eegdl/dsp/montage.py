"""Electrode positions and scalp zones of the 10-05 system. Names may be in any case."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any, Literal

import numpy as np

from eegdl.errors import InputError, listing

Zone = Literal["frontal", "central", "parieto_occipital"]
Position = tuple[float, float, float]

# The electrode rows of each zone in La Rocca 2014. T3 to T6 are the old names of T7, T8, P7, P8.
_ZONES: dict[Zone, str] = {
    "frontal": r"(fp|af|f)(\d+|z)",
    "central": r"(fc|ft|c|cp|tp)(\d+|z)|t([3478]|9|10)",
    "parieto_occipital": r"(p|po|o|i)(\d+|z)|t[56]",
}
_MIN_TO_INTERPOLATE = 8


def channels_in(zone: Zone, channels: Sequence[str]) -> list[int]:
    """The indices of the channels that lie in a scalp zone (La Rocca 2014)."""
    found = [n for n, name in enumerate(channels) if re.fullmatch(_ZONES[zone], name.casefold())]
    if not found:
        raise InputError(
            f"None of the channels {listing(channels)} lies in the {zone} zone.\n"
            "Choose another model.zone, or model.zone=null for the whole head."
        )
    return found


def directions_of(channels: Sequence[str]) -> np.ndarray:
    """Unit vectors ``(n_chans, 3)``, with axes right, forward and up. Zero for an unknown name."""
    known = standard_directions()
    return np.array([known.get(name.casefold(), np.zeros(3)) for name in channels])


def poles_of(channel: str) -> list[str]:
    """The two electrodes of a bipolar channel such as ``F3-C3``, or else the channel itself."""
    return poles if len(poles := channel.split("-")) == 2 else [channel]


@cache
def standard_positions(channels: tuple[str, ...]) -> tuple[Position, ...]:
    """Positions in metres in MNE's head frame. Zero for an unknown name.

    A bipolar channel lies midway between its electrodes.
    """
    poles = [*{pole.casefold() for name in channels for pole in poles_of(name)}]
    found = {each["ch_name"]: each["loc"][:3] for each in channel_info(poles, 1.0)}
    means = [np.mean([found[p.casefold()] for p in poles_of(name)], axis=0) for name in channels]
    return tuple(map(tuple, np.nan_to_num(means).tolist()))


def mirrored_channels(channels: Sequence[str]) -> list[int]:
    """The index of each channel's counterpart across the midline, or its own if it has none."""
    index = {name.casefold(): n for n, name in enumerate(channels)}
    partners = list(range(len(channels)))
    for name, n in index.items():
        is_known = name in standard_directions() or name in ("t3", "t4", "t5", "t6")
        if is_known and (match := re.fullmatch(r"(\D+)(\d+)(h?)", name)):
            number = int(match[2])  # Odd numbers are on the left.
            partners[n] = index.get(f"{match[1]}{number + (1 if number % 2 else -1)}{match[3]}", n)
    return partners


@cache
def standard_directions() -> dict[str, np.ndarray]:
    """The unit position vector of every 10-05 electrode, by lower-case name."""
    from mne.channels import make_standard_montage

    xyz = make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    return {name.casefold(): point / np.linalg.norm(point) for name, point in xyz.items()}


@cache
def interpolation_matrix(known: tuple[str, ...], wanted: tuple[str, ...]) -> np.ndarray:
    """The weights ``(len(wanted), len(known))`` of MNE's spherical-spline interpolation.

    A known channel without a 10-05 position gets no weight.
    """
    import mne

    if unplaced := [name for name in wanted if name.casefold() not in standard_directions()]:
        raise InputError(
            f"{listing(unplaced)} cannot be interpolated: that is no 10-05 position.\n"
            "Leave it out of data.channels."
        )
    is_placed = directions_of(known).any(axis=1)
    if is_placed.sum() < _MIN_TO_INTERPOLATE:
        raise InputError(
            f"Interpolating {listing(wanted, 4)} needs {_MIN_TO_INTERPOLATE} channels with a 10-05 "
            f"position, and there are {is_placed.sum()}.\nUse only channels that the recordings "
            "have. model=pairnet takes any, also from an earlier run."
        )
    names = [*np.array(known)[is_placed].tolist(), *wanted]
    info = mne.create_info(names, 1.0, "eeg", verbose="error")
    info.set_montage("spherical_1005", match_case=False, verbose="error")
    info["bads"] = list(wanted)
    # Interpolating one impulse on each known channel gives the matrix.
    impulses = np.vstack([np.eye(len(known))[is_placed], np.zeros((len(wanted), len(known)))])
    raw = mne.io.RawArray(impulses, info, verbose="error").interpolate_bads(verbose="error")
    return raw.get_data()[-len(wanted) :]


def channel_info(channels: Sequence[str], sfreq: float) -> list[dict[str, Any]]:
    """MNE's ``info["chs"]``, with standard positions for 10-05 names and NaN for others."""
    import mne

    info = mne.create_info(list(channels), sfreq, "eeg", verbose="error")
    info.set_montage("colin27_1005", match_case=False, on_missing="ignore", verbose="error")
    return info["chs"]
