"""One EEG recording of one subject, and its cleaning."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction
from itertools import pairwise
from typing import Literal

import numpy as np
import scipy

from eegdl.dsp.montage import interpolation_matrix
from eegdl.errors import InputError, did_you_mean, listing
from eegdl.recordings.formats.channels import key_of
from eegdl.recordings.formats.contents import is_named
from eegdl.recordings.formats.units import require_microvolts
from eegdl.settings.selections import Names, parse_names

Offset = Literal["auto", "remove", "keep"]

# A larger channel mean is a DC offset of the electrode or amplifier, which identifies the session.
_LARGE_OFFSET_UV = 200
_NOTCH_QUALITY = 30
Spans = tuple[tuple[float, float], ...]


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
        n_times = signal.shape[1]
        edges = sorted({0, n_times, *(min(max(edge, 0), n_times) for each in bad for edge in each)})
        for start, stop in pairwise(edges):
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
            read=lambda: self.read()[rows],
        )

    def interpolate(self, channels: Sequence[str]) -> "Recording":
        """Append the missing 10-05 ``channels``, by spherical splines (Perrin et al. 1989)."""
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
        """Remove offsets, filter and re-reference each stretch between gaps and bad spans."""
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
        """Resample to ``sfreq`` Hz with a polyphase anti-aliasing filter."""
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
