"""Each logger, sweeper and extra works in a process of its own."""

import json
import tomllib

import pytest

from eegdl.cli.configs import choices
from tests.helpers import ROOT, noise
from tests.recordings.formats.writers import write_xdf
from tests.recordings.public.test_moabb import signal_of, write_session

pytestmark = pytest.mark.slow

TRAIN = "python -m eegdl.train"
REAL = "data=eegmmidb data.subjects=1-5"
EXTRAS = {
    "dtw": f"{TRAIN} model=dtw",
    "formats": f"{TRAIN} model=mcl data=folder data.root=xdf",
    "moabb": f"{TRAIN} model=mcl data=moabb data.name=Lee2019_MI data.subjects=1-2 data.root=mne",
    "oneclass": f"{TRAIN} model=ocsvm_emd",
}
# The test of a page runs these, or a test below.
ELSEWHERE = {
    "braindecode",
    "brainflow",
    "onnx",
    "optuna",
    "postgres",
    "search",
    "serve",
    "sklearn",
    "tensorboard",
}


def finished(folder):
    return [json.loads(path.read_bytes()) for path in sorted(folder.glob("**/metrics.json"))]


def test_no_extra_is_forgotten():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["optional-dependencies"].keys() - {"all", "dev", "bench"} == {
        *EXTRAS,
        *ELSEWHERE,
    }


@pytest.mark.parametrize("extra", EXTRAS)
def test_an_extra(extra, terminal, tmp_path):
    for person in (1, 2):
        (tmp_path / f"xdf/{person}").mkdir(parents=True)
        stream = ("amplifier", ["C3", "C4", "O1", "O2"], noise(person, n_times=8000))
        write_xdf(tmp_path / f"xdf/{person}/a.xdf", [stream])
        site = tmp_path / "mne/MNE-lee2019-mi-data/gigadb-datasets/live/pub/10.5524/100001_101000"
        for session in (1, 2):
            write_session(site / "100542", person, session, signal_of(person, session))
    terminal(
        EXTRAS[extra],
        cold=True,
        MOABB_DOWNLOAD_PROVIDER="upstream",
        https_proxy="http://127.0.0.1:1",
    )
    assert len(finished(tmp_path / "outputs")) == 1


def test_a_gallery_in_postgresql(terminal, gallery, matcher):
    assert "anna" in terminal(
        'eegdl init "$RUN"; eegdl enroll anna DIR/S001/S001R01.edf >/dev/null; eegdl list',
        EEGDL_GALLERY=gallery,
        RUN=str(matcher),
    )


@pytest.mark.parametrize("logger", choices("logger"))
def test_a_logger_alone_and_in_a_sweep(logger, terminal, tmp_path):
    terminal(f"{TRAIN} model=inceptionv3 {REAL} logger={logger}", cold=True)
    terminal(f"{TRAIN} -m model=mcl,encoder {REAL} logger={logger}")
    reports = [
        *tmp_path.glob("outputs/*/*/report.html"),
        *tmp_path.glob("multirun/*/*/report.html"),
    ]
    assert len(reports) == 3


@pytest.mark.parametrize("sweeper", choices("hydra/sweeper"))
def test_a_sweeper_takes_keys_that_only_the_swept_models_have(sweeper, terminal, tmp_path):
    budget = "hydra.sweeper.n_trials=2" if sweeper == "optuna" else ""
    terminal(
        f"{TRAIN} -m hydra/sweeper={sweeper} {budget} model=encoder,classifier variant=mine "
        "model.network._target_=tests.mine.Net"
    )
    names = {each["model"] for each in finished(tmp_path / "multirun")}
    assert names and names <= {"encoder-mine", "classifier-mine"}
    for config in tmp_path.glob("multirun/**/config.yaml"):
        assert "tests.mine.Net" in config.read_text()
