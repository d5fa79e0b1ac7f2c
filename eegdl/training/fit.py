"""The life cycle of a fit. A run takes all of it, and a plain ``Trainer`` its start and end."""

from pathlib import Path
from typing import Any

import torch
from lightning.pytorch.loggers import Logger

from eegdl.datamodules import DataModule
from eegdl.training.callbacks import History
from eegdl.training.module import TrainableModule
from eegdl.training.provenance import provenance_of, record_training
from eegdl.training.trainer import Training


def fit(
    model: Any,
    data: DataModule,
    training: Training,
    logger: Logger | None = None,
    folder: Path | None = None,
) -> History:
    """Fit a model's weights on ``data.fold``. A checkpoint in ``folder`` is resumed from."""
    history, device, part = History(), training.device, model.trainable_part
    if provenance_of(model).stages:
        model.train()  # A loaded model is in evaluation mode, and Lightning would leave it so.
    takes_steps = training.takes_steps(model)
    if not model.is_trainable or (model.refits and not takes_steps):
        record_training(model, data)
        model.refit(data, device)
        return history
    data = start_fit(model, data, device, bool(training.watched(part)))
    if takes_steps:
        label = f"Training fold {data.fold.number}"
        with training.trainer(part, history, label, logger, folder) as (trainer, checkpoint):
            trainer.fit(
                part, datamodule=part.training_data, ckpt_path=checkpoint, weights_only=True
            )
    else:
        part.teardown("fit")
    finish_fit(model, data, device)
    return history


def start_fit(
    model: TrainableModule, data: DataModule, device: torch.device, watches_development: bool
) -> DataModule:
    """Set the trainable part's ``training_data``, and return the data that it has chosen from."""
    record_training(model, data)
    if watches_development:
        data = data.for_fold(data.fold.without_inner_folds())
    part = model.trainable_part
    part.training_data = part.prepare_training(data, device)
    return data


def finish_fit(model: TrainableModule, data: DataModule, device: torch.device) -> None:
    """Finish the trainable part, and then the model around it."""
    part = model.trainable_part
    part.training_data = None
    part.finish_training(data, device)
    if part is not model:
        model.finish_training(data, device)
