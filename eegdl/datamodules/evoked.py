"""Evoked responses: trials at events, corrected, screened and averaged."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import torch
from pydantic import NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt
from torch import Tensor

from eegdl.datamodules.datamodule import BatchSize, DataModule
from eegdl.datamodules.placement import NoWindows, Stack, event_names, flawed, undamaged
from eegdl.errors import InputError, listing
from eegdl.progress import progress
from eegdl.protocols import SampleTable
from eegdl.recordings import Recording


class Evoked(DataModule):
    """The mean of some trials of one class. A sample is ``(n_chans, n_times)`` in µV.

    A trial is the window at an event. Each belongs to at most one sample, which lasts from its
    first trial's start to its last one's end, so that protocols and the audit keep samples apart.

    Parameters
    ----------
    recordings
        Recordings with events, and with the same channels and sampling rate.
    window
        Length of a trial in seconds.
    baseline
        Seconds at the start of a trial whose mean is subtracted. With ``event_offset=-0.1``, 0.1 is
        the time before the event.
    reject
        Trials in which a channel's range exceeds this many µV are left out.
    average
        Number of consecutive trials of one class and recording to average. A remainder is dropped.
    batch_size, cache_dir, num_workers
        As for ``DataModule``.
    """

    name = "evoked"

    def __init__(
        self,
        recordings: Sequence[Recording],
        window: PositiveFloat = 0.8,
        baseline: NonNegativeFloat = 0.0,
        reject: PositiveFloat | None = None,
        average: PositiveInt = 1,
        batch_size: BatchSize = 64,
        cache_dir: Path | None = None,
        num_workers: NonNegativeInt | None = None,
    ) -> None:
        stacks = [[each] for each in recordings]
        super().__init__(stacks, window, 0.0, batch_size, cache_dir, num_workers)
        self.n_baseline, self.reject, self.average = round(baseline * self.sfreq), reject, average
        self._kept: dict[object, np.ndarray] = {}
        if all(each.events is None for each in recordings):
            raise InputError("input=evoked needs events.\nName some, or set data.events=all.")
        if baseline > window:
            raise InputError("input.baseline is longer than input.window.\nShorten it.")

    @property
    def sample_shape(self) -> tuple[int, ...]:
        return (len(self.channels), self.length)

    @cached_property
    def table(self) -> SampleTable:
        """The origin of every sample. With ``reject``, this reads the recordings."""
        trials = [self._trials(each) for each in progress(self.stacks, "Finding trials", "file")]
        if empty := [
            stack[0] for stack, own in zip(self.stacks, trials, strict=True) if not len(own)
        ]:
            raise NoWindows(
                f"There are fewer than {self.average} usable trial(s) of one event in "
                f"{listing((each.name for each in empty), 3)}.\nLower input.average or "
                "input.window, raise input.reject, or leave the files out with data.exclude. If "
                "the files hold epochs, data.event_offset must not lie before their start.",
                empty,
            )
        ends = np.concatenate(trials)[:, -1] + self.length
        return replace(super().table, stop=ends / self.sfreq)

    def count_attempts(self, stack: Stack, skipped: float) -> tuple[int, int]:
        """Count the events' trials, and those that are neither flawed nor left out."""
        n_events, starts = (
            len(super()._starts([undamaged(stack[0], skipped)])),
            self._accepted(stack),
        )
        n_flawed = int(flawed(stack, starts, self.length, stack[0].flaws).sum())
        return max(n_events, len(starts), 1), len(starts) - n_flawed

    def _settings(self) -> list[Any]:
        return [self.n_baseline, self.reject, self.average]

    def _starts(self, stack: Stack) -> np.ndarray:
        return self._trials(stack)[:, 0]

    def _accepted(self, stack: Stack) -> np.ndarray:
        starts = super()._starts(stack)
        # Not the fingerprint, which a fold's repair changes: all folds have the same trials.
        key = stack[0].subject, stack[0].session, stack[0].run
        if self.reject and key not in self._kept:
            signal = stack[0].signal
            ranges = [np.ptp(signal[:, n : n + self.length], axis=1).max() for n in starts]
            self._kept[key] = starts[np.array(ranges) <= self.reject]
        return self._kept[key] if self.reject else starts

    def _trials(self, stack: Stack) -> np.ndarray:
        """``(n_samples, average)``: where the trials of each sample start."""
        names = event_names(stack, starts := self._accepted(stack))
        classes = (starts[names == name] for name in np.unique(names))
        whole = (each[: len(each) - len(each) % self.average] for each in classes)
        trials = np.concatenate([starts[:0], *whole]).reshape(-1, self.average)
        return trials[trials[:, 0].argsort()]

    def _transform(self, stack: Stack, device: torch.device) -> Iterator[Tensor]:
        signal = stack[0].signal
        for starts in self._trials(stack):
            mean = np.mean([signal[:, n : n + self.length] for n in starts], axis=0)
            if self.n_baseline:
                mean -= mean[:, : self.n_baseline].mean(axis=1, keepdims=True)
            yield torch.from_numpy(mean[None])
