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
from eegdl.login.signals import find_flaw
from eegdl.progress import note, progress

_POLL = 0.05  # Seconds between polls.
_MAX_START, _MAX_SILENCE = 10.0, 3.0  # Seconds to wait for the first samples, and for later ones.
_MAX_GAP = 0.5  # Seconds between two timestamps.
# The board must deliver 90 % of the samples of the last 5 s. In the first 5 s, one burst of 0.25 s
# may be late.
_MIN_DELIVERED, _JUDGED_SECONDS, _BURST = 0.9, 5.0, 0.25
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
        self, board: str | int, channels: Sequence[str] | None = None, **options: Any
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
        self._rows, self._clock = described.get("eeg_channels", []), described["timestamp_channel"]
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
            for chunk in self.chunks(seconds):
                parts.append(chunk)
                bar.update(chunk.shape[1])
        info = mne.create_info(self.channels, self.sfreq, "eeg")
        return mne.io.RawArray(np.hstack(parts) * 1e-6, info, verbose="error")

    def chunks(self, seconds: float | None = None) -> Iterator[np.ndarray]:
        """Yield ``(n_chans, n_times)`` in µV as it arrives, for some seconds or without an end."""
        wanted = np.inf if seconds is None else max(1, round(seconds * self.sfreq))
        second, shown, times = np.empty((len(self._rows), 0)), None, np.empty(0)
        for data in self._arrivals():
            data = data[:, : int(min(wanted, data.shape[1]))]
            times = np.r_[times[-round(_JUDGED_SECONDS * self.sfreq) :], data[self._clock]]
            self._require_whole(times)
            if (second := np.hstack([second, data[self._rows]])).shape[1] >= self.sfreq:
                if (states := self._quality(second)) != shown:
                    named = map(" ".join, zip(self.channels, states, strict=True))
                    note(f"Signal: {', '.join(named)}.")
                second, shown = second[:, :0], states
            yield data[self._rows]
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

    def _require_whole(self, times: np.ndarray) -> None:
        if (gap := np.diff(times).max(initial=0)) > _MAX_GAP:
            raise _lost(f"dropped out for {gap:.1f} s")
        expected = np.ptp(times) * self.sfreq
        slack = _BURST * self.sfreq * (len(times) < _JUDGED_SECONDS * self.sfreq)
        if len(times) + slack < _MIN_DELIVERED * expected:
            raise _lost(f"has lost {100 - 100 * len(times) / expected:.0f} % of its samples")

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


def _lost(what: str) -> Refused:
    return Refused(
        "headset", f"The board {what}.\nCheck its battery and its connection, and record again."
    )
