"""The default learning rate schedule."""

import math
from typing import Annotated

import torch
from pydantic import Field
from torch.optim.lr_scheduler import LambdaLR

from eegdl.errors import InputError


def warmup_cosine(
    optimizer: torch.optim.Optimizer,
    total_steps: float,
    warmup: Annotated[float, Field(ge=0, le=1)] = 0.1,
) -> LambdaLR:
    """A cosine decay to zero over the steps, times a linear rise over the fraction ``warmup``."""
    if not 0 < total_steps < math.inf:
        raise InputError("A cosine schedule needs an end.\nSet max_epochs or max_steps.")

    def factor(step: int) -> float:
        rise = min(1.0, (step + 1) / (warmup * total_steps)) if warmup else 1.0
        return rise * (1 + math.cos(math.pi * step / total_steps)) / 2

    return LambdaLR(optimizer, factor)
