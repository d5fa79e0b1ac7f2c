"""Name sweeps and jobs. The same command always gives the same folders, so it can resume."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from eegdl.cli.configs import job_settings, register_whitened_models
from eegdl.cli.help import describe_choices
from eegdl.settings.config_hash import digest, result_settings


def register_resolvers() -> None:
    """Register the OmegaConf resolvers and the models that complete ``conf/``."""
    register_whitened_models()
    OmegaConf.register_new_resolver("choices", describe_choices, replace=True)
    OmegaConf.register_new_resolver("sweep_name", _sweep_name, replace=True)
    OmegaConf.register_new_resolver("job_name", _job_name, replace=True)
    OmegaConf.register_new_resolver("sweep_group", _sweep_group, replace=True)


def job_name(settings: Mapping[str, Any]) -> str:
    """Name a job's folder by its model, benchmark, seed and folds, and a hash of its settings."""
    folds = settings["protocol"].get("folds")
    words = [settings["name"], f"seed{settings['seed']}"]
    if "benchmark" in settings:
        words.insert(1, settings["benchmark"]["name"])
    if folds is not None:
        words.append(f"fold{_slug(folds)}")
    key = digest([result_settings(settings), settings["data"].get("root")], 8)
    return "_".join([*map(_slug, words), key])


def result_overrides(overrides: Iterable[str]) -> list[str]:
    """The overrides that identify a sweep, sorted. Logger, cluster and cache do not count."""
    ignored = ("logger", "cluster=", "controls=", "input.cache_dir", "input.num_workers")
    return sorted(each for each in overrides if not each.startswith((*ignored, "same_people=f")))


def _job_name(*, _root_: DictConfig) -> str:
    return job_name(job_settings(_root_))


def _sweep_name(*, _root_: DictConfig) -> str:
    hydra = OmegaConf.to_container(_root_.hydra)
    assert isinstance(hydra, dict)
    given = result_overrides(hydra["overrides"]["task"])
    words = [each.partition("=")[2] for each in given if each.startswith(("experiment=", "model="))]
    key = digest([given, hydra["sweeper"]["_target_"], hydra["sweeper"].get("params")], 8)
    # Hydra copies this cache to each job. Without it, a job's overrides would change the name.
    cache = OmegaConf.get_cache(_root_)["sweep_name"]
    return cache.setdefault((), "_".join([*map(_slug, words), key]))


def _sweep_group() -> str | None:
    hydra = HydraConfig.get()
    return Path(hydra.sweep.dir).absolute().name if hydra.mode is RunMode.MULTIRUN else None


def _slug(value: object) -> str:
    return re.sub(r"\W+", "-", str(value), flags=re.ASCII).strip("-")[:40] or "run"
