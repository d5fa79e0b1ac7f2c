"""Continuous verification."""

import math
import time
from typing import Any

import mne
import numpy as np

from eegdl.errors import InputError
from eegdl.login.decision import Decision, Refused
from eegdl.login.signals import SignalInfo, as_array
from eegdl.login.verifier import PendingDecision, Verifier
from eegdl.recordings.formats.lab import marks_bad

_WAITING = Refused("too_short", "The stream has not filled a window yet.\nAdd more chunks.")
_SILENT = Refused("too_short", "The stream has had no new window for too long.\nCheck the device.")


class Stream:
    """Continuous verification of one person. Create it with ``Login.stream``.

    At each new window, the windows of the last ``memory`` seconds are verified as one probe. A flaw
    in the signal ends acceptance and discards the buffered signal. The same happens if no new
    window arrives for ``memory`` seconds plus one window of wall-clock time. Each change of the
    outcome is written to the audit log.
    """

    def __init__(self, verifier: Verifier, name: str, info: SignalInfo, memory: float) -> None:
        preprocessor = verifier.snapshots.current().recognizer.preprocessor
        info.check()
        if preprocessor.input_spec.per_channel:
            raise InputError(
                "A Cube-Code needs whole runs, so this model cannot verify a stream.\n"
                "Use verify, or a model with input=windows."
            )
        if preprocessor.source.hints.events:
            raise InputError(
                "This model's windows start at events, which a stream does not have.\n"
                "Use verify, or train without data.events."
            )
        if not preprocessor.window <= memory < math.inf:
            raise InputError(
                f"memory={memory:g} is not finite, or is shorter than a window.\n"
                f"Give at least {preprocessor.window:g} seconds."
            )
        self._verifier, self._preprocessor, self._name = verifier, preprocessor, name
        self._info, self._memory = info, memory
        self._buffer: np.ndarray | None = None
        self._n_verified = 0
        # Samples at the start of the buffer that are in the gallery's fingerprints.
        self._n_seen = 0
        self._last_cause: object = "nothing logged"
        self._decision, self._expiry = Decision.refusing(_WAITING, str(name)), math.inf

    @property
    def decision(self) -> Decision:
        """The current decision. It turns into a refusal if the stream stays silent too long."""
        if time.monotonic() > self._expiry:
            return self.refuse(_SILENT)
        return self._decision

    def add(self, chunk: Any) -> Decision:
        """Append a chunk of signal, and decide again if it completes a window.

        A chunk is an array ``(n_chans, n_times)`` or an MNE ``Raw``, of any length. Returns the
        current decision, whose cause is ``"too_short"`` until a window is full.
        """
        current = self.decision
        try:
            buffer = self._append(chunk)
        except Refused as refusal:
            return self.refuse(refusal)
        length, hop, max_windows = self._sizes()
        n_windows = max(0, (buffer.shape[1] - length) // hop + 1)
        if n_windows == self._n_verified:
            return current
        # Fail closed: if the gallery raises below, an earlier acceptance must not remain.
        self._decision = Decision.refusing(_WAITING, str(self._name))
        n_dropped = max(0, n_windows - max_windows)
        self._buffer, self._n_verified = buffer[:, n_dropped * hop :], n_windows - n_dropped
        probe = self._buffer[:, : length + (self._n_verified - 1) * hop]
        self._n_seen = max(0, self._n_seen - n_dropped * hop)
        pending = self._verifier.verify(self._name, probe, self._info, True, self._n_seen)
        if probe.shape[1] - self._n_seen < length:
            # Windows overlap, and the new part is still too short for a fingerprint.
            return self._update(pending._replace(fingerprint=None))
        if decision := self._update(pending):
            self._n_seen = probe.shape[1]
        return decision

    def _append(self, chunk: Any) -> np.ndarray:
        if isinstance(chunk, mne.io.BaseRaw):
            info = SignalInfo(chunk.info["sfreq"], chunk.ch_names, "V")
            if self._buffer is not None and info != self._info:
                raise Refused("rate", "The rate or the channels have changed.\nKeep them the same.")
            if any(map(marks_bad, chunk.annotations.description)):
                raise Refused("too_short", "The chunk is marked as bad.\nAdd more chunks.")
            self._info, chunk = info, chunk.get_data()
        array = as_array(chunk)
        n_chans = len(self._info.channels or self._preprocessor.channels)
        if len(array) != n_chans:
            raise Refused(
                "missing_channels",
                f"The chunk has the shape {array.shape}, and {n_chans} channels are expected.\n"
                "Give it as channels by time.",
            )
        if not np.isfinite(array).all():
            raise Refused("nan", "The chunk has NaN or infinite values.\nCheck the device.")
        self._buffer = np.hstack([array] if self._buffer is None else [self._buffer, array])
        return self._buffer

    def _sizes(self) -> tuple[int, int, int]:
        """Window length and hop in the stream's samples, and the number of windows to keep."""
        sfreq = self._preprocessor.input_spec.sfreq
        ratio = (self._info.sfreq or sfreq) / sfreq
        length = round(self._preprocessor.window * sfreq)
        hop = max(1, round(length * (1 - self._preprocessor.input["overlap"])))
        max_windows = 1 + max(0, round(self._memory * sfreq) - length) // hop
        return math.ceil(length * ratio - 1e-9), math.ceil(hop * ratio - 1e-9), max_windows

    def refuse(self, refusal: Refused) -> Decision:
        """End acceptance and log the cause, such as that of a ``Headset`` that has failed."""
        self._decision = Decision.refusing(refusal, str(self._name))
        return self._update(PendingDecision(self._decision, None))

    def _update(self, pending: PendingDecision) -> Decision:
        has_changed = pending.decision.cause != self._last_cause
        decision = pending.decision
        if has_changed or pending.fingerprint:
            decision = self._verifier.finalize("stream", pending, is_logged=has_changed)
        self._decision, self._last_cause = decision, decision.cause
        self._expiry = time.monotonic() + self._memory + self._preprocessor.window
        if decision.is_error:
            self._buffer, self._n_verified, self._expiry = None, 0, math.inf
            self._n_seen = 0
        return self._decision
