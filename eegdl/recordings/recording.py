"""One EEG recording of one subject."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction

import numpy as np
import scipy

from eegdl.dsp.montage import interpolation_matrix
from eegdl.errors import InputError, did_you_mean, listing
from eegdl.recordings.cleaning import NO_CLEANING, Cleaning
from eegdl.recordings.formats.contents import is_named
from eegdl.recordings.formats.labels import key_of
from eegdl.recordings.formats.units import require_microvolts

Spans = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Recording:
    """A recording's header, with a function that reads its signal on demand.

    Attributes
    ----------
    subject
        Name of the subject.
    session
        Name of the subject's session.
    run
        Name of the run within the session.
    sfreq
        Sampling rate in Hz.
    channels
        Channel names, in the order of the signal's rows.
    n_times
        Number of samples.
    name
        The name used in messages.
    fingerprint
        Cache key. It changes whenever the signal may have changed.
    read
        Returns the signal, ``(n_chans, n_times)`` in µV.
    signature
        An identifier that is the same for every copy of the recording. It may be empty.
    bad
        ``(start, stop)`` in seconds of the spans that no window may overlap. An empty span is a
        gap, which no window may cross.
    events
        Times in seconds at which windows start. With ``None``, windows are not tied to events.
    flaws
        Spans in seconds, as ``flaws[kind][channel]``. The kinds are ``"flat"`` and ``"clipped"``.
    start_time
        When the recording began, without a time zone. ``None`` if that is unknown or anonymised.
    origin
        The data set's ``dataset_key``, and this recording as it was before any processing. A source
        sets it, and the audit of weights reads it.
    event_names
        The class of each of ``events``. It may be empty.
    markers
        The time in seconds at which each kind of event first occurs.
    skipped
        The seconds at the start that ``crop`` leaves out.
    cleaning
        What ``clean`` has done to the signal.
    """

    subject: str
    session: str
    run: str
    sfreq: float
    channels: tuple[str, ...]
    n_times: int
    name: str
    fingerprint: str
    read: Callable[[], np.ndarray] = field(repr=False, compare=False)
    signature: str = ""
    bad: Spans = ()
    events: tuple[float, ...] | None = None
    flaws: Mapping[str, Mapping[str, Spans]] = field(default_factory=dict, compare=False)
    start_time: datetime | None = None
    origin: tuple[str, "Recording"] | None = field(default=None, repr=False, compare=False)
    event_names: tuple[str, ...] = ()
    markers: Mapping[str, float] = field(default_factory=dict, compare=False)
    skipped: float = 0.0
    cleaning: Cleaning = field(default=NO_CLEANING, compare=False)

    @property
    def signal(self) -> np.ndarray:
        """The signal, ``(n_chans, n_times)`` in µV. Each access reads it again."""
        signal = self.read()
        if not np.isfinite(signal).all():
            raise InputError(
                f"{self.name} holds NaN or infinite values.\nRepair the file, or leave it out."
            )
        require_microvolts(signal, self.channels, self.name)
        return signal

    def pick(self, channels: Sequence[str]) -> "Recording":
        """Select and reorder channels.

        Parameters
        ----------
        channels
            Names in any recognized spelling: ``"t3"`` selects ``T7``.

        Returns
        -------
        A recording with these channels, in this order.
        """
        positions = {key_of(name): row for row, name in enumerate(self.channels)}
        for name in channels:
            if key_of(name) not in positions:
                raise InputError(
                    f"{self.name} has no channel {name}.{did_you_mean(name, self.channels)}\n"
                    f"Choose data.channels from {listing(self.channels, 64)}."
                )
        rows = list(dict.fromkeys(positions[key_of(name)] for name in channels))
        if rows == list(range(len(self.channels))):
            return self
        return replace(
            self,
            channels=tuple(self.channels[row] for row in rows),
            fingerprint=f"{self.fingerprint} channels={rows}",
            read=lambda: self.read()[rows],
        )

    def interpolate(self, channels: Sequence[str]) -> "Recording":
        """Add the channels that the recording lacks, by spherical splines (Perrin et al. 1989).

        Parameters
        ----------
        channels
            Names of the 10-05 system.

        Returns
        -------
        A recording that has its own channels, followed by the new ones.
        """
        own = {*map(key_of, self.channels)}
        if not (new := tuple(name for name in channels if key_of(name) not in own)):
            return self
        matrix = interpolation_matrix(self.channels, new)
        return replace(
            self,
            channels=(*self.channels, *new),
            fingerprint=f"{self.fingerprint} interpolated={new}",
            read=lambda: np.vstack([signal := self.read(), (matrix @ signal).astype(signal.dtype)]),
        )

    def crop(self, start: float, stop: float | None) -> "Recording":
        """Use only a stretch of the recording. Times still count from the recording's start.

        Parameters
        ----------
        start
            Seconds to skip. They become a bad stretch, in which no window is placed.
        stop
            The end in seconds, or ``None`` for the recording's own.

        Returns
        -------
        The cropped recording.
        """
        n_times = self.n_times if stop is None else min(self.n_times, round(stop * self.sfreq))
        if start * self.sfreq >= n_times:
            raise InputError(
                f"data.crop leaves nothing of {self.name}, which lasts "
                f"{self.n_times / self.sfreq:g} s.\n"
                "Give [start,stop] in seconds, or leave the recording out with data.exclude."
            )
        mark = f" crop={start:g},{n_times}" if start or n_times < self.n_times else ""
        return replace(
            self,
            n_times=n_times,
            fingerprint=self.fingerprint + mark,
            signature=self.signature and self.signature + mark,
            bad=((0.0, start), *self.bad) if start else self.bad,
            read=lambda: self.read()[:, :n_times],
            skipped=max(start, self.skipped),
        )

    def with_events(
        self, marks: Sequence[tuple[float, str]], wanted: Sequence[str], offset: float
    ) -> "Recording":
        """Add ``(seconds, name)`` marks. Windows start ``offset`` seconds after ``wanted`` ones."""
        marked = replace(self, markers={name: at for at, name in reversed(marks)})
        if not wanted:
            return marked
        chosen, key = [each for each in marks if is_named(each[1], wanted)], f" {wanted} {offset}"
        return replace(
            marked,
            events=tuple(at + offset for at, _ in chosen),
            event_names=tuple(name for _, name in chosen),
            fingerprint=self.fingerprint + key,
            signature=self.signature and self.signature + key,
        )

    def clean(self, cleaning: Cleaning) -> "Recording":
        """Remove offsets, filter and re-reference.

        Parameters
        ----------
        cleaning
            The steps. Each stretch between gaps and bad spans is treated separately.

        Returns
        -------
        A recording that cleans its signal when it is read.
        """
        channels = list(self.channels)
        cleaning.check(self.sfreq, channels, self.name)
        bad = [(round(start * self.sfreq), round(stop * self.sfreq)) for start, stop in self.bad]
        return replace(
            self,
            fingerprint=f"{self.fingerprint} {cleaning}",
            signature=self.signature and f"{self.signature} {cleaning}",
            read=lambda: cleaning.apply(self.read(), self.sfreq, channels, bad),
            cleaning=cleaning,
        )

    def resample(self, sfreq: float) -> "Recording":
        """Change the sampling rate with a polyphase anti-aliasing filter.

        Parameters
        ----------
        sfreq
            The new rate in Hz.

        Returns
        -------
        A recording that resamples its signal when it is read.
        """
        if sfreq == self.sfreq:
            return self
        ratio = Fraction(sfreq / self.sfreq).limit_denominator(10_000)
        return replace(
            self,
            sfreq=sfreq,
            n_times=math.ceil(self.n_times * ratio),
            fingerprint=f"{self.fingerprint} sfreq={sfreq}",
            read=lambda: scipy.signal.resample_poly(
                self.read(), ratio.numerator, ratio.denominator, axis=-1, padtype="mean"
            ),
        )
