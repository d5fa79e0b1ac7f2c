"""Upgrade what an earlier release has stored, as it is read.

New files store every argument. Older ones lack some, so ``OMITTED_ARGUMENTS`` needs an entry for a
new argument whose default changes the behaviour, and for a changed default.
"""

import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from eegdl.files import read_json

Spec = dict[str, Any]

BRAINPRINT = "eegdl.networks.delay_encoder.DelayEncoder"
# Saved models have this encoder, and no config does.
FIRST_BRAINPRINT = "eegdl.networks.brainprint.Brainprint"
MOVED_MODULES = {
    "eegdl.evaluation.training": "eegdl.training.trainer",
    "eegdl.search.elimination": "eegdl.evaluation.search.elimination",
    "eegdl.search.nsga2": "eegdl.evaluation.search.nsga2",
    "eegdl.tracking": "eegdl.reports.tracking",
}

_PLAIN_RECIPE: Spec = {
    "scaling": "standardize",
    "crop": False,
    "new_identities": False,
    "min_batches": 1,
    "hold_out": True,
    "loss": "aam",
    "per_person": 4,
    "lr": 3e-3,
}
_PLAIN_SOURCE: Spec = {"bad_channels": "keep", "resampling": "plain"}
# By class, the value that a stored spec means where it lacks the argument.
OMITTED_ARGUMENTS: dict[str, Spec] = {
    "Aperiodic": {"fast": False},
    "Autoencoder": {"masked": False},
    "BandWindows": {"filter": "narrow"},
    "Cosine": {"weighted": False, "float32": False},
    "CrossRun": {"hold_out": "ends"},
    "CrossSession": {"hold_out": "ends"},
    "CubeCodes": {"filter": "narrow", "ica_iterations": 200, "bands": [[4, 8], [8, 14], [14, 30]]},
    "DelayEncoder": {"prior_weight": None},
    "EEGMAT": _PLAIN_SOURCE,
    "EEGMMIDB": _PLAIN_SOURCE | {"crop": None, "offset": "keep"},
    "Embedder": _PLAIN_RECIPE | {"augment": None, "cohort_share": 0.05},
    "FladbyFeatures": {"peak_from": 1.0},
    "Folder": _PLAIN_SOURCE,
    "Fusion": {"weighted": False},
    "MOABB": _PLAIN_SOURCE | {"crop_from": None},
    "Muse": _PLAIN_SOURCE,
    "Simulated": _PLAIN_SOURCE | {"offset": "keep"},
    "Sum": {"weights": None},
    "UnseenSubjects": {"refit": False},
}

_CHANGED_SINCE_0_3 = {
    *("data.bad_channels", "background.bad_channels", "data.resampling", "background.resampling"),
    "model.encoder.prior_weight",
    *("model.scaling", "model.network.sfreq", "model.network.chs_info"),
    "protocol.hold_out",
}
_CHANGED_SINCE_0_2 = {
    *_CHANGED_SINCE_0_3,
    *(f"model.{name}" for name in _PLAIN_RECIPE),
    *(f"model.augment.{name}" for name in ("shift", "noise", "drop", "blink")),
    *("model.weight_decay", "model.weighted", "model.feature.peak_from", "data.crop_from"),
}
_CHANGED_SINCE_0_1 = {
    *_CHANGED_SINCE_0_2,
    *("data.channels", "data.crop", "protocol.refit", "trainer.max_epochs"),
    *("input.bands", "input.filter", "input.ica_iterations"),
    *("model.cohort_share", "model.pretrained", "model.scale", "model.feature.fast"),
    *("model.encoder._target_", "model.encoder.n_dims"),
    *(f"model.scorer.{name}" for name in ("float32", "weighted", "weights")),
    *(f"model.scorer.detector.{name}" for name in ("c", "gamma", "masked", "nu")),
}
# By release, the keys to which some file in conf/ gives another value today.
CHANGED_KEYS = {"0.1": _CHANGED_SINCE_0_1, "0.2": _CHANGED_SINCE_0_2, "0.3": _CHANGED_SINCE_0_3}


def each_spec(settings: Any, change: Callable[[Spec], Spec]) -> Any:
    """Copy nested settings, and apply ``change`` to each dictionary that names a class."""
    if isinstance(settings, list | tuple):
        return [each_spec(each, change) for each in settings]
    if not isinstance(settings, Mapping):
        return settings
    spec = {name: each_spec(value, change) for name, value in settings.items()}
    return change(spec) if isinstance(spec.get("_target_"), str) else spec


def upgrade_target(path: str) -> str:
    """Today's path of a class."""
    module, dot, name = path.rpartition(".")
    if module == "eegdl.protocols.across":
        return f"eegdl.protocols.{name}"
    return MOVED_MODULES.get(module, module) + dot + name


def upgrade_settings(settings: Any) -> Any:
    """Give stored settings today's names, and the old value of each argument that they lack."""
    return each_spec(each_spec(settings, _renamed), _with_omitted)


def upgrade_config(config: Spec, folder: Path) -> Spec:
    """Upgrade a run's config. ``defaults_of`` names its release, if defaults have changed since."""
    # brainprint takes no steps today, so a run that has kept its steps must not be continued.
    marks = {"brainprint_steps": True} if _has_kept_steps(config) else {}
    config = upgrade_settings(config) | marks
    # Resuming rewrites versions.json, and so records the first release in the config.
    version = config.pop("defaults_of", None) or _version_of(folder, config)
    found = re.search(r"\d+\.\d+", str(version))
    if not (found and found[0] in CHANGED_KEYS):
        return config
    return each_spec(config, _with_any_input) | {"defaults_of": found[0]}


