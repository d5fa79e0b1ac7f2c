"""The one LightningModule that trains, and the hooks through which a model customizes that."""

from collections.abc import Callable, Sequence
from itertools import groupby
from statistics import fmean
from typing import Any, Self

import torch
from lightning import LightningDataModule, LightningModule, Trainer
from lightning.pytorch.utilities.types import OptimizerLRScheduler
from torch import Tensor

from eegdl.datamodules import DataModule
from eegdl.datamodules.batch import Batch
from eegdl.errors import InputError
from eegdl.settings.describe import RecordsArguments
from eegdl.training.checkpoints import CHECKPOINT_VERSION, describe_module, load_module
from eegdl.training.optimization import make_optimizer, make_scheduler
from eegdl.training.provenance import provenance_of
from eegdl.training.reference import reference_of
from eegdl.training.step import Step

_STEPS_PER_LOG = 50


class TrainableModule(RecordsArguments, LightningModule):
    """A ``LightningModule`` with the extra hooks that eegdl's trainer calls. All have defaults.

    A model that trains defines ``loss_terms`` or Lightning's ``training_step``, and optionally
    ``validation_step``. A batch unpacks as ``(inputs, labels)``, and in training it is a ``Batch``.
    Without a ``configure_optimizers`` of its own, the run's ``optimizer=`` and ``scheduler=``
    apply.

    A run takes ``trainable_part``, calls its ``prepare_training``, passes it to Lightning's
    ``Trainer``, and calls its ``finish_training``.

    Attributes
    ----------
    optimizer_factory
        Called with the parameters to make the optimizer. None uses ``make_optimizer``.
    scheduler_factory
        Called with the optimizer to make the scheduler. None keeps the learning rate constant.
    training_data
        During training, what ``prepare_training`` returned.
    """

    optimizer_factory: Callable[..., Any] | None = None
    scheduler_factory: Callable[..., Any] | None = None
    training_data: LightningDataModule | None = None
    _step: Step | None = None
    _unlogged: Sequence[tuple[dict[str, Any], int]] = ()

    def __setattr__(self, name: str, value: Any) -> None:
        # Lightning sets the current hook's name 47 times a step. Skip torch's slow checks for it.
        if isinstance(value, str | None) and name in vars(self):
            object.__setattr__(self, name, value)
        else:
            super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        # A callback may copy or pickle the model during a fit.
        return super().__getstate__() | {"training_data": None, "_step": None}

    @property
    def is_trainable(self) -> bool:
        """Whether any parameter requires gradients. If none does, training is skipped."""
        return any(parameter.requires_grad for parameter in self.parameters())

    @property
    def trainable_part(self) -> "TrainableModule":
        """The module that Lightning trains: the model itself, unless it wraps another model."""
        return self

    def training_precision(self, device: torch.device) -> str:
        """Lightning's ``precision``, such as ``"bf16-mixed"``, for ``trainer.precision=auto``."""
        return "32-true"

    def prepare_training(self, data: DataModule, device: torch.device) -> LightningDataModule:
        """Initialize the weights that depend on ``data.fold``, and return the data to train on.

        Called just before ``Trainer.fit``, also when training resumes. Compute on ``device``. The
        default returns ``data``, which serves ``data.fold.enroll``.
        """
        return data

    def finish_training(self, data: DataModule, device: torch.device) -> None:
        """Called after the last training step, with the arguments of ``prepare_training``."""

    def refit(self, data: DataModule, device: torch.device) -> None:
        """Fit the closed-form parts on the training data of ``data.fold``.

        A model that ``refits`` gets this call for each inner fold and for the full background. A
        model without trainable parameters gets it in place of training.
        """
        if self.is_trainable and self.trainable_part is not self:
            self.trainable_part.refit(data, device)

    def make_optimizer(self, fused: bool = True) -> torch.optim.Optimizer:
        """Build the default optimizer, AdamW. ``fused`` allows its fused kernel."""
        return self._optimizer_from(torch.optim.AdamW, fused)

    def configure_optimizers(self) -> OptimizerLRScheduler:
        """Build the optimizer and the scheduler from their factories."""
        if not self.is_trainable:
            # Lightning warns if it gets no optimizer. `setup` has already ended the training.
            return torch.optim.SGD([torch.zeros(1)])
        # Lightning cannot clip the gradients of a fused optimizer in mixed precision.
        factory, fused = self.optimizer_factory, not self.trainer.gradient_clip_val
        optimizer = self._optimizer_from(factory, fused) if factory else self.make_optimizer(fused)
        if self.scheduler_factory is None:
            return optimizer
        n_steps = self.trainer.estimated_stepping_batches
        config: Any = make_scheduler(self.scheduler_factory, optimizer, n_steps)
        if "monitor" in config:
            config["frequency"] = self.trainer.check_val_every_n_epoch or 1
        return {"optimizer": optimizer, "lr_scheduler": config}

    def loss_terms(self, batch: Batch) -> dict[str, Any]:
        """Return ``"loss"`` and other terms to log. ``trainer.compile`` compiles this method."""
        raise InputError(
            f"{type(self).__name__} has trainable parameters, but no training_step.\n"
            "Add one, or freeze the parameters."
        )

    def training_step(self, batch: Any, batch_idx: int = 0) -> Any:
        """Log ``loss_terms`` and return the loss. Override either this or ``loss_terms``."""
        batch = Batch.of(batch)
        terms = self._step(self, batch, batch_idx) if self._step else self.loss_terms(batch)
        self._log_step(terms, len(batch.subject), batch_idx)
        return terms["loss"]

    def backward(self, loss: Tensor, *args: Any, **kwargs: Any) -> None:
        """Compute the gradients, unless a CUDA graph has done so."""
        if self._step and self._step.graph and self._step.has_replayed:
            self._step.graph.set_gradients()
        else:
            super().backward(loss, *args, **kwargs)

    def _log_step(self, terms: dict[str, Any], size: int, index: int) -> None:
        """Log the means of many steps at once, since ``log`` takes as long as a GPU's step."""
        detached = {n: x.detach() if isinstance(x, Tensor) else x for n, x in terms.items()}
        self._unlogged = pending = [*(self._unlogged if index else ()), (detached, size)]
        if index % _STEPS_PER_LOG and not _ends_epoch(self.trainer, index):
            return
        self._unlogged = []
        for (names, count), steps in groupby(pending, lambda each: ((*each[0],), each[1])):
            rows = [values for values, _ in steps]
            means = {name: _mean([row[name] for row in rows]) for name in names}
            self._log_terms("train", means, count * len(rows))

    def _log_terms(self, stage: str, terms: dict[str, Any], size: int) -> None:
        logged = {f"{stage}/{name}": value for name, value in terms.items()}
        self.log_dict(logged, on_step=False, on_epoch=True, batch_size=size, sync_dist=True)

    def validation_step(self, *args: Any, **kwargs: Any) -> Any:
        """Override this to log ``development/loss``, which early stopping watches by default."""

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        """Record what resuming and loading need. An override must call ``super()``."""
        checkpoint["format_version"] = CHECKPOINT_VERSION
        checkpoint["n_devices"] = self.trainer.world_size
        spec = getattr(self.trainer.datamodule, "input_spec", None)  # type: ignore[attr-defined]
        checkpoint["reference"] = reference_of(self, spec.shape) if spec else None
        checkpoint["provenance"] = provenance_of(self).model_dump_json()
        checkpoint |= describe_module(self)

    @classmethod
    def load_from_checkpoint(  # type: ignore[override]
        cls,
        checkpoint_path: Any,
        map_location: Any = None,
        trust: Sequence[str] = (),
        **arguments: Any,
    ) -> Self:
        """Rebuild a model from a Lightning checkpoint, without unpickling anything.

        The model is trained, but nobody is enrolled. ``load_model`` opens an enrolled model.

        Parameters
        ----------
        checkpoint_path
            The checkpoint file.
        map_location
            The device to put the model on. The default is the CPU.
        trust
            Packages, such as your network's, whose classes the checkpoint may name. Classes of the
            running script or notebook need no trust.
        **arguments
            Replace arguments of the constructor. Pass those that a checkpoint cannot describe,
            such as a network that was given as an instance. ``strict`` is Lightning's.
        """
        return load_module(cls, checkpoint_path, map_location, trust, arguments)

    def _optimizer_from(self, factory: Callable[..., Any], fused: bool) -> torch.optim.Optimizer:
        defaults = {n: getattr(self, n) for n in ("lr", "weight_decay") if hasattr(self, n)}
        return make_optimizer(factory, self.parameters(), fused, **defaults)


def _ends_epoch(trainer: Trainer, index: int) -> bool:
    is_last = trainer.is_last_batch or index + 1 >= trainer.num_training_batches
    return is_last or trainer.global_step + 1 == trainer.max_steps


def _mean(values: list[Any]) -> Any:
    return torch.stack(values).float().mean() if isinstance(values[0], Tensor) else fmean(values)
