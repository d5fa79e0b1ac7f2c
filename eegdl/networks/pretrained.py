"""Build a braindecode network from a checkpoint, and hold the data to what that states."""

import pkgutil
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from torch import Tensor, nn

from eegdl.errors import InputError, listing
from eegdl.files import read_json, with_home
from eegdl.networks.state_dicts import flat_tensors, read_weights, require_finite
from eegdl.progress import note_once
from eegdl.recordings.formats.channels import key_of
from eegdl.settings.instantiate import blamed_on, call_with, inherited_parameters, unwrapped
from eegdl.settings.selections import as_setting

_KEY = "model.network"
_FIX = (
    "Name a folder with weights or a Hugging Face repository that can be reached, and set "
    "model.network._target_ to the class that saved them."
)
# These entries of a pretrained config describe its data, and the run's values replace them.
_DATA_ARGUMENTS = {"n_chans", "n_times", "n_outputs", "sfreq", "chs_info", "input_window_seconds"}
# Layers that only map a montage to the network's own channels. Another montage gets new ones.
_MONTAGE_LAYERS = ("chan_proj.", "interpolation_layer.")


def pretrained_rate(source: Any, network: Mapping[str, Any]) -> float | None:
    """The rate in Hz that a checkpoint states, unless the ``network``'s arguments override it."""
    if source and isinstance(source, str):
        with suppress(InputError):  # Building the model reports that.
            return (network if "sfreq" in network else _config_of(source)).get("sfreq")
    return None


def load_pretrained(
    factory: Callable[..., Any], source: str, data: Mapping[str, Any]
) -> tuple[nn.Module, dict[str, Any], list[str]]:
    """Build a network for ``data``, with all pretrained weights but the last layer's.

    The arguments of a partial ``factory`` override the checkpoint's config. Returns the network,
    the arguments that came from the config, and the weights before the last layer that stay random.
    """
    target, _, keywords = unwrapped(factory)
    if isinstance(factory, nn.Module) or not hasattr(target, "from_pretrained"):
        raise InputError(
            "model.pretrained needs a class with from_pretrained, as braindecode's models have.\n"
            "Name one in model.network._target_, or load the weights in your own factory function."
        )
    stated = (config := _config_of(source)) | keywords
    if stated.get("sfreq"):
        _require_rate(source, stated["sfreq"], config.get("sfreq"), data["sfreq"])
    with blamed_on("model.pretrained", _FIX):
        architecture = _architecture(target, config)
        place, names = _split(source)
        path = _file(place, *names or ("model.safetensors", "pytorch_model.bin"))
        weights = flat_tensors(read_weights(path, "model.pretrained"))
        was, now = ([c["ch_name"] for c in each.get("chs_info") or ()] for each in (stated, data))
    build = partial(call_with, without_nulls(partial(target, **architecture | keywords)), _KEY)
    network = build(**data)
    is_moved = bool(was) and [*map(key_of, was)] != [*map(key_of, now)]
    if is_moved and _has_weights_by_channel(network, build, data):
        raise InputError(
            f"The weights of {source} belong to the channels {listing(was, 6)}.\nSet "
            f"{as_setting('data.channels', was)}, and data.interpolate=true if some are missing."
        )
    return network, architecture, _transfer(weights, network, source, is_moved)


def without_nulls(factory: Callable[..., Any]) -> Callable[..., Any]:
    """A null ``sfreq`` or ``chs_info`` withdraws a checkpoint's. The network gets the data's."""
    target, fixed, keywords = unwrapped(factory)
    kept = {n: v for n, v in keywords.items() if v is not None or n not in ("sfreq", "chs_info")}
    is_changed = len(kept) < len(keywords) and hasattr(target, "from_pretrained")
    return partial(target, *fixed, **kept) if is_changed else factory


def head_of(network: nn.Module) -> nn.Module:
    """Return the last layer: braindecode's ``final_layer``, or else the last child with weights."""
    named = getattr(network, "final_layer", None)
    candidates = [*network.children(), *([named] if isinstance(named, nn.Module) else [])]
    return next((each for each in reversed(candidates) if list(each.parameters())), network)


def _require_rate(source: str, sfreq: float, of_config: float | None, of_data: float) -> None:
    # EEGPT was pretrained at 256 Hz, and a checkpoint of it may state 250.
    if of_config and abs(of_config / sfreq - 1) > 0.03:
        raise InputError(
            f"{source} was pretrained at {of_config:g} Hz, and {_KEY}.sfreq is {sfreq:g}.\n"
            f"Set {_KEY}.sfreq={of_config:g} data.sfreq={of_config:g}."
        )
    if sfreq != of_data:
        raise InputError(
            f"{source} was pretrained at {sfreq:g} Hz, and this data has {of_data:g} Hz.\n"
            f"Set data.sfreq={sfreq:g}. To use it all the same, set ++{_KEY}.sfreq=null."
        )


