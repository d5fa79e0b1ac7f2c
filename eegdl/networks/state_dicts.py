"""Read a state dict with any prefixes and wrappers, and match its tensors to a network."""

import pickle
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file
from torch import Tensor, nn

from eegdl.errors import InputError

# What torch.compile, DataParallel and DDP put into the names.
_WRAPPERS = ("_orig_mod", "module")


class Placement(NamedTuple):
    """How a state dict fits a network."""

    tensors: dict[str, Tensor]  # The tensors that fit, under the network's names.
    misfits: dict[str, Tensor]  # Those that have another shape than the network's.
    absent: list[str]  # The network's names that the state dict lacks.
    unused: list[str]  # The state dict's names that the network lacks.


def read_weights(path: Path, key: str = "model.weights") -> Mapping[str, Any]:
    """Read a safetensors file, or what ``torch.save`` wrote. No code in the file is run."""
    try:
        with path.open("rb") as file:
            is_safetensors = file.read(9)[8:] == b"{"
        content = load_file(path) if is_safetensors else torch.load(path, "cpu", weights_only=True)
    except OSError as error:
        raise InputError(
            f"Cannot read {key}={path} ({error.strerror or error}).\n"
            "Name a file of weights. For the folder of a run, use model.init_from."
        ) from error
    except (pickle.UnpicklingError, SafetensorError, RuntimeError, EOFError, LookupError) as error:
        raise InputError(
            f"{key}={path} is damaged, or holds objects that only unpickling could load.\n"
            "If you trust it, load it yourself and write torch.save(net.state_dict(), FILE)."
        ) from error
    if not (isinstance(content, Mapping) and flat_tensors(content)):
        raise InputError(
            f"{key}={path} holds no state dict.\nWrite one with torch.save(net.state_dict(), FILE)."
        )
    return content


def require_finite(state: Mapping[str, Tensor], network: nn.Module, source: object) -> None:
    """Refuse NaN or infinite weights. A buffer, such as an attention mask, may be infinite."""
    parameters = dict(network.named_parameters())
    for name, value in state.items():
        if (~value.isfinite() if name in parameters else value.isnan()).any():
            raise InputError(
                f"{source} has NaN or infinite values in {name}, as after a diverged training.\n"
                "Use an earlier checkpoint, or train it again with a lower learning rate."
            )


def flat_tensors(content: Mapping[Any, Any], prefix: str = "") -> dict[str, Tensor]:
    """All tensors in nested dictionaries, by their dotted names."""
    flat: dict[str, Tensor] = {}
    for name, value in content.items():
        if isinstance(value, Mapping):
            flat |= flat_tensors(value, f"{prefix}{name}.")
        elif isinstance(value, Tensor):
            flat[f"{prefix}{name}"] = value
    return flat


def place(state: Mapping[str, Tensor], network: nn.Module) -> Placement:
    """Match tensors to the network by name, after dropping the best prefix on each side.

    If two prefixes match equally well, as for a network and its moving average, the first wins.
    """
    # A network may itself have a part called module, so that name is dropped only if it helps.
    tries = (_placed(state, network.state_dict(), _WRAPPERS[:n]) for n in (1, 2))
    return max(tries, key=lambda each: len(each.tensors))


def _placed(
    state: Mapping[str, Tensor], own: Mapping[str, Tensor], dropped: Sequence[str]
) -> Placement:
    given, wanted = ({_parts(name, dropped): name for name in names} for names in (state, own))
    alike = defaultdict(list)
    for parts, name in wanted.items():
        alike[parts[-1], own[name].shape].append(parts)
    votes = Counter[tuple[tuple[str, ...], tuple[str, ...]]]()
    for parts, name in given.items():
        for other in alike[parts[-1], state[name].shape]:
            n_shared = sum(takewhile(bool, map(str.__eq__, parts[::-1], other[::-1])))
            votes[parts[:-n_shared], other[:-n_shared]] += 1
    source, target = max(votes, key=votes.__getitem__, default=((), ()))
    offered = {
        (*target, *parts[len(source) :]): name
        for parts, name in given.items()
        if parts[: len(source)] == source
    }
    found = {wanted[parts]: state[name] for parts, name in offered.items() if parts in wanted}
    fitting = {name: value for name, value in found.items() if value.shape == own[name].shape}
    return Placement(
        fitting,
        {name: value for name, value in found.items() if name not in fitting},
        [name for name in own if name not in found],
        [".".join(parts[len(target) :]) for parts in offered if parts not in wanted],
    )


def _parts(name: str, dropped: Sequence[str]) -> tuple[str, ...]:
    *path, last = name.split(".")
    return (*(each for each in path if each not in dropped), last)
