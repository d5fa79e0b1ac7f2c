"""Landmarks: short codes that identify a stretch of signal in another recording.

As in audio search (Wang 2003), the codes sit at peaks, so they do not depend on where a recording
starts. A code holds the phases of a whitened band around a peak of its envelope, relative to the
phase at the peak. Neither the rate, the unit, the polarity nor a smooth filter changes it much.
"""

import numpy as np
import scipy

# In Hz. The narrow bands find a copy that was filtered to a part of the wide one.
BANDS = ((4, 30), (3, 16), (14, 30), (8, 13))
N_BITS = 32
LANDMARK = np.dtype([("code", "<u4"), ("time", "<f8"), ("trace", "u1"), ("band", "u1")])

_OVERSAMPLING = 8
# Seconds that are tapered at each end of a recording.
_FADE = 0.5
# Offsets from a peak, each giving two bits. Phases 1 / bandwidth apart (the unit) are independent.
_TAPS = np.r_[-8.5:-1, 1.5:9]
# Skip peaks this many times above their surroundings: spikes and steps look alike everywhere.
_MAX_PEAK = 6.0
# Skip tones too, as from a loose electrode. Their phase turns evenly from tap to tap.
_MAX_STEADINESS = 0.55
_SMOOTHING_HZ = 2.0
# A log power this far above its neighbours is a spectral line.
_LINE = 1.0


def code_seconds(band: np.ndarray) -> np.ndarray:
    """The length of signal that a code covers, for indices into ``BANDS``."""
    return (np.ptp(_TAPS) + 1) / np.ptp(BANDS, axis=1)[band]


def landmarks_of(traces: np.ndarray, sfreq: float) -> np.ndarray:
    """Find the landmarks of ``(n_traces, n_times)``, as an array of ``LANDMARK``.

    A code that occurs again is kept only once, so a periodic signal has few.
    """
    found = [np.empty(0, LANDMARK)]
    if traces.shape[1] < 2 * sfreq:
        return found[0]
    # Differences leak less, since they have no drift and no step between their ends.
    steps = np.diff(traces.astype(np.float64))
    # Hum that starts abruptly would leak into every band.
    steps *= scipy.signal.windows.tukey(steps.shape[1], 2 * _FADE * sfreq / steps.shape[1])
    length = scipy.fft.next_fast_len(steps.shape[1] + round(sfreq), real=True)
    frequencies = scipy.fft.rfftfreq(length, 1 / sfreq)
    coarse, powers = scipy.signal.welch(steps, sfreq, nperseg=round(sfreq), average="median")
    for trace, (spectrum, power) in enumerate(
        zip(scipy.fft.rfft(steps, length), powers, strict=True)
    ):
        for band, (low, high) in enumerate(BANDS):
            if not power.all() or high > sfreq / 2:
                continue
            first, end = frequencies.searchsorted([low, high])
            gains = np.exp(-0.5 * np.interp(frequencies[first:end], coarse, _smoothed(power)))
            # Undo the half sample by which the differences lead.
            delay = np.exp(-1j * np.pi * frequencies[first:end] / sfreq)
            taper = scipy.signal.windows.tukey(end - first, 0.3)
            codes, places = _codes(spectrum[first:end] * gains * taper * delay)
            part = np.empty(len(codes), LANDMARK)
            part["code"], part["time"] = codes, places * length / sfreq + 1 / sfreq
            part["trace"], part["band"] = trace, band
            found.append(part)
    joined = np.concatenate(found)
    to_an_end = np.minimum(joined["time"], traces.shape[1] / sfreq - joined["time"])
    joined = joined[to_an_end > code_seconds(joined["band"]) / 2 + _FADE]
    return joined[np.unique(joined["code"], return_index=True)[1]]


def _smoothed(power: np.ndarray) -> np.ndarray:
    """The smoothed log of a spectrum with 1 Hz bins.

    Spectral lines are exaggerated so that whitening removes them: all periodic signals match.
    """
    raw = np.log(power)
    without_lines = np.minimum(raw, scipy.ndimage.median_filter(raw, 11) + _LINE)
    smooth = scipy.ndimage.gaussian_filter1d(without_lines, _SMOOTHING_HZ)
    return smooth + 3 * np.maximum(raw - smooth - _LINE, 0)


def _codes(bins: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The codes of a band's Fourier coefficients, and their places as fractions of the length."""
    size = scipy.fft.next_fast_len(_OVERSAMPLING * len(bins))
    centred = np.roll(np.pad(bins, (0, size - len(bins))), -(len(bins) // 2))
    envelope = abs(analytic := scipy.fft.ifft(centred))
    taps = (_TAPS * size / len(bins)).round().astype(int)
    peaks = scipy.signal.argrelmax(envelope)[0]
    peaks = peaks[(peaks + taps[0] >= 0) & (peaks + taps[-1] < size)]
    around = analytic[peaks[:, None] + taps]
    level = np.median(abs(around), axis=1)
    is_usual = (envelope[peaks] > level) & (envelope[peaks] < _MAX_PEAK * level)
    turns = np.exp(1j * np.diff(np.angle(around)))
    is_usual &= abs(turns.mean(axis=1)) < _MAX_STEADINESS
    relative = around[is_usual] * analytic[peaks[is_usual], None].conj() * (1 + 1j)
    codes = np.packbits(relative.view(np.float64) > 0, axis=1).view("<u4")[:, 0]
    return codes, peaks[is_usual] / size
