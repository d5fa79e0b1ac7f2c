"""Check the trainer's settings, and set up Lightning's Trainer for one fit."""

import inspect
import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from copy import deepcopy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, Literal

import torch
from lightning import Trainer
from lightning.pytorch.loggers import Logger
from lightning.pytorch.loggers.logger import DummyLogger
from lightning.pytorch.profilers import PassThroughProfiler
from lightning.pytorch.utilities.exceptions import MisconfigurationException
from pydantic import Field, NonNegativeInt, PositiveInt, StrictInt

from eegdl.errors import InputError, did_you_mean
from eegdl.progress import detail, note
from eegdl.settings.instantiate import Factory
from eegdl.training.callbacks import (
    EpochSeeds,
    History,
    Progress,
    StepCurves,
)
from eegdl.training.checkpoints import require_resumable
from eegdl.training.devices import CPU, device_name, has_float64, require_cuda, try_kernel
from eegdl.training.distributed import SINGLE_PROCESS, Ranks, launched_ranks
from eegdl.training.last_checkpoint import LastCheckpoint
from eegdl.training.lightning_setup import new_trainer, quiet_lightning
from eegdl.training.module import TrainableModule
from eegdl.training.optimization import make_optimizer
from eegdl.training.selection import (
    callback_list,
    explained_refusals,
    fresh_callbacks,
    restore_best,
    watched_development,
)
from eegdl.training.step import Step

BatchLimit = Annotated[StrictInt, Field(gt=0)] | Annotated[float, Field(gt=0, le=1)]

_RESERVED_OPTIONS = {"logger", "plugins"}
_STRATEGIES = ("auto", "ddp", "ddp_find_unused_parameters_true")


