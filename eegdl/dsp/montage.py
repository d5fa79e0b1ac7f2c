"""Electrode positions and scalp zones of the 10-05 system."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any, Literal

import numpy as np

from eegdl.errors import InputError, listing

Zone = Literal["frontal", "central", "parieto_occipital"]

# The electrode rows of each zone in La Rocca 2014. T3 to T6 are the old names of T7, T8, P7, P8.
_ZONES: dict[Zone, str] = {
    "frontal": r"(fp|af|f)(\d+|z)",
    "central": r"(fc|ft|c|cp|tp)(\d+|z)|t([3478]|9|10)",
    "parieto_occipital": r"(p|po|o|i)(\d+|z)|t[56]",
}
_MIN_TO_INTERPOLATE = 8


def channels_in(zone: Zone, channels: Sequence[str]) -> list[int]:
    """Find the channels that lie in a scalp zone (La Rocca 2014).

    Parameters
    ----------
    zone
        The zone. `InputError` is raised if it contains none of the channels.
    channels
        10-05 channel names, in any case.

    Returns
    -------
    Indices into ``channels``.
    """
    found = [n for n, name in enumerate(channels) if re.fullmatch(_ZONES[zone], name.casefold())]
    if not found:
        raise InputError(
            f"None of the channels {listing(channels)} lies in the {zone} zone.\n"
            "Choose another model.zone, or model.zone=null for the whole head."
        )
    return found


def directions_of(channels: Sequence[str]) -> np.ndarray:
    """Look up the electrodes' positions on the unit sphere.

    Parameters
    ----------
    channels
        10-05 channel names, in any case. An unknown name gives a zero vector.

    Returns
    -------
    ``(n_chans, 3)``, with the axes pointing right, forward and up.
    """
    known = standard_directions()
    return np.array([known.get(name.casefold(), np.zeros(3)) for name in channels])


def mirrored_channels(channels: Sequence[str]) -> list[int]:
    """Find each channel's counterpart on the other side of the head.

    Parameters
    ----------
    channels
        Channel names, in any case.

    Returns
    -------
    Indices into ``channels``. A channel is its own counterpart if it lies on the midline, has no
    10-05 name, or lacks its partner.
    """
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
    """The weights with which MNE's spherical splines estimate some channels from others.

    Parameters
    ----------
    known, wanted
        Channel names. A known channel without a 10-05 position gets no weight.

    Returns
    -------
    ``(len(wanted), len(known))``.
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
            f"position, and there are {is_placed.sum()}.\nSet data.interpolate=false."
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
    """Describe channels as MNE's ``info["chs"]`` does.

    Parameters
    ----------
    channels
        Channel names. Those of the 10-05 system get their standard positions, and others NaN.
    sfreq
        Sampling rate in Hz.
    """
    import mne

    info = mne.create_info(list(channels), sfreq, "eeg", verbose="error")
    info.set_montage("colin27_1005", match_case=False, on_missing="ignore", verbose="error")
    return info["chs"]
