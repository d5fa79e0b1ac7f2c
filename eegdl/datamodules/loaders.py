"""Serve ``Samples`` in batches."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, starmap
from typing import Any, Self

import numpy as np
import torch
from torch import Tensor
from torch.utils.data import Dataset

from eegdl.datamodules.batch import Batch
from eegdl.datamodules.samples import Samples

_THREADS_FOR_A_GPU = 2


def signals(
    samples: Samples,
    rows: np.ndarray,
    shifts: np.ndarray,
    sizes: list[int],
    device: torch.device,
    n_threads: int | None,
) -> Iterator[Tensor]:
    """Yield batches of these ``sizes``: gathered on the device, or streamed from the cache."""
    if samples.is_on(device):
        starts = torch.from_numpy(samples.starts[rows] + shifts).to(device)
        yield from map(samples.take, starts.split(sizes))
        return
    on_gpu = device.type == "cuda"

    def read(part: slice) -> Tensor:
        # A new thread would otherwise pin through the first GPU, whichever this rank has.
        with torch.cuda.device(device) if on_gpu else nullcontext():
            return samples.read(rows[part], shifts[part], pin=on_gpu)

    n_threads = _THREADS_FOR_A_GPU * on_gpu if n_threads is None else n_threads
    parts = starmap(slice, pairwise(accumulate(sizes, initial=0)))
    for batch in _ahead(read, parts, n_threads) if n_threads else map(read, parts):
        yield batch.to(device, non_blocking=on_gpu)


def _ahead(read: Callable[[slice], Tensor], parts: Iterable[slice], count: int) -> Iterator[Tensor]:
    """Like ``map``, with ``count`` threads that each stay one batch ahead."""
    pending = deque[Future[Tensor]]()
    with ThreadPoolExecutor(count) as pool:
        for part in parts:
            pending.append(pool.submit(read, part))
            if len(pending) > count:
                yield pending.popleft().result()
        yield from (each.result() for each in pending)


@dataclass
class TrainingBatches:
    """An epoch's batches. Its rows, crops and labels go to the device once, at its start.

    Index ``i * n_shifts + shift`` of the ``batch_sampler`` is ``rows[i]``, cropped ``shift``
    samples later. ``labels`` are ``(n_labels, n_rows)``, in the order of ``Batch``. Lightning tells
    the sampler the epoch.
    """

    samples: Samples
    rows: np.ndarray
    labels: Tensor
    batch_sampler: Any
    device: torch.device
    n_threads: int | None
    n_shifts: int = 1

    def __len__(self) -> int:
        return len(self.batch_sampler)

    def __iter__(self) -> Iterator[Batch]:
        self.samples.keep_on(self.device)
        lists = [*self.batch_sampler]
        drawn, sizes = np.concatenate(lists), [len(each) for each in lists]
        chosen, shifts = np.divmod(drawn, self.n_shifts)
        # A crop must not reach into signal that has another role.
        has_next = (np.diff(self.rows) == 1) & self.samples.continues[self.rows[1:]]
        shifts *= np.append(has_next, False)[chosen]
        labels = self.labels[:, chosen].to(self.device).split(sizes, dim=1)
        where = sizes, self.device, self.n_threads
        batches = signals(self.samples, self.rows[chosen], shifts, *where)
        # A generator, since on resuming Lightning calls `iter` before it sets the epoch.
        yield from (Batch(signal, *own) for signal, own in zip(batches, labels, strict=True))


@dataclass
class AlternatingBatches:
    """A batch of each montage in turn. Lightning tells its ``sampler`` the epoch."""

    parts: Sequence[TrainingBatches]

    @property
    def sampler(self) -> Self:
        return self

    def set_epoch(self, epoch: int) -> None:
        for each in self.parts:
            each.batch_sampler.sampler.set_epoch(epoch)

    def __len__(self) -> int:
        return sum(map(len, self.parts))

    def __iter__(self) -> Iterator[Batch]:
        for turn in zip(*self.parts, strict=True):
            yield from (replace(batch, montage=number) for number, batch in enumerate(turn))


@dataclass
class LabelledSamples(Dataset[tuple[Tensor, Tensor]]):
    """Some rows with their labels, on the host, for a ``DataLoader``."""

    samples: Samples
    rows: np.ndarray
    labels: Tensor

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int) -> tuple[Tensor, Tensor]:
        inputs, labels = self.__getitems__([index])
        return inputs[0], labels[0]

    def __getitems__(self, indices: list[int]) -> tuple[Tensor, Tensor]:
        return self.samples.read(self.rows[indices]), self.labels[indices]


def already_collated(batch: Any) -> Any:
    """Return the batch unchanged, because ``LabelledSamples`` reads whole batches."""
    return batch
