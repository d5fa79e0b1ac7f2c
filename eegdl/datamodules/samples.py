"""A data module's cached samples: on the training device if they fit, or else memory-mapped."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from math import prod
from pathlib import Path
from typing import Any, Self

import numpy as np
import torch
from torch import Tensor

from eegdl.datamodules.cache import mapped

# Fraction of a GPU's free memory that samples may take. The rest is for the network.
_GPU_SHARE = 0.4
# For any other device. A job's limit on the host's memory cannot be read portably.
_MAX_BYTES = 2**30
# Each mapped file holds a descriptor, of which macOS gives a process 256.
_MAX_MAPPED = 64


def fits(n_bytes: int, device: torch.device) -> bool:
    """Whether so much data may stay in a device's memory."""
    if device.type == "cuda":
        return n_bytes <= _GPU_SHARE * torch.cuda.mem_get_info(device)[0]
    return n_bytes <= _MAX_BYTES


class Samples:
    """Gather samples of one ``shape`` by their rows in the sample table.

    ``paths`` has a cache entry per recording group, and ``group`` is each row's index into it.
    ``continues[i]`` means that row i starts ``hop`` time points after row i - 1 in the same signal,
    so a crop may start anywhere between the two.
    """

    def __init__(
        self,
        paths: Sequence[Path],
        group: np.ndarray,
        shape: tuple[int, ...],
        hop: int,
        continues: np.ndarray,
    ) -> None:
        self.group, self.shape, self.hop, self.continues = group, shape, hop, continues
        self.paths, self.counts = paths, np.bincount(group)
        self._mapped = lru_cache(_MAX_MAPPED)(mapped)
        self.position = np.arange(len(group)) - np.searchsorted(group, group)
        # Consecutive windows are stored as one signal. `starts` are the rows' offsets in it.
        steps = np.where(continues, hop, shape[-1]) if continues.any() else np.ones_like(group)
        self.starts = steps.cumsum() - steps[0]
        self.windows: Tensor | None = None

    def __deepcopy__(self, _: Any) -> Self:
        # A callback may copy a model in training, and with it the model's data.
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        # A worker of a ``DataLoader`` maps the files itself.
        return type(self), (self.paths, self.group, self.shape, self.hop, self.continues)

    def is_on(self, device: torch.device) -> bool:
        """Whether ``take`` works for this device."""
        return self.windows is not None and self.windows.device.type == device.type

    def keep_on(self, device: torch.device) -> None:
        """Load all samples onto a device if they fit, where they stay for all epochs and folds."""
        *others, length = self.shape
        is_signal, last = self.continues.any(), int(self.starts[-1])
        size = (*others, last + length) if is_signal else (last + 1, *self.shape)
        if self.is_on(device) or not fits(4 * prod(size), device):
            return
        values = torch.empty(size, dtype=torch.float32, device=device)
        for rows in np.split(np.arange(len(self.group)), np.flatnonzero(self.position == 0)[1:]):
            windows, first = self.read(rows), self.starts[rows[0]]
            if is_signal:
                pairs = zip(windows, self.continues[rows], strict=True)
                signal = torch.cat([x[..., -self.hop :] if joins else x for x, joins in pairs], -1)
                values[..., first : first + signal.shape[-1]] = signal.to(device)
            else:
                values[first : first + len(rows)] = windows.to(device)
        self.windows = values.unfold(-1, length, 1).movedim(-2, 0) if is_signal else values

    def take(self, starts: Tensor) -> Tensor:
        """The samples at these ``starts``, in one gather on the device."""
        assert self.windows is not None
        return self.windows[starts].contiguous()

    def read(self, rows: np.ndarray, shifts: np.ndarray | None = None, pin: bool = False) -> Tensor:
        """Read rows from the cache to the host, each ``shifts`` samples later in its signal."""
        batch = torch.empty((len(rows), *self.shape), dtype=torch.float32, pin_memory=pin)
        shifts = np.zeros_like(rows) if shifts is None else shifts
        out, groups, positions = batch.numpy(), self.group[rows], self.position[rows]
        for first, end in pairwise(np.flatnonzero(np.diff(groups, prepend=-1, append=-1))):
            group = groups[first]
            windows = self._mapped(self.paths[group], (self.counts[group], *self.shape))
            windows.take(positions[first:end], 0, out[first:end], "clip")
            for row in first + np.flatnonzero(shifts[first:end]):
                shift, n = shifts[row], positions[row]
                out[row, ..., :-shift] = windows[n, ..., shift:]
                out[row, ..., -shift:] = windows[n + 1, ..., -self.hop :][..., :shift]
        return batch
