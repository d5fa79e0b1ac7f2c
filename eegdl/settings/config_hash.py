"""Compare and hash configs, to decide whether two runs are the same experiment."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from eegdl.files import MAX_DEPTH, damaged, read_small, require_bounded
from eegdl.upgrade import BRAINPRINT, each_spec, upgrade_config, upgrade_subclass

# These settings change no result. Most say how data is stored and loaded, and where results go.
_IGNORED_PREFIXES = (
    "logger.",
    "input.cache_dir",
    "input.num_workers",
    "data.root",
    "data.url",
    "defaults_of",
    "controls",
    "trainer.cuda_graph",
)
# These arguments of Embedder affect only gradient steps, and brainprint takes none.
_OF_THE_STEPS = (
    *("crop", "new_identities", "min_batches", "hold_out", "per_person"),
    *("loss", "margin", "scale", "lr", "weight_decay"),
)
_MAX_CONFIG_BYTES = 2**20


def flatten(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Flatten nested settings: ``{"a": {"b": 1}}`` becomes ``{"a.b": 1}``. Lists are kept."""
    flat: dict[str, Any] = {}
    for name, value in settings.items():
        is_section = isinstance(value, Mapping)
        flat |= flatten(value, f"{prefix}{name}.") if is_section else {f"{prefix}{name}": value}
    return flat


def result_settings(settings: Mapping[str, Any], ignore: tuple[str, ...] = ()) -> dict[str, Any]:
    """The flat settings that affect a result, without the keys that start with ``ignore``."""
    return {
        key: value
        for key, value in flatten(settings).items()
        if not key.startswith(_IGNORED_PREFIXES + ignore) and (key, value) != ("same_people", False)
    }


def comparable_settings(
    settings: Mapping[str, Any], ignore: tuple[str, ...] = ()
) -> dict[str, Any]:
    """Like ``result_settings``, with defaults written out and brainprint's unused keys dropped."""
    # Imported here because it loads pydantic, which most command lines can do without.
    from eegdl.settings.instantiate import with_defaults

    complete = with_defaults(settings)
    if _is_closed_form(complete.get("model")):
        ignore += ("trainer.max_epochs",)
    selected = result_settings(each_spec(complete, _without_idle_steps), ignore)
    # A run that requires CUDA equals one that only prefers it.
    is_required = selected.get("trainer.accelerator") == "cuda"
    return selected | ({"trainer.accelerator": "auto"} if is_required else {})


def conflicts(started: dict[str, Any], settings: Mapping[str, Any]) -> list[str]:
    """The keys in which ``settings`` describe another experiment than a run's stored config."""
    from eegdl.settings.instantiate import with_defaults, with_defining_modules
    from eegdl.settings.trust import foreign_targets

    roots = (f"background.{name}.root" for name in settings.get("background", ()))
    ignore = ("benchmark.changes", *roots)
    own_classes = foreign_targets(settings)
    old, new = (
        comparable_settings(with_defining_modules(with_defaults(each, own_classes)), ignore)
        for each in (upgrade_subclass(started, settings), settings)
    )
    return sorted(key for key in old | new if old.get(key) != new.get(key))


def digest(description: Any, length: int = 16) -> str:
    """The first ``length`` digits of a value's SHA-256. The order of keys has no effect."""
    text = json.dumps(description, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:length]


def read_config(folder: Path) -> dict[str, Any]:
    """Read and upgrade a run's ``config.yaml``. Raises ``InputError`` if missing or damaged."""
    path = folder / "config.yaml"
    try:
        text = read_small(path, _MAX_CONFIG_BYTES)
        # Checked before it is loaded, since loading already expands the aliases of a merge key.
        require_bounded(yaml.compose(text, yaml.SafeLoader), _nodes_in, len(text))
        return upgrade_config(dict(yaml.safe_load(text)), folder)
    except RecursionError as error:
        raise damaged(path, ValueError(f"it is nested over {MAX_DEPTH} levels deep")) from error
    except (OSError, yaml.YAMLError, TypeError, ValueError) as error:
        raise damaged(path, error) from error


def _is_closed_form(model: Any) -> bool:
    encoder = model.get("encoder") if isinstance(model, dict) else None
    is_brainprint = isinstance(encoder, dict) and encoder.get("_target_") == BRAINPRINT
    # A user's subclass may train layers on top of it.
    return is_brainprint and str(model.get("_target_")).startswith("eegdl.")


def _without_idle_steps(spec: dict[str, Any]) -> dict[str, Any]:
    idle = _OF_THE_STEPS if _is_closed_form(spec) else ()
    return {name: value for name, value in spec.items() if name not in idle}


def _nodes_in(node: yaml.Node) -> list[yaml.Node]:
    if isinstance(node, yaml.MappingNode):
        return [each for pair in node.value for each in pair]
    return node.value if isinstance(node, yaml.SequenceNode) else []
