"""With ``model.init_from=RUN``, default to that run's model and sizes."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString

from eegdl.errors import InputError
from eegdl.files import with_home
from eegdl.settings.start import model_parts, read_description, start_folder, start_of
from eegdl.upgrade import FIRST_BRAINPRINT

_SIZES = ("n_dims", "image")


def with_model_of_run(arguments: Sequence[str], models: Path) -> list[str]:
    """Add the run's ``model=``, one of the configs in ``models``, unless a model is chosen."""
    keys = [each.partition("=")[0].lstrip("+") for each in arguments]
    if "model.init_from" not in keys or {"model", "experiment"} & {*keys}:
        return [*arguments]
    position = keys.index("model.init_from")
    override = OverridesParser.create().parse_override(arguments[position])
    runs = override.sweep_iterator() if override.is_sweep_override() else [override.value()]
    if not (run := next((getattr(each, "text", each) for each in runs if each), None)):
        return [*arguments]
    settings = read_description(start_folder(str(run)))["settings"]
    spec, name = _with_weights(settings["model"]), settings["name"].partition("-")[0]
    texts = {path.stem: path.read_text(encoding="utf-8") for path in sorted(models.glob("*.yaml"))}
    if (encoder := spec.get("encoder")) and encoder["_target_"] == FIRST_BRAINPRINT:
        words = ["model=brainprint", f"model.encoder._target_={FIRST_BRAINPRINT}"]
    elif encoder:
        line = f"_target_: {encoder['_target_']}\n"
        words = [f"model={next((n for n in texts if line in texts[n]), 'resnet1d')}"]
    elif spec.get("network"):
        words = [f"model={'encoder' if 'scorer' in spec else 'classifier'}"]
    elif spec.get("backbone"):
        name = name if "  backbone:" in texts.get(name, "") else "resnet50"
        words = [
            f"model={name}",
            f"model.backbone={QuotedString(spec['backbone'], Quote.single).with_quotes()}",
        ]
    else:
        raise InputError(
            f"model.init_from={run} is a run of {name}, which has no encoder or network.\n"
            f"Run model={name} on the new data instead."
        )
    return [*arguments[:position], *words, *arguments[position:]]


def complete_start(model: dict[str, Any], given: Collection[str], trust: Sequence[str]) -> None:
    """Fill in the scaling and the architecture of a model that starts from earlier weights.

    ``given`` are the keys that the user has set, without ``model.`` before them.
    """
    keys = [key for key in ("init_from", "weights") if start_of(model, key)]
    for key in keys:
        model[key] = str(with_home(model[key]).absolute())
    # The config of a published network names its scaling. Any other only has a default.
    is_default = model.get("scaling", "") in ("whiten", "standardize", "none")
    is_loaded = keys or (model.get("network") and start_of(model, "pretrained"))
    if is_loaded and "scaling" not in given and (is_default or "init_from" in keys):
        model["scaling"] = None
    if "init_from" in keys:
        run = read_description(start_folder(model["init_from"]))["settings"]
        _inherit(model, _with_weights(run["model"]), given, trust)


def _with_weights(spec: dict[str, Any]) -> dict[str, Any]:
    """The settings of a model, or of the first member of a fusion that has an encoder."""
    parts = model_parts(spec)
    return next((each for each in parts if each.get("encoder") or each.get("network")), spec)


def _inherit(
    model: dict[str, Any], earlier: dict[str, Any], given: Collection[str], trust: Sequence[str]
) -> None:
    # A classifier has `backbone` and `image` at the top level, an Embedder under `encoder`.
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
            sizes = {name: value for name, value in old.items() if name != "prior_weight"}
            model[key] = (old if is_open else own | sizes) | chosen
            model[key] |= {"pretrained": False} if old.get("pretrained") is True else {}
        elif "backbone" in own and earlier.get("backbone"):
            model[key] = own | {k: earlier[k] for k in ("backbone", "image")} | chosen