def _file(place: str, *names: str) -> Path:
    """The first of these files that a folder or a repository has."""
    from huggingface_hub import errors, hf_hub_download

    for name in names:
        if (path := with_home(place) / name).is_file():
            return path
        if not path.parent.is_dir():
            with suppress(errors.EntryNotFoundError):
                return Path(hf_hub_download(place, name))
    raise FileNotFoundError(f"found no {names[0]} in {place}")


def _config_of(source: str) -> dict[str, Any]:
    place, name = _split(source)
    # A file of weights may come without a config.
    with blamed_on("model.pretrained", _FIX), suppress(*[FileNotFoundError] * bool(name)):
        return dict(read_json(_file(place, "config.json")))
    return {}


def _split(source: str) -> tuple[str, list[str]]:
    """The folder or repository, and the file's name if ``source`` ends in one."""
    path = Path(source)
    return (path.parent.as_posix(), [path.name]) if path.suffix == ".safetensors" else (source, [])


def _architecture(target: Any, config: Mapping[str, Any]) -> dict[str, Any]:
    """The config's arguments that differ from the class's defaults."""
    arguments = {}
    for name, parameter in inherited_parameters(target).items():
        if name in config and name not in _DATA_ARGUMENTS:
            value, default = config[name], parameter.default
            if isinstance(default, type) and isinstance(value, str):
                value = pkgutil.resolve_name(value)
            if value != (list(default) if isinstance(default, tuple) else default):
                arguments[name] = value
    return arguments


def _body(network: nn.Module) -> dict[str, Tensor]:
    head = {id(each) for each in head_of(network).state_dict(keep_vars=True).values()}
    state = network.state_dict(keep_vars=True)
    # EEGPT looks its chans_id up by the data's names, so a checkpoint's would mislabel channels.
    return {n: v for n, v in state.items() if id(v) not in head and n != "chans_id"}


def _has_weights_by_channel(
    network: nn.Module, build: Callable[..., nn.Module], data: Mapping[str, Any]
) -> bool:
    """Whether a weight changes its shape with the number of channels."""
    channels = data["chs_info"][1:] or 2 * data["chs_info"]
    with suppress(InputError):
        other = _body(build(**{**data, "n_chans": len(channels), "chs_info": channels}))
        own = {n: v for n, v in _body(network).items() if not n.startswith(_MONTAGE_LAYERS)}
        return any(n not in other or other[n].shape != v.shape for n, v in own.items())
    return True


def _transfer(
    weights: dict[str, Tensor], network: nn.Module, source: str, is_moved: bool
) -> list[str]:
    body, renamed = _body(network), getattr(network, "mapping", None) or {}
    skipped = network.state_dict().keys() - body.keys()
    weights = {renamed.get(n, n): v for n, v in weights.items() if renamed.get(n, n) not in skipped}
    for name in weights.keys() & body.keys():
        shape = body[name].shape
        if name == "temporal_embedding":  # LaBraM has a row for each second, and reads the first.
            weights[name] = weights[name][:, : shape[1]]
        elif name.startswith(_MONTAGE_LAYERS) and (is_moved or weights[name].shape != shape):
            del weights[name]
    if misfits := [n for n in body if n in weights and weights[n].shape != body[n].shape]:
        raise InputError(
            f"The weights {listing(misfits, 3)} of {source} do not fit this data's shape.\n"
            "Set data.channels, data.sfreq and input.window to what the model was pretrained on."
        )
    require_finite(weights, network, source)
    with blamed_on("model.pretrained", _FIX):
        missing = network.load_state_dict(weights, strict=False).missing_keys
    loaded = {id(each) for name, each in body.items() if name not in missing}
    absent = [n for n, each in network.named_parameters() if n in body and id(each) not in loaded]
    if 2 * sum(body[name].numel() for name in absent) > sum(each.numel() for each in body.values()):
        raise InputError(
            f"{source} has no weights for most of {type(network).__name__}, such as {absent[0]}.\n"
            "Set model.network._target_ to the class that saved them."
        )
    if absent:
        note_once(f"{source} has no weights for {listing(absent, 4)}. They start at random.")
    return absent
