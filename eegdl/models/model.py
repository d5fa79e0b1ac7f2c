"""The contract that every model keeps."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Literal, Self

import torch
from lightning import LightningDataModule, LightningModule
from torch import Tensor

from eegdl.datamodules import DataModule
from eegdl.protocols import Role
from eegdl.scoring import Labelled
from eegdl.scoring.templates import Template

CHECKPOINT_VERSION = 1

# A rehearsal is a trial of enrolling and probing, made of development data. It may be empty.
Part = Role | Literal["rehearsal_enroll", "rehearsal_probe"]
Embedded = Callable[[Part], Labelled]


class Model(LightningModule, ABC):
    """May train, then enrolls people, then scores probes.

    All that it learns lives in its ``state_dict``. If it has no trainable parameters, ``embed``
    must depend on its input alone, because the evaluator then shares embeddings between folds.
    """

    @property
    def is_trainable(self) -> bool:
        return any(parameter.requires_grad for parameter in self.parameters())

    @property
    def learner(self) -> "Model":
        """The part that Lightning fits."""
        return self

    @property
    def enrolls_newcomers(self) -> bool:
        """Whether it can enroll somebody without being trained on them."""
        return True

    @property
    def is_calibrated(self) -> bool:
        """Whether its scores are log-likelihood ratios."""
        return False

    @property
    def pools_people(self) -> bool:
        """Whether a score depends on more of the enrollment than the claimed person's part."""
        return True

    @property
    def least_windows(self) -> int:
        """How many windows of a person it needs for enrollment."""
        return 1

    @property
    def stores_signal(self) -> bool:
        """Whether its ``state_dict`` may hold EEG, and so must not be uploaded."""
        return False

    def training_precision(self, device: torch.device) -> str:
        """Lightning's name of the precision that trains this model fastest on ``device``."""
        return "32-true"

    def prepare_training(self, data: DataModule, device: torch.device) -> LightningDataModule:
        """Called just before ``fit``. Returns what to train on: by default ``data.fold.enroll``."""
        return data

    @abstractmethod
    def embed(self, inputs: Tensor) -> Tensor:
        """``(batch, *layout.shape)`` -> ``(batch, ...)``, each sample on its own."""

    @abstractmethod
    def enroll(self, embedded: Embedded) -> None:
        """Learn the people in ``embedded("enroll")``. Every role but ``"probe"`` is on offer."""

    def probe_of(self, windows: Tensor) -> Tensor:
        """A probe number for each sample, given its window's. A probe's embeddings are averaged."""
        return torch.arange(len(windows))

    @abstractmethod
    def score(self, embeddings: Tensor) -> Tensor:
        """``(n_probes, ...)`` -> ``(n_probes, n_enrolled)``, higher meaning more alike."""

    def margins(self, scores: Tensor) -> Tensor | None:
        """How far each score is above the model's own threshold, if it has one. 0 is accepted."""
        return None

    @property
    def thresholds(self) -> Tensor | None:
        """``(n_enrolled,)``: the scores whose ``margins`` are 0."""
        return None

    @property
    def rehearses(self) -> bool:
        """Whether it wants its threshold set, through ``raise_threshold``, on development data."""
        return False

    def raise_threshold(self, margin: float) -> None:
        raise TypeError(f"{type(self).__name__} has no threshold")

    @property
    def enrolls_apart(self) -> bool:
        """Whether it has ``template_of`` and ``holding``, which are as a ``Scorer``'s."""
        return False

    def template_of(self, embeddings: Tensor) -> Template:
        raise NotImplementedError

    def holding(self, templates: Sequence[Template]) -> Self:
        raise NotImplementedError

    def enroll_instead(self, people: Labelled) -> None:
        """Replace the enrolled people, with no other data at hand. A calibration is kept."""
        self.enroll(lambda part: people if part == "enroll" else people.rows(people.labels < 0))

    def findings(self) -> dict[str, Any]:
        """What enrollment found out, for the fold's entry in ``metrics.json``."""
        return {}

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        checkpoint["format_version"] = CHECKPOINT_VERSION
        checkpoint["n_devices"] = self.trainer.world_size
