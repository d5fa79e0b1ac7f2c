"""Estimate bad channels from the good ones, so that the estimate identifies nobody."""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from eegdl.dsp.montage import directions_of, mirrored_channels

# In Hz. Saved models store a covariance for each, so they must not change. The mains has its own.
FREQUENCIES = (0, 2, 4, 7, 10, 13, 17, 22, 29, 38, 47, 50, 53, 57, 60, 63, 72, 100)
_FILTER_SECONDS = 1.0
# Longer than an alpha burst stays in phase, so a delayed signal is as good as an unrelated one.
_DELAY_SECONDS = 0.75
_LOADING = 1e-4
# How far a recording's draw lies from the mean: in residual deviations, and in log gain.
_COUPLING_SPREAD, _GAIN_SPREAD = 0.3, 0.15
# Without data: the variance that all channels share, that neighbours share, and a channel's own.
_COMMON, _NEAR, _OWN, _SPREAD_RADIANS = 0.4, 0.5, 0.1, 0.7


@dataclass(frozen=True, eq=False)
class Repair:
    """A device's mean spatial covariance at each of ``FREQUENCIES``, ``(18, n_chans, n_chans)``.

    A bad channel becomes its regression on the good ones. That alone would leave a zero eigenvalue,
    which marks a recording as surely as a flat line does. So a good channel, if possible the one
    across the midline, lends its own residual: delayed, and scaled to the bad channel's usual size.
    A channel that is exactly average would be a mark too, so each recording's weights are drawn
    around the mean. All this is one linear filter, which reaches 1.25 s back and 0.5 s ahead.
    """

    channels: tuple[str, ...]
    covariances: np.ndarray

    @classmethod
    def from_positions(cls, channels: Sequence[str]) -> Self:
        """Learn nothing, and assume that channels are the more alike the closer they are."""
        xyz = directions_of(channels)
        near = np.exp((xyz @ xyz.T - 1) / _SPREAD_RADIANS**2)
        np.fill_diagonal(near, 1 + _OWN / _NEAR)
        return cls(tuple(channels), np.array([_COMMON + _NEAR * near] * len(FREQUENCIES)))

    @classmethod
    def fit(cls, channels: Sequence[str], recordings: Iterable[tuple[np.ndarray, float]]) -> Self:
        """Learn from each recording's windows ``(n, n_chans, n_times)`` and their rate in Hz."""
        total = sum(_covariances(*each) for each in recordings)
        return cls(tuple(channels), np.asarray(total, np.float32))

    @cached_property
    def key(self) -> str:
        """A hash for cache keys."""
        return hashlib.sha256(self.covariances.tobytes()).hexdigest()[:16]

    def apply(
        self,
        signal: np.ndarray,
        sfreq: float,
        channels: Sequence[str],
        bad: Collection[str],
        parts: Sequence[tuple[int, int]],
    ) -> None:
        """Replace the ``bad`` rows of ``(n_chans, n_times)`` in place. At most half may be bad.

        Each of the ``parts``, in samples, is filtered separately.
        """
        rows = {name: row for row, name in enumerate(channels)}
        good = [name for name in self.channels if name in rows and name not in bad]
        known = signal[[rows[name] for name in good]]
        # The same signal gets the same draw in a run and in a login, whatever its length.
        generator = np.random.default_rng(known[0, : round(sfreq)].argsort(kind="stable"))
        half, delay = round(_FILTER_SECONDS * sfreq / 2), round(_DELAY_SECONDS * sfreq)
        on_bins = _triangles(np.fft.rfftfreq(2 * half + 1, 1 / sfreq))
        for name, lender, weights in self._weights(good, bad, generator):
            impulses = np.roll(np.fft.irfft(weights.mT @ on_bins, 2 * half + 1), half, axis=-1)
            now, later = impulses * scipy.signal.windows.hann(2 * half + 1)
            kernel = np.pad(now, [(0, 0), (0, delay)]) + np.pad(later, [(0, 0), (delay, 0)])
            for start, stop in parts:
                offsets = known[:, start:stop].mean(axis=1, keepdims=True)
                padded = np.pad(
                    known[:, start:stop] - offsets, [(0, 0), (half + delay, half)], "reflect"
                )
                filtered = scipy.signal.fftconvolve(padded, kernel, "valid", axes=1)
                signal[rows[name], start:stop] = filtered.sum(axis=0) + offsets[lender]

    def _weights(
        self, good: list[str], bad: Collection[str], generator: np.random.Generator
    ) -> Iterator[tuple[str, int, np.ndarray]]:
        """Each bad channel, its lender, and ``(2, 18, n_good)``: regression and lent residual."""
        power = np.trace(self.covariances, axis1=1, axis2=2)[:, None, None] / len(self.channels)
        matrices = self.covariances / (power + 1e-30) + _LOADING * np.eye(len(self.channels))
        known = [self.channels.index(name) for name in good]
        precision = np.linalg.inv(matrices[:, known][:, :, known])
        whitener, partners = np.linalg.cholesky(precision), mirrored_channels(self.channels)
        lent: list[int] = []
        for name in bad:
            cross = matrices[:, row := self.channels.index(name), known]
            regression = np.einsum("fgh,fh->fg", precision, cross)
            variance = matrices[:, row, row] - (regression * cross).sum(axis=1)
            deviation = variance.clip(min=0)[:, None] ** 0.5
            rank = abs(regression).mean(axis=0).argsort().argsort()
            rank += len(good) * (np.array(known) == partners[row])
            rank[lent] = -1
            lent.append(lender := int(rank.argmax()))
            residual = precision[:, lender] / precision[:, lender, lender, None] ** 0.5
            draw = _smooth_normal(len(good) + 1, generator)
            coupling = np.einsum("fgh,fh->fg", whitener, draw[:, 1:]) / len(good) ** 0.5
            regression += _COUPLING_SPREAD * deviation * coupling
            residual *= deviation * np.exp(_GAIN_SPREAD * draw[:, :1])
            yield name, lender, np.stack([regression, residual])


def _smooth_normal(count: int, generator: np.random.Generator) -> np.ndarray:
    """``(18, count)``: about standard normal values that change slowly with the frequency."""
    knots = generator.standard_normal((4, count)) + generator.standard_normal(count)
    return scipy.ndimage.zoom(knots, (len(FREQUENCIES) / 4, 1), order=1) / 2**0.5


def _covariances(windows: np.ndarray, sfreq: float) -> np.ndarray:
    """Each window counts alike at each frequency, so that artifacts do not dominate."""
    taper, n = scipy.signal.windows.hann(windows.shape[-1]), max(windows.shape[-1], round(sfreq))
    spectra = scipy.fft.rfft((windows - windows.mean(axis=-1, keepdims=True)) * taper, n)
    found = []
    for weights in _triangles(np.fft.rfftfreq(n, 1 / sfreq)):
        band = spectra[..., weights > 0] * weights[weights > 0] ** 0.5
        band /= np.linalg.norm(band, axis=(1, 2), keepdims=True) + 1e-12
        band = band.swapaxes(0, 1).reshape(windows.shape[1], -1)
        found.append((band @ band.conj().T).real / len(windows))
    return np.array(found)


def _triangles(bins: np.ndarray) -> np.ndarray:
    """``(18, n_bins)``: the weights that interpolate linearly between ``FREQUENCIES``."""
    return np.array([np.interp(bins, FREQUENCIES, each) for each in np.eye(len(FREQUENCIES))])
