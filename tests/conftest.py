import gc
import json
import os
import re
import sys
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest

import eegdl.evaluate
import eegdl.optimize
import eegdl.train
from tests.helpers import noise, write_edf

pytest_plugins = ["tests.logins"]


def pytest_collection_finish():
    # Training collects garbage before each fit, and need not look through the libraries each time.
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EEGDL_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="module", autouse=True)
def undrawn_figures(request):
    """Drawing takes half of a tiny run's time, so most tests leave it out.

    The full suite draws every model's report, and so does each command in its own process.
    """
    path, is_full = request.path, request.config.option.markexpr != "not slow"
    reads_them = path.parent.name == "reports" or path.stem == "test_training_run"
    is_wanted = is_full and ("reports" in path.parent.parts[-2:] or path.stem == "test_contract")
    with pytest.MonkeyPatch.context() as patch:
        if not (reads_them or is_wanted):
            patch.setattr("eegdl.reports.page.data_uri", lambda _: "data:,")
        yield


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run an entry point's main as the shell would, but without paying for imports each time."""
    numbers = count()

    def run(module, *arguments, folder=None):
        folder = folder or tmp_path / f"run{next(numbers)}"
        monkeypatch.setattr(sys, "argv", ["eegdl", *map(str, arguments), f"hydra.run.dir={folder}"])
        module.main()
        metrics = json.loads((folder / "metrics.json").read_text(encoding="utf-8"))
        return SimpleNamespace(folder=folder, metrics=metrics, console=capsys.readouterr())

    return run


@pytest.fixture
def train(command):
    return lambda *arguments, **options: command(eegdl.train, *arguments, **options)


@pytest.fixture
def sweep(tmp_path, monkeypatch, capsys):
    def run(*arguments, folder=tmp_path / "sweep"):
        place = [f"hydra.sweep.dir={folder}"] if folder else []
        monkeypatch.setattr(sys, "argv", ["eegdl", "-m", *arguments, *place])
        eegdl.train.main()
        paths = sorted(folder.glob("*/metrics.json")) if folder else []
        return SimpleNamespace(
            folder=folder,
            runs=[path.parent for path in paths],
            only_run=paths[0].parent if len(paths) == 1 else None,
            metrics=[json.loads(path.read_text(encoding="utf-8")) for path in paths],
            console=capsys.readouterr(),
        )

    return run


@pytest.fixture
def evaluate(command):
    return lambda *arguments, **options: command(eegdl.evaluate, *arguments, **options)


@pytest.fixture
def optimize(command):
    return lambda *arguments: command(eegdl.optimize, *arguments)


@pytest.fixture
def refusal(capsys):
    """The message with which a command refuses to run."""

    def refused(run, *arguments, **options):
        with pytest.raises(SystemExit) as stop:
            run(*arguments, **options)
        # On a busy machine, a step takes long enough to draw its progress bar.
        without_bars = re.sub(r"[^\n\r]*\r", "", capsys.readouterr().err)
        message = re.sub(r"\A(note: .*\n)*", "", without_bars)
        assert stop.value.code == 2
        assert message.startswith("error: ")
        assert "Traceback" not in message
        return message

    return refused


@pytest.fixture
def edf_root(tmp_path):
    """Three people's runs 1 and 2, in PhysioNet's layout."""
    root = tmp_path / "edf"
    for subject in (1, 2, 3):
        for run in (1, 2):
            signal = subject * noise(10 * subject + run)
            write_edf(root / f"S{subject:03}" / f"S{subject:03}R{run:02}.edf", signal)
    return root


@pytest.fixture(scope="session")
def real_root():
    if not (root := os.environ.get("EEGMMIDB_ROOT")):
        pytest.skip("set EEGMMIDB_ROOT to a folder with PhysioNet's EEGMMIDB files")
    return Path(root).expanduser()


@pytest.fixture(scope="session")
def real_cohorts():
    if not (root := os.environ.get("EEGDL_COHORTS")):
        pytest.skip("set EEGDL_COHORTS to a folder with eegmat/, muse/cueing/ and muse/P300/")
    return Path(root).expanduser()


@pytest.fixture
def mne_data(tmp_path, monkeypatch):
    """An empty folder for downloads, which go only to loopback."""
    (folder := tmp_path / "mne_data").mkdir()
    for key in ("MNE_DATA", "MNE_DATASETS_EEGBCI_PATH"):
        monkeypatch.setenv(key, str(folder))
    monkeypatch.setenv("MOABB_DOWNLOAD_PROVIDER", "upstream")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("time.sleep", lambda _: None)  # between retries
    return folder
