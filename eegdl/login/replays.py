"""Fingerprints by which a stretch of signal is recognised when it is sent again.

A code is the 128 signs of fixed random projections of a short, band-passed segment (Charikar 2002).
The gallery keeps two codes for each window. A probe gets a code at every sample, so that one of
them lines up wherever the signal was cut. Gain, offset and sign have no effect on a code.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

# A signal (n_chans, n_times) in µV, and its sampling rate in Hz.
Trace = tuple[np.ndarray, float]

# In Hz. Above alpha and below the mains, where no two stretches of real EEG are alike.
_BAND = (14.0, 34.0)
_N_BITS, _MAX_DIFFERENT_BITS = 128, 16
_N_TAPS, _MAX_CHANNELS = 48, 4
# As fractions of a window of at most 2 s. They add up to 1, so any window holds a stored segment.
_FILTER, _GAIN_CONTROL, _SEGMENT, _STRIDE = 0.125, 0.075, 0.3, 0.49
_MAX_SECONDS = 2.0
_MAX_OFFSETS_PER_SECOND = 520
_CODES_PER_BLOCK = 256


class Fingerprint(NamedTuple):
    """The codes of a signal."""

    dense: np.ndarray  # (n, 2) in uint64: a code at every offset, to look for.
    spaced: bytes  # The few codes that are stored.

    def is_in(self, stored: bytes) -> bool:
        """Whether any part of the signal is among stored codes."""
        known = np.frombuffer(stored, "<u8").reshape(-1, 2)
        pieces = known.view("<u2").T
        for start in range(0, len(self.dense), _CODES_PER_BLOCK):
            block = self.dense[start : start + _CODES_PER_BLOCK]
            # Similar codes nearly always agree in one of their eight pieces, which rules out most
            # pairs. An inverted signal flips every bit.
            is_near = np.zeros(len(known), dtype=bool)
            for own, others in zip(block.view("<u2").T, pieces, strict=True):
                occurs = np.zeros(2**16, dtype=bool)
                occurs[own] = occurs[~own] = True
                is_near |= occurs[others]
            first, second = known[is_near].T
            distances = np.bitwise_count(block[:, :1] ^ first)
            distances += np.bitwise_count(block[:, 1:] ^ second)
            if (np.minimum(distances, _N_BITS - distances) <= _MAX_DIFFERENT_BITS).any():
                return True
        return False


def fingerprint_of(traces: Sequence[Trace], window: float, dense: bool = True) -> Fingerprint:
    """Compute the codes of some recordings. Without ``dense``, only those to store.

    ``window`` is the model's, in seconds, and so the length of the shortest probe.
    """
    seconds, found, spaced = min(window, _MAX_SECONDS), [np.empty((0, 2), "<u8")], b""
    for signal, sfreq in traces:
        levelled = _levelled(signal, sfreq, seconds)
        taps = np.linspace(0, _SEGMENT * seconds * sfreq, _N_TAPS)
        offsets = np.arange(max(0, levelled.shape[1] - int(taps[-1]) - 1))
        spaced += _codes(levelled, offsets[:: int(_STRIDE * seconds * sfreq)], taps).tobytes()
        if dense:
            offsets = offsets[:: 1 + int(sfreq // _MAX_OFFSETS_PER_SECOND)]
            blocks = np.array_split(offsets, 1 + len(offsets) // 4096)
            found += [_codes(levelled, each, taps) for each in blocks]
    return Fingerprint(np.concatenate(found), spaced)


def _levelled(signal: np.ndarray, sfreq: float, seconds: float) -> np.ndarray:
    """Band-pass a few channels, and divide by their local amplitude, so that no spike dominates.

    Both filters are finite and unpadded, so a sample does not depend on where the signal was cut.
    """
    rows = np.linspace(0, len(signal) - 1, min(len(signal), _MAX_CHANNELS)).astype(int)
    band_pass, smoothing = _filters(sfreq, seconds)
    if signal.shape[1] <= len(band_pass) + len(smoothing):
        return np.empty((len(rows), 0))
    band = np.array([np.convolve(np.diff(signal[row]), band_pass, "valid") for row in rows])
    power = np.array([np.convolve(row**2, smoothing, "valid") for row in band])
    return band[:, len(smoothing) // 2 :][:, : power.shape[1]] / np.sqrt(power + 1e-12)


def _codes(levelled: np.ndarray, offsets: np.ndarray, taps: np.ndarray) -> np.ndarray:
    before, fraction = offsets[:, None] + taps.astype(int), (taps % 1).astype(np.float32)
    levelled = levelled.astype(np.float32)
    left, slope = (each.take(before, axis=1) for each in (levelled, np.diff(levelled)))
    segments = left + fraction * slope
    signs = (segments @ _projections()[: len(levelled)]).sum(axis=0) > 0
    # A flat stretch would give the same code in every recording.
    is_signal = (segments**2).mean(axis=(0, 2)) > 0.1
    return np.packbits(signs[is_signal], axis=1).view("<u8")


@lru_cache(maxsize=8)
def _filters(sfreq: float, seconds: float) -> tuple[np.ndarray, np.ndarray]:
    edges = np.array(_BAND) * min(1, 0.45 * sfreq / _BAND[1])
    n_taps, n_smoothing = (
        max(3, int(x * seconds * sfreq) - 1 | 1) for x in (_FILTER, _GAIN_CONTROL)
    )
    band_pass = scipy.signal.firwin(n_taps, edges, window="blackman", pass_zero=False, fs=sfreq)
    return band_pass, np.full(n_smoothing, 1 / n_smoothing)


@lru_cache(maxsize=1)
def _projections() -> np.ndarray:
    # Stored codes depend on these numbers, and only the legacy generator promises to keep them.
    generator = np.random.RandomState(0)
    return generator.standard_normal((_MAX_CHANNELS, _N_TAPS, _N_BITS)).astype(np.float32)
