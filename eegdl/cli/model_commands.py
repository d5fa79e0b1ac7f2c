"""The commands that use a run's saved model: ``explain``, ``embed`` and ``export``."""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from omegaconf import OmegaConf

from eegdl.cli.command import SIGNAL_OPTIONS, import_libraries, make_parser
from eegdl.cli.configs import CONF_DIR, absolute, choices, parse_overrides
from eegdl.cli.hydra_errors import unknown_choice
from eegdl.errors import InputError
from eegdl.files import atomic, require_writable, with_home
from eegdl.outputs import require_replaceable
from eegdl.progress import note


def explain() -> None:
    description = "Measure the EER with each band, channel, mains and offsets altered."
    parser = _parser("explain", description, "--trust")
    parser.add_argument("settings", metavar="key=value", nargs="*", help="as for eegdl evaluate")
    parser.add_argument("-o", "--output", type=with_home, metavar="DIR", help="default: RUN")
    parsed = parser.parse_intermixed_args()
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


def embed() -> None:
    description = "Embed recordings with a run's model and its cleaning."
    parser = _parser("embed", description, *SIGNAL_OPTIONS)
    parser.add_argument("files", metavar="FILE", nargs="+", help="recordings")
    parser.add_argument("-o", "--output", type=_path, metavar="OUT.npz", required=True)
    parsed = parser.parse_intermixed_args()
    recordings = [with_home(each).resolve() for each in parsed.files]
    if parsed.output.suffix != ".npz" or parsed.output.resolve() in recordings:
        raise InputError("-o must end in .npz, and must not be a recording.\nTry -o out.npz.")
    require_replaceable([parsed.output], parsed.force)
    import_libraries()
    import numpy as np

    from eegdl.deploy.embedding import embed

    require_writable(parsed.output.parent)
    options = {key: vars(parsed)[key] for key in ("sfreq", "channels", "unit", "trust", "device")}
    found = embed(parsed.run, parsed.files, **options)
    # np.savez cannot name an array "file".
    with atomic(parsed.output) as partial, ZipFile(partial, "w") as archive:
        for name, array in found._asdict().items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array)
    print("{:,} embeddings of {:,} values: {}".format(*found.embeddings.shape, parsed.output))


def export() -> None:
    description = "Write an encoder or a classifier for use without eegdl."
    parser = _parser("export", description, "--trust")
    parser.add_argument("-o", "--output", type=_path, metavar="DIR", required=True)
    meaning = "include the names and templates of the enrolled people, and so their scores"
    parser.add_argument("--with-people", action="store_true", help=meaning)
    parsed = parser.parse_args()
    import_libraries()
    from eegdl.deploy.exporting import export

    skipped = export(parsed.run, parsed.output, parsed.with_people, parsed.trust, parsed.force)
    for name, cause in skipped.items():
        note(f"{name} is not written: {cause}")
    print(f"model card: {parsed.output / 'README.md'}")


def parse_changes(words: Sequence[str]) -> dict[str, Any]:
    """Parse the ``key=value`` changes to a saved run. A protocol's name becomes its settings."""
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


def _parser(command: str, description: str, *options: str) -> ArgumentParser:
    parser = make_parser(command, description, "--force", *options)
    parser.add_argument("run", metavar="RUN", type=_path, help="a run's folder, or one fold's")
    return parser


def _path(text: str) -> Path:
    return with_home(text).absolute()
