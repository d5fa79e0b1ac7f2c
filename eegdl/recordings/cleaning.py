"""Offset removal, filtering and re-referencing of recordings."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
import scipy

from eegdl.errors import InputError
from eegdl.recordings.formats.labels import key_of
from eegdl.settings.selections import Names, parse_names

Offset = Literal["auto", "remove", "keep"]

# A larger channel mean is a DC offset of the electrode or amplifier, which identifies the session.
_LARGE_OFFSET_UV = 200
_NOTCH_QUALITY = 30


@dataclass(frozen=True)
class Cleaning:
    """The preprocessing that a source applies to each recording.

    Parameters
    ----------
    offset
        Whether to subtract each channel's mean. ``"auto"`` does so if any mean exceeds ±200 µV.
    highpass
        Cutoff in Hz of a second-order Butterworth filter, applied forwards and backwards.
    notch
        Mains frequency in Hz. It is removed together with up to three higher harmonics.
    reference
        Channels whose mean is subtracted from every channel.
    """

    offset: Offset = "auto"
    highpass: float | None = None
    notch: float | None = None
    reference: tuple[str, ...] = ()

    @classmethod
    def from_settings(
        cls, offset: Offset, highpass: float | None, notch: float | None, reference: Names | None
    ) -> "Cleaning":
        """Make the cleaning from a source's arguments of the same names."""
        names = parse_names(reference, "data.reference") if reference else []
        return cls(offset, highpass, notch, tuple(names))

    def check(self, sfreq: float, channels: list[str], name: str) -> None:
        """Raise ``InputError`` if the settings do not fit a recording.

        Parameters
        ----------
        sfreq
            The recording's sampling rate in Hz.
        channels
            Its channel names.
        name
            Its name, for error messages.
        """
        for key, frequency in (("highpass", self.highpass), ("notch", self.notch)):
            if frequency and frequency >= sfreq / 2:
                raise InputError(
                    f"data.{key}={frequency:g} is not below the Nyquist frequency of {name}, "
                    f"{sfreq / 2:g} Hz.\nLower it, or set it to null."
                )
        known = set(map(key_of, channels))
        for missing in (each for each in self.reference if key_of(each) not in known):
            raise InputError(f"{name} has no channel {missing}.\nCorrect data.reference.")

    def apply(
        self, signal: np.ndarray, sfreq: float, channels: list[str], bad: list[tuple[int, int]]
    ) -> np.ndarray:
        """Clean a signal in place, treating the segments between gaps and bad spans separately.

        Parameters
        ----------
        signal
            ``(n_chans, n_times)`` in µV.
        sfreq
            Sampling rate in Hz.
        channels
            The name of each row.
        bad
            ``(start, stop)`` of each bad span, in samples. An empty span is a gap.

        Returns
        -------
        The same array, ``signal``.
        """
        filters = []
        if self.highpass:
            filters.append(
                scipy.signal.butter(2, self.highpass, "highpass", fs=sfreq, output="sos")
            )
        if self.notch:
            harmonics = np.arange(self.notch, 0.49 * sfreq, self.notch)[:4]
            notches = (scipy.signal.iirnotch(each, _NOTCH_QUALITY, sfreq) for each in harmonics)
            filters += [scipy.signal.tf2sos(*each) for each in notches]
        n_times = signal.shape[1]
        edges = sorted({0, n_times, *(min(max(edge, 0), n_times) for each in bad for edge in each)})
        for start, stop in pairwise(edges):
            part = signal[:, start:stop]
            if self.offset != "keep":
                means = part.mean(axis=1, keepdims=True)
                remove = self.offset == "remove" or bool(abs(means).max() > _LARGE_OFFSET_UV)
                part -= means * remove
            if filters:
                padlen = min(round(sfreq), stop - start - 1)
                part[:] = scipy.signal.sosfiltfilt(np.concatenate(filters), part, padlen=padlen)
        if self.reference:
            keys = set(map(key_of, self.reference))
            signal -= signal[[key_of(name) in keys for name in channels]].mean(axis=0)
        return signal


NO_CLEANING = Cleaning("keep")
