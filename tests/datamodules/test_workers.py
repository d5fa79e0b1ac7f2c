import multiprocessing
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import torch

from eegdl.datamodules import Windows
from tests.helpers import RESUMABLE, NoisyClassifier, noise, recording_of, score_column

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only on Linux")


def loader_on(device, num_workers):
    data = Windows([recording_of(noise(0))], num_workers=num_workers)
    data.prepare_data()
    return data.training_loader(np.arange(4), torch.zeros(4), torch.device(device))


@pytest.mark.parametrize(
    ("device", "chosen", "has_workers"), [("cpu", None, 0), ("cuda", None, 1), ("cuda", 0, 0)]
)
def test_a_gpu_gets_pinned_batches_that_are_loaded_ahead(device, chosen, has_workers):
    loader = loader_on(device, chosen)
    assert (loader.pin_memory, loader.num_workers > 0) == (device == "cuda", has_workers)


def test_a_worker_outlives_slurms_signals_but_obeys_its_parent():
    others, loader = set(multiprocessing.active_children()), loader_on("cpu", 1)
    ((expected, _),) = loader
    (worker,) = set(multiprocessing.active_children()) - others
    for name in ("USR1", "USR2", "TERM"):
        subprocess.run(["sh", "-c", f"kill -{name} {worker.pid}"], check=True)
    ((again, _),) = loader
    assert torch.equal(again, expected)
    # A second SIGTERM would merge with one that is still pending.
    while re.search(r"ShdPnd:\s*0*[1-9a-f]", Path(f"/proc/{worker.pid}/status").read_text()):
        time.sleep(0.01)
    worker.terminate()
    worker.join(30)
    assert worker.exitcode == 0


@pytest.mark.slow
def test_a_run_with_workers_resumes_with_the_order_of_its_epoch(train, tmp_path, monkeypatch):
    def stop_in_last_epoch(self):
        if self.current_epoch == 2 and not os.environ.get("RESUMED"):
            raise KeyError

    expected = score_column(train(*RESUMABLE, "protocol.folds=[0]").folder)
    monkeypatch.setattr(NoisyClassifier, "on_train_epoch_start", stop_in_last_epoch)
    settings = [*RESUMABLE, "protocol.folds=[0]", "input.num_workers=1"]
    with pytest.raises(KeyError):
        train(*settings, folder=tmp_path / "broken")
    monkeypatch.setenv("RESUMED", "1")
    resumed = train(*settings, folder=tmp_path / "broken")
    np.testing.assert_array_equal(score_column(resumed.folder), expected)


@pytest.mark.slow
def test_the_jobs_of_joblib_can_have_workers(sweep):
    launcher = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2", "seed=0,1"]
    settings = [*RESUMABLE, "protocol.folds=[0]", "trainer.max_epochs=1", "input.num_workers=1"]
    assert len(sweep(*settings, *launcher).runs) == 2
