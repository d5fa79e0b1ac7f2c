"""When two runs are the same run."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from eegdl.files import damaged

# Where things are kept and reported changes no result.
_INCIDENTAL = ("logger.", "input.cache_dir", "data.root", "data.url")


def flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """``{"a": {"b": 1}}`` -> ``{"a.b": 1}``."""
    flat: dict[str, Any] = {}
    for name, value in settings.items():
        is_section = isinstance(value, Mapping)
        flat |= flattened(value, f"{prefix}{name}.") if is_section else {f"{prefix}{name}": value}
    return flat


def decisive(settings: Mapping[str, Any], apart_from: tuple[str, ...] = ()) -> dict[str, Any]:
    """The settings that a result depends on, flat, less the keys that start with ``apart_from``."""
    ignored = _INCIDENTAL + apart_from
    return {key: value for key, value in flattened(settings).items() if not key.startswith(ignored)}


def digest(description: Any, length: int = 16) -> str:
    text = json.dumps(description, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:length]


def read_config(folder: Path) -> dict[str, Any]:
    path = folder / "config.yaml"
    try:
        return dict(yaml.safe_load(path.read_bytes()))
    except (OSError, yaml.YAMLError, TypeError, ValueError) as error:
        raise damaged(path, error) from error
