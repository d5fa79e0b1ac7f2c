"""The commands that use a run's saved model: ``explain``, ``embed`` and ``export``."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from eegdl.cli.changes import parse_changes
from eegdl.files import with_home


def explain(arguments: Sequence[str]) -> None:
    """``eegdl explain RUN``"""
    parser = _parser(
        "explain", "Measure the EER with each band, channel, mains and offsets altered."
    )
    parser.add_argument("settings", metavar="key=value", nargs="*", help="as for eegdl evaluate")
    parser.add_argument("-o", "--output", type=with_home, metavar="DIR", help="default: RUN")
    parsed = parser.parse_intermixed_args(arguments)
    from eegdl.reports.explanation import explanation_text
    from eegdl.runs.explanation import explain

    run, changes = parsed.run, parse_changes(parsed.settings)
    if (number := run.name.removeprefix("fold")).isdigit() and (run / "model.json").is_file():
        run, changes = run.parent, {"protocol.folds": [int(number)]} | changes
    folder = parsed.output or parsed.run
    print(explanation_text(explain(run, changes, folder, parsed.trust)))
    print(f"report: {folder / 'explanation.html'}")


def _parser(command: str, description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"eegdl {command}", description=description)
    parser.add_argument("run", metavar="RUN", type=_path, help="a run's folder, or one fold's")
    parser.add_argument(
        "--trust",
        action="append",
        default=[],
        metavar="PACKAGE",
        help="load a model that is made of this package's classes",
    )
    return parser


def _path(text: str) -> Path:
    return with_home(text).absolute()
