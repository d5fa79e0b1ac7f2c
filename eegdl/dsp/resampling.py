"""Change a signal's rate without aliasing, and without mixing its stretches."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal

import numpy as np
import scipy

Resampling = Literal["sharp", "plain"]

# The low-pass falls from this fraction of the new Nyquist frequency, and reaches -60 dB at it.
_PASSBAND, _ATTENUATION = 0.95, 60.0
# How far ``resample_poly`` reaches, in samples of the slower signal.
_POLYPHASE_REACH = 10


def ratio_of(sfreq: float, new_sfreq: float) -> Fraction:
    return Fraction(new_sfreq / sfreq).limit_denominator(10_000)


def resample_plainly(signal: np.ndarray, ratio: Fraction) -> np.ndarray:
    """SciPy's polyphase filter. It passes half of a tone at the new Nyquist frequency."""
    return scipy.signal.resample_poly(signal, *ratio.as_integer_ratio(), -1, padtype="mean")


def resample_stretches(
    signal: np.ndarray, sfreq: float, new_sfreq: float, stretches: Sequence[tuple[int, int]]
) -> np.ndarray:
    """Resample ``(n_chans, n_times)``. Each ``(start, stop)`` in samples is mirrored at its ends.

    The ``stretches`` must cover the signal. All of them stay on the whole signal's time grid.
    """
    ratio, n_times = ratio_of(sfreq, new_sfreq), signal.shape[1]
    taps = _low_pass(float(ratio)) if ratio < 1 else np.ones(1)
    reach = len(taps) // 2 + math.ceil(_POLYPHASE_REACH / min(1, float(ratio)))
    resampled = np.empty((len(signal), math.ceil(n_times * ratio)))
    for start, stop in stretches:
        first, last = (round(each / sfreq * new_sfreq) for each in (start, stop))
        target = resampled[:, first : last if stop < n_times else None]
        # Both grids meet at multiples of the denominator.
        origin = (start - reach) // ratio.denominator * ratio.denominator
        means = signal[:, start:stop].mean(axis=1, keepdims=True)
        widths = [(0, 0), (start - origin, reach)]
        padded = np.pad(signal[:, start:stop] - means, widths, "reflect", reflect_type="odd")
        smooth = scipy.signal.oaconvolve(padded, taps[None], "same", axes=1)
        part = resample_plainly(smooth, ratio)[:, first - int(origin * ratio) :]
        target[:] = part[:, : target.shape[1]] + means
    return resampled


def _low_pass(nyquist: float) -> np.ndarray:
    """``nyquist`` is the new Nyquist frequency, as a fraction of the old."""
    n_taps, beta = scipy.signal.kaiserord(_ATTENUATION, (1 - _PASSBAND) * nyquist)
    return scipy.signal.firwin(n_taps | 1, (1 + _PASSBAND) / 2 * nyquist, window=("kaiser", beta))
