"""The dataset that reads batches from the cache."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.utils.data import Dataset

from eegdl.datamodules.batch import Batch
from eegdl.datamodules.row_reader import RowReader


class CachedSamples(Dataset[Any]):
    """Samples read from cached arrays: sample ``i`` is row ``positions[i]`` of file ``files[i]``.

    Several samples are read as ``(inputs, labels)``, or as a ``Batch`` if there is a ``context``.
    """

    def __init__(
        self,
        paths: Sequence[Path],
        files: np.ndarray,
        positions: np.ndarray,
        labels: Tensor,
        sample_shape: tuple[int, ...],
        context: Tensor | None = None,
    ) -> None:
        self.context = context
        self.paths = paths
        self.files = files
        self.positions = positions
        self.labels = labels
        self.sample_shape = sample_shape
        self._reader = RowReader()

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, index: int) -> tuple[Tensor, Tensor]:
        inputs, labels = self.__getitems__([index])
        return inputs[0], labels[0]

    def __getitems__(self, indices: list[int]) -> tuple[Tensor, Tensor] | Batch:
        files, positions = self.files[indices], self.positions[indices]
        inputs = np.empty((len(indices), *self.sample_shape), dtype="<f4")
        # Consecutive rows of one file are read together.
        is_first = (np.diff(files, prepend=-1) != 0) | (np.diff(positions, prepend=-1) != 1)
        firsts = np.flatnonzero(is_first).tolist()
        for first, end in pairwise([*firsts, len(indices)]):
            self._reader.read(self.paths[files[first]], int(positions[first]), inputs[first:end])
        pair = torch.from_numpy(inputs), self.labels[indices]
        return pair if self.context is None else Batch(*pair, *self.context[:, indices])


class CroppedSamples(Dataset[Any]):
    """Windows that start anywhere. Index ``i * hop + shift`` is sample ``i``, ``shift`` later.

    The end of the window comes from sample ``following[i]``, which starts ``hop`` after sample
    ``i``. Where that is -1, the window is not shifted.
    """

    def __init__(self, samples: CachedSamples, following: np.ndarray, hop: int) -> None:
        self.samples, self.following, self.hop = samples, following, hop

    def __len__(self) -> int:
        return len(self.samples) * self.hop

    def __getitem__(self, index: int) -> tuple[Tensor, Tensor]:
        inputs, labels = self.__getitems__([index])
        return inputs[0], labels[0]

    def __getitems__(self, indices: list[int]) -> tuple[Tensor, Tensor] | Batch:
        firsts, shifts = np.divmod(indices, self.hop)
        batch = self.samples.__getitems__(firsts.tolist())
        moved = np.flatnonzero((self.following[firsts] >= 0) & (shifts > 0))
        ends = self.samples.__getitems__(self.following[firsts[moved]].tolist())[0].numpy()
        windows = batch[0].numpy()
        for row, shift, end in zip(moved, shifts[moved], ends, strict=True):
            windows[row, ..., :-shift] = windows[row, ..., shift:]
            windows[row, ..., -shift:] = end[..., -self.hop :][..., :shift]
        return batch


def already_collated(batch: Any) -> Any:
    """Return the batch unchanged, because ``CachedSamples`` reads whole batches."""
    return batch
