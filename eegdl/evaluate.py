"""``python -m eegdl.evaluate RUN [key=value ...]``: score the saved models of a run again."""

from argparse import RawDescriptionHelpFormatter
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from eegdl.cli.command import import_libraries, make_parser, print_results
from eegdl.cli.configs import absolute
from eegdl.cli.hydra_errors import friendly_hydra_errors
from eegdl.cli.model_commands import parse_changes

_HELP = """\
settings:
  data.*=                  other recordings, or data.root=DIR if the files have moved
  protocol=, protocol.*=   other probes; the audit compares them with what the model has seen
  model.fuse_channels=true one score for all of a window's channels
  controls=false           do not score the controls
  trainer.accelerator=cpu  where to score
  trainer=ddp              on all devices, or on trainer.devices=N of them
  trust=[mypackage]        load a model that is made of that package's classes
  hydra.run.dir=DIR        where to write; by default a new folder in RUN/evaluations
"""


@friendly_hydra_errors()
def main(arguments: Sequence[str] | None = None) -> None:
    parser = make_parser("evaluate", "Score the saved models of a run again, without training.")
    parser.epilog = _HELP
    parser.formatter_class = RawDescriptionHelpFormatter
    parser.add_argument("run", metavar="RUN", help="the folder of a run of eegdl.train")
    parser.add_argument("settings", metavar="key=value", nargs="*", default=[])
    parsed = parser.parse_args(arguments)
    run = Path(absolute(parsed.run.removeprefix("run=")))
    changes = parse_changes(parsed.settings)
    default_folder = run / "evaluations" / f"{datetime.now():%Y-%m-%d_%H-%M-%S_%f}"
    folder = Path(absolute(changes.pop("hydra.run.dir", default_folder)))
    trust = changes.pop("trust", [])
    import_libraries()
    from eegdl.runs.evaluation_run import evaluate

    packages = trust if isinstance(trust, list) else [trust]
    print_results(evaluate(run, changes, folder, packages), folder)


if __name__ == "__main__":
    main()
