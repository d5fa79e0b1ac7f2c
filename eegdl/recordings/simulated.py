"""A seeded generative model of EEG, as a data set that needs no files and no network."""

from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from eegdl.dsp.quality import Quality
from eegdl.dsp.resampling import Resampling
from eegdl.recordings.bad_channels import BadChannels
from eegdl.recordings.recording import Cleaning, Offset, Recording
from eegdl.recordings.source import Crop, Needs, Source
from eegdl.settings.selections import Names

_SUBJECTS = [str(number) for number in range(1, 10_001)]
_RUNS = [str(number) for number in range(1, 15)]
# Increment this when the model changes, so that cached inputs are rebuilt.
_VERSION = 1
_SFREQ = 160.0
# Positions on a flat head of radius 1, with the nose at +y.
_ELECTRODES = {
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
_POSITIONS = np.array(list(_ELECTRODES.values()))


class Simulated(Source):
    """Simulated subjects with 8 channels at 160 Hz. Other parameters are as for ``Folder``.

    A recording does not depend on which other subjects, sessions or runs are selected.

    Parameters
    ----------
    subjects
        Subjects from 1 to 10,000. ``None`` selects 1 to 8.
    runs
        Runs from 1 to 14. ``None`` selects the ``fallback_runs`` of ``load``, or else 1 to 4.
    n_sessions
        Sessions per subject.
    duration
        Length of a run in seconds.
    drift
        Scales the change between sessions. With 0, a subject's traits are the same in all.
    seed
        Seed of the whole data set.
    events
        Each second has a ``standard`` or a ``target``. If ``events`` is set, each evokes a response
        whose shape depends on the subject.
    """

    name = "simulated"
    is_simulated = True

    def __init__(
        self,
        subjects: Names | None = None,
        runs: Names | None = None,
        channels: Names | None = None,
        sfreq: PositiveFloat | None = None,
        n_sessions: PositiveInt = 2,
        duration: Annotated[float, Field(ge=0.1, le=86_400)] = 60.0,
        drift: NonNegativeFloat = 1.0,
        seed: NonNegativeInt = 0,
        crop: Crop | None = None,
        exclude: Names | None = None,
        offset: Offset = "keep",
        highpass: PositiveFloat | None = None,
        notch: PositiveFloat | None = None,
        reference: Names | None = None,
        interpolate: bool = False,
        events: Names | None = None,
        event_offset: float = 0.0,
        crop_from: Names | None = None,
        bad_channels: BadChannels = "repair",
        resampling: Resampling = "sharp",
    ) -> None:
        subjects = "1-8" if subjects is None else subjects
        cleaning = Cleaning.from_settings(offset, highpass, notch, reference)
        super().__init__(subjects, runs, channels, sfreq, crop, exclude, cleaning, interpolate)
        self.bad_channels, self.resampling = bad_channels, resampling
        self._use_events(events, event_offset, crop_from)
        self.n_sessions = n_sessions
        self.n_times = round(duration * _SFREQ)
        self.drift = drift
        self.seed = seed
        self._marks = [
            (float(n), "standard" if n % 4 else "target") for n in range(1, int(duration))
        ]

    def _quality(self, recording: Recording) -> dict[str, Quality]:
        return {}  # No simulated channel is bad.

    def _find(self, runs: Names | None, needs: Needs) -> list[Recording]:
        settings = f"v{_VERSION} {self.seed} {self.n_times} {self.drift}"
        return [
            Recording(
                subject,
                session,
                run,
                sfreq=_SFREQ,
                channels=tuple(_ELECTRODES),
                n_times=self.n_times,
                name=f"simulated subject {subject}, session {session}, run {run}",
                fingerprint=f"simulated {settings} {subject} {session} {run}",
                read=partial(self._simulate, int(subject), int(session), int(run)),
            ).with_events(self._marks, self.events, self.event_offset)
            for subject, session, run in product(
                self._chosen_subjects(_SUBJECTS),
                map(str, range(1, self.n_sessions + 1)),
                self._chosen_runs("1-4" if runs is None else runs, _RUNS),
            )
            if needs(subject, run)
        ]

    def _simulate(self, subject: int, session: int, run: int) -> np.ndarray:
        def generator(*key: int) -> np.random.Generator:
            return np.random.default_rng([self.seed, *key])

        head = _draw_head(generator(subject), generator(subject, session), self.drift)
        signal = _draw_signal(head, self.n_times, generator(subject, session, run))
        if self.events:
            _add_responses(signal, self._marks, generator(subject, 0, 1))
        return signal


@dataclass(frozen=True)
class _Head:
    """The parameters of one subject in one session."""

    mixing: np.ndarray  # (n_chans, n_sources) in µV: the 1/f sources, then theta, alpha and beta
    exponent: float  # Of the background's 1/f power spectrum
    peaks: np.ndarray  # The theta, alpha and beta peaks in Hz
    blinks_per_second: float


def _draw_head(person: np.random.Generator, day: np.random.Generator, drift: float) -> _Head:
    """``person`` draws the permanent traits, and ``day`` their changes, scaled by ``drift``."""
    n_rhythms = len(_RHYTHM_RANGES)
    places = person.uniform(-0.9, 0.9, (_N_BACKGROUND + n_rhythms, 2))
    reach = np.r_[np.full(_N_BACKGROUND, 0.5), np.full(n_rhythms, 1.2)]
    strength = np.r_[np.full(_N_BACKGROUND, 14.0), _RHYTHM_MICROVOLTS]
    strength *= person.lognormal(0, 0.25, len(strength))
    electrodes = _POSITIONS + drift * day.normal(0, 0.04, 2)
    distances = np.linalg.norm(electrodes[:, None] - places, axis=-1)
    gains = day.lognormal(0, 0.08 * drift, (len(electrodes), 1))
    return _Head(
        mixing=gains * strength * np.exp(-0.5 * (distances / reach) ** 2),
        exponent=person.uniform(1.0, 1.6) + drift * day.normal(0, 0.04),
        peaks=person.uniform(*_RHYTHM_RANGES.T) + drift * day.normal(0, 0.2, n_rhythms),
        blinks_per_second=person.uniform(0.1, 0.3),
    )


def _draw_signal(head: _Head, n_times: int, run: np.random.Generator) -> np.ndarray:
    """Simulate one run with blinks and sensor noise: ``(n_chans, n_times)`` in µV."""
    freqs = np.fft.rfftfreq(n_times, 1 / _SFREQ)
    background = np.maximum(freqs, 1.0) ** (-head.exponent / 2)
    rhythms = 1 / (1 + ((freqs - head.peaks[:, None]) / _RHYTHM_WIDTHS[:, None]) ** 2)
    shapes = np.vstack([np.tile(background, (_N_BACKGROUND, 1)), rhythms])
    sources = np.fft.irfft(np.fft.rfft(run.normal(size=(len(shapes), n_times))) * shapes, n_times)
    sources *= run.lognormal(0, 0.12, (len(shapes), 1)) / sources.std(axis=-1, keepdims=True)
    sensor_noise = run.normal(0, 2.0, (len(_POSITIONS), n_times))
    return head.mixing @ sources + _blinks(head, n_times, run) + sensor_noise


def _blinks(head: _Head, n_times: int, run: np.random.Generator) -> np.ndarray:
    times = np.arange(n_times) / _SFREQ
    trace = np.zeros(n_times)
    for moment in run.uniform(0, times[-1], run.poisson(head.blinks_per_second * times[-1])):
        # Further away, a blink is exactly zero.
        near = slice(*np.searchsorted(times, [moment - 3, moment + 3]))
        trace[near] += run.uniform(80, 160) * np.exp(-0.5 * ((times[near] - moment) / 0.07) ** 2)
    return np.exp(-2.5 * (1 - _POSITIONS[:, 1:])) * trace


def _add_responses(
    signal: np.ndarray, marks: list[tuple[float, str]], person: np.random.Generator
) -> None:
    """Add a person's three evoked peaks after each ``(seconds, name)``, doubled for a target."""
    times = np.arange(int(_SFREQ)) / _SFREQ
    latencies = person.normal([0.1, 0.2, 0.35], 0.03)[:, None]
    response = person.normal(0, 4, (len(signal), 3)) @ np.exp(-(((times - latencies) / 0.05) ** 2))
    for onset, name in marks:
        part = signal[:, round(onset * _SFREQ) :][:, : len(times)]
        part += (1 + (name == "target")) * response[:, : part.shape[1]]