class Training:
    """Validates the trainer settings, and makes Trainers from them.

    Parameters
    ----------
    max_epochs
        Maximum number of epochs. With 0, only the closed-form parts are fitted.
    max_steps
        Maximum number of optimizer steps, or -1 for no limit.
    limit_train_batches
        Batches per epoch: an integer is a count, a float is a fraction, and None is all.
    precision
        Lightning's ``precision``, or ``"auto"`` to use the model's ``training_precision``.
    optimizer, scheduler
        Factories that replace the model's own. See ``make_optimizer`` and ``make_scheduler``.
    callbacks
        Lightning callbacks. Each fit gets its own copies.
    compile
        Whether to compile augmentation, scaling, network and loss.
    cuda_graph
        Whether a GPU replays the steps that allow it as a CUDA graph.
    **options
        Other arguments of Lightning's ``Trainer``, except ``logger`` and ``plugins``. A profiler
        writes into the fold's folder, unless it has a ``dirpath``.
    """

    def __init__(
        self,
        max_epochs: NonNegativeInt = 1,
        max_steps: PositiveInt | Literal[-1] = -1,
        limit_train_batches: BatchLimit | None = None,
        precision: str | int = "auto",
        optimizer: Factory | None = None,
        scheduler: Factory | None = None,
        callbacks: Any = None,
        compile: bool = False,
        cuda_graph: bool = True,
        **options: Any,
    ) -> None:
        self.optimizer, self.scheduler = optimizer, scheduler
        self.compile, self.cuda_graph = compile, cuda_graph
        self.callbacks = callback_list(callbacks)
        if "logger" in options:
            raise InputError(
                "trainer.logger is not a setting.\nUse logger=NAME or logger._target_=CLASS."
            )
        known = inspect.signature(Trainer).parameters.keys() - _RESERVED_OPTIONS
        for name in options.keys() - known:
            raise InputError(
                f"trainer.{name} is not a setting that eegdl passes to Lightning's Trainer."
                f"{did_you_mean(name, known)}\nCorrect it or leave it out."
            )
        self.options: dict[str, Any] = {
            "max_epochs": max_epochs,
            "max_steps": max_steps,
            "limit_train_batches": limit_train_batches,
            "precision": None if precision == "auto" else precision,
            "devices": 1,
            "log_every_n_steps": 1,
        } | options
        # If each task of a job asks for one device, the tasks are independent runs.
        wants_several = self.options["devices"] != 1 or self.options.get("strategy") == "ddp"
        self.ranks = launched_ranks() if wants_several else SINGLE_PROCESS
        if self.options.get("num_nodes", "auto") == "auto":
            self.options["num_nodes"] = self.ranks.n_nodes
        if self.options["devices"] == "auto" and self.ranks.world_size > 1:
            self.options["devices"] = self.ranks.per_node
        if self.options.get("accelerator") == "cuda":
            require_cuda()
        # Build a Trainer here, so that invalid options fail before any long work.
        try:
            with quiet_lightning():
                trainer = new_trainer(
                    self.ranks, deepcopy(self.callbacks), **deepcopy(self.options)
                )
            self._device = trainer.strategy.root_device
        except IndexError as error:
            raise _device_mismatch_error(self.ranks) from error
        except (MisconfigurationException, ValueError, TypeError) as error:
            raise _settings_error(error) from error
        # Deterministic mode would fill every torch.empty tensor, which commits its unused memory.
        torch.utils.deterministic.fill_uninitialized_memory = False  # type: ignore[attr-defined]
        self.n_processes = trainer.world_size
        self._check_processes(trainer)

    @property
    def device(self) -> torch.device:
        """The device for enrollment and scoring. The CPU replaces one that lacks float64."""
        return self._device if has_float64(self._device) else CPU

    @property
    def device_name(self) -> str:
        return device_name(self._device)

    def takes_steps(self, model: TrainableModule) -> bool:
        """Whether the model gets gradient steps."""
        return model.is_trainable and self.options["max_epochs"] != 0

    def must_launch(self, model: TrainableModule) -> bool:
        """Whether training needs several processes that neither srun nor torchrun has started."""
        return self.takes_steps(model) and self.n_processes > self.ranks.world_size

    @contextmanager
    def process_group(self) -> Iterator[None]:
        """Connect the processes that are already running, and try the device.

        Do this first, so that a failure in any later step ends all of them.
        """
        is_launched = self.ranks.world_size > 1
        with self.ranks.connected(self.device) if is_launched else nullcontext():
            # A process that only starts others must not take memory on their GPUs.
            if self.n_processes == self.ranks.world_size:
                try_kernel(self._device)
            try:
                yield
            except torch.OutOfMemoryError as error:
                raise InputError(
                    f"The device has run out of memory ({str(error).partition('. GPU')[0]:.200}).\n"
                    "Lower input.batch_size, or check that no other program uses the GPU."
                ) from error

    def ranks_for(self, model: TrainableModule, trains: bool = True) -> Ranks | None:
        """Choose the processes that run a model, and print their device and precision.

        Rank zero alone runs a model without gradient steps, and the other ranks get ``None``.
        ``trains`` is False if the model will only score.
        """
        ranks = self.ranks if self.takes_steps(model) else SINGLE_PROCESS
        if not self.ranks.is_rank_zero:
            return ranks if self.takes_steps(model) else None
        if self.n_processes > ranks.world_size:
            try_kernel(self._device)
            note("This model has no network to train across devices, so it uses one.")
        count = f"{ranks.world_size} x " if ranks.world_size > 1 else ""
        asks_for_steps = self.optimizer or self.scheduler or self.options["max_steps"] > 0
        if model.is_trainable and not self.takes_steps(model) and asks_for_steps:
            note("There are no gradient steps, because trainer.max_epochs is 0.")
        if trains and self.takes_steps(model):
            detail(
                f"Device: {count}{self.device_name}, training precision {self._precision(model)}."
            )
        else:
            detail(f"Device: {count}{device_name(self.device)}, full precision.")
        return ranks

    def watched(self, model: TrainableModule) -> list[str]:
        """The development metrics that a callback or the scheduler reacts to."""
        return watched_development(self.callbacks, self.scheduler or model.scheduler_factory)

    def check(self, model: TrainableModule, has_development: bool) -> None:
        """Raise ``InputError`` if the optimizer, the scheduler or a callback cannot be used."""
        if not self.takes_steps(model):
            return
        model = model.trainable_part
        has_own = type(model).configure_optimizers is not TrainableModule.configure_optimizers
        if has_own and (self.optimizer or self.scheduler):
            raise InputError(
                f"{type(model).__name__} has its own configure_optimizers, so optimizer= and "
                "scheduler= would have no effect.\nLeave them out, or remove that method."
            )
        if self.compile and type(model).loss_terms is TrainableModule.loss_terms:
            raise InputError(
                f"trainer.compile compiles loss_terms, which {type(model).__name__} lacks.\n"
                "Return its loss from loss_terms(self, batch), or leave trainer.compile out."
            )
        if optimizer := self.optimizer or model.optimizer_factory:
            make_optimizer(optimizer, [torch.zeros(2, 2)], lr=1e-3)
        if (names := self.watched(model)) and not has_development:
            raise InputError(
                f"Training watches {names[0]}, but this run has no development data for it.\n"
                "Raise protocol.development, or choose a protocol that has that setting. "
                "score_on=development and Optuna score that data, so they cannot also watch it."
            )

    @contextmanager
    def trainer(
        self,
        model: TrainableModule,
        history: History,
        label: str,
        logger: Logger | None = None,
        folder: Path | None = None,
    ) -> Iterator[tuple[Trainer, Path | None]]:
        """Yield a Trainer for ``model.training_data``, and the checkpoint to resume from, if any.

        With a ``folder``, its ``last.ckpt`` is written after every epoch. After the block, the
        model has the weights that the callbacks have selected, the same on all ranks.
        """
        model.optimizer_factory = self.optimizer or model.optimizer_factory
        model.scheduler_factory = self.scheduler or model.scheduler_factory
        validates = bool(model.training_data and len(model.training_data.val_dataloader()))
        self.check(model, validates)
        last = [LastCheckpoint(folder / "last.ckpt")] if folder else []
        if resumed := self.ranks.broadcast(next((c.path for c in last if c.path.exists()), None)):
            require_resumable(resumed, self.ranks.world_size)
        with TemporaryDirectory() as scratch, quiet_lightning(), _restoring_thread_count():
            chosen = fresh_callbacks(self.callbacks, folder or Path(scratch))
            curves = [StepCurves()] if logger else []
            callbacks = [history, EpochSeeds(), Progress(label), *curves, *chosen, *last]
            options = self._fit_options(model, validates, folder or Path(scratch))
            with explained_refusals():
                trainer = new_trainer(
                    self.ranks, callbacks, logger=logger or DummyLogger(), **options
                )
                _write_profile(trainer, folder)
                model._step = Step(type(model).loss_terms, self.compile, self.cuda_graph)
                yield trainer, resumed
                model._step = None
            if self.ranks.world_size > 1:
                # The last batch leaves different running statistics on each rank. Use rank zero's.
                buffers = {name: each.cpu() for name, each in model.named_buffers()}
                model.load_state_dict(self.ranks.broadcast(buffers), strict=False)
            history.selection = restore_best(model, chosen, self.ranks)

    def _precision(self, model: TrainableModule) -> str | int:
        return self.options["precision"] or model.trainable_part.training_precision(self._device)

    def _fit_options(self, model: TrainableModule, validates: bool, folder: Path) -> dict[str, Any]:
        options = {"default_root_dir": folder} | deepcopy(self.options)
        options["precision"] = self._precision(model)
        if self.ranks.world_size == 1:
            options["strategy"] = "auto"
        if not validates:
            options["limit_val_batches"] = 0
        return options

    def _check_processes(self, trainer: Trainer) -> None:
        if self.n_processes > 1 and self.options.get("strategy", "auto") not in _STRATEGIES:
            raise InputError(
                f"eegdl trains on several devices with DDP, not {self.options['strategy']}.\n"
                "Set trainer=ddp, and leave trainer.strategy as it is."
            )
        is_launched = self.ranks.world_size > 1 or trainer.num_nodes > 1
        wanted = (trainer.num_nodes, trainer.num_devices)
        if is_launched and wanted != (self.ranks.n_nodes, self.ranks.per_node):
            raise _device_mismatch_error(self.ranks)


