"""Lightning's Trainer, set up for one fold of one model."""

import inspect
from pathlib import Path
from typing import Annotated, Any, Literal

import torch
from lightning import Trainer
from lightning.pytorch.loggers import Logger
from lightning.pytorch.utilities.exceptions import MisconfigurationException
from pydantic import Field, PositiveInt, StrictInt

from eegdl.datamodules import DataModule
from eegdl.errors import InputError, did_you_mean
from eegdl.evaluation.callbacks import Checkpoint, History, Progress
from eegdl.models import Model
from eegdl.models.trainers import BARE, quiet_lightning

BatchLimit = Annotated[StrictInt, Field(gt=0)] | Annotated[float, Field(gt=0, le=1)]


class Training:
    """``precision="auto"`` asks the model. Further ``options`` go to Lightning's ``Trainer``."""

    def __init__(
        self,
        max_epochs: PositiveInt = 1,
        max_steps: PositiveInt | Literal[-1] = -1,
        limit_train_batches: BatchLimit | None = None,
        precision: str | int = "auto",
        **options: Any,
    ) -> None:
        known = inspect.signature(Trainer).parameters
        for name in options.keys() - known.keys():
            raise InputError(
                f"trainer.{name} is not a setting of Lightning's Trainer."
                f"{did_you_mean(name, known)}\nCorrect it or leave it out."
            )
        self.options: dict[str, Any] = {
            "max_epochs": max_epochs,
            "max_steps": max_steps,
            "limit_train_batches": limit_train_batches,
            "precision": None if precision == "auto" else precision,
            "devices": 1,
            "log_every_n_steps": 1,
            **BARE,
        } | options
        try:
            with quiet_lightning():
                trial = Trainer(**self.options)
        except (MisconfigurationException, ValueError, TypeError) as error:
            raise _refusal(error) from error
        # Deterministic mode would fill, and so commit, all memory that is only reserved.
        torch.utils.deterministic.fill_uninitialized_memory = False  # type: ignore[attr-defined]
        if trial.world_size > 1:
            raise InputError("A run uses one device.\nSet trainer.devices=1, or [N] for GPU N.")
        self._device = trial.strategy.root_device

    @property
    def device(self) -> torch.device:
        """Where models enroll and score. Scorers need float64, which Apple's GPUs lack."""
        return torch.device("cpu") if self._device.type == "mps" else self._device

    def fit(
        self,
        model: Model,
        data: DataModule,
        logger: Logger | None = None,
        folder: Path | None = None,
    ) -> list[dict[str, float]]:
        """Train on ``data.fold``, keep ``folder/last.ckpt``, and return each epoch's metrics."""
        history = History()
        callbacks = [history, Progress(f"Training fold {data.fold.number}")]
        options: dict[str, Any] = self.options | {
            "callbacks": [*callbacks, *([Checkpoint(folder / "last.ckpt")] if folder else [])],
            "logger": logger or False,
            "precision": self.options["precision"] or model.training_precision(self._device),
        }
        if not len(data.fold.development):
            options["limit_val_batches"] = 0
        try:
            with quiet_lightning():
                Trainer(**options).fit(model, datamodule=data)
        except MisconfigurationException as error:
            raise _refusal(error) from error
        return history.epochs


def _refusal(error: Exception) -> InputError:
    return InputError(f"Lightning refuses the trainer settings: {error}")
