"""Let ``model.init_from=RUN`` choose the model and its sizes, where the user does not."""

from collections.abc import Collection, Sequence
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser

from eegdl.files import with_home
from eegdl.settings.start import model_parts, read_description, start_folder

_SIZES = ("n_dims", "image")


def with_model_of_run(arguments: Sequence[str], models: Collection[str]) -> list[str]:
    """Add the run's ``model=`` to a command line that has ``model.init_from`` and no model."""
    keys = [each.partition("=")[0].lstrip("+") for each in arguments]
    if "model.init_from" not in keys or {"model", "experiment"} & {*keys}:
        return [*arguments]
    position = keys.index("model.init_from")
    override = OverridesParser.create().parse_override(arguments[position])
    runs = override.sweep_iterator() if override.is_sweep_override() else [override.value()]
    if not (run := next((getattr(each, "text", each) for each in runs if each), None)):
        return [*arguments]
    settings = read_description(start_folder(str(run)))["settings"]
    name = settings["name"].partition("-")[0]
    if name not in models:
        name = "encoder" if "scorer" in settings["model"] else "classifier"
    return [*arguments[:position], f"model={name}", *arguments[position:]]


def complete_start(
    name: str, model: dict[str, Any], given: Collection[str], trust: Sequence[str]
) -> None:
    """Fill in the scaling and the architecture of a model that starts from earlier weights.

    ``given`` are the keys that the user has set, without ``model.`` before them.
    """
    is_ours = "init_from" in model or str(model.get("_target_")).startswith("eegdl.")
    keys = [k for k in ("init_from", "weights") if is_ours and isinstance(model.get(k), str)]
    for key in keys:
        model[key] = str(with_home(model[key]).absolute())
    if keys and "scaling" not in given:
        model["scaling"] = None
    if "init_from" in keys:
        run = read_description(start_folder(model["init_from"]))["settings"]
        _inherit(model, run["model"], given, trust)
        # Another model's name stands for another backbone.
        is_same = run["name"].partition("-")[0] == name.partition("-")[0]
        if is_same and "backbone" in model.keys() & run["model"].keys() - {*given}:
            model["backbone"] = run["model"]["backbone"]


def _inherit(
    model: dict[str, Any], run: dict[str, Any], given: Collection[str], trust: Sequence[str]
) -> None:
    parts = model_parts(run)
    earlier = next((each for each in parts if each.keys() & {"encoder", "network"}), parts[0])
    # A classifier has its backbone and image where an encoder has them one level down.
    flat = earlier | (earlier.get("encoder") or {})
    if "network" in model or "backbone" in model:
        model |= {k: flat[k] for k in _SIZES if k in model and k in flat and k not in given}
    for key in ("network", "encoder"):
        own, old = model.get(key), earlier.get(key)
        if not isinstance(own, dict):
            continue
        chosen = {name: value for name, value in own.items() if f"{key}.{name}" in given}
        is_open = key == "network" and "_target_" not in chosen
        if isinstance(old, dict) and (is_open or old.get("_target_") == own["_target_"]):
            # Imported here because it loads pydantic, which most command lines can do without.
            from eegdl.settings.trust import require_trusted

            named = [str(own["_target_"]).partition(".")[0]] if "_target_" in chosen else []
            require_trusted(old, [*trust, *named], "+trust")
            model[key] = (old if is_open else own | old) | chosen
            model[key] |= {"pretrained": False} if old.get("pretrained") is True else {}
        elif "backbone" in own and earlier.get("backbone"):
            model[key] = own | {k: earlier[k] for k in ("backbone", "image")} | chosen
