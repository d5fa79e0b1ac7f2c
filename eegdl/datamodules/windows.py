"""Windows of all channels, either broadband or split into frequency bands."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import torch
from pydantic import NonNegativeInt, PositiveFloat
from torch import Tensor

from eegdl.datamodules.datamodule import BatchSize, DataModule, Overlap, Stack
from eegdl.dsp.filters import (
    KAISER_TRANSITION,
    Bands,
    Design,
    chebyshev_bands,
    check_chebyshev_band,
    kaiser_lowpass,
)
from eegdl.errors import InputError
from eegdl.recordings import Recording

THETA_ALPHA_BETA = ((4.0, 8.0), (8.0, 14.0), (14.0, 30.0))

_WINDOWS_PER_CHUNK = 32


class Windows(DataModule):
    """Windows of all channels. A sample is ``(n_chans, n_times)`` in µV.

    Parameters
    ----------
    recordings
        Recordings with the same channels and sampling rate.
    window, overlap, batch_size, cache_dir, num_workers
        As for ``DataModule``. ``window`` is in seconds.
    lowpass
        Cutoff in Hz of a low-pass filter that is applied to each window separately (Yahyaei 2022).
        ``None`` does not filter.
    """

    name = "windows"

    def __init__(
        self,
        recordings: Sequence[Recording],
        window: PositiveFloat = 2.0,
        overlap: Overlap = 0.0,
        lowpass: PositiveFloat | None = None,
        batch_size: BatchSize = 64,
        cache_dir: Path | None = None,
        num_workers: NonNegativeInt | None = None,
    ) -> None:
        stacks = [[each] for each in recordings]
        super().__init__(stacks, window, overlap, batch_size, cache_dir, num_workers)
        self.lowpass = lowpass
        if lowpass is not None and lowpass + KAISER_TRANSITION > self.sfreq / 2:
            raise InputError(
                f"input.lowpass={lowpass:g} does not fit below the Nyquist frequency, "
                f"{self.sfreq / 2:g} Hz.\n"
                f"Set it to at most {self.sfreq / 2 - KAISER_TRANSITION:g}, or to null."
            )

    @property
    def sample_shape(self) -> tuple[int, ...]:
        return (len(self.channels), self.length)

    @property
    def is_continuous(self) -> bool:
        return self.lowpass is None and _are_plain_windows(self, Windows)

    def _settings(self) -> list[Any]:
        return [self.lowpass]

    def _transform(self, stack: Stack, device: torch.device) -> Iterator[Tensor]:
        for chunk in self._cut(torch.from_numpy(stack[0].signal), stack, _WINDOWS_PER_CHUNK):
            yield chunk if self.lowpass is None else kaiser_lowpass(chunk, self.sfreq, self.lowpass)


class BandWindows(DataModule):
    """Windows in frequency bands. A sample is ``(n_bands, n_chans, n_times)`` in µV.

    Each recording passes through Chebyshev type II filters before it is cut into windows.

    Parameters
    ----------
    recordings
        Recordings with the same channels and sampling rate.
    window, overlap, batch_size, cache_dir, num_workers
        As for ``DataModule``. ``window`` is in seconds.
    bands
        The ``(low, high)`` edges of each band, in Hz.
    filter
        ``"passband"`` filters pass the bands. ``"narrow"`` filters pass much less of each.
    """

    name = "bands"

    def __init__(
        self,
        recordings: Sequence[Recording],
        window: PositiveFloat = 2.0,
        overlap: Overlap = 0.0,
        bands: Bands = THETA_ALPHA_BETA,
        batch_size: BatchSize = 64,
        cache_dir: Path | None = None,
        num_workers: NonNegativeInt | None = None,
        filter: Design = "passband",
    ) -> None:
        stacks = [[each] for each in recordings]
        super().__init__(stacks, window, overlap, batch_size, cache_dir, num_workers)
        self.bands, self.filter = bands, filter
        for band in bands:
            check_chebyshev_band(band, self.sfreq, filter)

    @property
    def sample_shape(self) -> tuple[int, ...]:
        return (len(self.bands), len(self.channels), self.length)

    @property
    def is_continuous(self) -> bool:
        return _are_plain_windows(self, BandWindows)

    def _settings(self) -> list[Any]:
        return [self.bands, self.filter]

    def _transform(self, stack: Stack, device: torch.device) -> Iterator[Tensor]:
        signal = torch.from_numpy(stack[0].signal)
        bands = chebyshev_bands(signal, self.sfreq, self.bands, self.filter)
        yield from self._cut(bands, stack, _WINDOWS_PER_CHUNK)


def _are_plain_windows(data: DataModule, kind: type[DataModule]) -> bool:
    """Whether windows may be cropped: not at events, nor if a subclass has its own transform."""
    has_events = any(stack[0].events is not None for stack in data.stacks)
    return not has_events and type(data)._transform is kind._transform
