"""The settings with which a model starts from earlier weights: ``init_from`` and ``weights``."""

from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from eegdl.errors import InputError
from eegdl.files import damaged, read_versioned_json, with_home
from eegdl.settings.selections import in_natural_order
from eegdl.upgrade import upgrade_settings

MODEL_VERSION = 1
START_KEYS = ("init_from", "weights", "keep_back_end")


def saved_folds(run: Path | str) -> list[Path]:
    """The fold folders that hold a saved model. Given a fold's folder, just that one."""
    if ((folder := with_home(run)) / "model.json").is_file():
        return [folder]
    names = in_natural_order(path.parent.name for path in folder.glob("fold*/model.json"))
    return [folder / name for name in names]


def start_folder(run: Path | str, fold: int = 0) -> Path:
    """The folder of the run's same fold, whose test data was held out, or else of its first."""
    if not (folders := saved_folds(run)):
        raise InputError(
            f"model.init_from={run} holds no saved model.\nName the folder of a finished run, or a "
            "fold's folder in it. For a file of weights, use model.weights."
        )
    return next((each for each in folders if each.name == f"fold{fold}"), folders[0])


def read_description(folder: Path) -> dict[str, Any]:
    """Read a saved model's ``model.json``, without importing any class that it names."""
    description = read_versioned_json(path := folder / "model.json", MODEL_VERSION)
    try:
        settings = upgrade_settings(description["settings"])
        settings |= {"model": dict(settings["model"]), "name": str(settings["name"])}
    except (KeyError, TypeError, ValueError) as error:
        raise damaged(path, error) from error
    return description | {"settings": settings}


def model_parts(spec: Mapping[str, Any]) -> list[Any]:
    """A model's settings, followed by those of a fusion's members."""
    members = spec["members"] if isinstance(spec.get("members"), list) else []
    return [spec, *(each for each in members if isinstance(each, dict))]


def start_of(spec: Mapping[str, Any], key: str = "init_from") -> str | None:
    """The run or file in ``spec[key]``, or None if the class does not support warm starts."""
    if not isinstance(value := spec.get(key), str):
        return None
    # Imported here because it loads pydantic, which most command lines can do without.
    from eegdl.settings.instantiate import find_target

    return value if hasattr(find_target(spec, "model"), "loaded_scaling") else None


def starting_in_fold(spec: Mapping[str, Any], fold: int) -> dict[str, Any]:
    """Replace each run that a model starts from by the ``start_folder`` for this fold."""
    changed = dict(spec)
    if run := start_of(spec):
        changed["init_from"] = str(start_folder(run, fold))
    if isinstance(members := spec.get("members"), list):
        changed["members"] = [
            starting_in_fold(each, fold) if isinstance(each, dict) else each for each in members
        ]
    return changed


def without_start(spec: Mapping[str, Any]) -> dict[str, Any]:
    """Drop ``START_KEYS``, so that stored settings cannot make eegdl read other files."""
    copy = deepcopy(dict(spec))
    for part in model_parts(copy):
        for key in START_KEYS if str(part.get("_target_")).startswith("eegdl.") else ():
            part.pop(key, None)
    return copy
