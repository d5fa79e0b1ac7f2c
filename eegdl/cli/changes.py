"""The settings that a command line changes in a saved run."""

from collections.abc import Sequence
from typing import Any

from omegaconf import OmegaConf

from eegdl.cli.configs import CONF_DIR, absolute, choices, parse_overrides
from eegdl.cli.hydra_errors import unknown_choice
from eegdl.errors import InputError


def parse_changes(words: Sequence[str]) -> dict[str, Any]:
    """Parse ``key=value`` words. A protocol's name is replaced by its settings."""
    changes = parse_overrides(words)
    if changes.get("data.root") is not None:
        changes["data.root"] = absolute(changes["data.root"])
    for group in changes.keys() & {"protocol", "trainer"}:
        if changes[group] not in choices(group):
            raise InputError(unknown_choice(group, str(changes[group])))
    if name := changes.get("protocol"):
        spec = OmegaConf.load(CONF_DIR / "protocol" / f"{name}.yaml")
        # A placeholder for the interpolation. The saved run's seed replaces it later.
        config = OmegaConf.create({"seed": 0, "protocol": spec})
        changes["protocol"] = OmegaConf.to_container(config.protocol, resolve=True)
    return changes
