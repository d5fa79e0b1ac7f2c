"""Record from a live board, through BrainFlow."""

import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Self

import mne
import numpy as np
import scipy

from eegdl.errors import InputError, did_you_mean, import_extra, listing
from eegdl.login.decision import Refused
from eegdl.login.signals import SignalInfo, find_flaw
from eegdl.progress import note, progress
from eegdl.recordings.formats.boards import n_zero_samples
from eegdl.recordings.formats.timing import read_counter
from eegdl.recordings.formats.units import factor_of

_POLL = 0.05  # Seconds between polls.
_MAX_START, _MAX_SILENCE = 10.0, 3.0  # Seconds to wait for the first samples, and for later ones.
# The most seconds between two timestamps. A Cyton's bursts are 0.5 s apart, and one may be late,
# which only a packet counter tells from a loss.
_MAX_GAP, _MAX_COUNTED_GAP = 0.5, 1.5
# In the last 5 s, the board may fall behind by a tenth of that time and 0.25 s, and its counter
# may skip 0.1 s of samples.
_JUDGED_SECONDS, _MAX_LOST, _JITTER, _MAX_SKIPPED = 5.0, 0.1, 0.25, 0.1
_NOISY_UV = 100.0


class Headset:
    """A BrainFlow board. Open it in a ``with`` block.

    While it records, each change of a channel's quality is printed. A board that stalls or drops
    samples raises ``Refused`` with the cause ``"headset"``.

    Parameters
    ----------
    board
        A name in BrainFlow's ``BoardIds``, such as ``"muse_2"``, or its number.
    channels
        The names of the board's EEG channels. The default is BrainFlow's.
    unit
        ``"uV"``, ``"mV"`` or ``"V"``. The default is V for ANT Neuro's boards, and otherwise µV.
    **options
        Fields of ``BrainFlowInputParams``, such as ``serial_port`` or ``mac_address``.

    Attributes
    ----------
    sfreq
        The board's sampling rate in Hz.
    channels
        The names of its EEG channels.
    """

    def __init__(
        self,
        board: str | int,
        channels: Sequence[str] | None = None,
        unit: str | None = None,
        **options: Any,
    ) -> None:
        self._library = library = import_extra("brainflow", "brainflow", "brainflow")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "pkg_resources is deprecated")
            library.BoardShim.disable_board_logger()
        parameters = library.BrainFlowInputParams()
        for name, value in options.items():
            if name not in (known := vars(parameters)):
                raise InputError(
                    f"BrainFlow has no option {name}.{did_you_mean(name, known)}\n"
                    f"Choose from {listing(known, 20)}."
                )
            try:
                value = self._id_of(value) if name == "master_board" else type(known[name])(value)
            except ValueError as error:
                raise InputError(f"{name}={value} is no number.\nCorrect it.") from error
            setattr(parameters, name, value)
        with self._errors():
            self._board = library.BoardShim(self._id_of(board), parameters)
            described = library.BoardShim.get_board_descr(self._board.get_board_id())
        self._rows = described.get("eeg_channels", [])
        self._timing_rows = [described["timestamp_channel"], described["package_num_channel"]]
        SignalInfo(unit=unit).check()
        self._factor = factor_of(unit) or (1e6 if described["name"].startswith("AntNeuro") else 1.0)
        self.sfreq = float(described["sampling_rate"])
        names = channels or described.get("eeg_names", "")
        self.channels = names.split(",") if isinstance(names, str) else list(names)
        if len(self.channels) != len(self._rows) or not all(self.channels):
            raise InputError(
                f"The board has {len(self._rows)} EEG channels.\n"
                "Name each, as in --channels Fp1,Fp2."
            )

    def __enter__(self) -> Self:
        with self._errors():
            self._board.prepare_session()
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(self._library.BrainFlowError):
            self._board.release_session()

    def record(self, seconds: float) -> mne.io.RawArray:
        """Record this many seconds of EEG, as a signal for ``Login``."""
        parts = []
        with progress(None, "Recording", "sample", round(seconds * self.sfreq)) as bar:
            for part in self._checked(seconds):
                parts.append(part)
                bar.update(part.shape[1])
        data, info = np.hstack(parts), mne.create_info(self.channels, self.sfreq, "eeg")
        raw = mne.io.RawArray(data[self._rows] * 1e-6, info, verbose="error")
        if counter := read_counter(data[self._timing_rows[1]]):
            raw.annotations.append(np.divide(counter.gaps, self.sfreq), 0, "boundary")
        return raw

    def chunks(self, seconds: float | None = None) -> Iterator[np.ndarray]:
        """Yield ``(n_chans, n_times)`` in µV as it arrives, for some seconds or without an end."""
        for data in self._checked(seconds):
            yield data[self._rows]

    def _checked(self, seconds: float | None) -> Iterator[np.ndarray]:
        """All of the board's rows, with its EEG in µV."""
        wanted = np.inf if seconds is None else max(1, round(seconds * self.sfreq))
        second, shown, timing = np.empty((len(self._rows), 0)), None, np.empty((2, 0))
        for data in self._arrivals():
            data = data[:, 0 if timing.size else n_zero_samples(data[self._rows]) :]
            data = data[:, : int(min(wanted, data.shape[1]))]
            data[self._rows] *= self._factor
            earlier = timing[:, -round(_JUDGED_SECONDS * self.sfreq) :]
            timing = np.hstack([earlier, data[self._timing_rows]])
            require_whole(timing[0], timing[1], self.sfreq)
            if (second := np.hstack([second, data[self._rows]])).shape[1] >= self.sfreq:
                if (states := self._quality(second)) != shown:
                    named = map(" ".join, zip(self.channels, states, strict=True))
                    note(f"Signal: {', '.join(named)}.")
                second, shown = second[:, :0], states
            yield data
            if not (wanted := wanted - data.shape[1]):
                return

    def _arrivals(self) -> Iterator[np.ndarray]:
        with self._errors():
            self._board.start_stream()
        try:
            last, patience = time.monotonic(), _MAX_START
            while True:
                with self._errors():
                    data = self._board.get_board_data()
                if data.shape[1]:
                    last, patience = time.monotonic(), _MAX_SILENCE
                    yield data
                elif time.monotonic() - last > patience:
                    raise _lost(f"has sent nothing for {patience:g} s")
                time.sleep(_POLL)
        finally:
            with suppress(self._library.BrainFlowError):
                self._board.stop_stream()

    def _quality(self, signal: np.ndarray) -> list[str]:
        states: list[str] = []
        for row in np.nan_to_num(signal)[:, None]:
            steady = scipy.signal.detrend(row)
            if flaw := find_flaw(row, self.sfreq, ("",), steady):
                states.append("noisy" if flaw.cause == "units" else flaw.cause)
            else:
                states.append("noisy" if steady.std() > _NOISY_UV else "good")
        return states

    def _id_of(self, board: str | int) -> int:
        known = {
            each.name.lower().removesuffix("_board"): each.value for each in self._library.BoardIds
        }
        name = str(board).lower().replace("-", "_").removesuffix("_board")
        if name in known or str(board) in map(str, known.values()):
            return known[name] if name in known else int(board)
        raise InputError(
            f"BrainFlow has no board {board}.{did_you_mean(name, known)}\n"
            "Name one of its BoardIds, such as muse_2 or cyton."
        )

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except self._library.BrainFlowError as error:
            raise Refused(
                "headset",
                f"The board cannot be used ({error}).\nCheck that it is on and paired, that no "
                "other program uses it, and its options, such as serial_port.",
            ) from error


def require_whole(times: np.ndarray, counts: np.ndarray, sfreq: float) -> None:
    """Raise ``Refused`` if a board's latest timestamps in s and packet counts show much loss."""
    counter = read_counter(counts)
    if (gap := np.diff(times).max(initial=0)) > (_MAX_COUNTED_GAP if counter else _MAX_GAP):
        raise _lost(f"dropped out for {gap:.1f} s")
    if counter and counter.n_lost > _MAX_SKIPPED * sfreq:
        raise _lost(f"has lost {counter.n_lost} of its samples within a few seconds")
    # After a late burst the clock catches up, so each second's smallest delay counts.
    delays, second = times - np.arange(len(times)) / sfreq, round(sfreq)
    lost = delays[-second:].min() - delays[:second].min()
    if lost > _JITTER + _MAX_LOST * (len(times) / sfreq - 1):
        raise _lost(f"has lost {lost:.1f} s of its samples")


def _lost(what: str) -> Refused:
    return Refused(
        "headset", f"The board {what}.\nCheck its battery and its connection, and record again."
    )
