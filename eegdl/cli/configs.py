"""Convert command lines and Hydra configs to plain settings."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from hydra import compose
from hydra.core.config_store import ConfigStore
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import OverrideParseException
from omegaconf import DictConfig, OmegaConf

from eegdl.cli.benchmarks import benchmark_settings
from eegdl.cli.parts import (
    TRAINING_PARTS,
    drop_replaced_arguments,
    move_objective,
    with_listed_callbacks,
    without_unset_parts,
)
from eegdl.cli.resuming import given_keys, keys_of, resumed_settings
from eegdl.cli.warm_start import complete_start
from eegdl.errors import InputError, did_you_mean, listing
from eegdl.files import with_home

_PACKAGE = Path(__file__).parents[1]
# The configs are inside the package when it is installed, and beside it in a clone.
CONF_DIR = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"

# The models that conf/whitened.yaml defines, each with its feature.
_WHITENED = {
    f"{feature}_whitened": feature
    for feature in "aperiodic ar coh dwt emd kfd logcov mcl pca plv psd welch_coh welch_psd".split()  # noqa: SIM905
} | {"band_ratio_whitened": "ratio_bands"}
_GROUPS = ("data", "input", "protocol", "model", "trainer", "logger")
_PATH_SETTING = re.compile(
    r"((?:data|background\.\w+)\.(?:root|pattern|manifest)|data\.channels(?==.*\.json$)"
    r"|[\w.]+[._]dir|model\.init_from|model\.(?:pretrained|weights)(?==.*/))=(?!['\"]|null$)(.+)",
    re.DOTALL,
)


def quote_paths(arguments: Sequence[str]) -> list[str]:
    """Expand ``~`` in path settings and quote them, so that ``data.root=~/My EEG (2024)`` parses.

    A value with a comma may be a sweep, so it is left alone unless that path exists.
    """

    def rewritten(argument: str) -> str:
        match = _PATH_SETTING.fullmatch(argument)
        if not match:
            return argument
        path = with_home(match[2])
        if "," in match[2] and not path.exists():
            return argument
        return f"{match[1]}={quoted(str(path))}"

    return [rewritten(argument) for argument in arguments]


def parse_overrides(words: Sequence[str]) -> dict[str, Any]:
    """Parse ``key=value`` arguments with Hydra's grammar. Sweeps raise ``InputError``."""
    changes: dict[str, Any] = {}
    try:
        overrides = OverridesParser.create().parse_overrides(quote_paths(words))
    except OverrideParseException as error:
        message = f"{error.override} is not a setting.\nWrite it as key=value."
        raise InputError(message) from error
    for override in overrides:
        if override.is_sweep_override():
            raise InputError(f"{override.input_line} has several values.\nWrite a list as [1,2].")
        changes[override.key_or_group] = override.value()
    return changes


def quoted(text: str) -> str:
    """Quote a string for use as a value in a Hydra override."""
    return QuotedString(text, Quote.single).with_quotes()


def job_settings(config: DictConfig, folder: Path | None = None) -> dict[str, Any]:
    """Convert a config of ``eegdl.train`` to plain settings, for the run in ``folder``."""
    job_config = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
    return plain_settings(job_config, ["score_on"], folder)


def plain_settings(
    config: DictConfig, extra: Sequence[str] = (), folder: Path | None = None
) -> dict[str, Any]:
    """Resolve and check a config. ``extra`` are the top-level keys that only this command has.

    A run that has been started in ``folder`` keeps the defaults that it started with.
    """
    hydra, config = HydraConfig.get(), with_listed_callbacks(config)
    # `thesis` and `recipe` only feed other keys, and only eegdl.optimize uses `search`.
    unused = {"thesis", "recipe", "search", "defaults_from"} - set(extra)
    settings = without_unset_parts(
        {key: _resolved(config, key) for key in map(str, config) if key not in unused}
    )
    drop_replaced_arguments(settings, hydra.overrides.task)
    if (variant := settings.pop("variant", None)) is not None:
        settings["name"] = f"{settings['name']}-{variant}"
    if settings.get("same_people") is None:
        settings.pop("same_people", None)
    trust = trust if isinstance(trust := settings.pop("trust", []), list) else [trust]
    _check_top_level(settings, extra)
    if isinstance(recipe := config.get("recipe"), str):
        raise InputError(f"recipe is a config group.\nIn a file, use 'override /recipe: {recipe}'.")
    model, given = settings["model"], given_keys(config, hydra)
    complete_start(model, {key.removeprefix("model.") for key in given}, trust)
    if isinstance(members := model.get("members"), list):
        model["members"] = [_member(each, settings, trust) for each in members]
    move_objective(settings)
    _make_paths_absolute(settings)
    if name := hydra.runtime.choices.get("benchmark"):
        settings["benchmark"] = benchmark_settings(name, settings)
    # A new job in an older release's sweep takes its defaults from another job's folder.
    folder = Path(config.defaults_from) if "defaults_from" in config else folder
    return resumed_settings(settings, folder, given) if folder else settings


