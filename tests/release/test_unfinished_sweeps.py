"""Each release was killed in a sweep's second job, in its second epoch."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import torch

from eegdl.models import Embedder
from eegdl.runs.saved_model import load_model
from eegdl.settings.config_hash import conflicts, read_config
from tests.helpers import score_column

STORED = sorted(Path(__file__).parent.glob("unfinished_sweeps/*"))
pytestmark = pytest.mark.parametrize("stored", STORED, ids=lambda path: path.name)


@pytest.mark.parametrize("as_sweep", [True, False], ids=["sweep", "run"])
@pytest.mark.usefixtures("released_order")
def test_it_resumes_to_the_scores_of_an_unbroken_one(stored, as_sweep, sweep, train, tmp_path):
    folder = shutil.copytree(stored / "sweep", tmp_path / "sweep")
    arguments, (job,) = json.loads((stored / "arguments.json").read_text()), folder.glob("*seed1*")
    # A marked first epoch shows that training went on from the checkpoint.
    checkpoint = torch.load(job / "fold0/last.ckpt", weights_only=True)
    checkpoint["callbacks"]["History"]["epochs"][0]["train/loss"] = 123.0
    torch.save(checkpoint, job / "fold0/last.ckpt")
    if as_sweep:
        done = sweep(*arguments, folder=folder)
        assert ("1 finished earlier" in done.console.err, len(done.runs)) == (True, 2)
    else:
        train(*arguments[:-1], "seed=1", folder=job)
    history = json.loads((job / "metrics.json").read_text())["folds"][0]["history"]
    assert (len(history), history[0]["train/loss"]) == (3, 123.0)
    unbroken = pd.read_csv(stored / "scores_if_unbroken.csv.gz")["score"]
    np.testing.assert_allclose(score_column(job), unbroken, rtol=1e-2, atol=1e-2)


def test_a_finished_checkpoint_has_the_saved_models_network(stored):
    (fold,) = stored.glob("sweep/*seed0*/fold0")
    models = Embedder.load_from_checkpoint(fold / "last.ckpt").eval(), load_model(fold).model
    inputs = 20 * torch.randn(3, 2, 64)
    torch.testing.assert_close(*(each.encoder.trained_part(inputs) for each in models))


def test_a_job_that_was_never_started_gets_the_settings_of_the_others(stored, sweep, tmp_path):
    folder = shutil.copytree(stored / "sweep", tmp_path / "sweep")
    (job,) = folder.glob("*seed1*")
    released = read_config(job)
    shutil.rmtree(job)
    arguments = json.loads((stored / "arguments.json").read_text())
    done = sweep(*arguments, folder=folder)
    assert ("1 finished earlier" in done.console.err, len(done.runs)) == (True, 2)
    assert conflicts(released, read_config(done.runs[1])) == []
    assert "2 finished earlier" in sweep(*arguments, folder=folder).console.err
