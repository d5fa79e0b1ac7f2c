"""The Lightning callbacks that seed, record and show the epochs of a fit."""

import math
import time
from collections.abc import Mapping
from typing import Any

import numpy as np
import torch
from lightning import Callback, LightningModule, Trainer
from tqdm import tqdm

from eegdl.datamodules.batch import Batch
from eegdl.errors import InputError
from eegdl.progress import progress

_STEPS_PER_FLUSH = 50


class History(Callback):
    """Records each epoch's metrics, and raises ``InputError`` if training diverges.

    ``earlier_seconds`` is the training time before a resumed checkpoint, and ``selection`` is the
    result of ``restore_best``.
    """

    def __init__(self, fix: str = "Lower model.lr, or set trainer.precision=32-true.") -> None:
        self.fix = fix
        self.epochs: list[dict[str, float]] = []
        self.earlier_seconds = 0.0
        self.selection: dict[str, Any] = {}
        self._started = time.perf_counter()

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        logged = trainer.callback_metrics
        metrics = dict(zip(logged, _read_back([*logged.values()], trainer), strict=True))
        if not all(map(math.isfinite, metrics.values())):
            raise InputError(
                f"Training diverged in epoch {trainer.current_epoch + 1}: the loss is not finite.\n"
                + self.fix
            )
        if metrics:
            self.epochs.append(metrics)

    def state_dict(self) -> dict[str, Any]:
        seconds = self.earlier_seconds + time.perf_counter() - self._started
        return {"epochs": self.epochs, "seconds": seconds}

    def load_state_dict(self, state_dict: dict[str, Any]) -> None:
        self.epochs, self.earlier_seconds = state_dict["epochs"], state_dict["seconds"]


class StepCurves(Callback):
    """Logs each step's loss terms and learning rate, and the samples per second.

    Reading a loss makes the host wait for the device, so the values are sent every 50 steps.
    """

    def __init__(self) -> None:
        self._pending: list[tuple[int, dict[str, Any]]] = []
        self._n_samples, self._since = 0, 0.0

    def on_train_epoch_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        self._n_samples, self._since = 0, time.perf_counter()

    def on_train_batch_start(self, trainer: Trainer, *_: Any, **__: Any) -> None:
        # By the end of the batch, the scheduler has set the next step's rate.
        self._step, self._lr = trainer.global_step, trainer.optimizers[0].param_groups[0]["lr"]

    def on_train_batch_end(
        self, trainer: Trainer, pl_module: LightningModule, outputs: Any, batch: Any, index: int
    ) -> None:
        self._n_samples += _batch_size(batch) * trainer.world_size
        terms = {n: v for n, v in (outputs or {}).items() if torch.is_tensor(v) and v.numel() == 1}
        if pl_module.automatic_optimization and "loss" in terms:  # Undo Lightning's scaling.
            terms["loss"] = terms["loss"] * trainer.accumulate_grad_batches
        interval = trainer.log_every_n_steps  # type: ignore[attr-defined]
        if trainer.global_step > self._step and not trainer.global_step % interval:
            values = {f"train/{name}_step": x.detach() for name, x in terms.items()}
            self._pending.append((self._step, values | {"train/lr": float(self._lr)}))
        is_last = index + 1 >= trainer.num_training_batches or trainer.is_last_batch
        if is_last or len(self._pending) >= _STEPS_PER_FLUSH:
            self._flush(trainer)

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        self._flush(trainer)

    def _flush(self, trainer: Trainer) -> None:
        tensors = [v for _, values in self._pending for v in values.values() if torch.is_tensor(v)]
        read = iter(_read_back(tensors, trainer))
        rows = [
            (step, {n: next(read) if torch.is_tensor(v) else v for n, v in values.items()})
            for step, values in self._pending
        ]
        if rows and trainer.logger:
            seconds = time.perf_counter() - self._since
            rows[-1][1]["train/samples_per_second"] = self._n_samples / seconds
            for step, values in rows:
                trainer.logger.log_metrics(values, step)
        self._pending, self._n_samples, self._since = [], 0, time.perf_counter()


def _read_back(scalars: list[torch.Tensor], trainer: Trainer) -> list[float]:
    """Read numbers from the device with one transfer."""
    device = trainer.strategy.root_device
    return torch.stack([x.to(device).reshape(()) for x in scalars]).tolist() if scalars else []


def _batch_size(batch: Any) -> int:
    """The length of a batch's first tensor, or 0 if it has none."""
    if isinstance(batch, torch.Tensor):
        return len(batch) if batch.ndim else 1
    parts = batch.values() if isinstance(batch, Mapping) else batch
    is_nested = isinstance(batch, Mapping | tuple | list | Batch)
    return next(filter(None, map(_batch_size, parts)), 0) if is_nested else 0


class EpochSeeds(Callback):
    """Reseeds torch in each epoch, so that resuming does not change the random numbers."""

    def __init__(self) -> None:
        self.seed, self._has_begun = torch.initial_seed(), False

    def on_train_epoch_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        is_resumed = trainer.current_epoch > 0 and not self._has_begun
        self._has_begun = True
        if is_resumed and getattr(trainer.train_dataloader, "persistent_workers", False):
            # The workers started with epoch 0's order. Reset them for the resumed epoch.
            iter(trainer.train_dataloader)  # type: ignore[arg-type]

    def on_train_batch_start(
        self, trainer: Trainer, pl_module: LightningModule, batch: Any, batch_idx: int
    ) -> None:
        if batch_idx == 0:
            entropy = [self.seed, trainer.current_epoch, trainer.global_rank]
            torch.manual_seed(np.random.SeedSequence(entropy).generate_state(1)[0])


class Progress(Callback):
    """Shows one progress bar for all epochs, in the style of eegdl's other bars."""

    def __init__(self, label: str) -> None:
        self.label = label
        self.bar = tqdm(disable=True)

    def on_train_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        n_steps = int(trainer.estimated_stepping_batches) - trainer.global_step
        self.bar = progress(None, self.label, "batch", n_steps * trainer.accumulate_grad_batches)

    def on_train_batch_end(self, *_: Any, **__: Any) -> None:
        self.bar.update()

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        metrics = {name: f"{value:.3f}" for name, value in trainer.callback_metrics.items()}
        self.bar.set_postfix(metrics, refresh=False)

    def on_train_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        self.bar.close()

    def on_exception(self, *_: Any, **__: Any) -> None:
        # Otherwise the error's message would be printed on the bar's line.
        self.bar.close()
