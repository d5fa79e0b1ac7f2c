import json
import signal
import time

import numpy as np
import pytest
import torch

from eegdl.runs.lock import locked
from eegdl.training.callbacks import Progress
from tests.helpers import (
    RESUMABLE,
    SMALL_NETWORK,
    TINY,
    noise,
    score_column,
    start,
    wait_for,
    write_edf,
)

THREE_EPOCHS = [*RESUMABLE, "protocol.folds=[0,1]"]


class Stop(BaseException):
    pass


def stop_at(monkeypatch, fold, step):
    def on_train_batch_end(self, trainer, *_):
        if (trainer.datamodule.fold.number, trainer.global_step) == (fold, step):
            raise Stop

    monkeypatch.setattr(Progress, "on_train_batch_end", on_train_batch_end)


def histories(run):
    return [fold["history"] for fold in run.metrics["folds"]]


@pytest.mark.parametrize("development", [0.2, 0], ids=["with development", "without"])
@pytest.mark.slow
def test_a_stopped_run_ends_as_an_unbroken_one(development, train, tmp_path, monkeypatch):
    arguments = [*THREE_EPOCHS, f"protocol.development={development}"]
    unbroken, folder = train(*arguments), tmp_path / "stopped"
    for step in (3, 5):
        stop_at(monkeypatch, fold=1, step=step)
        with pytest.raises(Stop):
            train(*arguments, folder=folder)
    assert torch.load(folder / "fold1/last.ckpt", weights_only=True)["global_step"] == 4
    kept = (folder / "fold0/model.safetensors").stat().st_mtime_ns
    # If the fold restarted from scratch, it would stop at this step.
    stop_at(monkeypatch, fold=1, step=1)
    resumed = train(*arguments, folder=folder)
    np.testing.assert_array_equal(score_column(folder), score_column(unbroken.folder))
    assert histories(resumed) == histories(unbroken)
    assert (folder / "fold0/model.safetensors").stat().st_mtime_ns == kept
    assert "Keeping fold 0" in resumed.console.err


@pytest.mark.slow
def test_a_run_stopped_after_its_last_epoch_does_not_train_further(train):
    run = train(*THREE_EPOCHS)
    scores = score_column(run.folder)
    (run.folder / "fold1/result.safetensors").unlink()
    again = train(*THREE_EPOCHS, folder=run.folder)
    np.testing.assert_array_equal(score_column(run.folder), scores)
    assert histories(again) == histories(run)


@pytest.mark.slow
def test_a_run_survives_sigterm_and_a_kill_while_it_writes_a_checkpoint(train, tmp_path):
    folder = tmp_path / "killed"
    arguments = [*THREE_EPOCHS, f"hydra.run.dir={folder}"]
    with start(*arguments, HANG_IN_EPOCH="1") as process:
        wait_for(process, (folder / "fold0/last.ckpt").exists)
        time.sleep(0.5)
        process.terminate()
        assert process.wait(60) == 128 + signal.SIGTERM
        assert "Traceback" not in process.stdout.read()
    with start(*arguments, HANG_IN_CHECKPOINT="1") as process:
        wait_for(process, lambda: any(folder.glob("fold0/last.ckpt.*.partial")))
        process.kill()
    run_id = json.loads((folder / "run.json").read_text())["id"]
    train(*THREE_EPOCHS, folder=folder)
    np.testing.assert_array_equal(score_column(folder), score_column(train(*THREE_EPOCHS).folder))
    assert not list(folder.rglob("*.partial"))
    assert json.loads((folder / "run.json").read_text())["id"] == run_id


@pytest.mark.parametrize("name", ["last.ckpt", "result.safetensors"])
def test_a_damaged_file_is_named(name, train, refusal):
    arguments = [*SMALL_NETWORK, *TINY, "protocol.folds=[0]"]
    folder = train(*arguments).folder
    (folder / "fold0/result.safetensors").unlink()
    (folder / "fold0" / name).write_bytes(b"\x80\x04 half a file")
    assert f"{name} is damaged" in refusal(train, *arguments, folder=folder)


def test_moved_recordings_resume_and_changed_ones_do_not(train, refusal, edf_root, tmp_path):
    arguments = ["model=mcl", "data=eegmmidb"]
    folder = train(*arguments, f"data.root={edf_root}").folder
    moved = edf_root.rename(tmp_path / "moved")
    assert "Keeping fold" in train(*arguments, f"data.root={moved}", folder=folder).console.err
    write_edf(moved / "S001/S001R01.edf", noise(99))
    assert "other recordings" in refusal(train, *arguments, f"data.root={moved}", folder=folder)


def test_two_processes_never_share_a_folder(train, refusal, tmp_path):
    with locked(tmp_path / "busy", "hydra.run.dir"):
        assert "Another process" in refusal(train, "model=mcl", *TINY, folder=tmp_path / "busy")


def test_a_checkpoint_from_more_devices_is_refused(train, refusal):
    arguments = [*SMALL_NETWORK, *TINY, "protocol.folds=[0]"]
    fold = train(*arguments).folder / "fold0"
    (fold / "result.safetensors").unlink()
    torch.save(torch.load(fold / "last.ckpt") | {"n_devices": 4}, fold / "last.ckpt")
    assert "trained on 4 device(s)" in refusal(train, *arguments, folder=fold.parent)
