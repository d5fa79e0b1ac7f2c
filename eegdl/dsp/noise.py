"""Tell EEG from coloured noise, without knowing the device."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

_FMIN, _FMAX_LOW, _FMAX = 2.0, 40.0, 130.0
_MIN_RMS, _CLEAR_SCORE = 0.2, 25
# In shorter windows, the tests have too few frequencies.
MIN_SECONDS = 0.95
# The score of a window with nothing but hum or drift. It is below every limit.
EMPTY_SCORE = -10.0
# The scores of `noise_scores` that hardly any window of noise exceeds.
NOISE_CEILINGS = (4.5, 5.5, 5.0)
_MAINS, _MAINS_GUARD = (50, 60), 2.0
_MAX_CHANNELS, _MAX_COMPONENTS = 12, 4
_N_BANDS, _N_NARROW_BANDS, _N_STRETCHES = 4, 12, 4
_SLOPES = np.linspace(-2, 5, 71)


class Structure(NamedTuple):
    """A window's z-scores against noise, for which they are roughly standard normal."""

    beyond_mixture: float  # Against any mixture of stationary noises of one colour.
    beyond_independent: float  # Against such noise that is also independent between channels.
    rms: float  # Of the median channel within the tested frequencies, in µV.


def noise_scores(window: np.ndarray, sfreq: float) -> np.ndarray:
    """Three z-scores of `structure`, any of which is low for noise.

    The first two use all frequencies, where an amplifier's own filters help. The third stays below
    40 Hz, and so also finds noise that has passed through an amplifier.
    """
    whole = structure(window, sfreq, _FMAX)
    # With many channels, the first test is usually clear enough to skip the second.
    is_clear = whole.beyond_independent > _CLEAR_SCORE and len(window) >= _MAX_CHANNELS
    low = whole if is_clear else structure(window, sfreq, _FMAX_LOW)
    if low.rms < _MIN_RMS:
        return np.full(3, EMPTY_SCORE)
    return np.array([whole.beyond_mixture, whole.beyond_independent, low.beyond_independent])


def structure(window: np.ndarray, sfreq: float, fmax: float) -> Structure:
    """Test a second or more of ``(n_chans, n_times)`` in µV against coloured noise, up to ``fmax``.

    Such noise has a power-law spectrum, and the same spatial covariance at all frequencies and
    times. EEG has neither. The mains are left out, and these likelihood-ratio tests are summed:

    - Bartlett's for equal power in narrow bands, once the slope is removed;
    - Box's for equal covariances in wide bands, and in stretches of time;
    - for independent noise only, Bartlett's for uncorrelated channels.
    """
    window = window[np.linspace(0, len(window) - 1, min(len(window), _MAX_CHANNELS)).astype(int)]
    transform, gains, tilts = _transform(window.shape[1], sfreq, fmax)
    spectrum = (np.diff(window) @ transform).view(complex)
    rms = float(np.median(np.linalg.norm(spectrum / gains, axis=1)))
    if not (scale := np.linalg.norm(spectrum, axis=1, keepdims=True)).all():
        return Structure(0.0, 0.0, rms)
    channels = spectrum / scale
    values, vectors = np.linalg.eigh((channels @ channels.conj().T).real)
    kept = np.flatnonzero(values > 1e-4 * values[-1])[-_MAX_COMPONENTS:]
    components = (vectors[:, kept] / values[kept] ** 0.5).T @ channels / gains
    # The slope with the highest Whittle likelihood.
    flattening = tilts[(tilts @ (abs(components) ** 2).sum(axis=0)).argmin()] ** 0.5
    white = components * flattening
    tests = [
        _box(white, _N_BANDS),
        _box(np.fft.ifft(white), _N_STRETCHES),
        _bartlett((abs(white) ** 2).sum(axis=0), len(white)),
    ]
    # If all channels carry the same signal, their correlation is no evidence of EEG.
    correlation = _sphericity(channels / gains * flattening) if len(kept) > 1 else (0.0, 0)
    return Structure(_z_score(tests), _z_score([*tests, correlation]), rms)


def _z_score(tests: list[tuple[float, int]]) -> float:
    """Wilson and Hilferty's normal approximation of a sum of chi-squared statistics."""
    statistic, dof = np.sum(tests, axis=0)
    spread = 2 / (9 * dof)
    return float((np.cbrt(statistic / dof) - 1 + spread) / spread**0.5)


def _sphericity(values: np.ndarray) -> tuple[float, int]:
    """Bartlett's statistic for uncorrelated rows, and its degrees of freedom."""
    n, unit = len(values), values / np.linalg.norm(values, axis=1, keepdims=True)
    log_determinant = np.linalg.slogdet((unit @ unit.conj().T).real + 1e-9 * np.eye(n))[1]
    return float(-(2 * values.shape[1] - n / 3 - 2) * log_determinant), n * (n - 1) // 2


def _box(values: np.ndarray, n_groups: int) -> tuple[float, int]:
    """Box's M for equal covariances in runs of columns, and its degrees of freedom."""
    groups = np.array_split(values, n_groups, axis=1)
    sizes = 2 * np.array([each.shape[1] for each in groups])
    scatters = np.array([(each @ each.conj().T).real for each in groups])
    n = len(values)
    loading = 1e-9 * np.trace(scatters.sum(axis=0)) / sizes.sum() * np.eye(n)
    own = np.linalg.slogdet(scatters / sizes[:, None, None] + loading)[1]
    pooled = np.linalg.slogdet(scatters.sum(axis=0) / sizes.sum() + loading)[1]
    return float(sizes @ (pooled - own)), (n_groups - 1) * n * (n + 1) // 2


def _bartlett(power: np.ndarray, n_components: int) -> tuple[float, int]:
    """Bartlett's statistic for equal power in narrow bands, and its degrees of freedom."""
    edges = np.linspace(0, len(power), _N_NARROW_BANDS + 1).astype(int)
    sizes = np.diff(edges)
    means = np.add.reduceat(power, edges[:-1]) / sizes
    return float(2 * n_components * sizes @ np.log(power.mean() / means)), _N_NARROW_BANDS - 2


@lru_cache(maxsize=8)
def _transform(n_times: int, sfreq: float, fmax: float) -> tuple[np.ndarray, ...]:
    """The matrix from a window's differences to its bins, the bins' gains, and the slopes to try.

    Differences leak less than the signal. The matrix also regresses out the mains.
    """
    times = np.arange(n_times - 1) / sfreq
    hums = [k * each for each in _MAINS for k in (1, 2, 3) if k * each < sfreq / 2]
    bins = np.fft.rfftfreq(len(times), 1 / sfreq)
    is_clear = (abs(bins[:, None] - np.array(hums)) > _MAINS_GUARD).all(axis=1)
    bins = bins[is_clear & (bins >= _FMIN) & (bins <= min(fmax, 0.48 * sfreq))]
    waves = np.exp(-2j * np.pi * times[:, None] * bins).view(float)
    waves = waves * scipy.signal.windows.tukey(len(times), 0.1)[:, None] * 2**0.5 / len(times)
    phases, ramp = (2 * np.pi * hum * times for hum in hums), np.linspace(-1, 1, len(times))
    drifting = [wave * ramp**k for x in phases for wave in (np.sin(x), np.cos(x)) for k in range(4)]
    basis = np.linalg.qr(np.stack([np.ones(len(times)), *drifting], axis=1))[0]
    tilts = (bins / np.exp(np.log(bins).mean())) ** _SLOPES[:, None]
    return waves - basis @ (basis.T @ waves), 2 * np.sin(np.pi * bins / sfreq), tilts
