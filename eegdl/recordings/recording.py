"""One EEG recording of one subject, and its cleaning."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial, reduce
from itertools import pairwise
from typing import Literal

import numpy as np
import scipy

from eegdl.dsp.montage import Position, interpolation_matrix, poles_of
from eegdl.dsp.quality import Fault
from eegdl.dsp.repair import Repair
from eegdl.dsp.resampling import Resampling, ratio_of, resample_plainly, resample_stretches
from eegdl.errors import InputError, did_you_mean, listing
from eegdl.recordings.formats.channels import key_of, standard_name
from eegdl.recordings.formats.contents import is_named
from eegdl.recordings.formats.units import require_microvolts
from eegdl.settings.selections import Names, parse_names

Offset = Literal["auto", "remove", "keep"]

# A larger channel mean is a DC offset of the electrode or amplifier, which identifies the session.
_LARGE_OFFSET_UV = 200
_NOTCH_QUALITY = 30
Spans = tuple[tuple[float, float], ...]
Step = Callable[[np.ndarray], np.ndarray]


# Its repr is part of the signatures in stored runs, so its name and fields must not change.
@dataclass(frozen=True)
class Cleaning:
    """Offset removal, filters and reference. ``Folder`` describes the settings."""

    offset: Offset = "auto"
    highpass: float | None = None
    notch: float | None = None
    reference: tuple[str, ...] = ()

    @classmethod
    def from_settings(
        cls, offset: Offset, highpass: float | None, notch: float | None, reference: Names | None
    ) -> "Cleaning":
        names = parse_names(reference, "data.reference") if reference else []
        return cls(offset, highpass, notch, tuple(names))

    def check(self, sfreq: float, channels: list[str], name: str) -> None:
        """Raise ``InputError`` if the settings do not fit the recording called ``name``."""
        for key, frequency in (("highpass", self.highpass), ("notch", self.notch)):
            if frequency and frequency >= sfreq / 2:
                raise InputError(
                    f"data.{key}={frequency:g} is not below the Nyquist frequency of {name}, "
                    f"{sfreq / 2:g} Hz.\nLower it, or set it to null."
                )
        known = set(map(key_of, channels))
        if missing := [each for each in self.reference if key_of(each) not in known]:
            raise InputError(f"{name} has no channel {missing[0]}.\nCorrect data.reference.")

    def apply(
        self, signal: np.ndarray, sfreq: float, channels: list[str], bad: list[tuple[int, int]]
    ) -> np.ndarray:
        """Clean ``(n_chans, n_times)`` in place. Each stretch between ``bad`` spans is separate.

        The high-pass is a second-order Butterworth, and the notch also removes up to three
        harmonics. Both run forwards and backwards. ``bad`` is in samples.
        """
        filters = []
        if self.highpass:
            filters = [scipy.signal.butter(2, self.highpass, "highpass", fs=sfreq, output="sos")]
        if self.notch:
            harmonics = np.arange(self.notch, 0.49 * sfreq, self.notch)[:4]
            notches = (scipy.signal.iirnotch(each, _NOTCH_QUALITY, sfreq) for each in harmonics)
            filters += [scipy.signal.tf2sos(*each) for each in notches]
        for start, stop in split_at(bad, signal.shape[1]):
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


def split_at(spans: Sequence[tuple[int, int]], n_times: int) -> list[tuple[int, int]]:
    """Cut ``n_times`` samples at both ends of each span."""
    edges = (min(max(edge, 0), n_times) for each in spans for edge in each)
    return [*pairwise(sorted({0, n_times, *edges}))]


@dataclass(frozen=True, eq=False)
class Pipeline:
    """A recording's ``read``, with its steps kept apart so that the repair can be exchanged."""

    first: Callable[[], np.ndarray]
    steps: tuple[Step, ...] = ()

    def __call__(self) -> np.ndarray:
        return reduce(lambda signal, step: step(signal), self.steps, self.first())


@dataclass(frozen=True)
class Screening:
    """The step that repairs the ``faults`` of a recording ``as_recorded``.

    ``channels`` are those that were judged. Without a ``repair``, their positions give one.
    """

    as_recorded: "Recording"
    channels: tuple[str, ...]
    faults: Mapping[str, Fault]
    repair: Repair | None = None

    @property
    def is_usable(self) -> bool:
        """Whether at least half of the channels are good."""
        return 2 * len(self.faults) <= len(self.channels)

    def __call__(self, signal: np.ndarray) -> np.ndarray:
        if not (self.faults and self.is_usable):
            return signal
        repair, own = self.repair, self.as_recorded
        require_microvolts(signal, own.channels, own.name)
        # The repair knows only the channels that all its recordings had.
        shared = {*self.channels}.intersection(repair.channels if repair else ())
        if not (repair and {*self.faults} <= shared and 2 * len(self.faults) <= len(shared)):
            repair = Repair.from_positions(self.channels)
        parts, signal = split_at(own.bad_samples, signal.shape[1]), signal.astype(float)
        names = [name if name in self.channels else "" for name in own.channels]
        repair.apply(signal, own.sfreq, names, self.faults, parts)
        return signal


