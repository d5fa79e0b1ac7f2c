"""The base class of data modules."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property, partial
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

import numpy as np
import torch
from lightning import LightningDataModule
from pydantic import Field
from torch import Tensor
from torch.utils.data import DataLoader, DistributedSampler

from eegdl.datamodules.batch import Batch, context_of
from eegdl.datamodules.cache import cache_path, ensure_cached
from eegdl.datamodules.loaders import LabelledSamples, TrainingBatches, already_collated, signals
from eegdl.datamodules.placement import (
    NoWindows,
    Stack,
    event_names,
    flawed,
    require_good_channels,
    undamaged,
    window_starts,
)
from eegdl.datamodules.samples import Samples
from eegdl.dsp.filters import Band
from eegdl.dsp.montage import standard_positions
from eegdl.dsp.repair import Repair
from eegdl.dsp.windows import sliding_windows
from eegdl.errors import InputError, listing
from eegdl.files import default_cache_dir
from eegdl.networks.input_spec import InputSpec
from eegdl.progress import progress
from eegdl.protocols import Fold, RecordingGroup, SampleTable
from eegdl.protocols.table import ALL_CHANNELS
from eegdl.recordings import Recording
from eegdl.settings.selections import as_setting

Overlap = Annotated[float, Field(ge=0, lt=1)]
# Batch normalisation cannot train on one sample.
BatchSize = Annotated[int, Field(ge=2)]

# A loader of ``(inputs, labels)``.
PairLoader = DataLoader[tuple[Tensor, Tensor]]

_VALUES_PER_SCORING_BATCH = 2**21
_MAX_SAMPLES_PER_SCORING_BATCH = 128
_CPU = torch.device("cpu")


class DataModule(LightningDataModule, ABC):
    """Base class of data modules, which cut recordings into samples and cache them.

    Parameters
    ----------
    stacks
        The recordings of each recording group: one recording, or the runs of one cube.
    window
        Window length, in seconds.
    overlap
        Fraction of a window that it shares with the next one.
    batch_size
        Samples per training batch on each device.
    cache_dir
        Directory of the cache. ``None`` uses the default directory.
    num_workers
        Threads that read ahead if the samples do not fit on the device. ``None`` is two for a GPU.

    Attributes
    ----------
    name
        The input's name in configs and cache keys.
    stacks_runs
        Whether a sample combines several runs.
    per_channel
        Whether a sample holds a single channel.
    bands
        The ``(low, high)`` edges of the bands in a sample, in Hz.
    piece
        Length in seconds of the pieces that preprocessing treats as a whole, or 0.
    fold
        The fold that the dataloaders serve. ``for_fold`` sets it on a copy.
    pooled
        With background cohorts, a data module of this one's samples followed by theirs.
    cohorts
        If they keep other channels, a data module for each. ``pooled`` then gives only the table.
    aliases
        Maps each background subject who is also in this data to their subject names here.
    """

    name: str
    stacks_runs: ClassVar[bool] = False
    per_channel: ClassVar[bool] = False
    bands: Sequence[Band] = ()
    piece: float = 0.0
    fold: Fold = Fold(0, np.arange(0), np.arange(0))
    pooled: "DataModule | None" = None
    cohorts: Sequence["DataModule"] = ()
    aliases: Mapping[str, set[str]] = {}

    def __init__(
        self,
        stacks: Sequence[Stack],
        window: float,
        overlap: float,
        batch_size: int,
        cache_dir: Path | None,
        num_workers: int | None = None,
    ) -> None:
        super().__init__()
        self.stacks = stacks
        self.sfreq = stacks[0][0].sfreq
        self.channels = stacks[0][0].channels
        self.length = round(window * self.sfreq)
        self.hop = max(1, round(self.length * (1 - overlap)))
        self.batch_size, self.num_workers = batch_size, num_workers
        self.cache_dir = default_cache_dir() if cache_dir is None else Path(cache_dir)
        if self.length < 2:
            raise InputError(
                f"input.window={window:g} is under two samples at {self.sfreq:g} Hz.\n"
                "Give the window's length in seconds, such as input.window=2."
            )
        self._require_length(self.length, "input.window")
        if unusable := [each for stack in stacks for each in stack if not each.is_usable]:
            fix = f"Choose other data.channels, or set {_excluding(unusable)}."
            require_good_channels(unusable, fix)

    @property
    @abstractmethod
    def sample_shape(self) -> tuple[int, ...]: ...

    @abstractmethod
    def _settings(self) -> list[Any]:
        """Return what the samples depend on, apart from the recordings, ``length`` and ``hop``."""

    @abstractmethod
    def _transform(self, stack: Stack, device: torch.device) -> Iterator[Tensor]:
        """Yield a recording group's samples in table order, in chunks of ``(n, *sample_shape)``.

        The chunks are on the CPU. ``device`` may be used to compute them.
        """

    def _usable_length(self, stack: Stack) -> int:
        return min(recording.n_times for recording in stack)

    def _starts(self, stack: Stack) -> np.ndarray:
        return window_starts(stack, self._usable_length(stack), self.length, self.hop)

    def _cut(self, signal: Tensor, stack: Stack, per_chunk: int) -> Iterator[Tensor]:
        """Cut ``(..., n_times)`` into windows, in chunks of ``(per_chunk, ..., length)``."""
        # NumPy copies them, because waking torch's threads for each file costs more than the copy.
        windows, starts = sliding_windows(signal, self.length, 1).numpy(), self._starts(stack)
        for first in range(0, len(starts), per_chunk):
            yield torch.from_numpy(np.ascontiguousarray(windows[starts[first : first + per_chunk]]))

    def count_flawed(self) -> dict[str, int]:
        """Count the windows in which part of a channel is flat or clipped, by kind of flaw."""
        return {
            kind: sum(
                int(flawed(s, self._starts(s), self.length, [kind]).sum()) for s in self.stacks
            )
            for kind in dict.fromkeys(kind for stack in self.stacks for kind in stack[0].flaws)
        }

    def count_attempts(self, stack: Stack, skipped: float) -> tuple[int, int]:
        """Return a recording group's numbers of attempted and of usable windows, for FTE and FTA.

        Attempted windows, at least 1, are those that would fit without gaps and bad stretches.
        Usable ones do fit, and are neither flat nor clipped. Both ignore the first ``skipped`` s.
        """
        starts = self._starts(stack)
        n_usable = int((~flawed(stack, starts, self.length, stack[0].flaws)).sum())
        is_whole = not any(each.bad for each in stack)
        ideal = starts if is_whole else self._starts([undamaged(each, skipped) for each in stack])
        return max(len(ideal), len(starts), 1), n_usable

    @property
    def input_spec(self) -> InputSpec:
        """The description of a sample, from which a model is built."""
        bands = tuple((low, high) for low, high in self.bands)
        # One montage for all, since the positions of each person's own cap would identify them.
        stated, standard = self.stacks[0][0].positions, standard_positions(self.channels)
        positions = tuple(map(stated.get, self.channels, standard))
        shape = self.sample_shape
        return InputSpec(self.sfreq, self.channels, shape, bands, self.per_channel, positions)

    @property
    def is_continuous(self) -> bool:
        """Whether neighbouring samples join up, so that a window may start anywhere."""
        return False

    @property
    def scoring_batch_size(self) -> int:
        """The batch size for scoring, which is smaller for large samples to bound the memory."""
        fitting = _VALUES_PER_SCORING_BATCH // math.prod(self.sample_shape)
        return min(max(1, fitting), _MAX_SAMPLES_PER_SCORING_BATCH)

    @cached_property
    def table(self) -> SampleTable:
        """The origin of every sample. It is known before any sample is built."""
        channels = np.arange(len(self.channels)) if self.per_channel else np.array([ALL_CHANNELS])
        own = [self._starts(stack) for stack in self.stacks]
        counts, starts = [len(each) for each in own], np.concatenate(own).repeat(len(channels))
        if empty := [r for s, n in zip(self.stacks, counts, strict=True) if not n for r in s]:
            raise NoWindows(
                f"No window of {self.length / self.sfreq:g} s fits between the gaps, or at the "
                f"events, of {listing((each.name for each in empty), 3)}.\n"
                f"Lower input.window, or set {_excluding(empty)}.",
                empty,
            )
        names = np.concatenate([*map(event_names, self.stacks, own)])
        return SampleTable(
            groups=tuple(_recording_group(stack) for stack in self.stacks),
            group=np.arange(len(counts)).repeat(np.array(counts) * len(channels)),
            start=starts / self.sfreq,
            stop=(starts + self.length) / self.sfreq,
            channel=np.tile(channels, sum(counts)),
            piece=self.piece,
            event=names.repeat(len(channels)) if (names != "").any() else None,
        )

    def prepare_data(self, device: torch.device = _CPU) -> None:
        """Build the missing cache entries. Jobs that need the same entries share the work.

        The heavy transforms run on ``device``, which must support float64.
        """

        def chunks(stack: Stack) -> Iterator[np.ndarray]:
            return (chunk.numpy() for chunk in self._transform(stack, device))

        groups = zip(self.stacks, self._paths, np.bincount(self.table.group), strict=True)
        builds = [
            partial(ensure_cached, path, (int(n), *self.sample_shape), partial(chunks, stack))
            for stack, path, n in groups
        ]
        label = f"Building {self.name}"
        locked = [build for build in progress(builds, label, "file") if not build(wait=False)]
        for build in progress(locked, "Waiting for other jobs", "file"):
            build()
        for each in self.cohorts or filter(None, [self.pooled]):
            each.prepare_data(device)

    def uncached(self) -> Tensor:
        """Build all samples in memory: ``(n_samples, *sample_shape)``, in table order."""
        chunks = (chunk for stack in self.stacks for chunk in self._transform(stack, _CPU))
        return torch.cat([chunk.float() for chunk in chunks])

    def for_fold(self, fold: Fold) -> Self:
        """A shallow copy whose dataloaders serve ``fold``. It shares the table and the cache."""
        bound = copy(self)
        bound.fold, bound.samples = fold, self.samples
        return bound

    def with_repair(self, repair: Repair | None) -> Self:
        """A copy whose bad channels have this repair. It has the same table."""
        stacks = [[r.with_repair(repair) for r in each] for each in self.stacks]
        return self if stacks == [[*each] for each in self.stacks] else self._with_stacks(stacks)

    def _with_stacks(self, first: Sequence[Stack]) -> Self:
        changed = copy(self)
        changed.stacks, changed.table = [*first, *self.stacks[len(first) :]], self.table
        changed.pooled = self.pooled and self.pooled._with_stacks(first)
        for name in ("samples", "_paths"):
            vars(changed).pop(name, None)
        return changed

    @property
    def pooled_rows(self) -> np.ndarray:
        """The cohorts' rows of ``pooled``, without the people whom ``fold`` enrolls or probes."""
        table, tested = (self.pooled or self).table, self.tested_aliases(self.fold)
        rows = table.rows_where(lambda group: group.subject not in tested)
        return rows[rows >= len(self.table)]

    def tested_aliases(self, fold: Fold) -> set[str]:
        """The ``aliases`` of the people who are not in a fold's background."""
        background = {*self.table[fold.background].subjects}
        return {alias for alias, names in self.aliases.items() if not names <= background}

    def without_pool(self) -> Self:
        """A shallow copy without the background cohorts."""
        own = copy(self)
        own.pooled, own.cohorts = None, ()
        return own

    def enrolled(self, fold: Fold) -> list[str]:
        """The subject of each score column. A pairwise fold has a column for each sample."""
        table = self.table[fold.enroll]
        return table.subject.tolist() if fold.pairwise else table.subjects

    def labels(self, rows: np.ndarray, fold: Fold | None = None) -> Tensor:
        """Number the subjects of some rows of ``table``, ``(n,)``.

        Enrolled subjects come first, in the order of the score columns. ``fold`` defaults to
        ``self.fold``.
        """
        enrolled = self.table[(fold or self.fold).enroll].subjects
        subjects = dict.fromkeys(enrolled + self.table.subjects)
        positions = {name: n for n, name in enumerate(subjects)}
        of_group = np.array([positions[group.subject] for group in self.table.groups])
        return torch.from_numpy(of_group[self.table.group[rows]])

    def loader(self, rows: np.ndarray, labels: Tensor | None = None, **options: Any) -> PairLoader:
        """A ``DataLoader`` of ``(inputs, labels)`` for some rows of ``table``.

        ``labels`` are ``(n,)``, by default ``self.labels(rows)``. ``options`` go to the
        ``DataLoader``, whose batches are by default in order and of ``scoring_batch_size``.
        """
        labels = self.labels(rows) if labels is None else labels
        samples = LabelledSamples(self.samples, rows, labels)
        options.setdefault("batch_size", self.scoring_batch_size)
        return DataLoader(samples, collate_fn=already_collated, **options)

    def batches(self, rows: np.ndarray, device: torch.device) -> Iterator[Tensor]:
        """Yield the samples of some rows on a device, in batches of ``scoring_batch_size``."""
        size = self.scoring_batch_size
        sizes = [min(size, len(rows) - first) for first in range(0, len(rows), size)]
        return signals(self.samples, rows, np.zeros_like(rows), sizes, device, self.num_workers)

    def training_loader(
        self,
        rows: np.ndarray,
        labels: Tensor,
        device: torch.device,
        crop: bool = False,
        **options: Any,
    ) -> TrainingBatches:
        """Serve ``Batch`` objects on a device. ``options`` are a ``DataLoader``'s sampling options.

        With ``crop``, a sampler's index is ``position * hop + shift``: see ``TrainingBatches``.
        """
        options.setdefault("batch_size", self.batch_size)
        order = DataLoader[int](range(len(rows)), **options).batch_sampler  # type: ignore[arg-type]
        labels = torch.cat([labels[None], context_of(self.table[rows])])
        where = device, self.num_workers, self.hop if crop else 1
        return TrainingBatches(self.samples, rows, labels, order, *where)

    def train_dataloader(self) -> Iterable[Batch]:
        """Serve the enrollment, in an order that depends only on the seed and the epoch.

        A model may choose other data in ``prepare_training``, as an encoder does.
        """
        if chosen := self._chosen_by_model():
            return chosen.train_dataloader()
        rows, (rank, n_ranks) = self._bound_fold().enroll, rank_and_count(self)
        options: dict[str, Any] = {"seed": torch.initial_seed(), "drop_last": True}
        sampler = DistributedSampler[int](rows, n_ranks, rank, **options)  # type: ignore[arg-type]
        batch_size = min(self.batch_size, len(sampler))
        if batch_size < 2:
            raise InputError(
                f"{len(rows)} samples are too few to train on {n_ranks} devices.\n"
                "Lower trainer.devices, or enroll on more data."
            )
        options = {"sampler": sampler, "batch_size": batch_size, "drop_last": True}
        return self.training_loader(rows, self.labels(rows), training_device(self), **options)

    def val_dataloader(self) -> TrainingBatches | list[TrainingBatches]:
        """Serve the development data, divided among the ranks without padding.

        If there are fewer samples than ranks, every rank gets all samples.
        """
        if chosen := self._chosen_by_model():
            return chosen.val_dataloader()
        rows, (rank, n_ranks) = self._bound_fold().development, rank_and_count(self)
        if not len(rows := rows[rank::n_ranks] if len(rows) >= n_ranks else rows):
            return []
        device, size = training_device(self), self.scoring_batch_size
        return self.training_loader(rows, self.labels(rows), device, batch_size=size)

    def test_dataloader(self) -> PairLoader:
        """Serve the probes, in the order of ``fold.probe``."""
        return self.loader(self._bound_fold().probe)

    predict_dataloader = test_dataloader

    def _bound_fold(self) -> Fold:
        if not len(self.fold.enroll):
            raise InputError(
                "This data module serves no fold yet.\n"
                "Use data.for_fold(protocol.split(data.table)[0])."
            )
        return self.fold

    def _chosen_by_model(self) -> LightningDataModule | None:
        """The data module that the model's ``prepare_training`` returned, unless it is this one."""
        model = self.trainer.lightning_module if self.trainer else None
        chosen = getattr(model, "training_data", None)
        return None if chosen is self else chosen

    @cached_property
    def samples(self) -> Samples:
        """The cached samples, which ``prepare_data`` builds."""
        table = self.table
        steps = np.round(np.diff(table.start) * self.sfreq)
        is_next = (np.diff(table.group) == 0) & (steps == self.hop)
        continues = np.append(False, is_next) & self.is_continuous
        return Samples(self._paths, table.group, self.sample_shape, self.hop, continues)

    @cached_property
    def _paths(self) -> list[Path]:
        settings = [self.name, self.length, self.hop, self._settings()]
        return [
            cache_path(self.cache_dir, [settings, [each.fingerprint for each in stack]])
            for stack in self.stacks
        ]

    def _require_length(self, n_times: int, key: str) -> None:
        if short := [each for stack in self.stacks for each in stack if each.n_times < n_times]:
            others = f" So are {len(short) - 1} more." if len(short) > 1 else ""
            raise NoWindows(
                f"{short[0].name} lasts {short[0].n_times / self.sfreq:g} s, shorter than "
                f"{key}={n_times / self.sfreq:g}.{others}\n"
                f"Lower {key}, or set {_excluding(short)}.",
                short,
            )


def _excluding(recordings: Sequence[Recording]) -> str:
    return as_setting("data.exclude", dict.fromkeys(each.subject for each in recordings))


def _recording_group(stack: Stack) -> RecordingGroup:
    return RecordingGroup(stack[0].subject, stack[0].session, tuple(each.run for each in stack))


def training_device(data: LightningDataModule) -> torch.device:
    """The device of a data module's trainer, or the CPU if it has none."""
    return data.trainer.strategy.root_device if data.trainer else _CPU


def rank_and_count(data: LightningDataModule) -> tuple[int, int]:
    """The global rank and the world size, or ``(0, 1)`` if ``data`` has no trainer."""
    return (data.trainer.global_rank, data.trainer.world_size) if data.trainer else (0, 1)
