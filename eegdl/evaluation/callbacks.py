"""What happens beside training."""

from pathlib import Path
from typing import Any

from lightning import Callback, LightningModule, Trainer

from eegdl.errors import InputError
from eegdl.files import atomic
from eegdl.progress import progress


class History(Callback):
    """Keeps each epoch's metrics, and stops a run that has diverged."""

    def __init__(self) -> None:
        self.epochs: list[dict[str, float]] = []

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        metrics = trainer.callback_metrics
        if not all(value.isfinite() for value in metrics.values()):
            raise InputError(
                f"Training diverged in epoch {trainer.current_epoch + 1}: the loss is not finite.\n"
                "Lower model.lr, or set trainer.precision=32-true."
            )
        self.epochs.append({name: float(value) for name, value in metrics.items()})


class Checkpoint(Callback):
    """Replaces one checkpoint, atomically, after every epoch."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        with atomic(self.path) as partial:
            trainer.save_checkpoint(partial, weights_only=False)


class Progress(Callback):
    """One bar over all epochs, in the style of eegdl's other bars."""

    def __init__(self, label: str) -> None:
        self.label = label

    def on_train_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        n_batches = int(trainer.estimated_stepping_batches) * trainer.accumulate_grad_batches
        self.bar = progress(None, self.label, "batch", n_batches)

    def on_train_batch_end(self, *_: Any, **__: Any) -> None:
        self.bar.update()

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        metrics = {name: f"{value:.3f}" for name, value in trainer.callback_metrics.items()}
        self.bar.set_postfix(metrics, refresh=False)

    def on_train_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        self.bar.close()
