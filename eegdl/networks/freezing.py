"""Keep parts of a network from training."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from torch import nn

from eegdl.errors import InputError, did_you_mean, listing

Freeze = bool | str | Sequence[str]


def last_layer(network: nn.Module) -> nn.Module:
    """braindecode's ``final_layer``, or else the last module that has parameters of its own."""
    layers = {n: m for n, m in network.named_modules() if [*m.parameters(recurse=False)]}
    finals = (m for n, m in network.named_modules() if n.rpartition(".")[2] == "final_layer")
    return next((m for m in finals if [*m.parameters()]), [network, *layers.values()][-1])


def freeze_parts(network: nn.Module, parts: Freeze) -> None:
    """Freeze the modules and parameters with these names. ``True`` is all but the last layer.

    A name is any stretch of a dotted path, and may hold ``*``.
    """
    paths = [name for name, _ in network.named_parameters()]
    if isinstance(parts, bool):
        head = {*last_layer(network).parameters()}
        parts = [name for name, each in network.named_parameters() if parts and each not in head]
    names = [parts] if isinstance(parts, str) else parts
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
            module.register_forward_pre_hook(_keep_statistics)


def _is_in(path: str, name: str) -> bool:
    return fnmatchcase(f".{path}.", f"*.{name}.*")


def _keep_statistics(module: nn.Module, _: object) -> None:
    """In training mode, a frozen batch normalisation would still follow the data."""
    module.eval()
