"""Model selection: early stopping and the best checkpoint, with Lightning's own callbacks."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import deepcopy
from pathlib import Path
from typing import Any

import torch
from lightning import Callback, LightningModule
from lightning.pytorch.callbacks import EarlyStopping, ModelCheckpoint
from lightning.pytorch.utilities.exceptions import MisconfigurationException

from eegdl.errors import InputError
from eegdl.training.distributed import SINGLE_PROCESS, Ranks
from eegdl.training.optimization import make_scheduler
from eegdl.training.reference import changed_code

# A config names its callbacks, so that each can be changed or set to null.
Callbacks = Mapping[str, Any] | Sequence[Any]


def callback_list(callbacks: Callbacks | None) -> list[Callback]:
    """Return the callbacks as a list, without those that are None."""
    found = callbacks.values() if isinstance(callbacks, Mapping) else callbacks or ()
    for each in found:
        if not isinstance(each, Callback | None):
            raise InputError(
                f"callbacks holds a {type(each).__name__}, which is not a lightning.Callback.\n"
                "Give each callback a name and a class, as in +callbacks.NAME._target_=CLASS."
            )
    return [each for each in found if each is not None]


def monitored_metrics(
    callbacks: Iterable[Callback], scheduler: Callable[..., Any] | None
) -> list[str]:
    """The names of the metrics that these callbacks and this scheduler watch."""
    names = [getattr(each, "monitor", None) for each in callbacks]
    if scheduler:
        stand_in = torch.optim.AdamW([torch.zeros(1)])
        names.append(make_scheduler(scheduler, stand_in, total_steps=100).get("monitor"))
    return sorted({name for name in names if isinstance(name, str)})


def watched_development(
    callbacks: Iterable[Callback], scheduler: Callable[..., Any] | None
) -> list[str]:
    """The names of the watched metrics that come from development data."""
    return [n for n in monitored_metrics(callbacks, scheduler) if n.startswith("development/")]


def fresh_callbacks(callbacks: Sequence[Callback], folder: Path) -> list[Callback]:
    """Copy callbacks for one fit, since they keep state.

    Checkpoints go to ``folder/checkpoints``, or to a subfolder of their own ``dirpath``.
    """
    copies = deepcopy(list(callbacks))
    for each in copies:
        if isinstance(each, ModelCheckpoint):
            own = Path(each.dirpath, folder.parent.name, folder.name) if each.dirpath else None
            each.dirpath = str((own or folder / "checkpoints").resolve())
    return copies


def restore_best(
    module: LightningModule, callbacks: Sequence[Callback], ranks: Ranks = SINGLE_PROCESS
) -> dict[str, Any]:
    """Load the best checkpoint's weights, if a callback has kept one.

    Returns the ``monitor``, and ``best_epoch`` or ``stopped_epoch`` from 0, for ``metrics.json``.
    """
    selection: dict[str, Any] = {}
    for each in callbacks:
        if isinstance(each, EarlyStopping):
            has_stopped = each.stopped_epoch or each.wait_count >= each.patience
            selection["monitor"] = each.monitor
            selection["stopped_epoch"] = each.stopped_epoch if has_stopped else None
    keepers = (each for each in callbacks if isinstance(each, ModelCheckpoint) and each.monitor)
    if (best := next(keepers, None)) and best.best_model_path:
        epoch, weights = ranks.broadcast(
            _read(best.best_model_path) if ranks.is_rank_zero else (0, {})
        )
        # Not strict: a loss's own parameters are in the checkpoint, and are dropped after training.
        module.load_state_dict(weights, strict=False)
        selection |= {"monitor": best.monitor, "best_epoch": epoch}
    return selection


def _read(path: str) -> tuple[int, dict[str, torch.Tensor]]:
    try:
        checkpoint = torch.load(path, "cpu", weights_only=True)
        return checkpoint["epoch"], checkpoint["state_dict"]
    except Exception as error:  # torch's reader raises many unrelated types.
        raise InputError(
            f"The best checkpoint {path} is damaged or missing ({type(error).__name__}).\n"
            "Delete this fold's last.ckpt, and it trains from its start."
        ) from error


@contextmanager
def explained_refusals() -> Iterator[None]:
    """Turn Lightning's configuration errors, such as a wrong monitor, into ``InputError``."""
    try:
        yield
    except (MisconfigurationException, RuntimeError) as error:
        has_no_monitor = "Early stopping conditioned" in str(error)
        if isinstance(error, MisconfigurationException) or has_no_monitor:
            raise InputError(f"Lightning refuses the trainer settings: {error}") from error
        if "Error(s) in loading state_dict" in str(error):
            raise changed_code("its checkpoint", "the weights no longer fit") from error
        if "parameters that were not used in producing the loss" in str(error):
            raise InputError(
                "The network has parameters that do not affect its output, which stops DDP.\n"
                "Set trainer.strategy=ddp_find_unused_parameters_true."
            ) from error
        raise
