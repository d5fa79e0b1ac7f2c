"""Tidy the parts of a config that users replace: optimizers, callbacks and other targets."""

from collections.abc import Iterable
from copy import deepcopy
from typing import Any

from omegaconf import DictConfig, ListConfig, open_dict

from eegdl.errors import InputError

TRAINING_PARTS = ("objective", "optimizer", "scheduler", "callbacks")


def allow_loss_target(arguments: Iterable[str]) -> list[str]:
    """Let ``model.loss._target_=`` replace a loss's name, for which Hydra would want a ``+``."""
    return [f"++{each}" if each.startswith("model.loss._target_=") else each for each in arguments]


def with_listed_callbacks(config: DictConfig) -> DictConfig:
    """Move ``trainer.callbacks``, which is Lightning's spelling, into the group ``callbacks``."""
    if "callbacks" not in config.get("trainer", {}):
        return config
    config = deepcopy(config)
    with open_dict(config):
        given = config.trainer.pop("callbacks") or []
        listed = given if isinstance(given, ListConfig | list) else [given]
        config.callbacks.merge_with({f"trainer_{n}": each for n, each in enumerate(listed)})
    return config


def without_unset_parts(settings: Any, key: str = "") -> Any:
    """Leave out each objective, optimizer, scheduler and set of callbacks that is not chosen."""
    if not isinstance(settings, dict):
        return settings
    kept = {}
    for name, value in settings.items():
        if name in TRAINING_PARTS and isinstance(value, dict) and not value.get("_target_", value):
            if arguments := value.keys() - {"_target_"}:
                raise InputError(
                    f"{key}{name}.{min(arguments)} is set, but no {name} is chosen.\n"
                    f"Choose one with {name}=NAME or {name}._target_=CLASS."
                )
        else:
            kept[name] = without_unset_parts(value, f"{key}{name}.")
    return kept


def move_objective(settings: dict[str, Any]) -> None:
    """Hand the run's objective to its model, or to those members of a fusion that take one."""
    if not (objective := settings.pop("objective", None)):
        return
    from eegdl.settings.instantiate import find_target, parameters_of

    given = {name: part for name, part in objective.items() if part != {"_target_": None}}
    specs = settings["model"].get("members") or [settings["model"]]
    if not (takers := [s for s in specs if "objective" in parameters_of(find_target(s, "model"))]):
        raise InputError(
            f"An objective trains an encoder, and model={settings['name']} is none.\n"
            "Choose an encoder, such as model=encoder for your own network."
        )
    for spec in takers:
        spec["objective"] = given


def drop_replaced_arguments(settings: dict[str, Any], overrides: Iterable[str]) -> None:
    """Where an override replaces a ``_target_``, drop the YAML's arguments that it does not take.

    Arguments that the overrides set themselves are kept, so that a misspelt one is still reported.
    """
    keys = [each.partition("=")[0].lstrip("+") for each in overrides]
    for path in (key.removesuffix("._target_") for key in keys if key.endswith("._target_")):
        # Imported here because it loads pydantic, which most command lines can do without.
        from eegdl.settings.instantiate import find_target, parameters_of

        spec: Any = settings
        for name in path.split("."):
            spec = spec.get(name) if isinstance(spec, dict) else None
        if not (isinstance(spec, dict) and spec.get("_target_")):
            continue
        parameters = parameters_of(find_target(spec, path))
        if any(each.kind is each.VAR_KEYWORD for each in parameters.values()):
            continue
        for name in [name for name in spec if name not in parameters and not name.startswith("_")]:
            if not any(f"{key}.".startswith(f"{path}.{name}.") for key in keys):
                del spec[name]
