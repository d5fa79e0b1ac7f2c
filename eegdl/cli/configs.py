"""Convert command lines and Hydra configs to plain settings."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from hydra import compose
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import OverrideParseException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from eegdl.cli.benchmarks import benchmark_settings
from eegdl.cli.earlier_runs import keys_in_files, keys_of, upgraded, was_started_by_release
from eegdl.cli.parts import (
    TRAINING_PARTS,
    drop_replaced_arguments,
    drop_unknown_additions,
    drop_unused_keys,
    move_objective,
    with_listed_callbacks,
    without_unset_parts,
)
from eegdl.cli.warm_start import complete_start
from eegdl.errors import InputError, did_you_mean, listing
from eegdl.files import with_home
from eegdl.settings.defaults import with_released_defaults

_PACKAGE = Path(__file__).parents[1]
# The configs are inside the package when it is installed, and beside it in a clone.
CONF_DIR = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"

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
    """Resolve a config, check its top-level keys, and make the dataset's paths absolute.

    ``extra`` are the top-level keys that only this command has. If an earlier release has started
    the run in ``folder``, or its sweep, that release's defaults apply.
    """
    hydra = HydraConfig.get()
    # eegdl.optimize has no sweeper of its own, so each of its jobs stands alone.
    if is_sweep := hydra.mode is RunMode.MULTIRUN and "search" not in extra:
        folder = Path(hydra.sweep.dir).absolute()
    release = was_started_by_release(folder, is_sweep) if folder else None
    config = with_listed_callbacks(upgraded(config, hydra, release, folder))
    # The first three only feed other keys, and only eegdl.optimize uses ``search``.
    unused = {"paper", "thesis", "recipe", "search"} - set(extra)
    settings = without_unset_parts(
        {key: _resolved(config, key) for key in map(str, config) if key not in unused}
    )
    drop_replaced_arguments(settings, hydra.overrides.task)
    if (variant := settings.pop("variant", None)) is not None:
        settings["name"] = f"{settings['name']}-{variant}"
    if settings.get("same_people") is None:
        settings.pop("same_people", None)
    trust = trust if isinstance(trust := settings.pop("trust", []), list) else [trust]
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
    recipe = config.get("recipe", "default")
    if isinstance(members := settings["model"].get("members"), list):
        settings["model"]["members"] = [
            _member(each, settings, release, recipe, trust) for each in members
        ]
    given = {*keys_of(hydra.overrides.task), *keys_in_files(hydra)}
    own_keys = {key.removeprefix("model.") for key in given}
    complete_start(settings["model"], own_keys, trust)
    drop_unknown_additions(settings["model"])
    drop_unused_keys(settings)
    move_objective(settings)
    for source in (settings["data"], *_cohorts(settings)):
        if (table := source.get("manifest")) and Path(absolute(table)).is_file():
            source["manifest"] = absolute(table)
        if source.get("root") is not None:
            source["root"] = absolute(source["root"])
    if (
        isinstance(folder := settings["model"].get("pretrained"), str)
        and with_home(folder).is_dir()
    ):
        settings["model"]["pretrained"] = absolute(folder)
    if name := hydra.runtime.choices.get("benchmark"):
        settings["benchmark"] = benchmark_settings(name, settings, release)
    return with_released_defaults(settings) | {"defaults_of": release} if release else settings


def require_one_choice(overrides: Iterable[str]) -> None:
    """Hydra would merge the configs of a list, and the last would win without a word."""
    for found in filter(None, (re.fullmatch(r"\+*(\w+)=\[(.*)\]", each) for each in overrides)):
        group, names = found[1], re.findall(r"\w+", found[2])
        if group in (*_GROUPS, "benchmark") and len({*names} & {*choices(group)}) > 1:
            pooling = f" To train on both, set data={names[0]} background={names[1]}."
            raise InputError(
                f"A run takes one {group}, not {listing(names)}.\nFor a run of each, write "
                f"-m {group}={','.join(names)}.{pooling * (group == 'data')}"
            )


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


def _member(
    member: Any, settings: dict[str, Any], release: str | None, recipe: str, trust: Sequence[str]
) -> Any:
    """Expand a fusion member such as ``"mcl model.normalize=true"`` into its model spec."""
    if not isinstance(member, str):
        return member
    name, *changes = member.split() or [""]
    allowed = ("model.", "feature=", "scorer=")
    if foreign := [each for each in changes if not each.startswith(allowed)]:
        raise InputError(
            f"A member of a fusion cannot have its own {foreign[0]}.\nSet it for the whole run."
        )
    overrides = [f"model={name}", *changes, f"seed={settings['seed']}", f"recipe={recipe}"]
    config = compose("train", overrides, return_hydra_config=True)
    config = upgraded(config, config.hydra, release, None)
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
    return sorted(path.stem for path in (CONF_DIR / group).glob("*.yaml"))
