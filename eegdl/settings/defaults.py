"""Keep stored settings meaning what they meant, although defaults change between releases."""

from collections.abc import Callable, Mapping
from typing import Any

from eegdl.compatibility import ADDED_ARGUMENTS, CHANGED_DEFAULTS, MOVED_MODULES


def with_released_defaults(settings: Any) -> Any:
    """Upgrade stored settings: today's class paths, and the old value of each changed default."""

    def upgrade(spec: dict[str, Any], name: str) -> dict[str, Any]:
        module = spec["_target_"].rpartition(".")[0]
        path = f"{MOVED_MODULES.get(module, module)}.{name}"
        spec.pop("confirm", None)
        return spec | _left_out(spec, name) | {"_target_": path}

    return _each_spec(settings, upgrade)


def with_current_defaults(settings: Any) -> Any:
    """Write out today's value of those same arguments, before new settings are stored."""
    # Imported here because it loads pydantic, which most command lines can do without.
    from eegdl.settings.describe import describe
    from eegdl.settings.instantiate import find_target, parameters_of

    def complete(spec: dict[str, Any], name: str) -> dict[str, Any]:
        if not (missing := _left_out(spec, name)):
            return spec
        parameters = parameters_of(find_target(spec, "config"))
        return spec | {each: describe(parameters[each].default) for each in missing}

    return _each_spec(settings, complete)


def without_added_arguments(settings: Any) -> Any:
    """Leave out the added arguments that have no effect, so that earlier hashes stay valid."""

    def shorten(spec: dict[str, Any], name: str) -> dict[str, Any]:
        neutral = ADDED_ARGUMENTS.get(name, {})
        # Only a model with a network of the user's own has always had a scaling.
        if not spec.get("network"):
            neutral = neutral | {"scaling": "standardize"}
        return {n: value for n, value in spec.items() if n not in neutral or value != neutral[n]}

    shortened = _each_spec(settings, shorten)
    if not str((model := shortened["model"]).get("_target_")).startswith("eegdl."):
        # A user's subclass gets the keys of its base's config.
        shortened["model"] = shorten(model, "Embedder") | {
            name: model[name] for name in model.keys() & {"confirm", "cohort_share"}
        }
    return shortened


def _left_out(spec: dict[str, Any], name: str) -> dict[str, Any]:
    released = ADDED_ARGUMENTS.get(name, {}) | CHANGED_DEFAULTS.get(name, {})
    return {each: value for each, value in released.items() if each not in spec}


def _each_spec(settings: Any, change: Callable[[dict[str, Any], str], dict[str, Any]]) -> Any:
    """Apply ``change`` to each spec of one of eegdl's classes. It also gets the class's name."""
    if isinstance(settings, list):
        return [_each_spec(each, change) for each in settings]
    if not isinstance(settings, Mapping):
        return settings
    spec = {name: _each_spec(value, change) for name, value in settings.items()}
    path = str(spec.get("_target_"))
    return change(spec, path.rpartition(".")[2]) if path.startswith("eegdl.") else spec
