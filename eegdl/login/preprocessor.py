"""Check a caller's signal, and turn it into model inputs with the run's own code and settings."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
import torch
from torch import Tensor

from eegdl.datamodules import DataModule
from eegdl.datamodules.placement import require_good_channels
from eegdl.dsp.noise import MIN_SECONDS, NOISE_CEILINGS, noise_scores
from eegdl.errors import InputError, listing
from eegdl.login.decision import Refused
from eegdl.login.replays import Trace
from eegdl.login.signals import Reader, SignalInfo, find_flaw
from eegdl.recordings import Folder, Recording
from eegdl.recordings.bad_channels import faults_of, measure_channels
from eegdl.recordings.formats.channels import key_of
from eegdl.recordings.formats.contents import Contents
from eegdl.recordings.formats.units import WrongUnit
from eegdl.runs.saved_model import SavedModel
from eegdl.runs.signal_profile import window_features
from eegdl.settings.instantiate import build

Purpose = Literal["enrollment", "probe", "stream"]
_Window = tuple[np.ndarray, float, tuple[str, ...]]  # The signal, its rate and its channels

_MAX_FLAWED_FRACTION = 0.1
# The fraction of the channels that may be repaired. A template gets fewer, because it would match
# a stranger with the same bad channel more easily.
_MAX_REPAIRED = {"enrollment": 1 / 8, "probe": 1 / 4, "stream": 1 / 4}
_MIN_SECONDS_TO_ENROLL = 10
# A sampling rate that is estimated from timestamps is slightly inexact.
_RATE_TOLERANCE = 0.01
# Noise limits for a model without a profile, by its number of channels. Nearly all real windows
# score above them. The first test is off, since simulated EEG is a mixture of noises.
_NOISE_LIMITS = {1: (-9, -2.5, -3), 2: (-9, 2.5, -1), 3: (-9, 4.5, 1.5)}
_NOISE_LIMITS |= dict.fromkeys(range(4, 8), (-9, 5.0, 2.5))
# Over several windows the scores of noise average out, and stay below this.
_MEAN_LIMIT, _MIN_WINDOWS_FOR_MEAN = 1.3, 5
_MAX_TESTED_WINDOWS = 15


class Samples(NamedTuple):
    """The model inputs that were made from one signal."""

    inputs: Tensor  # (n_samples, *input_spec.shape)
    windows: Tensor  # (n_samples,): each sample's window, counted from 0.
    n_left_out: int  # Flawed windows that were dropped.
    batch_size: int  # The evaluator's, for these inputs.
    traces: list[Trace]  # The model's channels of each recording, as recorded.
    unusualness: float  # See the function of this name.
    firsts: list[int]  # Each recording's first window.


class Preprocessor:
    """Read, check, clean and window signals for a saved model, as unpacked from a gallery."""

    def __init__(self, saved: SavedModel) -> None:
        self._saved = saved
        self.input_spec, self.input = saved.input_spec, saved.settings["input"]
        self.source: Folder = build(saved.settings["data"], "data")
        model_keys = set(map(key_of, self.input_spec.channels))
        references = (c for c in self.source.cleaning.reference if key_of(c) not in model_keys)
        self.channels = (*self.input_spec.channels, *references)
        # Upsampled signals all lack the same high frequencies, which makes strangers look alike.
        self.min_sfreq = min(self.input_spec.sfreq, saved.acquisition.lowest_sfreq or math.inf)
        self.reader = Reader(self.channels, self.input_spec.sfreq, self.source.hints)
        self.runs = saved.seen["enroll"].groups[0].runs
        self.n_runs = len(self.runs)  # Recordings in one sample. Only a Cube-Code has several.
        self.window: float = self.input["window"]  # In seconds.

    def samples(self, signal: Any, info: SignalInfo, purpose: Purpose = "probe") -> Samples:
        """Make model inputs from a signal's usable windows, or raise ``Refused``.

        A stream may have no flawed window, and a probe up to a tenth. An enrollment may have more,
        if enough are left.
        """
        recorded = self._read(signal, info)
        found = [
            self._recording(each, n, _MAX_REPAIRED[purpose]) for n, each in enumerate(recorded)
        ]
        data = self._make_data(found)
        table, traces = data.table, self._traces(recorded)
        first_rows = np.unique(table.window, return_index=True)[1]
        places = [(table.group[row], table.start[row], table.stop[row]) for row in first_rows]
        cuts = [self._cut(traces, found, *place) for place in places]
        flaws = [_first_flaw(cut, cut) for cut in cuts]
        if any(flaw and flaw.cause == "units" for flaw in flaws):
            # A drift that the run's filters remove says nothing about the unit.
            cleaned = self._traces([*map(self._cleaned, recorded)])
            flaws = [
                flaw and _first_flaw(cut, self._cut(cleaned, found, *place))
                for flaw, cut, place in zip(flaws, cuts, places, strict=True)
            ]
        flawed = [flaw for flaw in flaws if flaw]
        is_enough = (len(flaws) - len(flawed)) * self.window >= _MIN_SECONDS_TO_ENROLL
        allowed = 0 if purpose == "stream" else _MAX_FLAWED_FRACTION * len(flaws)
        if len(flawed) > allowed and not (purpose == "enrollment" and is_enough):
            raise flawed[0]
        usable = [cut[0][:2] for cut, flaw in zip(cuts, flaws, strict=True) if not flaw]
        require_eeg(usable, self._saved)
        is_kept = np.array([flaw is None for flaw in flaws])[table.window]
        windows = torch.from_numpy(np.unique(table.window[is_kept], return_inverse=True)[1])
        try:
            inputs = data.uncached()[is_kept] if flawed else data.uncached()
        except WrongUnit as error:
            raise Refused("units", str(error)) from error
        distance = unusualness(inputs, self._saved)
        firsts = windows[np.unique(table.group[is_kept], return_index=True)[1]].tolist()
        batch_size = data.scoring_batch_size
        return Samples(inputs, windows, len(flawed), batch_size, traces, distance, firsts)

    def windows(self, signal: Any, info: SignalInfo) -> DataModule:
        """Read, repair, clean and window a signal as a run does, with no check of its windows."""
        recordings = [self._recording(c, n) for n, c in enumerate(self._read(signal, info))]
        require_good_channels(recordings, "Check the electrodes' contact, and record again.")
        return self._make_data(recordings)

    def _read(self, signal: Any, info: SignalInfo) -> list[Contents]:
        signals = self.reader.read(signal, info)
        if len(signals) % self.n_runs:
            raise Refused(
                "too_short",
                f"The model's samples span {self.n_runs} runs, and the signal has {len(signals)}.\n"
                f"Give recordings like its runs {listing(self.runs, 20)}, in that order.",
            )
        for each in signals:
            self._channel_rows(each)
        return signals

    def _traces(self, signals: Sequence[Contents]) -> list[Trace]:
        return [(each.signal[self._channel_rows(each)], each.sfreq) for each in signals]

    def _cleaned(self, contents: Contents) -> Contents:
        context = contents.sfreq, contents.channels, contents.bad
        with np.errstate(all="ignore"):
            signal = self.source.cleaning.apply(contents.signal.copy(), *context)
        return replace(contents, signal=signal)

    def _channel_rows(self, contents: Contents) -> list[int]:
        """Check that the recording suits the model, and return the rows of ``channels`` in it."""
        row_of = {key_of(name): row for row, name in enumerate(contents.channels)}
        missing = [name for name in self.channels if key_of(name) not in row_of]
        if missing and not self.source.interpolate:
            raise Refused(
                "missing_channels",
                f"The recording lacks {listing(missing, 6)}, which the model needs; it has "
                f"{listing(contents.channels, 6) or 'no EEG'}.\n"
                "Record those channels, or train a model on the ones that you have.",
            )
        needed = set(map(key_of, self.channels))
        if invalid := [name for name in contents.lacking if key_of(name) in needed]:
            message = f"There are NaN or infinite values in {listing(invalid, 4)}.\nRecord again."
            raise Refused("nan", message)
        if contents.sfreq < (1 - _RATE_TOLERANCE) * self.min_sfreq:
            raise Refused(
                "rate",
                f"The recording has {contents.sfreq:g} Hz, and the model needs at least "
                f"{self.min_sfreq:g} Hz.\nUse a higher rate, or train with a lower data.sfreq.",
            )
        if self.source.hints.events and not contents.events and not self._is_epoched(contents):
            raise Refused(
                "unreadable",
                f"The model's windows start at the event {listing(self.source.hints.events)}, and "
                "the recording has none.\nGive a file or a Raw with events, or cut epochs at them.",
            )
        return [row_of[key_of(name)] for name in self.channels if name not in missing]

    def _is_epoched(self, contents: Contents) -> bool:
        n_pieces = 1 + sum(start == stop for start, stop in contents.bad)
        return contents.signal.shape[1] < 2 * n_pieces * self.window * contents.sfreq

    def _recording(self, contents: Contents, position: int, max_repaired: float = 1) -> Recording:
        """With more than the fraction ``max_repaired`` of bad channels, none is repaired."""
        sfreq, cleaning = contents.sfreq, self.source.cleaning
        try:
            cleaning.check(sfreq, contents.channels, "the recording")
        except InputError as error:
            raise Refused("rate", f"{str(error).splitlines()[0]}\nUse a higher rate.") from error
        session, run = divmod(position, self.n_runs)
        events = [n / sfreq + self.source.event_offset for n in contents.events or ()]
        recording = Recording(
            subject="",
            session=str(session),
            run=str(run),
            sfreq=sfreq,
            channels=tuple(contents.channels),
            n_times=contents.signal.shape[1],
            name="The recording",
            fingerprint="",
            read=contents.signal.copy,
            bad=tuple((start / sfreq, stop / sfreq) for start, stop in contents.bad),
            events=tuple(events) or None,
            event_names=tuple(contents.event_names),
            marked=tuple(contents.marked),
        )
        if self.source.bad_channels == "repair":
            own = [contents.channels[row] for row in self._channel_rows(contents)]
            dropped = {*map(key_of, self._saved.acquisition.dropped)}
            recording = recording.pick([n for n in contents.channels if key_of(n) not in dropped])
            judged = recording.channels if self.source.interpolate else own
            faults = faults_of(recording, measure_channels(recording), judged)
            if len(faults) <= max_repaired * len(judged):
                recording = recording.screened(judged, faults).with_repair(self._saved.repair)
        channels = self.input_spec.channels
        return (
            recording.clean(cleaning)
            .interpolate(channels)
            .pick(channels)
            .resample(self.input_spec.sfreq, self.source.resampling)
        )

    def _make_data(self, recordings: Sequence[Recording]) -> DataModule:
        runs = [str(run) for run in range(self.n_runs)]
        try:
            data: DataModule = build(self.input, "input", recordings=recordings, run_groups=[runs])
            len(data.table)
        except InputError as error:
            needed = max(self.window, self.input.get("piece", 0))
            seconds = min(each.n_times / each.sfreq for each in recordings)
            raise Refused(
                "too_short",
                f"The model needs {needed:g} s without a gap, an epoch's end or a bad stretch, and "
                f"the recording of {seconds:.3g} s has none.\nGive a longer unbroken stretch.",
            ) from error
        return data

    def _cut(
        self, traces: list[Trace], found: list[Recording], group: int, start: float, stop: float
    ) -> list[_Window]:
        """One window, as recorded and without repaired channels, from each recording it spans."""
        own, windows = slice(group * self.n_runs, (group + 1) * self.n_runs), []
        for (signal, sfreq), recording in zip(traces[own], found[own], strict=True):
            repaired = {*map(key_of, recording.screening.faults if recording.screening else ())}
            rows = [n for n, name in enumerate(self.channels) if key_of(name) not in repaired]
            window = signal[:, math.floor(start * sfreq + 1e-6) : round(stop * sfreq)]
            names = tuple(self.channels[row] for row in rows)
            windows.append((window[rows] if repaired else window, sfreq, names))
        return windows


def _first_flaw(cut: list[_Window], cleaned: list[_Window]) -> Refused | None:
    flaws = (find_flaw(*window, clean[0]) for window, clean in zip(cut, cleaned, strict=True))
    return next(filter(None, flaws), None)


def require_eeg(windows: Sequence[Trace], saved: SavedModel) -> None:
    """Raise ``Refused`` if most windows, as recorded, cannot be told from noise or hum."""
    tested = windows[:: 1 + (len(windows) - 1) // _MAX_TESTED_WINDOWS]
    scores = np.array([noise_scores(x, f) for x, f in tested if x.shape[1] >= MIN_SECONDS * f])
    if not len(scores):
        return
    limits = _noise_limits(saved)
    is_noise = (scores < limits).any(axis=1).mean() > 0.5
    if len(scores) >= _MIN_WINDOWS_FOR_MEAN and limits[2] > 0:
        is_noise |= scores[:, 2].mean() < _MEAN_LIMIT
    if is_noise:
        raise Refused(
            "not_eeg",
            "The signal cannot be told from noise or mains hum, so it is not taken for EEG.\n"
            "Check that the device is on a head, and that its electrodes have contact.",
        )


def unusualness(inputs: Tensor, saved: SavedModel) -> float:
    """The inputs' median distance from the run's windows. Raise ``Refused`` if it is far too large.

    It is scaled so that one person in twenty is above 1, and is 0 if the model has no profile.
    """
    if not (profile := saved.signal_profile):
        return 0.0
    distance = float(np.median(profile.distances(window_features(inputs, saved.input_spec))))
    if distance > profile.limit:
        raise Refused(
            "other_device",
            "The signal is far outside the kind that the model was trained on.\nCheck the "
            "electrodes, the filters and the reference, or train on recordings of this device.",
        )
    return distance / max(profile.usual, 1e-9)


def _noise_limits(saved: SavedModel) -> np.ndarray:
    n_chans = len(saved.input_spec.channels)
    general = np.array(_NOISE_LIMITS.get(n_chans, (-9, *NOISE_CEILINGS[1:])))
    if not saved.signal_profile:
        return general
    measured, settings = np.array(saved.signal_profile.noise_limits), saved.settings
    # The run has measured its limits after its filters, which add structure of their own.
    filters = [settings["data"].get(key) for key in ("sfreq", "highpass", "notch")]
    is_filtered = any([*filters, settings["input"].get("lowpass"), saved.input_spec.bands])
    return np.minimum(measured, general) if is_filtered else measured
