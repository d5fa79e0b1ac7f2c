"""Compare and hash configs, to decide whether two runs are the same experiment."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from eegdl.compatibility import MOVED_MODULES
from eegdl.files import MAX_DEPTH, damaged, read_small, require_bounded
from eegdl.settings.defaults import with_released_defaults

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
_MAX_CONFIG_BYTES = 2**20
_RELEASED_MODULES = {new: old for old, new in MOVED_MODULES.items()}


def flatten(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Flatten nested settings: ``{"a": {"b": 1}}`` becomes ``{"a.b": 1}``. Lists are kept."""
    flat: dict[str, Any] = {}
    for name, value in settings.items():
        is_section = isinstance(value, Mapping)
        flat |= flatten(value, f"{prefix}{name}.") if is_section else {f"{prefix}{name}": value}
    return flat


def result_settings(settings: Mapping[str, Any], ignore: tuple[str, ...] = ()) -> dict[str, Any]:
    """Select the settings that affect a result.

    Class paths are replaced by their ``released_path``, so moving a class does not change a hash.
    ``ignore`` are further prefixes of dotted keys to leave out.
    """
    return {
        key: released_path(value) if key.endswith("_target_") else value
        for key, value in flatten(settings).items()
        if not key.startswith(_IGNORED_PREFIXES + ignore) and (key, value) != ("same_people", False)
    }


def comparable_settings(
    settings: Mapping[str, Any], ignore: tuple[str, ...] = ()
) -> dict[str, Any]:
    """Like ``result_settings``, but a run that requires CUDA equals one that only prefers it."""
    selected = result_settings(settings, ignore)
    is_required = selected.get("trainer.accelerator") == "cuda"
    return selected | ({"trainer.accelerator": "auto"} if is_required else {})


def released_path(target: str) -> str:
    """The path under which a class was first released."""
    module, dot, name = str(target).rpartition(".")
    return _RELEASED_MODULES.get(module, module) + dot + name


def digest(description: Any, length: int = 16) -> str:
    """The first ``length`` digits of a value's SHA-256. The order of keys has no effect."""
    text = json.dumps(description, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:length]


def read_config(folder: Path) -> dict[str, Any]:
    """Read a run's ``config.yaml``. Raises ``InputError`` if it is missing or damaged."""
    path = folder / "config.yaml"
    try:
        text = read_small(path, _MAX_CONFIG_BYTES)
        # Checked before it is loaded, since loading already expands the aliases of a merge key.
        require_bounded(yaml.compose(text, yaml.SafeLoader), _nodes_in, len(text))
        return with_released_defaults(dict(yaml.safe_load(text)))
    except RecursionError as error:
        raise damaged(path, ValueError(f"it is nested over {MAX_DEPTH} levels deep")) from error
    except (OSError, yaml.YAMLError, TypeError, ValueError) as error:
        raise damaged(path, error) from error


def _nodes_in(node: yaml.Node) -> list[yaml.Node]:
    if isinstance(node, yaml.MappingNode):
        return [each for pair in node.value for each in pair]
    return node.value if isinstance(node, yaml.SequenceNode) else []
