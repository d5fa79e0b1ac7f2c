"""Make a model's optimizer and learning-rate scheduler from factories."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import torch
from torch.optim.lr_scheduler import CyclicLR, LRScheduler, ReduceLROnPlateau

from eegdl.errors import InputError
from eegdl.settings.instantiate import call_with, parameters_of, unwrapped

DEVELOPMENT_LOSS = "development/loss"

_MODEL_SETTINGS = ("lr", "weight_decay")
_FUSABLE = (torch.optim.Adam, torch.optim.AdamW)


def make_optimizer(
    factory: Callable[..., Any], parameters: Iterable[Any], fused: bool = False, **defaults: float
) -> torch.optim.Optimizer:
    """Call an optimizer's factory. ``defaults`` fill the arguments that it omits or sets to None.

    ``fused`` selects the fused Adam or AdamW, unless the factory sets ``fused`` or ``foreach``.
    """
    target, positional, keywords = unwrapped(factory)
    keywords = {n: v for n, v in keywords.items() if v is not None or n not in _MODEL_SETTINGS}
    parameters = [*parameters]
    is_open = target in _FUSABLE and keywords.keys().isdisjoint({"fused", "foreach"})
    if fused and is_open and all(each.is_floating_point() for each in parameters):
        keywords["fused"] = True
    optimizer = call_with(
        partial(target, *positional, **keywords), "optimizer", parameters, **defaults
    )
    if not isinstance(optimizer, torch.optim.Optimizer):
        raise InputError(
            f"optimizer gives a {type(optimizer).__name__}, not a torch optimizer.\n"
            "Name a class such as torch.optim.RMSprop."
        )
    return optimizer


def make_scheduler(
    factory: Callable[..., Any], optimizer: torch.optim.Optimizer, total_steps: float
) -> dict[str, Any]:
    """Call a scheduler's factory, and return Lightning's config of the scheduler.

    A partial may also hold Lightning's ``interval``, ``"step"`` or ``"epoch"``, and ``monitor``. By
    default, ``CyclicLR`` and schedulers with ``total_steps`` advance with each step.
    """
    target, positional, keywords = unwrapped(factory)
    counts_steps = "total_steps" in parameters_of(target) or target is CyclicLR
    interval = keywords.pop("interval", None) or ("step" if counts_steps else "epoch")
    monitor = keywords.pop("monitor", DEVELOPMENT_LOSS)
    factory = partial(target, *positional, **keywords)
    scheduler = call_with(factory, "scheduler", optimizer, total_steps=total_steps)
    if not isinstance(scheduler, LRScheduler) or interval not in ("step", "epoch"):
        raise InputError(
            f"scheduler gives a {type(scheduler).__name__} with the interval {interval}.\n"
            "Name a class from torch.optim.lr_scheduler, with the interval step or epoch."
        )
    watches = {"monitor": monitor} if isinstance(scheduler, ReduceLROnPlateau) else {}
    return {"scheduler": scheduler, "interval": interval, **watches}
