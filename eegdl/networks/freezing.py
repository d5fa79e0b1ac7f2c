"""Keep parts of a network from training."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

import torch
from torch import nn

from eegdl.errors import InputError, did_you_mean, listing

Freeze = bool | str | Sequence[str | int]


def last_layer(network: nn.Module, n_outputs: int | None = None) -> nn.Module:
    """Find the head: braindecode's ``final_layer``, the last with ``n_outputs``, or the last."""
    finals = (m for n, m in network.named_modules() if n.rpartition(".")[2] == "final_layer")
    firsts = {m: p for m in network.modules() for p in [*m.parameters(recurse=False)][:1]}
    sized = [m for m, p in firsts.items() if p.ndim > 1 and len(p) == n_outputs]
    return next((m for m in finals if [*m.parameters()]), [network, *firsts, *sized][-1])


def freeze_parts(network: nn.Module, parts: Freeze) -> None:
    """Freeze the modules and parameters with these names. ``True`` is all but the last layer.

    A name is one or more consecutive parts of a dotted path, and may hold ``*``.
    """
    paths = [name for name, _ in network.named_parameters()]
    if isinstance(parts, bool):
        head = {*last_layer(network).parameters()}
        parts = [name for name, each in network.named_parameters() if parts and each not in head]
    names = [parts] if isinstance(parts, str) else [*map(str, parts)]
    for name in names:
        if not any(_is_in(path, name) for path in paths):
            known = [*dict.fromkeys(path.rpartition(".")[0] or path for path in paths)]
            raise InputError(
                f"model.freeze names {name}, which the network does not have."
                f"{did_you_mean(name, known)}\nIts parts are {listing(known, 20)}."
            )
    frozen = {p for path, p in network.named_parameters() if any(_is_in(path, n) for n in names)}
    for parameter in frozen:
        parameter.requires_grad_(False)
    for module in network.modules():
        if (own := {*module.parameters()}) and own <= frozen:
            keep_statistics(module)


def keep_statistics(module: nn.Module) -> None:
    """Always run a module in evaluation mode, so that its batch norms keep their statistics."""
    module.register_forward_pre_hook(_evaluate)


def _is_in(path: str, name: str) -> bool:
    return fnmatchcase(f".{path}.", f"*.{name}.*")


def _evaluate(module: nn.Module, _: object) -> None:
    module.eval()
    if isinstance(module, nn.RNNBase):
        # cuDNN has no backward pass in evaluation mode. Without dropout, both modes are alike.
        module.training, module.dropout = torch.is_grad_enabled(), 0.0
