"""Record which benchmark a run uses, and whether the run has changed it."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from hydra import compose
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.types import Quote, QuotedString
from omegaconf import OmegaConf

from eegdl.settings.config_hash import result_settings

# These say which part of a benchmark is run, or which figures are added, but not what is measured.
_FREE = tuple(f"protocol.{each}" for each in ("folds", "seed", "lengths", "session_counts"))
_FREE += ("protocol.max_training_subjects",)


def allow_benchmark_keys(arguments: Sequence[str]) -> list[str]:
    """Let a sweep over benchmarks set keys such as ``data.root``, which the default data lacks.

    Hydra first checks a sweep's arguments without the swept choices. A ``++`` gets a key past that
    check, and each job still reports a misspelt one.
    """
    if not any(re.match(r"benchmark=.*[,(]", each) for each in arguments):
        return list(arguments)
    return [f"++{each}" if each.startswith(("data.", "protocol.")) else each for each in arguments]


def benchmark_settings(name: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The benchmark's ``name``, and as ``changes`` each ``key=value`` in which the run differs."""
    hydra = HydraConfig.get()
    folders = tuple(each.path for each in hydra.runtime.config_sources)
    fixed, own = _fixed_by(name, tuple(hydra.searchpath), folders), _measured_on(settings)
    changed = (key for key in fixed | own if fixed.get(key) != own.get(key))
    return {"name": name, "changes": [f"{key}={own.get(key)}" for key in changed]}


@lru_cache
def _fixed_by(name: str, searchpath: tuple[str, ...], _folders: tuple[str, ...]) -> dict[str, Any]:
    """The benchmark's own settings. The config folders are an argument only for the cache."""
    paths = ",".join(QuotedString(each, Quote.single).with_quotes() for each in searchpath)
    config = compose("train", [f"benchmark={name}", "model=mcl", f"hydra.searchpath=[{paths}]"])
    sections = ("data", "protocol", "input")
    settings = {name: OmegaConf.to_container(config[name], resolve=True) for name in sections}
    return _measured_on(settings)


def _measured_on(settings: Mapping[str, Any]) -> dict[str, Any]:
    # A longer window is a longer probe, with which every model does better.
    probes = {"window": settings["input"].get("window")}
    sections = {"data": settings["data"], "protocol": settings["protocol"], "input": probes}
    return result_settings(sections, _FREE)
