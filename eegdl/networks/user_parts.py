"""Accept a user's augmentation as a function, a module or a class."""

from collections.abc import Callable
from copy import deepcopy
from typing import Any

import torch
from torch import nn

from eegdl.errors import InputError
from eegdl.networks.input_spec import InputSpec
from eegdl.settings.instantiate import blamed_on, call_with, unwrapped


def as_augmentation(augment: Any, input_spec: InputSpec | None) -> nn.Module:
    """Return a module that augments a batch. With an ``input_spec``, it is tried on a small one.

    A class gets whichever of ``input_spec``, ``sfreq`` and ``channels`` it asks for.
    """
    if augment is None or isinstance(augment, list | tuple):
        return nn.Sequential(*(as_augmentation(each, input_spec) for each in augment or ()))
    if isinstance(unwrapped(augment)[0], type):
        known = {} if input_spec is None else {"input_spec": input_spec}
        known |= {n: getattr(input_spec, n) for n in ("sfreq", "channels") if input_spec}
        augment = call_with(augment, "model.augment", **known)
    module = augment if isinstance(augment, nn.Module) else Function(augment)
    if input_spec is not None:
        batch = torch.ones(2, *input_spec.shape)
        with (
            torch.random.fork_rng(devices=[]),
            blamed_on("model.augment", "It must take one batch."),
        ):
            result = deepcopy(module)(batch)
        if getattr(result, "shape", None) != batch.shape:
            raise InputError(
                f"model.augment does not keep the batch's shape {tuple(batch.shape)}.\n"
                "Return one tensor of the same shape."
            )
    return module


class Function(nn.Module):
    """A function as a module."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__()
        self.function = function

    def forward(self, *arguments: Any) -> Any:
        return self.function(*arguments)
