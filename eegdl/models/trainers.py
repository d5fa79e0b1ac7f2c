"""Lightning without its chatter."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import torch
from lightning import Trainer

BARE: dict[str, Any] = {
    "logger": False,
    "num_sanity_val_steps": 0,
    "enable_checkpointing": False,
    "enable_model_summary": False,
    "enable_progress_bar": False,
}


@contextmanager
def quiet_lightning() -> Iterator[None]:
    # Lightning's INFO lines repeat, for each trainer, which devices were not found.
    for name in ("lightning.pytorch", "lightning.fabric"):
        logging.getLogger(name).setLevel(logging.WARNING)
    with warnings.catch_warnings():
        # A batch is one copy out of memory; workers would only add a second.
        warnings.filterwarnings("ignore", ".*does not have many workers")
        # Lightning 2.6 itself makes a call that torch has deprecated.
        warnings.filterwarnings("ignore", ".*LeafSpec.* is deprecated")
        yield


def plain_trainer(device: torch.device, epochs: int) -> Trainer:
    """For the small fits inside enrollment: on one device, and writing nothing."""
    devices = [device.index or 0] if device.type == "cuda" else 1
    return Trainer(accelerator=device.type, devices=devices, max_epochs=epochs, **BARE)
