"""Batches for metric learning, with several samples from each of several subjects."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import cycle, islice, zip_longest
from typing import Any

import numpy as np
import torch
from lightning import LightningDataModule
from torch.utils.data import Sampler

from eegdl.datamodules.batch import CONTEXT, context_of
from eegdl.datamodules.datamodule import DataModule, rank_and_count, training_device
from eegdl.datamodules.loaders import TrainingBatches
from eegdl.errors import InputError


class MetricLearningData(LightningDataModule):
    """Serve a fold's background for training or, if there is none, its enrollment.

    Background cohorts are added to either. Validation uses the first development fold: its
    ``n_enrolling`` enrollment samples, followed by its probes. With ``by_recording``, batches are
    drawn as if each recording were a person.
    ``crop`` and ``min_batches`` are ``Embedder``'s.

    Attributes
    ----------
    subjects, groups
        The subject and the recording of each training row, numbered from 0.
    people
        Whichever of these two the batches are balanced by.
    sizes
        The number of values of each label of a batch, as ``n_subjects``, ``n_runs`` and so on.
    """

    def __init__(
        self,
        data: DataModule,
        per_person: int,
        by_recording: bool = False,
        crop: bool = False,
        min_batches: int = 1,
    ) -> None:
        super().__init__()
        self.crop, self.min_batches = crop, min_batches
        self.fold, self.per_person = data.fold, per_person
        self.input_spec = data.input_spec
        own = self.fold.background if len(self.fold.background) else self.fold.enroll
        self.rows = np.r_[own, data.pooled_rows]
        self.data = data = data.pooled.for_fold(self.fold) if data.pooled else data
        numbers = np.unique(data.table.subject[self.rows], return_inverse=True)[1]
        labels = dict(zip(CONTEXT, context_of(data.table[self.rows]), strict=True))
        self.subjects = labels["subject"] = torch.from_numpy(numbers)
        self.groups, self.sessions = labels["recording"], labels["session"]
        self.people = self.groups if by_recording else self.subjects
        self.sizes = {f"n_{name}s": int(each.max()) + 1 for name, each in labels.items()}
        self.n_enrolling = sum(len(each.enroll) for each in self.fold.development_folds[:1])
        if len(self.fold.background) and not self.people.any():
            raise InputError(
                "An encoder trains on the background subjects, and one person is too few.\n"
                "Use two or more background subjects, or none."
            )

    def train_dataloader(self) -> TrainingBatches:
        """Serve balanced batches, which each rank draws independently."""
        rank, n_ranks = rank_and_count(self)
        n_people = min(int(self.people.max()) + 1, max(2, self.data.batch_size // self.per_person))
        # Crops give every window another start, so a small cohort can fill its batches.
        per_person = max(self.per_person, self.crop * self.data.batch_size // n_people)
        size, crop = n_people * per_person, self.crop and self.data.is_continuous
        n_batches = max(self.min_batches, len(self.rows) // (size * n_ranks))
        sampler = BalancedSampler(
            self.people.numpy(),
            self.groups.numpy(),
            (n_batches, n_people, per_person),
            [torch.initial_seed(), rank],
            self.sessions.numpy() if self.crop else None,
            self.data.hop if crop else 1,
            self.data.table[self.rows].cohort,
        )
        return self.data.training_loader(
            self.rows, self.subjects, training_device(self), crop, sampler=sampler, batch_size=size
        )

    def val_dataloader(self) -> TrainingBatches | list[TrainingBatches]:
        """Serve all validation data to every rank, because an EER cannot be averaged over parts."""
        if not self.fold.development_folds:
            return []
        fold = self.fold.development_folds[0]
        rows = np.r_[fold.enroll, fold.probe]
        labels, size = self.data.labels(rows, fold), self.data.scoring_batch_size
        return self.data.training_loader(rows, labels, training_device(self), batch_size=size)


class BalancedSampler(Sampler[int]):
    """Draw batches with the same number of samples from each subject in the batch.

    The ``cohorts`` have equal shares of each batch, so every subject meets others of the same
    device. Within a cohort, all subjects are equally likely. A subject's samples are drawn from
    each of their recording groups in turn. ``shape`` is batches per epoch, subjects per batch, and
    samples per subject. With each sample's ``sessions``, the groups take turns by session. With
    ``n_shifts``, the indices are those of ``TrainingBatches``.
    """

    def __init__(
        self,
        people: np.ndarray,
        groups: np.ndarray,
        shape: tuple[int, int, int],
        seed: list[int],
        sessions: np.ndarray | None = None,
        n_shifts: int = 1,
        cohorts: np.ndarray | None = None,
    ) -> None:
        self.shape, self.seed, self.n_shifts, self.epoch = shape, seed, n_shifts, 0
        self.sessions = np.zeros_like(groups) if sessions is None else sessions
        self.positions = [[own[p] for p in _positions(groups[own])] for own in _positions(people)]
        firsts = [own[0][0] for own in self.positions]
        self.cohorts = _positions((np.zeros_like(groups) if cohorts is None else cohorts)[firsts])

    def set_epoch(self, epoch: int) -> None:
        """Set the epoch that seeds the next iteration."""
        self.epoch = epoch

    def __len__(self) -> int:
        return int(np.prod(self.shape))

    def __iter__(self) -> Iterator[int]:
        generator = np.random.default_rng([*self.seed, self.epoch])
        n_batches, n_people, per_person = self.shape
        for _ in range(n_batches):
            for person in self._people(n_people, generator):
                groups = self._in_turn(self.positions[person], generator)
                for own in islice(cycle(groups), per_person):
                    shift = generator.integers(self.n_shifts) if self.n_shifts > 1 else 0
                    yield int(own[generator.integers(len(own))] * self.n_shifts + shift)

    def _people(self, count: int, generator: np.random.Generator) -> Iterable[int]:
        if len(self.cohorts) == 1:
            return generator.choice(len(self.positions), count, replace=False)
        # With very many cohorts, a batch holds only as many as can bring two subjects each.
        chosen = generator.permutation(len(self.cohorts))[: (count + 1) // 2]
        return _interleaved(generator.permutation(self.cohorts[n])[:count] for n in chosen)[:count]

    def _in_turn(self, groups: list[np.ndarray], generator: np.random.Generator) -> list[Any]:
        """Shuffle a subject's groups, so that no session repeats before all have had a turn."""
        by_session = defaultdict(list)
        for own in map(groups.__getitem__, generator.permutation(len(groups))):
            by_session[self.sessions[own[0]]].append(own)
        return _interleaved(by_session.values())


def _interleaved(lists: Iterable[Iterable[Any]]) -> list[Any]:
    return [each for turn in zip_longest(*lists) for each in turn if each is not None]


def _positions(labels: np.ndarray) -> list[np.ndarray]:
    """Where each distinct label stands, from the lowest label on."""
    order = labels.argsort(kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
