"""On a real Slurm: see scripts/slurm."""

import json
import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from tests.helpers import RESUMABLE, finish, score_column, start, wait_for

# These tests cancel every job of the cluster.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("slurm")]
ON_CPU = ["trainer.accelerator=cpu", "protocol.folds=[0]"]


@pytest.fixture(autouse=True)
def slurm(monkeypatch):
    if not (folder := os.environ.get("EEGDL_TEST_SLURM")):
        pytest.skip("run scripts/slurm start DIR, and set EEGDL_TEST_SLURM=DIR")
    monkeypatch.setenv("SLURM_CONF", str(Path(folder, "slurm.conf").absolute()))
    yield
    subprocess.run(["scancel", "--me"], check=True)


def queued():
    listing = ["squeue", "--noheader", "--array", "--format=%i"]
    return subprocess.run(listing, check=True, capture_output=True, text=True).stdout.split()


def test_a_requeued_job_finishes_as_if_it_had_never_stopped(tmp_path, train):
    sweep = tmp_path / "sweep"
    arguments = [*RESUMABLE, *ON_CPU, "cluster=slurm_gpu", f"hydra.sweep.dir={sweep}"]
    with start(*arguments, "trainer.max_epochs=1,3", HANG_IN_EPOCH="1") as driver:
        wait_for(driver, lambda: len(list(sweep.glob("*/fold0/last.ckpt"))) == 2)
        wait_for(driver, lambda: len(queued()) == 1)
        assert len(list(sweep.glob("*/metrics.json"))) == 1
        (stopped,) = (p.parent for p in sweep.glob("*/run.json") if not any(p.parent.glob("metr*")))
        subprocess.run(["scancel", "--signal=USR2", *queued()], check=True)
        finish(driver)
    assert any("Requeued job" in log.read_text() for log in sweep.glob(".submitit/*/*.out"))
    unbroken = train(*RESUMABLE, *ON_CPU)
    np.testing.assert_allclose(score_column(stopped), score_column(unbroken.folder), atol=1e-3)


def test_two_tasks_train_one_model(tmp_path):
    arguments = [*RESUMABLE, *ON_CPU, "cluster=slurm_multi_gpu", "hydra.launcher.tasks_per_node=2"]
    with start(*arguments, f"hydra.sweep.dir={tmp_path}") as driver:
        finish(driver)
    (path,) = tmp_path.glob("*/metrics.json")
    assert json.loads(path.read_text())["folds"][0]["n_devices"] == 2
    logs = [log.read_text() for log in sorted(tmp_path.glob(".submitit/*/*_log.out"))]
    assert ["Rank-1" in log for log in logs] == [True, False]


def test_a_task_that_fails_ends_its_job_and_is_named(tmp_path):
    arguments = [*RESUMABLE, *ON_CPU, "cluster=slurm_multi_gpu", "hydra.launcher.tasks_per_node=2"]
    with start(*arguments, f"hydra.sweep.dir={tmp_path}", OUT_OF_MEMORY_ON_RANK="1") as driver:
        assert "CUDA out of memory" in driver.communicate(timeout=200)[0]
    assert driver.returncode == 2
    deadline = time.monotonic() + 60
    while queued():
        assert time.monotonic() < deadline
        time.sleep(0.5)
    (job,) = (path.name for path in tmp_path.glob(".submitit/[0-9]*"))
    assert "JobState=FAILED" in subprocess.check_output(["scontrol", "show", "job", job], text=True)


def test_a_gpu_job_without_cuda_fails_at_once(tmp_path):
    with start("model=mcl", "cluster=slurm_gpu", f"hydra.sweep.dir={tmp_path}") as driver:
        assert "This run needs CUDA" in driver.communicate(timeout=200)[0]