@contextmanager
def _restoring_thread_count() -> Iterator[None]:
    """Restore the thread count after DDP lowers it, because it affects the rounding of scores."""
    n_threads, was_fixed = torch.get_num_threads(), "OMP_NUM_THREADS" in os.environ
    try:
        yield
    finally:
        if not was_fixed and "OMP_NUM_THREADS" in os.environ:
            del os.environ["OMP_NUM_THREADS"]
            torch.set_num_threads(n_threads)


def _write_profile(trainer: Trainer, folder: Path | None) -> None:
    """Give the profiler a file. It would otherwise report to the INFO log, which is turned off."""
    if not isinstance(profiler := trainer.profiler, PassThroughProfiler):  # type: ignore[attr-defined]
        profiler.dirpath = profiler.dirpath or folder or Path.cwd()
        profiler.filename = profiler.filename or "profile"


def _device_mismatch_error(ranks: Ranks) -> InputError:
    return InputError(
        f"The trainer's devices and nodes are not those that were started: {ranks.n_nodes} node(s) "
        f"with {ranks.per_node} process(es) each.\nSet trainer.devices=auto and "
        "trainer.num_nodes=auto, and let srun or torchrun start one process for each device."
    )


def _settings_error(error: Exception) -> InputError:
    return InputError(f"Lightning refuses the trainer settings: {error}")
