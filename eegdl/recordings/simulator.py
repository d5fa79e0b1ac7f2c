"""A generative model of EEG, realistic enough to exercise every method."""

from dataclasses import dataclass

import numpy as np

# Increment this when the model changes, so that cached inputs are rebuilt.
VERSION = 1
SFREQ = 160.0
# Positions on a flat head of radius 1, with the nose at +y.
ELECTRODES = {
    "Fp1": (-0.3, 0.95),
    "Fp2": (0.3, 0.95),
    "C3": (-0.5, 0.0),
    "C4": (0.5, 0.0),
    "P7": (-0.8, -0.6),
    "P8": (0.8, -0.6),
    "O1": (-0.3, -0.95),
    "O2": (0.3, -0.95),
}

_N_BACKGROUND = 16
_RHYTHM_RANGES = np.array([(4.5, 7.5), (8.5, 12.5), (15.0, 26.0)])
_RHYTHM_WIDTHS = np.array([0.7, 0.6, 1.5])
_RHYTHM_MICROVOLTS = np.array([5.0, 10.0, 4.0])
_POSITIONS = np.array(list(ELECTRODES.values()))


@dataclass(frozen=True)
class Head:
    """The parameters of one subject in one session.

    Attributes
    ----------
    mixing
        ``(n_chans, n_sources)`` in µV per unit of source amplitude. The 1/f background sources
        come first, followed by theta, alpha and beta.
    exponent
        Exponent of the background's 1/f power spectrum.
    peaks
        ``(3,)``: the theta, alpha and beta peak frequencies in Hz.
    blinks_per_second
        Mean blink rate.
    """

    mixing: np.ndarray
    exponent: float
    peaks: np.ndarray
    blinks_per_second: float


def draw_head(person: np.random.Generator, day: np.random.Generator, drift: float) -> Head:
    """Draw the parameters of one subject in one session.

    Parameters
    ----------
    person
        Generator of the subject's permanent traits.
    day
        Generator of the session's changes to those traits.
    drift
        Scales the session's changes.

    Returns
    -------
    The parameters for ``draw_signal``.
    """
    n_rhythms = len(_RHYTHM_RANGES)
    places = person.uniform(-0.9, 0.9, (_N_BACKGROUND + n_rhythms, 2))
    reach = np.r_[np.full(_N_BACKGROUND, 0.5), np.full(n_rhythms, 1.2)]
    strength = np.r_[np.full(_N_BACKGROUND, 14.0), _RHYTHM_MICROVOLTS]
    strength *= person.lognormal(0, 0.25, len(strength))
    electrodes = _POSITIONS + drift * day.normal(0, 0.04, 2)
    distances = np.linalg.norm(electrodes[:, None] - places, axis=-1)
    gains = day.lognormal(0, 0.08 * drift, (len(electrodes), 1))
    return Head(
        mixing=gains * strength * np.exp(-0.5 * (distances / reach) ** 2),
        exponent=person.uniform(1.0, 1.6) + drift * day.normal(0, 0.04),
        peaks=person.uniform(*_RHYTHM_RANGES.T) + drift * day.normal(0, 0.2, n_rhythms),
        blinks_per_second=person.uniform(0.1, 0.3),
    )


def draw_signal(head: Head, n_times: int, run: np.random.Generator) -> np.ndarray:
    """Simulate one run, including blinks and sensor noise.

    Parameters
    ----------
    head
        The subject's parameters in this session.
    n_times
        Number of samples at ``SFREQ``.
    run
        Generator of this run's randomness.

    Returns
    -------
    ``(n_chans, n_times)`` in µV.
    """
    freqs = np.fft.rfftfreq(n_times, 1 / SFREQ)
    background = np.maximum(freqs, 1.0) ** (-head.exponent / 2)
    rhythms = 1 / (1 + ((freqs - head.peaks[:, None]) / _RHYTHM_WIDTHS[:, None]) ** 2)
    shapes = np.vstack([np.tile(background, (_N_BACKGROUND, 1)), rhythms])
    sources = np.fft.irfft(np.fft.rfft(run.normal(size=(len(shapes), n_times))) * shapes, n_times)
    sources *= run.lognormal(0, 0.12, (len(shapes), 1)) / sources.std(axis=-1, keepdims=True)
    sensor_noise = run.normal(0, 2.0, (len(_POSITIONS), n_times))
    return head.mixing @ sources + _blinks(head, n_times, run) + sensor_noise


def _blinks(head: Head, n_times: int, run: np.random.Generator) -> np.ndarray:
    times = np.arange(n_times) / SFREQ
    trace = np.zeros(n_times)
    for moment in run.uniform(0, times[-1], run.poisson(head.blinks_per_second * times[-1])):
        # Further away, a blink is exactly zero.
        near = slice(*np.searchsorted(times, [moment - 3, moment + 3]))
        trace[near] += run.uniform(80, 160) * np.exp(-0.5 * ((times[near] - moment) / 0.07) ** 2)
    return np.exp(-2.5 * (1 - _POSITIONS[:, 1:])) * trace


def add_responses(
    signal: np.ndarray, marks: list[tuple[float, str]], person: np.random.Generator
) -> None:
    """Add a person's three evoked peaks after each ``(seconds, name)``, doubled for a target."""
    times = np.arange(int(SFREQ)) / SFREQ
    latencies = person.normal([0.1, 0.2, 0.35], 0.03)[:, None]
    response = person.normal(0, 4, (len(signal), 3)) @ np.exp(-(((times - latencies) / 0.05) ** 2))
    for onset, name in marks:
        part = signal[:, round(onset * SFREQ) :][:, : len(times)]
        part += (1 + (name == "target")) * response[:, : part.shape[1]]
