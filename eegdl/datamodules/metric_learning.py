"""Batches for metric learning, with several samples from each of several subjects."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np
import torch
from lightning import LightningDataModule
from torch import Tensor
from torch.utils.data import Sampler

from eegdl.datamodules.batch import CONTEXT, context_of
from eegdl.datamodules.datamodule import DataModule, rank_and_count, training_device
from eegdl.datamodules.loaders import AlternatingBatches, TrainingBatches
from eegdl.errors import InputError
from eegdl.networks.encoder import TrainingSet
from eegdl.progress import progress

# Limits the memory of an encoder's closed-form fit.
_MAX_SAMPLES_TO_FIT = 8000


class MetricLearningData(LightningDataModule):
    """Serve a fold's background or, if there is none, its enrollment, and any background cohorts.

    Batches are balanced over ``people``: subjects, or recordings with ``by_recording``. ``sizes``
    has ``n_subjects``, ``n_runs`` and so on. Validation serves the first development fold: its
    ``n_enrolling`` enrollment samples, and then its probes.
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
        self.table, self.cohorts = (data.pooled or data).table, data.cohorts
        self.data = data.pooled.for_fold(self.fold) if data.pooled and not data.cohorts else data
        numbers = np.unique(self.table.subject[self.rows], return_inverse=True)[1]
        self.subjects = torch.from_numpy(numbers)
        self.labels = torch.cat([self.subjects[None], context_of(self.table[self.rows])])
        labels = dict(zip(("subject", *CONTEXT), self.labels, strict=True))
        self.groups, self.sessions = labels["recording"], labels["session"]
        self.people = self.groups if by_recording else self.subjects
        self.sizes = {f"n_{name}s": int(each.max()) + 1 for name, each in labels.items()}
        self.n_enrolling = sum(len(each.enroll) for each in self.fold.development_folds[:1])
        if len(self.fold.background) and not self.people.any():
            raise InputError(
                "An encoder trains on the background subjects, and one person is too few.\n"
                "Use two or more background subjects, or none."
            )

    def training_set(
        self, augment: Callable[[Tensor], Tensor], refits: bool, device: torch.device
    ) -> TrainingSet:
        """The augmented samples of the tested montage, on which an encoder fits its closed form."""
        # All inner folds augment the same rows and then select theirs, so features can be reused.
        shares_rows = refits and len(self.fold.full_background)
        rows = np.union1d(self.rows, self.fold.full_background) if shares_rows else self.rows
        cohort = self.table[rows := rows[rows < len(self.data.table)]].cohort
        local, *others = (rows[cohort == each] for each in np.unique(cohort))
        steps = [1 + len(each) * len(others) // _MAX_SAMPLES_TO_FIT for each in others]
        drawn = local[:: 1 + len(local) // _MAX_SAMPLES_TO_FIT]
        drawn = np.concatenate([drawn, *(x[::n] for x, n in zip(others, steps, strict=True))])
        is_drawn = torch.from_numpy(np.isin(self.rows, drawn))
        is_own = torch.from_numpy(np.isin(drawn, self.rows))

        def batches() -> Iterator[Tensor]:
            for inputs, wanted in progress(self.data.loader(drawn, is_own), "Fitting", "batch"):
                augmented = augment(inputs.to(device))
                if wanted.any():
                    yield augmented[wanted]

        people, groups = self.people[is_drawn].to(device), self.groups[is_drawn].to(device)
        is_local = torch.from_numpy(self.table[self.rows[is_drawn]].cohort == 0).to(device)
        return TrainingSet(batches, people, groups, not len(self.fold.background), is_local)

    def montages(self) -> Iterator[tuple[DataModule, np.ndarray, np.ndarray]]:
        """Each montage's data module, its training rows there, and their places in ``rows``."""
        first = 0
        for data in (self.data, *self.cohorts):
            places = np.flatnonzero((self.rows >= first) & (self.rows < first + len(data.table)))
            yield data, self.rows[places] - first, places
            first += len(data.table)

    def train_dataloader(self) -> TrainingBatches | AlternatingBatches:
        """Serve balanced batches, which each rank draws independently."""
        parts = [self._batches(number, *each) for number, each in enumerate(self.montages())]
        return AlternatingBatches(parts) if self.cohorts else parts[0]

    def _batches(
        self, number: int, data: DataModule, rows: np.ndarray, places: np.ndarray
    ) -> TrainingBatches:
        (rank, n_ranks), people = rank_and_count(self), self.people[places]
        n_people = min(len(people.unique()), max(2, data.batch_size // self.per_person))
        # Crops give every window another start, so a small cohort can fill its batches.
        per_person = max(self.per_person, self.crop * data.batch_size // n_people)
        size, crop = n_people * per_person, self.crop and data.is_continuous
        per_step = n_ranks * (data.batch_size if self.cohorts else size)
        n_batches = max(self.min_batches, len(self.rows) // per_step)
        sampler = BalancedSampler(
            people.numpy(),
            self.groups[places].numpy(),
            (math.ceil(n_batches / (1 + len(self.cohorts))), n_people, per_person),
            [torch.initial_seed(), rank, *[number] * bool(number)],
            self.sessions[places].numpy() if self.crop else None,
            data.hop if crop else 1,
            self.table[self.rows[places]].cohort,
        )
        options: dict[str, Any] = {"sampler": sampler, "batch_size": size}
        batches = data.training_loader(rows, people, training_device(self), crop, **options)
        return replace(batches, labels=self.labels[:, places])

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

    ``shape`` is (batches per epoch, subjects per batch, samples per subject). The ``cohorts`` share
    each batch equally, so every subject has negatives from the same device. Within a cohort,
    subjects are equally likely. A subject's samples cycle through their recording groups,
    alternating between ``sessions`` if given. For ``n_shifts``, see ``TrainingBatches``.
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
        # Each group is a slice of `order`, and each person a row of groups, sorted by session.
        sessions = np.zeros_like(groups) if sessions is None else sessions
        self.order = np.lexsort((groups, sessions, people))
        keys = np.c_[people, sessions, groups][self.order]
        keys, self.first, self.count = np.unique(keys, True, return_counts=True, axis=0)
        person = np.unique(keys[:, 0], return_inverse=True)[1]
        self.n_groups = np.bincount(person)
        self.first_group = self.n_groups.cumsum() - self.n_groups
        _, starts, session = np.unique(keys[:, :2], True, True, axis=0)
        self.session = session.ravel() - session.ravel()[self.first_group][person]
        self.turn = np.arange(len(keys)) - starts[session.ravel()]
        cohorts = np.zeros_like(groups) if cohorts is None else cohorts
        cohort = cohorts[self.order[self.first[self.first_group]]]
        self.cohorts = [np.flatnonzero(cohort == each) for each in np.unique(cohort)]

    def set_epoch(self, epoch: int) -> None:
        """Set the epoch that seeds the next iteration."""
        self.epoch = epoch

    def __len__(self) -> int:
        return int(np.prod(self.shape))

    def __iter__(self) -> Iterator[int]:
        generator = np.random.default_rng([*self.seed, self.epoch])
        n_batches, n_people, per_person = self.shape
        people = np.concatenate([self._people(n_people, generator) for _ in range(n_batches)])
        groups = self._in_turn(people, per_person, generator).ravel()
        rows = self.order[self.first[groups] + generator.integers(self.count[groups])]
        shifts = generator.integers(self.n_shifts, size=len(rows))
        return iter((rows * self.n_shifts + shifts).tolist())

    def _people(self, count: int, generator: np.random.Generator) -> np.ndarray:
        if len(self.cohorts) == 1:
            return generator.choice(len(self.n_groups), count, replace=False)
        # With very many cohorts, a batch holds only as many as can bring two subjects each.
        chosen = generator.permutation(len(self.cohorts))[: (count + 1) // 2]
        turns = zip_longest(*(generator.permutation(self.cohorts[n])[:count] for n in chosen))
        return np.array([each for turn in turns for each in turn if each is not None][:count])

    def _in_turn(self, people: np.ndarray, count: int, generator: np.random.Generator) -> Any:
        """``(n_people, count)`` groups in random order. Each person's sessions take turns."""
        n_groups, first = self.n_groups[people, None], self.first_group[people, None]
        # A row for each person, and a slot for each group. Unused slots sort last.
        slots = np.arange(n_groups.max())
        groups, unused = first + slots % n_groups, np.where(slots < n_groups, 0, np.inf)
        session = self.session[groups]
        group_keys, session_keys = generator.random((2, *groups.shape))
        # Shuffle the groups within each session. The slots keep their sessions.
        shuffled = first + (session + group_keys + unused).argsort()
        # Visit each session's first slot, with the sessions in random order, then each second one.
        turns = self.turn[groups] + np.take_along_axis(session_keys, session, 1) + unused
        visited = np.take_along_axis(turns.argsort(), np.arange(count) % n_groups, 1)
        return np.take_along_axis(shuffled, visited, 1)
