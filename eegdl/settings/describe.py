"""Turn objects back into settings, so that a checkpoint can rebuild them without pickle."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import partial
from inspect import isclass, isfunction
from pathlib import Path
from typing import Any, Self

from eegdl.files import with_home
from eegdl.settings.instantiate import parameters_of


class RecordsArguments:
    """Base class that keeps the arguments that an object was constructed with."""

    _constructor_arguments: dict[str, Any]

    def __new__(cls, *positional: Any, **keywords: Any) -> Self:
        instance = super().__new__(cls)
        named = dict(zip(parameters_of(cls), positional, strict=False))  # type: ignore[arg-type]
        # Through vars, because a torch module accepts no attribute before its __init__.
        vars(instance)["_constructor_arguments"] = named | keywords
        return instance


def describe_arguments(instance: RecordsArguments) -> tuple[dict[str, Any], list[str]]:
    """The settings that rebuild ``instance``, and the arguments that they cannot express.

    A lambda is such an argument, and so is an instance of a user's own class.
    """
    spec, missing = {"_target_": _path(type(instance))}, []
    for name, value in instance._constructor_arguments.items():
        try:
            spec[name] = describe(value)
        except TypeError:
            missing.append(name)
    return spec, missing


def describe(value: Any) -> Any:
    """Return settings from which ``build`` makes an equal value, or raise ``TypeError``."""
    if value is None or type(value) in (bool, int, float, str):
        return value
    if isinstance(value, Path):
        return str(with_home(value).absolute())
    if isinstance(value, range):
        return [*value]
    if isinstance(value, float | str):
        return float(value) if isinstance(value, float) else str(value)
    if isinstance(value, list | tuple):
        return [describe(each) for each in value]
    if isinstance(value, Mapping):
        return {describe(name): describe(each) for name, each in value.items()}
    if isinstance(value, partial):
        return describe(value.func) | {"_args_": describe(value.args)} | describe(value.keywords)
    if (isclass(value) or isfunction(value)) and "<" not in value.__qualname__:
        return {"_target_": _path(value), "_partial_": True}
    if isinstance(value, RecordsArguments):
        arguments = value._constructor_arguments
    elif hasattr(value, "get_params"):
        arguments = value.get_params(deep=False)
    elif is_dataclass(value):
        arguments = {each.name: getattr(value, each.name) for each in fields(value)}
    else:
        raise TypeError(f"settings cannot express {type(value).__name__}")
    return {"_target_": _path(type(value))} | describe(arguments)


def _path(target: Any) -> str:
    return f"{target.__module__}.{target.__qualname__}"