@dataclass(frozen=True)
class Recording:
    """A recording's header, with a function that reads its signal on demand.

    Attributes
    ----------
    subject, session, run
        Their names.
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
    events, event_names
        The times in seconds at which windows start, and their classes. With ``None``, windows are
        not tied to events.
    flaws
        Spans in seconds, as ``flaws[kind][channel]``. The kinds are ``"flat"`` and ``"clipped"``.
    start_time
        When the recording began, without a time zone. ``None`` if that is unknown or anonymised.
    origin
        The data set's ``dataset_key``, and the unprocessed recording, for the audit of weights.
    markers
        The time in seconds at which each kind of event first occurs.
    skipped
        The seconds at the start that ``crop`` leaves out.
    cleaning
        What ``clean`` has done to the signal.
    marked
        The channels that the file marks as bad.
    positions
        The channels' positions that the file states: in metres, with axes right, forward and up.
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
    marked: tuple[str, ...] = ()
    positions: Mapping[str, Position] = field(default_factory=dict, compare=False)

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

    @property
    def bad_samples(self) -> list[tuple[int, int]]:
        """``bad``, in samples."""
        return [(round(start * self.sfreq), round(stop * self.sfreq)) for start, stop in self.bad]

    @property
    def screening(self) -> Screening | None:
        """The bad channels that were found. ``None`` if they were not sought."""
        steps = self.read.steps if isinstance(self.read, Pipeline) else ()
        return next((each for each in reversed(steps) if isinstance(each, Screening)), None)

    @property
    def is_usable(self) -> bool:
        """Whether it has enough good channels."""
        return not self.screening or self.screening.is_usable

    def screened(self, channels: Sequence[str], faults: Mapping[str, Fault]) -> "Recording":
        """Repair the ``faults`` that were found among ``channels``, from positions alone."""
        flaws = {
            kind: {name: spans for name, spans in found.items() if name not in faults}
            for kind, found in self.flaws.items()
        }
        mark = f" repaired={[*faults]} of {channels}" if faults else ""
        read = self._then(Screening(self, tuple(channels), faults))
        return replace(self, fingerprint=self.fingerprint + mark, read=read, flaws=flaws)

    def with_repair(self, repair: Repair | None) -> "Recording":
        """Repair the bad channels with what has been learnt about the device."""
        if not (
            repair and isinstance(self.read, Pipeline) and (old := self.screening) and old.faults
        ):
            return self
        steps = (replace(old, repair=repair) if each is old else each for each in self.read.steps)
        read = Pipeline(self.read.first, tuple(steps))
        return replace(self, fingerprint=f"{self.fingerprint} {repair.key}", read=read)

    def pick(self, channels: Sequence[str]) -> "Recording":
        """Select ``channels`` in this order, in any known spelling: ``"t3"`` selects ``T7``."""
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
            read=self._then(lambda signal: signal[rows]),
        )

    def interpolate(self, channels: Sequence[str]) -> "Recording":
        """Append the missing 10-05 ``channels``, by spherical splines (Perrin et al. 1989).

        A bipolar channel such as ``F3-C3`` is the difference of its electrodes.
        """
        own = {key_of(name): row for row, name in enumerate(self.channels)}
        if not (new := tuple(name for name in channels if key_of(name) not in own)):
            return self
        poles = [poles_of(standard_name(name)) for name in new]
        lacking = tuple({pole: 0 for each in poles for pole in each if key_of(pole) not in own})
        weights = {key: np.eye(len(self.channels))[row] for key, row in own.items()}
        if lacking:
            splines = interpolation_matrix(self.channels, lacking)
            weights |= zip(map(key_of, lacking), splines, strict=True)
        matrix = np.array([reduce(np.subtract, [weights[key_of(p)] for p in e]) for e in poles])
        return replace(
            self,
            channels=(*self.channels, *new),
            fingerprint=f"{self.fingerprint} interpolated={new}",
            read=self._then(lambda x: np.vstack([x, (matrix @ x).astype(x.dtype)])),
        )

    def crop(self, start: float, stop: float | None) -> "Recording":
        """Keep ``start`` to ``stop`` seconds, or to the end if ``stop`` is ``None``.

        The skipped start becomes a bad span, so times still count from the recording's start.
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
            read=self._then(lambda signal: signal[:, :n_times]),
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
        """Remove offsets, filter and re-reference each stretch between gaps and bad spans."""
        channels = list(self.channels)
        cleaning.check(self.sfreq, channels, self.name)
        step = partial(cleaning.apply, sfreq=self.sfreq, channels=channels, bad=self.bad_samples)
        return replace(
            self,
            fingerprint=f"{self.fingerprint} {cleaning}",
            signature=self.signature and f"{self.signature} {cleaning}",
            read=self._then(step),
            cleaning=cleaning,
        )

    def resample(self, sfreq: float, method: Resampling = "sharp") -> "Recording":
        """Resample to ``sfreq`` Hz. ``Folder`` describes the methods, as ``resampling``."""
        if sfreq == self.sfreq:
            return self
        ratio, stretches = ratio_of(self.sfreq, sfreq), split_at(self.bad_samples, self.n_times)

        def step(signal: np.ndarray) -> np.ndarray:
            if method == "plain":
                return resample_plainly(signal, ratio)
            return resample_stretches(signal, self.sfreq, sfreq, stretches)

        return replace(
            self,
            sfreq=sfreq,
            n_times=math.ceil(self.n_times * ratio),
            fingerprint=f"{self.fingerprint} sfreq={sfreq}{' sharp' * (method == 'sharp')}",
            read=self._then(step),
        )

    def _then(self, step: Step) -> Pipeline:
        read = self.read if isinstance(self.read, Pipeline) else Pipeline(self.read)
        return Pipeline(read.first, (*read.steps, step))