def with_started_defaults(settings: Spec, started: Spec, given: Collection[str]) -> Spec:
    """Put the defaults that a run has started with into today's settings for the same command.

    ``started`` is the run's upgraded config. The keys in ``given`` are the user's own, and stay.
    """
    if "defaults_of" not in started or started.get("name") != settings["name"]:
        return settings
    own = tuple(f"{key}." for key in given)
    keys = {key for key in CHANGED_KEYS[started["defaults_of"]] if not f"{key}.".startswith(own)}

    def merged(new: Any, old: Any, key: str) -> Any:
        # The rule for a key holds for every member of a fusion, and for every cohort.
        if key not in given and re.sub(r"\.(members|parts)|(?<=^background)\.\w+", "", key) in keys:
            return old
        if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
            return [merged(*pair, key) for pair in zip(new, old, strict=True)]
        if not (isinstance(new, dict) and isinstance(old, dict)):
            return new
        # Another class has other arguments. That is a conflict, which the run reports.
        if new.get("_target_") != old.get("_target_") and not key.endswith(".encoder"):
            return new
        if new.get("_target_") != old.get("_target_"):
            new = {name: value for name, value in new.items() if f"{key}.{name}" not in keys}
        values = {n: merged(new.get(n, ...), old[n], f"{key}.{n}".lstrip(".")) for n in old}
        return new | {name: value for name, value in values.items() if value is not ...}

    kept = merged(settings, upgrade_subclass(started, settings), "")
    return kept | {"defaults_of": started["defaults_of"]}


def reorders_sides(settings: Mapping[str, Any]) -> bool:
    """Whether sessions may be put in their order in time, which release 0.3 introduced."""
    return settings.get("defaults_of") not in ("0.1", "0.2")


def narrows_channels(settings: Mapping[str, Any]) -> bool:
    """Whether the run has begun on only those channels that its background cohorts have too."""
    return "defaults_of" in settings


def upgrade_subclass(started: Spec, settings: Mapping[str, Any]) -> Spec:
    """Give a user's old subclass of ``Embedder`` those keys of the recipe that it has today."""
    if started.get("defaults_of") not in ("0.1", "0.2") or "per_person" not in started.get(
        "model", ()
    ):
        return started
    added = {name: value for name, value in _PLAIN_RECIPE.items() if name in settings["model"]}
    return started | {"model": added | started["model"]}


def upgrade_model_spec(checkpoint: Spec) -> Spec:
    """The settings of a checkpoint's model."""
    spec = each_spec(checkpoint.get("model_spec", {}), _renamed)
    # Release 0.3 added the reference. It omits arguments too, but has today's defaults.
    return spec if "reference" in checkpoint else each_spec(spec, _with_omitted)


def upgrade_checkpoint(checkpoint: Spec) -> None:
    """Move the loss's parameters of an ``Embedder`` from before release 0.3 into its objective."""
    if "reference" in checkpoint:
        return
    state = checkpoint["state_dict"]
    if "centres" in state:
        # They were the model's first parameter, and are now its last.
        for optimizer in checkpoint.get("optimizer_states", ()):
            indices = optimizer["param_groups"][0]["params"]
            indices.append(indices.pop(0))
    for name in [name for name in state if name.partition(".")[0] in ("centres", "criterion")]:
        state[f"objective.{name}"] = state.pop(name)


def _has_kept_steps(config: Spec) -> bool:
    with suppress(KeyError, TypeError):
        n_epochs = config["trainer"]["max_epochs"]
        is_brainprint = config["model"]["encoder"]["_target_"] == BRAINPRINT
        return is_brainprint and not config["model"]["confirm"] and n_epochs > 0
    return False


def _version_of(folder: Path, config: Spec) -> str:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return read_json(folder / "versions.json")["eegdl"]
    # Without that file, go by a key that all later releases write.
    return "" if "num_workers" in config.get("input", ()) else "0.1"


def _renamed(spec: Spec) -> Spec:
    spec["_target_"] = upgrade_target(spec["_target_"])
    # A user's subclass has these keys from conf/embedder.yaml. Other classes keep their `confirm`.
    if _own_class(spec) == "Embedder" or "cohort_share" in spec:
        spec.pop("confirm", None)
    if _own_class(spec) and "layout" in spec:
        spec["input_spec"] = spec.pop("layout")
    if _is_pretrained(spec) and spec.get("scaling") == "whiten":
        spec["scaling"] = "standardize"  # This is what ran.
    return spec


def _is_pretrained(spec: Spec) -> bool:
    return isinstance(spec.get("pretrained"), str) and isinstance(spec.get("network"), dict)


def _with_any_input(spec: Spec) -> Spec:
    """Up to release 0.3, the data did not have to have a checkpoint's rate and channels."""
    free = {"sfreq": None, "chs_info": None}
    return spec | {"network": free | spec["network"]} if _is_pretrained(spec) else spec


def _with_omitted(spec: Spec) -> Spec:
    omitted = OMITTED_ARGUMENTS.get(_own_class(spec), {})
    return spec | {name: value for name, value in omitted.items() if name not in spec}


def _own_class(spec: Spec) -> str:
    """The name of the spec's class if it is eegdl's, or else an empty string."""
    return spec["_target_"].rpartition(".")[2] if spec["_target_"].startswith("eegdl.") else ""
