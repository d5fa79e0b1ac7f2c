"""Load a pretrained braindecode model for other data and other subjects."""

import pkgutil
from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any

import torch
from torch import nn

from eegdl.errors import InputError, listing
from eegdl.files import read_json, with_home
from eegdl.networks.state_dicts import require_finite
from eegdl.progress import note
from eegdl.settings.instantiate import blamed_on, call_with, parameters_of, unwrapped

_KEY = "model.pretrained"
# The pretrained config's description of its own data. The run's data replaces it.
_DATA_ARGUMENTS = {"n_chans", "n_times", "n_outputs", "sfreq", "chs_info", "input_window_seconds"}
# Every fold builds the network again.
_note_once = cache(note)


def load_pretrained(
    factory: Callable[..., Any], source: str, data: Mapping[str, Any]
) -> tuple[nn.Module, dict[str, Any], list[str]]:
    """Build a network for this data, and give it all the pretrained weights but the last layer's.

    Parameters
    ----------
    factory
        A class with ``from_pretrained``, or a partial of one. Its arguments beat the config's.
    source
        A folder that ``save_pretrained`` wrote, or the name of a Hugging Face repository.
    data
        ``n_chans``, ``n_times``, ``n_outputs``, ``sfreq`` and ``chs_info`` of the run.

    Returns
    -------
    The network, those of its arguments that came from the pretrained config, and the names of the
    weights before the last layer that stay random.
    """
    target, _, keywords = unwrapped(factory)
    if isinstance(factory, nn.Module) or not hasattr(target, "from_pretrained"):
        raise InputError(
            f"{_KEY} needs a class with from_pretrained, as braindecode's models have.\n"
            "Name one in model.network._target_, or load the weights in your own factory function."
        )
    source = str(with_home(source))
    fix = (
        "Name a Hugging Face repository or a folder with weights, and set model.network._target_ "
        "to the class that saved them."
    )
    with blamed_on(_KEY, fix):
        config = _config_of(source)
        # A model that was pretrained for any montage may have been saved without one.
        has_channels = config.get("n_chans") or config.get("chs_info")
        given = {name for name in data if config.get(name) is not None}
        given |= {"n_chans", "chs_info"} if has_channels else set()
        given |= {"n_times", "sfreq"} if config.get("input_window_seconds") else set()
        arguments = {name: data[name] for name in data.keys() - given} | keywords
        # from_pretrained skips weights that it cannot place, without a word. A tensor that differs
        # between two seeds was not loaded.
        first, second = (_loaded(target, source, arguments, seed) for seed in (0, 1))
        architecture = _architecture(target, config)
    network = call_with(partial(target, **architecture | keywords), "model.network", **data)
    absent = _transfer(first, second, network, source)
    _note_other_data(config, data, source)
    return network, architecture, absent


def head_of(network: nn.Module) -> nn.Module:
    """Return the last layer: braindecode's ``final_layer``, or else the last child with weights."""
    named = getattr(network, "final_layer", None)
    candidates = [*network.children(), *([named] if isinstance(named, nn.Module) else [])]
    return next((each for each in reversed(candidates) if list(each.parameters())), network)


def _config_of(source: str) -> dict[str, Any]:
    path = Path(source, "config.json")
    if not Path(source).is_dir():
        from huggingface_hub import hf_hub_download

        path = Path(hf_hub_download(source, "config.json"))
    return read_json(path)


def _loaded(target: Any, source: str, arguments: Mapping[str, Any], seed: int) -> nn.Module:
    with torch.random.fork_rng(devices=[]):
        torch.default_generator.manual_seed(seed)
        return target.from_pretrained(source, **arguments)


def _architecture(target: Any, config: Mapping[str, Any]) -> dict[str, Any]:
    """The config's arguments that differ from the class's defaults."""
    arguments = {}
    for name, parameter in parameters_of(target).items():
        if name in config and name not in _DATA_ARGUMENTS:
            value, default = config[name], parameter.default
            if isinstance(default, type) and isinstance(value, str):
                value = pkgutil.resolve_name(value)
            if value != (list(default) if isinstance(default, tuple) else default):
                arguments[name] = value
    return arguments


def _transfer(first: nn.Module, second: nn.Module, network: nn.Module, source: str) -> list[str]:
    head = {id(each) for each in head_of(network).state_dict(keep_vars=True).values()}
    body = {n: v for n, v in network.state_dict(keep_vars=True).items() if id(v) not in head}
    weights, again = first.state_dict(), second.state_dict()
    if misfits := [n for n in body if n not in weights or weights[n].shape != body[n].shape]:
        raise InputError(
            f"The weights {listing(misfits, 3)} of {source} do not fit this data's shape.\n"
            "Set data.channels, data.sfreq and input.window to what the model was pretrained on."
        )
    require_finite({name: weights[name] for name in body}, network, source)
    absent = [name for name in body if not torch.equal(weights[name], again[name])]
    if 2 * sum(body[name].numel() for name in absent) > sum(each.numel() for each in body.values()):
        raise InputError(
            f"{source} has no weights for most of {type(network).__name__}, such as {absent[0]}.\n"
            "Set model.network._target_ to the class that saved them."
        )
    if absent:
        _note_once(f"{source} has no weights for {listing(absent, 4)}. They start at random.")
    network.load_state_dict({n: weights[n] for n in body if n not in absent}, strict=False)
    return absent


def _note_other_data(config: Mapping[str, Any], data: Mapping[str, Any], source: str) -> None:
    if (sfreq := config.get("sfreq")) and sfreq != data["sfreq"]:
        _note_once(
            f"{source} was pretrained at {sfreq:g} Hz, and this data has {data['sfreq']:g} Hz. "
            f"data.sfreq={sfreq:g} resamples it."
        )
    was, now = ([ch["ch_name"] for ch in each.get("chs_info") or ()] for each in (config, data))
    if was and [name.casefold() for name in was] != [name.casefold() for name in now]:
        _note_once(
            f"{source} was pretrained on the channels {listing(was, 6)}, and this data has "
            f"{listing(now, 6)}. data.channels chooses and orders them."
        )
