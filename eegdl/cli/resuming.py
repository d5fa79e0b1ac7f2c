"""Find an earlier run of the same command, and keep the defaults that it started with."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from eegdl.errors import InputError, listing
from eegdl.progress import note_once
from eegdl.settings.config_hash import conflicts, flatten, read_config, result_settings
from eegdl.upgrade import with_started_defaults


def started_config(folder: Path) -> dict[str, Any]:
    """The config of the run in ``folder``. Empty if there is none, or if it is damaged."""
    with suppress(InputError):
        return read_config(folder) if (folder / "run.json").is_file() else {}
    return {}


def resumed_settings(
    settings: dict[str, Any], folder: Path, given: Collection[str]
) -> dict[str, Any]:
    """Keep the defaults of the run in ``folder``, apart from the keys that the user has given."""
    kept = with_started_defaults(settings, started_config(folder), given)
    old, new = result_settings(kept), result_settings(settings)
    changed = [f"{key}={value}" for key, value in old.items() if new.get(key, ...) != value]
    if changed and "defaults_of" in kept:
        hydra = HydraConfig.get()
        place = Path(hydra.sweep.dir).absolute() if hydra.mode is RunMode.MULTIRUN else folder
        note_once(
            f"{place} was started by eegdl {kept['defaults_of']}, so it keeps "
            f"{listing(changed, 20)}. For today's defaults, use another folder."
        )
    return kept


class StartedJobs:
    """The jobs in a sweep's folder. Their names are hashes, which differ between releases."""

    def __init__(self, folder: Path) -> None:
        configs = {each: started_config(each) for each in sorted(folder.glob("*/"))}
        self.folder, self.configs = folder, {path: each for path, each in configs.items() if each}
        self.values = {path: _job_values(each) for path, each in self.configs.items()}

    def same_as(self, settings: dict[str, Any], given: Collection[str] = ()) -> Path | None:
        """The folder of the job with these settings."""
        # The given keys tell a sweep's jobs apart, even those that change no result.
        keys = {"name", "seed", "data.root", "protocol.folds", *given}
        own = _job_values(settings)
        for folder, started in self.configs.items():
            is_candidate = all(self.values[folder].get(k, own[k]) == own[k] for k in keys & {*own})
            if is_candidate and not _conflicts(started, settings, given):
                return folder
        return None

    def with_defaults_for(self, settings: dict[str, Any], given: Collection[str]) -> Path | None:
        """The folder of an earlier release's job that differs from this one only in given keys."""
        earlier = {path: each for path, each in self.configs.items() if "defaults_of" in each}
        for folder, started in earlier.items():
            if started.get("name") == settings["name"]:
                keys = _conflicts(started, settings, given)
                if all(key in given or key.endswith(".seed") for key in keys):
                    return folder
        if earlier:
            note_once(
                f"An earlier release has started {self.folder}, but no job like this one of "
                f"{settings['name']}. It gets today's defaults."
            )
        return None


def given_keys(config: DictConfig, hydra: Any) -> set[str]:
    """The keys that the user sets, on the command line or in the chosen files of their own."""
    sources = [each for each in hydra.runtime.config_sources if each.schema == "file"]
    folders = [Path(each.path) for each in sources if each.provider != "main"]
    # Choosing a group's file, as `model=eegnet` does, sets no key of the user's own.
    keys = {*keys_of(hydra.overrides.task)} - {*hydra.runtime.choices}
    for group, choice in hydra.runtime.choices.items():
        for path in (folder / group / f"{choice}.yaml" for folder in folders):
            keys |= _keys_in_file(path, group) if path.is_file() else set()
    # A member of a fusion has its own overrides, as in "eegnet model.lr=0.1".
    members = OmegaConf.select(config, "model.members")
    for member in members if OmegaConf.is_list(members) else ():
        keys |= {*keys_of(member.split()[1:])} if isinstance(member, str) else set()
    return keys


def keys_of(overrides: Iterable[str]) -> list[str]:
    """The keys that some overrides set, add or delete."""
    return [each.partition("=")[0].lstrip("+~") for each in overrides]


def _keys_in_file(path: Path, group: str) -> set[str]:
    text = path.read_text(encoding="utf-8")
    header = re.match(r"#\s*@package\s+(\S+)", text)
    prefix = f"{header[1] if header else group}.".removeprefix("_global_.")
    content: Any = OmegaConf.to_container(OmegaConf.create(text))
    return {key for key, value in flatten(content, prefix).items() if value != "???"}


def _job_values(settings: dict[str, Any]) -> dict[str, Any]:
    """A job's flat settings, without lists of parts, since a stored part has more arguments."""
    values = result_settings(settings) | {"data.root": flatten(settings).get("data.root")}
    return {key: value for key, value in values.items() if "_target_" not in str(value)}


def _conflicts(
    started: dict[str, Any], settings: dict[str, Any], given: Collection[str]
) -> list[str]:
    try:
        return conflicts(started, with_started_defaults(settings, started, given))
    except InputError:  # One of the two names a class that cannot be imported.
        return ["_target_"]
