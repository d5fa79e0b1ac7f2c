"""Let a run or a sweep that release 0.1 has started go on with that release's defaults."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from eegdl.compatibility import CHANGED_CHOICES
from eegdl.progress import note
from eegdl.settings.config_hash import flatten

_ABSENT = object()


def was_started_by_release(folder: Path, is_sweep: bool) -> bool:
    """Whether release 0.1 has started the run in this folder, or a job of this sweep."""
    return _has_released_job(folder) if is_sweep else _is_released(folder / "versions.json")


def with_released_choices(
    config: DictConfig, choices: Mapping[str, Any], overrides: Iterable[str], conf_dir: Path
) -> DictConfig:
    """Give each choice the values that it had in release 0.1.

    Parameters
    ----------
    config
        The composed config. A value that the user's own YAML has changed is kept.
    choices
        The option that is chosen in each config group.
    overrides
        The command line's ``key=value`` arguments, whose values are kept too.
    conf_dir
        The folder of eegdl's own configs.

    Returns
    -------
    A changed copy of ``config``.
    """
    config, composed = deepcopy(config), _unresolved(config)
    given = [each.partition("=")[0].lstrip("+~") for each in overrides]
    for group, choice in choices.items():
        if not (released := CHANGED_CHOICES.get(f"{group}={choice}")):
            continue
        shipped = _unresolved(OmegaConf.load(conf_dir / group / f"{choice}.yaml"))
        for key, value in released.items():
            local_key = key.removeprefix("model.").removeprefix(f"{group}.")
            default = shipped.get(key, shipped.get(local_key, _ABSENT))
            if key not in given and composed.get(key, _ABSENT) == default:
                OmegaConf.update(config, key, value, merge=False, force_add=True)
    return config


@cache
def note_released_defaults(folder: Path) -> None:
    """Say that a folder keeps its defaults. Only once, since a sweep composes every job."""
    note(
        f"{folder} was started by eegdl 0.1, so it keeps that release's defaults. "
        "For today's, use another folder."
    )


def _has_released_job(sweep: Path) -> bool:
    paths = chain(sweep.glob("*/versions.json"), sweep.glob("trials/*/versions.json"))
    # A few jobs are enough to tell, and this is asked for every job of a large sweep.
    return any(map(_is_released, islice(paths, 10)))


def _is_released(versions: Path) -> bool:
    config = versions.with_name("config.yaml")
    text = config.read_bytes() if config.is_file() else b""
    # A run that has been resumed since then has today's version, and says so in its config.
    if b"\ndefaults_of:" in text:
        return True
    if versions.is_file():
        return b'"eegdl": "0.1.0"' in versions.read_bytes()
    # Without that file, go by a setting that all later configs have.
    return versions.with_name("run.json").is_file() and bool(text) and b" crop:" not in text


def _unresolved(config: Any) -> dict[str, Any]:
    return flatten(OmegaConf.to_container(config))  # type: ignore[arg-type]
