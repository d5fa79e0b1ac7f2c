"""Check that today's code gives a release's scores, for every model that the release has.

    python scripts/compare_release.py [--commit a00a818] [--root EEGMMIDB_DIR] [model ...]

The release is taken from git. It trains each model, enrolls two people in a gallery and verifies a
claim. Today's code then repeats the run with the release's defaults, scores the release's saved
model, resumes the release's run without its results, and verifies the same claim in its gallery.
Any difference gives exit status 1. Expect one only in a network's new run: CHANGELOG.md says why.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

CHANNELS = ["C3", "C4", "O1", "O2"]
SETTINGS = [
    f"data.channels=[{','.join(CHANNELS)}]",
    *("data.subjects=1-4", "data.runs=[1,2]", "protocol=cross_run"),
    *("trainer.max_epochs=2", "trainer.limit_train_batches=2", "input.batch_size=8"),
]


def command(module: str, folder: Path, *arguments: str) -> np.ndarray:
    """Run an entry point in this process, and return the scores that it writes."""
    sys.argv = [module, *arguments, f"hydra.run.dir={folder}"]
    with redirect_stdout(None):
        import_module(module).main()
    return scores_in(folder)


def scores_in(folder: Path) -> np.ndarray:
    return pd.read_csv(folder / "scores.csv.gz")["score"].to_numpy()


def login_score(gallery: Path, folder: Path) -> float:
    """The score of the claim that the release has saved in ``folder``."""
    from eegdl.login import Login

    with Login(None, gallery, threshold=0) as login:
        return login.verify("2", np.load(folder / "probe.npy")).score


def run_release(model: str, folder: Path, data: list[str], root: Path | None) -> None:
    from eegdl.login import Login
    from eegdl.recordings import EEGMMIDB, Simulated

    command("eegdl.train", folder / "release", f"model={model}", *data, *SETTINGS)
    # A login refuses signal that is unlike its training data.
    if root:
        source = EEGMMIDB(root, "1-3", 3, CHANNELS)
    else:
        source = Simulated("1-3", 1, CHANNELS, n_sessions=1, duration=20)
    *signals, probe = (each.signal for each in source.load())
    np.save(folder / "probe.npy", probe)
    with Login(folder / "release", folder / "gallery.db", threshold=0) as login:
        for name, signal in zip(() if login.people else "12", signals, strict=False):
            login.enroll(name, signal)
    score = login_score(folder / "gallery.db", folder)
    (folder / "login.json").write_text(json.dumps(score))


def differences(model: str, folder: Path, data: list[str]) -> list[float]:
    """The largest difference of a score from the release's, in each of the four checks."""
    today, arguments = folder / "today", [f"model={model}", *data, *SETTINGS]
    shutil.rmtree(today, ignore_errors=True)
    unfinished = shutil.copytree(folder / "release", today / "resumed")
    for name in ("metrics.json", "scores.csv.gz", "fold0/result.safetensors"):
        (unfinished / name).unlink()
    # These files make today's code keep the release's defaults in that folder.
    (today / "new").mkdir()
    for name in ("run.json", "config.yaml", "versions.json"):
        shutil.copy(folder / "release" / name, today / "new")
    found = [
        command("eegdl.train", today / "new", *arguments),
        command("eegdl.evaluate", today / "evaluated", str(folder / "release")),
        command("eegdl.train", unfinished, *arguments),
    ]
    claim = login_score(Path(shutil.copy(folder / "gallery.db", today)), folder)
    return [
        *(float(np.abs(scores - scores_in(folder / "release")).max()) for scores in found),
        abs(claim - json.loads((folder / "login.json").read_text())),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="*", help="default: all that the release has")
    parser.add_argument("--commit", default="a00a818")
    parser.add_argument("--root", type=Path, help="EEGMMIDB's files; default: simulated EEG")
    parser.add_argument("--folder", type=Path, default=Path("outputs/compare_release"))
    parser.add_argument("--as-release", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    folder = options.folder.absolute() / options.commit
    data = ["data=eegmmidb", f"data.root={options.root}"] if options.root else []
    runs = folder / ("real" if options.root else "simulated")
    if not options.as_release:
        # Imported here, because it needs today's eegdl.
        from common import unpack_release

        unpack_release(folder / "source", options.commit)
        environment = os.environ | {"PYTHONPATH": str(folder / "source")}
        subprocess.run([sys.executable, *sys.argv, "--as-release"], env=environment, check=True)
    released = {path.stem for path in folder.glob("source/conf/model/*.yaml")}
    models = options.models or sorted(released - {"brainprint_v1"})
    if options.as_release:
        assert Path(import_module("eegdl").__file__).is_relative_to(folder)
        for model in models:
            if not (runs / model / "login.json").exists():
                run_release(model, runs / model, data, options.root)
        return
    print("| Model | New run | Saved model | Resumed run | Gallery |\n" + "| --- " * 5 + "|")
    largest = 0.0
    for model in models:
        row = differences(model, runs / model, data)
        print(f"| {model} | {' | '.join(f'{each:.2g}' for each in row)} |", flush=True)
        largest = max(largest, *row)
    sys.exit(f"A score differs by {largest:.2g}." if largest > 1e-6 else 0)


if __name__ == "__main__":
    main()
