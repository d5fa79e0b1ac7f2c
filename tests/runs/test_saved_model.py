import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import torch

from eegdl.errors import InputError
from eegdl.recordings import Simulated
from eegdl.reports.leaderboard.ranking import rank_runs
from eegdl.reports.leaderboard.runs import find_runs
from eegdl.runs.saved_model import load_model
from tests.helpers import TINY, score_column


@pytest.fixture
def run(train):
    return train("model=mcl", *TINY, "protocol=cross_run")


def edit(folder, change):
    path = folder / "fold0/model.json"
    description = json.loads(path.read_text())
    change(description)
    path.write_text(json.dumps(description))


def test_a_loaded_model_scores_a_window_as_the_run_did(run):
    saved = load_model(run.folder / "fold0")
    (recording,) = Simulated(1, 2, n_sessions=1, duration=20).load()
    window = torch.from_numpy(recording.signal[None, :, :320]).float()
    scores = saved.model.score(saved.model.embed(window))
    assert saved.subjects == ["1", "2", "3"]
    np.testing.assert_allclose(scores[0], score_column(run.folder)[:3], rtol=1e-6)


@pytest.mark.parametrize(
    "stored", sorted(Path(__file__).parent.glob("stored/*")), ids=lambda p: p.name
)
def test_runs_stored_by_earlier_releases_give_their_scores_again(stored, evaluate):
    again = evaluate(stored)
    np.testing.assert_allclose(score_column(again.folder), score_column(stored), 1e-3, 1e-3)


@pytest.mark.slow
def test_a_channel_list_stored_by_an_earlier_release_keeps_its_windows(train):
    path = Path(__file__).parent / "stored/v1_ocsvm_dwt/channels.json"
    metrics = train("model=mcl", "data.duration=20", f"data.channels={path}").metrics
    assert metrics["channels"] == json.loads(path.read_text())["channels"]
    assert "the channels were chosen" in metrics["leakage"][0]


def test_new_probes_are_audited_against_what_the_model_saw(run, evaluate):
    fresh = evaluate(run.folder, "data.runs=[1,3]", "data.subjects=1-4").metrics
    assert (fresh["leakage"], fresh["n_genuine"], fresh["n_impostor"]) == ([], 30, 90)
    swapped = evaluate(run.folder, "protocol.probe_runs=[1]").metrics
    assert "themselves part of the enrollment" in " ".join(swapped["leakage"])
    other_day = evaluate(run.folder, "protocol=cross_session", "data.n_sessions=2").metrics
    assert not other_day["same_session"]


def test_a_run_is_scored_after_it_and_its_data_have_moved(train, evaluate, edf_root, tmp_path):
    run = train("model=mcl", "data=eegmmidb", f"data.root={edf_root}")
    moved, root = shutil.move(run.folder, tmp_path / "a [b]"), edf_root.rename(tmp_path / "é (1)")
    assert evaluate(moved, f"data.root={root}").metrics["eer"] == run.metrics["eer"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("data.sfreq=128", "at 160 Hz"),
        ("data.channels=[C3]", "takes samples of shape (8, 320)"),
        ("data.subjects=7-8", "Nobody who is probed is enrolled"),
        ("data.subject=1", "Did you mean data.subjects?"),
        ("input.window=4", "cannot be changed"),
        ("protocol=time_blocked", "no model for fold 1"),
        ("protocol=cross_rum", "Did you mean cross_run?"),
    ],
)
def test_what_the_model_cannot_score_is_refused(run, evaluate, refusal, change, message):
    assert message in refusal(evaluate, run.folder, change)


def test_a_folder_without_models_is_refused(evaluate, refusal, tmp_path):
    assert "holds no saved model" in refusal(evaluate, tmp_path / "nowhere")


@pytest.mark.parametrize("name", ["model.json", "model.safetensors"])
def test_a_damaged_file_is_named(run, name):
    path = run.folder / "fold0" / name
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match=f"{name} is damaged"):
        load_model(path.parent)


def test_a_newer_format_asks_for_an_upgrade(run):
    edit(run.folder, lambda description: description.update(format_version=99))
    with pytest.raises(InputError, match="Upgrade eegdl"):
        load_model(run.folder / "fold0")


@pytest.mark.parametrize("target", ["torch.nn.Identity", "eegdl.files.FileLock"])
def test_foreign_classes_are_not_built_from_a_file(run, target):
    edit(run.folder, lambda d: d["settings"]["model"].update(feature={"_target_": target}))
    with pytest.raises(InputError, match="would run that code"):
        load_model(run.folder / "fold0")


def test_a_model_from_another_package_trains_and_loads_once_trusted(
    train, evaluate, refusal, tmp_path, monkeypatch
):
    """With the example of docs/how-to/add-a-model.md."""
    page = (Path(__file__).parents[2] / "docs/how-to/add-a-model.md").read_text(encoding="utf-8")
    code, config = (page.split(f"```{kind}\n")[1].split("```")[0] for kind in ("python", "yaml"))
    (tmp_path / "mypackage.py").write_text(code)
    (tmp_path / "conf/model").mkdir(parents=True)
    (tmp_path / "conf/model/spread.yaml").write_text(config)
    monkeypatch.syspath_prepend(tmp_path)
    run = train("--config-dir", tmp_path / "conf", "model=spread", *TINY)
    assert "trust=[mypackage]" in refusal(evaluate, run.folder)
    assert evaluate(run.folder, "trust=[mypackage]").metrics["eer"] == run.metrics["eer"]


@pytest.mark.parametrize("lost", ["metrics.json", "fold0/result.safetensors"])
def test_a_run_stored_by_an_earlier_release_is_continued_and_ranked(lost, train, tmp_path):
    stored = Path(__file__).parent / "stored/v1_brainprint"
    folder = shutil.copytree(stored, tmp_path / "run")
    assert rank_runs(find_runs([folder]))[0].systems[0].name == "brainprint"
    (folder / lost).unlink()
    arguments = "model=brainprint model.encoder.n_dims=12 protocol=unseen_subjects data.runs=[1]"
    arguments += " protocol.test_subjects=1-2 data.subjects=1-7 data.channels=[C3,O1]"
    arguments += " data.duration=12 trainer.max_epochs=1 trainer.limit_train_batches=2"
    train(*arguments.split(), folder=folder)
    np.testing.assert_allclose(score_column(folder), score_column(stored), 1e-3, 1e-3)
