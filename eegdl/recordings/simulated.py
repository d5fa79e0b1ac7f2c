"""A seeded, simulated data set that needs no files and no network."""

from functools import partial
from itertools import product
from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from eegdl.recordings import simulator
from eegdl.recordings.cleaning import Cleaning, Offset
from eegdl.recordings.recording import Recording
from eegdl.recordings.source import Crop, Needs, Source
from eegdl.settings.selections import Names, select_names

_SUBJECTS = [str(number) for number in range(1, 10_001)]
_RUNS = [str(number) for number in range(1, 15)]


class Simulated(Source):
    """Simulated subjects with 8 channels at 160 Hz.

    A recording does not depend on which other subjects, sessions or runs are selected.

    Parameters
    ----------
    subjects
        Subjects from 1 to 10,000. ``None`` selects 1 to 8.
    runs
        Runs from 1 to 14. ``None`` selects the ``fallback_runs`` of ``load``, or else 1 to 4.
    channels
        Channels to keep, in this order. ``None`` keeps all.
    sfreq
        Rate in Hz to resample to.
    n_sessions
        Sessions per subject.
    duration
        Length of a run in seconds.
    drift
        Scales the change between sessions. With 0, a subject's traits are the same in all.
    seed
        Seed of the whole data set.
    crop
        ``(start, stop)`` in seconds: use only this stretch of each recording. ``stop`` may be
        ``None``, and a single number is a ``stop``.
    exclude
        Subjects to leave out.
    offset, highpass, notch, reference
        The cleaning, as for ``Folder``.
    interpolate
        Whether to interpolate those of ``channels`` that the recordings lack.
    events, event_offset, crop_from
        As for ``Folder``. Each second has a ``standard`` or a ``target``. With ``events``, each
        evokes a response whose shape belongs to the subject.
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
    ) -> None:
        subjects = "1-8" if subjects is None else subjects
        cleaning = Cleaning.from_settings(offset, highpass, notch, reference)
        super().__init__(subjects, runs, channels, sfreq, crop, exclude, cleaning)
        self.interpolate = interpolate
        self._use_events(events, event_offset, crop_from)
        self.n_sessions = n_sessions
        self.n_times = round(duration * simulator.SFREQ)
        self.drift = drift
        self.seed = seed
        self._marks = [
            (float(n), "standard" if n % 4 else "target") for n in range(1, int(duration))
        ]

    def _find(self, runs: Names | None, needs: Needs) -> list[Recording]:
        settings = f"v{simulator.VERSION} {self.seed} {self.n_times} {self.drift}"
        return [
            Recording(
                subject,
                session,
                run,
                sfreq=simulator.SFREQ,
                channels=tuple(simulator.ELECTRODES),
                n_times=self.n_times,
                name=f"simulated subject {subject}, session {session}, run {run}",
                fingerprint=f"simulated {settings} {subject} {session} {run}",
                read=partial(self._simulate, int(subject), int(session), int(run)),
            ).with_events(self._marks, self.events, self.event_offset)
            for subject, session, run in product(
                self._chosen_subjects(_SUBJECTS),
                map(str, range(1, self.n_sessions + 1)),
                select_names("1-4" if runs is None else runs, _RUNS, "data.runs"),
            )
            if needs(subject, run)
        ]

    def _simulate(self, subject: int, session: int, run: int) -> np.ndarray:
        def generator(*key: int) -> np.random.Generator:
            return np.random.default_rng([self.seed, *key])

        head = simulator.draw_head(generator(subject), generator(subject, session), self.drift)
        signal = simulator.draw_signal(head, self.n_times, generator(subject, session, run))
        if self.events:
            simulator.add_responses(signal, self._marks, generator(subject, 0, 1))
        return signal
