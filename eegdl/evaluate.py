"""``python -m eegdl.evaluate RUN [key=value ...]``: score the saved models of a run again."""

import argparse
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from eegdl.cli.configs import CONF_DIR, absolute, choices, parse_overrides
from eegdl.cli.hydra_errors import friendly_hydra_errors, unknown_choice
from eegdl.cli.output import print_results
from eegdl.errors import InputError

_HELP = """\
settings:
  data.*=                  other recordings, or data.root=DIR if the files have moved
  protocol=, protocol.*=   other probes; the audit compares them with what the model has seen
  model.fuse_channels=true one score for all of a window's channels
  trainer.accelerator=cpu  where to score
  trainer=ddp              on all devices, or on trainer.devices=N of them
  trust=[mypackage]        load a model that is made of that package's classes
  hydra.run.dir=DIR        where to write; by default a new folder in RUN/evaluations
"""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command on ``arguments``, or by default on ``sys.argv``."""
    parser = argparse.ArgumentParser(
        prog="eegdl evaluate",
        description="Score the saved models of a run again, without training.",
        epilog=_HELP,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("run", metavar="RUN", help="the folder of a run of eegdl.train")
    parser.add_argument("settings", metavar="key=value", nargs="*", default=[])
    parsed = parser.parse_args(arguments)
    with friendly_hydra_errors():
        run = Path(absolute(parsed.run.removeprefix("run=")))
        changes = _parse_changes(parsed.settings)
        default_folder = run / "evaluations" / f"{datetime.now():%Y-%m-%d_%H-%M-%S_%f}"
        folder = Path(absolute(changes.pop("hydra.run.dir", default_folder)))
        trust = changes.pop("trust", [])
        from eegdl.runs.evaluation_run import evaluate

        packages = trust if isinstance(trust, list) else [trust]
        print_results(evaluate(run, changes, folder, packages), folder)


def _parse_changes(words: Sequence[str]) -> dict[str, Any]:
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


if __name__ == "__main__":
    main()
