"""The commands that use a run's saved model: ``explain``, ``embed`` and ``export``."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from zipfile import ZipFile

from eegdl.cli.changes import parse_changes
from eegdl.cli.libraries import import_libraries
from eegdl.cli.options import add_force_option, add_signal_options, add_trust_option, signal_options
from eegdl.errors import InputError
from eegdl.files import atomic, require_writable, with_home
from eegdl.outputs import require_replaceable
from eegdl.progress import note


def explain(arguments: Sequence[str]) -> None:
    """``eegdl explain RUN``"""
    parser = _parser(
        "explain", "Measure the EER with each band, channel, mains and offsets altered."
    )
    parser.add_argument("settings", metavar="key=value", nargs="*", help="as for eegdl evaluate")
    parser.add_argument("-o", "--output", type=with_home, metavar="DIR", help="default: RUN")
    add_trust_option(parser)
    parsed = parser.parse_intermixed_args(arguments)
    import_libraries()
    from eegdl.reports.explanation import explanation_text
    from eegdl.runs.explanation import explain

    run, changes = parsed.run, parse_changes(parsed.settings)
    if (number := run.name.removeprefix("fold")).isdigit() and (run / "model.json").is_file():
        run, changes = run.parent, {"protocol.folds": [int(number)]} | changes
    folder = parsed.output or parsed.run
    require_replaceable([folder / "explanation.html", folder / "explanation.json"], parsed.force)
    print(explanation_text(explain(run, changes, folder, parsed.trust)))
    print(f"report: {folder / 'explanation.html'}")


def embed(arguments: Sequence[str]) -> None:
    """``eegdl embed RUN FILE... -o OUT.npz``"""
    parser = _parser("embed", "Embed recordings with a run's model and its cleaning.")
    parser.add_argument("files", metavar="FILE", nargs="+", help="recordings")
    parser.add_argument("-o", "--output", type=_path, metavar="OUT.npz", required=True)
    add_signal_options(parser)
    parsed = parser.parse_intermixed_args(arguments)
    if parsed.output.suffix != ".npz" or parsed.output.resolve() in (
        with_home(each).resolve() for each in parsed.files
    ):
        raise InputError("-o must end in .npz, and must not be a recording.\nTry -o out.npz.")
    require_replaceable([parsed.output], parsed.force)
    import_libraries()
    import numpy as np

    from eegdl.deploy.embedding import embed

    require_writable(parsed.output.parent)
    options = signal_options(parsed) | {"trust": parsed.trust, "device": parsed.device}
    found = embed(parsed.run, parsed.files, **options)
    # np.savez cannot name an array "file".
    with atomic(parsed.output) as partial, ZipFile(partial, "w") as archive:
        for name, array in found._asdict().items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array)
    print("{:,} embeddings of {:,} values: {}".format(*found.embeddings.shape, parsed.output))


def export(arguments: Sequence[str]) -> None:
    """``eegdl export RUN -o DIR``"""
    parser = _parser("export", "Write an encoder or a classifier for use without eegdl.")
    parser.add_argument("-o", "--output", type=_path, metavar="DIR", required=True)
    parser.add_argument(
        "--with-people",
        action="store_true",
        help="include the names and templates of the enrolled people, and so their scores",
    )
    add_trust_option(parser)
    parsed = parser.parse_args(arguments)
    import_libraries()
    from eegdl.deploy.exporting import export

    options = parsed.with_people, parsed.trust, parsed.force
    for name, cause in export(parsed.run, parsed.output, *options).items():
        note(f"{name} is not written: {cause}")
    print(f"model card: {parsed.output / 'README.md'}")


def _parser(command: str, description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"eegdl {command}", description=description)
    parser.add_argument("run", metavar="RUN", type=_path, help="a run's folder, or one fold's")
    add_force_option(parser)
    return parser


def _path(text: str) -> Path:
    return with_home(text).absolute()
