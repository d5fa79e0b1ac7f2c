"""A training batch: the signal, and where each sample comes from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import torch
from torch import Tensor

from eegdl.protocols import SampleTable
from eegdl.settings.selections import in_natural_order

# The fields of a batch that follow ``subject``.
CONTEXT = ("session", "run", "cohort", "event", "recording")


@dataclass
class Batch:
    """Training samples and their labels. It also unpacks as ``signal, subject = batch``.

    Each label has the shape ``(batch,)``, and counts from 0 among the training data.

    Attributes
    ----------
    signal
        ``(batch, *input_spec.shape)`` in µV.
    subject
        The person.
    session, run
        The position of the session's or run's name. Equal names get equal numbers for all people.
    cohort
        The data set: 0 is the tested one, and those of ``background=`` follow in order.
    event
        The class of the event at which the window starts, or 0 without ``data.events``.
    recording
        The recording, which is one run of one session of one person.
    montage
        A number, not a tensor. If cohorts keep their own channels, each batch is of one cohort, and
        this is its number. Otherwise it is 0.
    """

    signal: Tensor
    subject: Tensor
    session: Tensor
    run: Tensor
    cohort: Tensor
    event: Tensor
    recording: Tensor
    montage: int = 0

    @classmethod
    def of(cls, batch: Any) -> Self:
        """Convert a pair ``(signal, subject)``, whose other labels become 0. A batch is kept."""
        if isinstance(batch, cls):
            return batch
        labels: dict[str, Any] = {name: torch.zeros_like(batch[1]) for name in CONTEXT}
        return cls(batch[0], batch[1], **labels)

    def __iter__(self) -> Iterator[Tensor]:
        return iter((self.signal, self.subject))

    def __getitem__(self, index: Any) -> Any:
        return (self.signal, self.subject)[index]

    def __len__(self) -> int:
        return 2

    @property
    def tensors(self) -> list[Tensor]:
        """The signal and the labels."""
        return [getattr(self, name) for name in ("signal", "subject", *CONTEXT)]

    def to(self, *arguments: Any, **options: Any) -> Self:
        """Move all tensors, as ``Tensor.to`` does."""
        moved: list[Any] = [each.to(*arguments, **options) for each in self.tensors]
        return replace(type(self)(*moved), montage=self.montage)


def context_of(table: SampleTable) -> Tensor:
    """The labels that ``CONTEXT`` names for each row, ``(len(CONTEXT), n_rows)``."""
    used, recording = np.unique(table.group, return_inverse=True)
    groups = [table.groups[index] for index in used]
    session = _numbered([group.session for group in groups])[recording]
    run = _numbered(["+".join(group.runs) for group in groups])[recording]
    event = 0 * run if table.event is None else _numbered(table.event.tolist())
    return torch.from_numpy(np.stack([session, run, table.cohort, event, recording]))


def _numbered(names: list[str]) -> np.ndarray:
    positions = {name: position for position, name in enumerate(in_natural_order(names))}
    return np.array([positions[name] for name in names], dtype=np.int64)
