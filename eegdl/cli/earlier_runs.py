"""Upgrade a config that uses old names, or whose run an earlier release has started."""

import re
from collections.abc import Iterable, Mapping
from copy import deepcopy
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from eegdl.compatibility import CHANGED_CHOICES, PAPER_KEYS, PLAIN_RECIPE
from eegdl.errors import InputError
from eegdl.files import read_small
from eegdl.progress import note
from eegdl.settings.config_hash import flatten

_ABSENT = object()
_OUTRANKING_GROUPS = ("model", "experiment", "benchmark")


def was_started_by_release(folder: Path, is_sweep: bool) -> str | None:
    """The earlier release that has started the run in this folder, or a job of this sweep."""
    jobs = chain(folder.glob("*/versions.json"), folder.glob("trials/*/versions.json"))
    # A few jobs are enough to tell, and this is asked for every job of a large sweep.
    paths = islice(jobs, 10) if is_sweep else [folder / "versions.json"]
    return min(filter(None, map(_release_of, paths)), default=None)


def upgraded(config: DictConfig, hydra: Any, release: str | None, folder: Path | None) -> Any:
    """Copy a config with its ``paper.NAME`` moved to real keys, and with a release's defaults.

    ``hydra`` is the job's own section. Values from the command line or the user's files are kept.
    """
    chosen = {f"{group}={choice}" for group, choice in hydra.runtime.choices.items()}
    chosen.add(f"command={hydra.job.config_name}")
    chosen |= {"embedder"} if "new_identities" in (config.get("model") or ()) else set()
    if (recipe := config.get("recipe", "default")) not in ("default", "plain"):
        raise InputError(f"There is no recipe={recipe}.\nChoose default or plain.")
    config = _with_values(config, hydra, chosen, PLAIN_RECIPE) if recipe == "plain" else config
    todays = _with_real_keys(config, hydra, chosen, warns=True)
    if release is None:
        return todays
    config = _with_values(config, hydra, chosen, CHANGED_CHOICES[release])
    config = _with_real_keys(config, hydra, chosen, warns=False)
    if folder and _unresolved(config) != _unresolved(todays):
        _note_once(
            f"{folder} was started by eegdl {release}, so it keeps that release's defaults. "
            "For today's, use another folder."
        )
    return config


def keys_in_files(hydra: Any, own_groups: Iterable[str] = ()) -> set[str]:
    """The keys that the user's chosen files set, and eegdl's own files of ``own_groups``."""
    own = _own_folder(hydra)
    folders = [Path(each.path) for each in hydra.runtime.config_sources if each.schema == "file"]
    return {
        key
        for group, choice in hydra.runtime.choices.items()
        for folder in folders
        if folder != own or group in own_groups
        for key in _values_in_file(folder, group, choice)
    }


def _with_values(
    config: DictConfig, hydra: Any, chosen: set[str], table: Mapping[str, Mapping[str, Any]]
) -> DictConfig:
    """Set the table's values for each choice, wherever the config still has eegdl's default."""
    config, composed, own = deepcopy(config), _unresolved(config), _own_folder(hydra)
    kept = {*keys_of(hydra.overrides.task), *keys_in_files(hydra)}
    model = _values_in_file(own, "model", hydra.runtime.choices.get("model"))
    shared = _values_in_file(own, "", "embedder") if "embedder" in chosen else {}
    for choice in sorted(chosen & table.keys()):
        shipped = {**shared, **_values_in_file(own, *choice.rpartition("=")[::2])}
        for key, value in table[choice].items():
            is_default = composed.get(key, _ABSENT) == shipped.get(key, _ABSENT)
            if is_default and key not in kept and not (choice == "embedder" and key in model):
                OmegaConf.update(config, key, value, merge=False, force_add=True)
    return config


def _with_real_keys(config: DictConfig, hydra: Any, chosen: set[str], warns: bool) -> DictConfig:
    config, values = deepcopy(config), _unresolved(config)
    if not any(key.startswith("paper.") for key in values):
        return config
    # These values have always outranked ``paper.NAME``.
    fixed = keys_in_files(hydra, _OUTRANKING_GROUPS) - {"protocol.select_on_probes"}
    fixed |= {"trainer.max_epochs"} if "data=simulated" in chosen else set()
    fixed |= {*keys_of(hydra.overrides.task)}
    for choices, keys in PAPER_KEYS.items():
        for name, key in keys.items() if chosen.issuperset(choices.split()) else ():
            if (old := f"paper.{name}") in values and (key not in fixed or "thesis." in key):
                OmegaConf.update(config, key, values[old], merge=False, force_add=True)
                if warns:
                    _note_once(f"{old} is an old name. Use {key}.")
    return config


def _own_folder(hydra: Any) -> Path:
    return next(Path(each.path) for each in hydra.runtime.config_sources if each.provider == "main")


def _values_in_file(folder: Path, group: str, choice: Any) -> Mapping[str, Any]:
    """The values in the file of one choice, under their full keys."""
    if not (path := folder / group / f"{choice}.yaml").is_file():
        return {}
    text = path.read_text(encoding="utf-8")
    header = re.match(r"#\s*@package\s+(\S+)", text)
    prefix = f"{header[1] if header else group}.".removeprefix("_global_.")
    return {prefix + key: value for key, value in _unresolved(OmegaConf.create(text)).items()}


def keys_of(overrides: Iterable[str]) -> list[str]:
    """The keys that some overrides set, add or delete."""
    return [each.partition("=")[0].lstrip("+~") for each in overrides]


@cache
def _note_once(text: str) -> None:
    """A sweep composes every job, and more than once."""
    note(text)


def _release_of(versions: Path) -> str | None:
    config = versions.with_name("config.yaml")
    text = read_small(config) if config.is_file() else b""
    # A run that has been resumed since then has today's version, and says so in its config.
    if found := re.search(rb"\ndefaults_of: \D*([\d.]+)", text):
        return found[1].decode()
    if versions.is_file():
        written = read_small(versions).decode(errors="replace")
        return next((each for each in CHANGED_CHOICES if f'"eegdl": "{each}.' in written), None)
    # Without that file, go by a setting that all later configs have.
    is_first = versions.with_name("run.json").is_file() and text and b" crop:" not in text
    return "0.1" if is_first else None


def _unresolved(config: Any) -> dict[str, Any]:
    values = flatten(OmegaConf.to_container(config))  # type: ignore[arg-type]
    return {key: value for key, value in values.items() if value != "???"}
