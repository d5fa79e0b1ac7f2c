"""Lightning's Trainer, set up for one fold of one model."""

import inspect
import logging
import warnings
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
        # Lightning's INFO lines repeat, for each fold, which devices were not found.
        for name in ("lightning.pytorch", "lightning.fabric"):
            logging.getLogger(name).setLevel(logging.WARNING)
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
            "logger": False,
            "log_every_n_steps": 1,
            "num_sanity_val_steps": 0,
            "enable_checkpointing": False,
            "enable_model_summary": False,
            "enable_progress_bar": False,
        } | options
        try:
            trial = Trainer(**self.options)
        except (MisconfigurationException, ValueError, TypeError) as error:
            raise InputError(f"Lightning refuses the trainer settings: {error}") from error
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
        with warnings.catch_warnings():
            # A batch is one copy out of a memory map; workers would only add a second.
            warnings.filterwarnings("ignore", ".*does not have many workers")
            # Lightning 2.6 itself makes a call that torch has deprecated.
            warnings.filterwarnings("ignore", ".*LeafSpec.* is deprecated")
            Trainer(**options).fit(model, datamodule=data)
        return history.epochs
