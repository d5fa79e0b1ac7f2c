"""Write ``last.ckpt`` after every epoch, atomically and while the next epoch runs."""

from collections import defaultdict
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import torch
from lightning import LightningModule, Trainer
from lightning.pytorch.callbacks import Checkpoint, ModelCheckpoint
from lightning.pytorch.plugins.io import TorchCheckpointIO
from lightning_utilities import apply_to_collection

from eegdl.files import atomic
from eegdl.training.reference import require_same_outputs


class LastCheckpoint(Checkpoint):
    """Saves a checkpoint after every epoch, from which training resumes as if it had not stopped.

    Lightning's ``ModelCheckpoint`` forgets that early stopping has ended the training, and loses
    one step of a plateau scheduler. As a ``Checkpoint``, this runs after the other callbacks.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._state: dict[str, Any] = {}

    def on_fit_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        trainer.strategy.checkpoint_io = _AtomicCheckpointIO(self.path)
        trainer.should_stop |= self._state.get("should_stop", False)

    def on_train_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        # Lightning steps a plateau scheduler only after the epoch's checkpoint is written.
        for config in trainer.lr_scheduler_configs:
            if (value := self._state.get("plateau", {}).get(config.monitor)) is not None:
                config.scheduler.step(value)

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        plateau = {
            config.monitor: float(trainer.callback_metrics[config.monitor])
            for config in trainer.lr_scheduler_configs
            if config.reduce_on_plateau
            and config.interval == "epoch"
            and config.monitor in trainer.callback_metrics
            and (trainer.current_epoch + 1) % config.frequency == 0
        }
        self._state = {"should_stop": trainer.should_stop, "plateau": plateau}
        trainer.save_checkpoint(self.path, weights_only=False)

    def on_load_checkpoint(
        self, trainer: Trainer, pl_module: LightningModule, checkpoint: dict[str, Any]
    ) -> None:
        require_same_outputs(pl_module, checkpoint.get("reference"), self.path)
        # If the run's folder has moved, ModelCheckpoint would forget its best score.
        for callback in trainer.checkpoint_callbacks:
            if isinstance(callback, ModelCheckpoint):
                state = checkpoint["callbacks"].get(callback.state_key, {})
                state |= _relocated(state, state.get("dirpath", ""), str(callback.dirpath))

    def state_dict(self) -> dict[str, Any]:
        return self._state

    def load_state_dict(self, state_dict: dict[str, Any]) -> None:
        self._state = state_dict


def _relocated(value: Any, old: str, new: str) -> Any:
    if isinstance(value, dict):
        return {_relocated(k, old, new): _relocated(v, old, new) for k, v in value.items()}
    is_inside = isinstance(value, str) and old and value.startswith(old)
    return new + value.removeprefix(old) if is_inside else value


class _AtomicCheckpointIO(TorchCheckpointIO):
    """Writes checkpoints atomically. The path ``in_background`` is written from a thread.

    Lightning moves a file from the temporary directory, which is not atomic across file systems.
    """

    def __init__(self, in_background: Path) -> None:
        self._in_background, self._writer = in_background, ThreadPoolExecutor(1)
        self._pending: list[Future[None]] = []

    def save_checkpoint(
        self, checkpoint: dict[str, Any], path: Any, storage_options: Any = None
    ) -> None:
        self.teardown()
        if Path(path) != self._in_background:
            return _write(checkpoint, Path(path))
        self._pending.append(self._writer.submit(_write, _host_copy(checkpoint), Path(path)))

    def teardown(self) -> None:
        """Wait for the last write, and raise its error. Lightning calls this however a fit ends."""
        if self._pending:
            self._pending.pop().result()


def _host_copy(checkpoint: dict[str, Any]) -> dict[str, Any]:
    """Copy all tensors with one transfer for each dtype, and keep their memory format."""
    kinds, values = defaultdict[Any, list[torch.Tensor]](list), {}
    apply_to_collection(checkpoint, torch.Tensor, lambda x: kinds[x.device, x.dtype].append(x))
    for kind, tensors in kinds.items():
        joined = torch.cat([each.detach().flatten() for each in tensors]).cpu()
        values[kind] = iter(joined.split([each.numel() for each in tensors]))

    def copied(x: torch.Tensor) -> torch.Tensor:
        return torch.empty_like(x, device="cpu").copy_(
            next(values[x.device, x.dtype]).view(x.shape)
        )

    return apply_to_collection(checkpoint, torch.Tensor, copied)


def _write(checkpoint: dict[str, Any], path: Path) -> None:
    # With a Python file object, a full disk raises OSError.
    with atomic(path) as partial, partial.open("wb") as file:
        torch.save(checkpoint, file)
