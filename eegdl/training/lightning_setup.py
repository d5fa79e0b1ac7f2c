"""Build Lightning Trainers that are quiet, and leave processes and signals to eegdl."""

import logging
import signal
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from lightning import Callback, LightningModule, Trainer
from lightning.pytorch.callbacks import Checkpoint, ModelSummary, ProgressBar
from lightning.pytorch.plugins.environments import LightningEnvironment

from eegdl.training.distributed import SINGLE_PROCESS, Ranks

_TRAINER_DEFAULTS: dict[str, Any] = {
    "logger": False,
    "num_sanity_val_steps": 0,
    # Lightning's sampler would pad the development data.
    "use_distributed_sampler": False,
}
_SWITCHES = {
    "enable_checkpointing": Checkpoint,
    "enable_model_summary": ModelSummary,
    "enable_progress_bar": ProgressBar,
}


@contextmanager
def quiet_lightning() -> Iterator[None]:
    """Hide Lightning's irrelevant warnings in a ``with`` block, and turn off its INFO lines."""
    # Lightning's INFO lines repeat, for each trainer, which devices were not found.
    for name in ("lightning.pytorch", "lightning.fabric"):
        logging.getLogger(name).setLevel(logging.WARNING)
    with warnings.catch_warnings():
        # Operators on complex numbers run uncompiled, within the same graph.
        warnings.filterwarnings("ignore", "Torchinductor does not support code generation for com")
        # The user chooses the precision, and cannot change the compiler's own code.
        warnings.filterwarnings("ignore", "TensorFloat32 tensor cores for float32 matrix mul")
        warnings.filterwarnings("ignore", category=FutureWarning, module="torch._inductor")
        # Loading a batch is a single copy from memory, and workers would add a second copy.
        warnings.filterwarnings("ignore", ".*does not have many workers")
        # Lightning 2.6 itself makes a call that torch has deprecated.
        warnings.filterwarnings("ignore", ".*LeafSpec.* is deprecated")
        # Lightning looks for Slurm's checkpoints even when it is told that there is no cluster.
        warnings.filterwarnings("ignore", "The `srun` command is available")
        # Expected in a resumed run and with frozen layers, respectively.
        warnings.filterwarnings("ignore", "Checkpoint directory .* exists and is not empty")
        warnings.filterwarnings("ignore", r"Found \d+ module\(s\) in eval mode")
        yield


def new_trainer(
    ranks: Ranks = SINGLE_PROCESS, callbacks: Sequence[Callback] = (), **options: Any
) -> Trainer:
    """Build a Trainer that starts no processes and, unless ``options`` say so, writes no files."""
    # Lightning refuses a callback of these kinds while the matching switch is off.
    switches = {
        name: any(isinstance(each, kind) for each in callbacks) for name, kind in _SWITCHES.items()
    }
    plugins, options = _ExternalProcesses(ranks), _TRAINER_DEFAULTS | switches | options
    return Trainer(callbacks=[_KeepSignals(), *callbacks], plugins=plugins, **options)


class _ExternalProcesses(LightningEnvironment):
    """Stops Lightning from starting ranks by repeating the command, which may be a sweep."""

    def __init__(self, ranks: Ranks) -> None:
        super().__init__()
        self.ranks = ranks
        # Override the rank that Lightning guessed from SLURM_PROCID: loggers write only on rank 0.
        self.set_global_rank(ranks.rank)

    @property
    def creates_processes_externally(self) -> bool:
        return True

    def local_rank(self) -> int:
        return self.ranks.local_rank

    def node_rank(self) -> int:
        return self.ranks.rank // self.ranks.per_node

    def teardown(self) -> None:
        """Keep the environment unchanged, because the next fold uses the same processes."""


class _KeepSignals(Callback):
    """Undoes Lightning's SIGTERM handler, which exits with status 0 before submitit can requeue."""

    def __init__(self) -> None:
        self.handler = signal.getsignal(signal.SIGTERM)

    def on_train_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        if self.handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, self.handler)

    def on_exception(
        self, trainer: Trainer, pl_module: LightningModule, exception: BaseException
    ) -> None:
        # Lightning would exit with status 1, and ignore Ctrl-C from then on.
        if isinstance(exception, KeyboardInterrupt):
            signal.signal(signal.SIGINT, signal.default_int_handler)
            raise exception