def require_one_choice(overrides: Iterable[str]) -> None:
    """Refuse ``data=[a,b]``. Hydra would merge the two configs, and the last would win."""
    for found in filter(None, (re.fullmatch(r"\+*(\w+)=\[(.*)\]", each) for each in overrides)):
        group, names = found[1], re.findall(r"\w+", found[2])
        if group in (*_GROUPS, "benchmark") and len({*names} & {*choices(group)}) > 1:
            pooling = f" To train on both, set data={names[0]} background={names[1]}."
            raise InputError(
                f"A run takes one {group}, not {listing(names)}.\nFor a run of each, write "
                f"-m {group}={','.join(names)}.{pooling * (group == 'data')}"
            )


def _check_top_level(settings: dict[str, Any], extra: Sequence[str]) -> None:
    if not isinstance(settings.get("controls", True), bool):
        raise InputError("controls is a switch.\nSet controls=true or controls=false.")
    sections = ["name", "variant", "seed", "controls", "background", "same_people", *_GROUPS]
    sections += [*TRAINING_PARTS, *extra]
    for key in settings.keys() - set(sections):
        raise InputError(
            f"There is no setting {key}.{did_you_mean(key, sections)}\nCorrect it or leave it out."
        )
    for key in _GROUPS:
        if not isinstance(settings.get(key), dict):
            raise InputError(f"No {key} is chosen.\nChoose from {listing(choices(key), 40)}.")


def _make_paths_absolute(settings: dict[str, Any]) -> None:
    for source in (settings["data"], *_cohorts(settings)):
        if (table := source.get("manifest")) and Path(absolute(table)).is_file():
            source["manifest"] = absolute(table)
        if source.get("root") is not None:
            source["root"] = absolute(source["root"])
    pretrained = settings["model"].get("pretrained")
    if isinstance(pretrained, str) and with_home(pretrained).exists():
        settings["model"]["pretrained"] = absolute(pretrained)


def _cohorts(settings: dict[str, Any]) -> list[dict[str, Any]]:
    cohorts = settings.get("background", {})
    specs = [*cohorts.values()] if isinstance(cohorts, dict) else [cohorts]
    if not all(isinstance(each, dict) and "_target_" in each for each in specs):
        raise InputError(
            "Each background cohort needs a source.\nChoose background= from "
            f"{listing(choices('background'))}, or add +background.NAME._target_=CLASS."
        )
    return specs


def _resolved(config: DictConfig, key: str) -> Any:
    if not OmegaConf.is_config(value := config[key]):
        return value
    return OmegaConf.to_container(value, resolve=True, throw_on_missing=True)


def _member(member: Any, settings: dict[str, Any], trust: Sequence[str]) -> Any:
    """Expand a fusion member such as ``"mcl model.normalize=true"`` into its model spec."""
    if not isinstance(member, str):
        return member
    name, *changes = member.split() or [""]
    allowed = ("model.", "feature=", "scorer=")
    if foreign := [each for each in changes if not each.startswith(allowed)]:
        raise InputError(
            f"A member of a fusion cannot have its own {foreign[0]}.\nSet it for the whole run."
        )
    recipe = HydraConfig.get().runtime.choices["recipe"]
    overrides = [f"model={name}", *changes, f"seed={settings['seed']}", f"recipe={recipe}"]
    config = compose("train", overrides, return_hydra_config=True)
    config.trainer.max_epochs = settings["trainer"]["max_epochs"]
    for name in settings.keys() & TRAINING_PARTS:
        OmegaConf.update(config, name, settings[name], force_add=True)
    spec = {"model": without_unset_parts(OmegaConf.to_container(config.model, resolve=True))}
    drop_replaced_arguments(spec, changes)
    complete_start(spec["model"], {key.removeprefix("model.") for key in keys_of(changes)}, trust)
    return spec["model"]


def absolute(path: object) -> str:
    """Expand ``~`` and make the path absolute."""
    return str(with_home(str(path)).absolute())


def choices(group: str) -> list[str]:
    """The names of the options in a config group."""
    names = [path.stem for path in (CONF_DIR / group).glob("*.yaml")]
    return sorted([*names, *_WHITENED] if group == "model" else names)


def register_whitened_models() -> None:
    """Add the models ``NAME_whitened`` to Hydra's choices."""
    for name, feature in _WHITENED.items():
        node = {"defaults": ["/whitened", {"/feature": feature}]}
        ConfigStore.instance().store(name, node, group="model", package="_global_")
