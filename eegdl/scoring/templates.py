"""One person's part of a fitted scorer, which can be stored and scored without the others'."""

from collections.abc import Sequence
from copy import copy
from typing import Any, TypeVar

from torch import Tensor, nn

Template = dict[str, Tensor]

M = TypeVar("M", bound=nn.Module)


def joined(parts: Sequence[Template]) -> Template:
    """One template made of several scorers' templates."""
    return {f"{n}.{name}": value for n, part in enumerate(parts) for name, value in part.items()}


def part_of(template: Template, index: int) -> Template:
    """Undoes :func:`joined`."""
    prefix = f"{index}."
    return {k.removeprefix(prefix): v for k, v in template.items() if k.startswith(prefix)}


def replaced(module: M, **parts: Any) -> M:
    """A twin of ``module`` with these attributes. It shares all others, so it costs no memory."""
    twin = copy(module)
    twin._buffers, twin._modules = dict(module._buffers), dict(module._modules)
    for name, value in parts.items():
        setattr(twin, name, value)
    return twin
