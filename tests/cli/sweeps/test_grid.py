import json
import shutil

import numpy as np
import pytest

from eegdl.reports.tracking import CSV
from eegdl.scoring import Mahalanobis
from tests.helpers import ROOT, SMALL_NETWORK, TINY, score_column


def written(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*.json")}


@pytest.mark.slow
def test_the_same_command_does_only_what_is_unfinished(sweep, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    arguments = ["model=mcl,kfd", "seed=0,1", *TINY, "protocol.folds=[0]"]
    sweep(*arguments, folder=None)
    first, *others = sorted(tmp_path.glob("multirun/*/*/metrics.json"))
    assert len(others) == 3
    first.unlink()
    before = written(tmp_path)
    assert "3 finished earlier" in sweep(*reversed(arguments), folder=None).console.err
    changed = {path.parent for path, time in written(tmp_path).items() if before.get(path) != time}
    assert changed == {first.parent}


@pytest.mark.slow
def test_a_wider_sweep_keeps_the_jobs_that_it_shares(sweep):
    sweep("model=mcl", "seed=1", *TINY)
    wider = sweep("model=mcl", "seed=0,1", *TINY)
    assert "1 finished earlier" in wider.console.err
    assert [run["seed"] for run in wider.metrics] == [0, 1]


@pytest.mark.slow
def test_failed_jobs_do_not_stop_the_others(sweep, refusal, tmp_path):
    arguments = [*SMALL_NETWORK, *TINY, "protocol.folds=[0]", "model.lr=fast,1e30,1e-3"]
    message = refusal(sweep, *arguments, "hydra.sweeper.max_batch_size=1")
    assert "2 of 3 job(s) failed" in message
    assert "model.lr=fast: model.lr=fast is not valid" in message
    assert "model.lr=1e+30: Training diverged" in message
    assert len(list(tmp_path.rglob("metrics.json"))) == 1


@pytest.mark.slow
def test_fold_jobs_are_merged_into_the_run_that_one_job_gives(sweep, train, evaluate):
    arguments = ["model=ocsvm_pca", "protocol=intruders", "protocol.n_folds=2", "data.duration=20"]
    done, whole = sweep(*arguments, "protocol.folds=0,1"), train(*arguments)
    (merged,) = (run for run in done.runs if "fold" not in run.name)
    metrics = json.loads((merged / "metrics.json").read_text())
    assert len(metrics["merged_from"]) == 2
    for key in ("eer", "rank1", "tar", "trr", "std", "n_probes", "leakage"):
        assert metrics[key] == whole.metrics[key]
    np.testing.assert_array_equal(score_column(merged), score_column(whole.folder))
    assert evaluate(merged).metrics["eer"] == whole.metrics["eer"]


@pytest.mark.slow
def test_a_repeated_fold_job_reaches_the_merged_run(sweep, monkeypatch):
    arguments = ["model=mcl", *TINY, "protocol.folds=0,1"]
    merged, first, second = sweep(*arguments).runs
    shutil.rmtree(first)
    monkeypatch.setattr(Mahalanobis, "forward", lambda *a, real=Mahalanobis.forward: -real(*a))
    sweep(*arguments)
    assert score_column(first).min() > 0
    np.testing.assert_array_equal(
        score_column(merged), np.concatenate([score_column(first), score_column(second)])
    )


def test_a_job_is_unfinished_until_its_tracker_has_the_results(sweep, refusal, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(CSV, "log_results", lambda *_: open("/"))  # noqa: PTH123, SIM115
        refusal(sweep, "model=mcl", *TINY)
    assert "Keeping fold 0, 1, 2, 3, 4" in sweep("model=mcl", *TINY).console.err


@pytest.mark.parametrize(
    "launcher", ["hydra/launcher=joblib hydra.launcher.n_jobs=2", "hydra/launcher=submitit_local"]
)
@pytest.mark.slow
def test_a_killed_job_does_not_stop_the_others(launcher, sweep, refusal, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    features = "model.feature._target_=tests.helpers.Fatal,eegdl.features.KatzDimension"
    message = refusal(sweep, "model=kfd", features, *TINY, *launcher.split())
    assert "1 of 2 job(s) failed" in message
    assert "Fatal: The job's process was killed" in message
    assert len(list(tmp_path.glob("sweep/*/metrics.json"))) == 1


@pytest.mark.slow
def test_parallel_jobs_give_what_a_single_run_gives(sweep, train, tmp_path):
    arguments = [*TINY, f"input.cache_dir={tmp_path / 'shared cache'}"]
    done = sweep("model=kfd,mcl", *arguments, "hydra/launcher=joblib", "hydra.launcher.n_jobs=2")
    assert [run["model"] for run in done.metrics] == ["kfd", "mcl"]
    assert len(list(tmp_path.glob("shared cache/*.npy"))) == 6
    alone = train("model=mcl", *TINY).folder
    np.testing.assert_allclose(score_column(done.runs[1]), score_column(alone))


def test_typos_stop_a_sweep_before_any_job(sweep, refusal, tmp_path):
    assert "Did you mean kfd?" in refusal(sweep, "model=mcl,kdf")
    assert "hydra/sweeper=optuna" in refusal(sweep, "model.lr=interval(0,1)")
    assert "Did you mean joblib?" in refusal(sweep, "hydra/launcher=joblip")
    assert "max_batch_size=0 is not valid" in refusal(sweep, "hydra.sweeper.max_batch_size=0")
    assert not list(tmp_path.iterdir())
    assert "would share" in refusal(sweep, "seed=0,1", "hydra.sweep.subdir=one")


@pytest.mark.slow
def test_a_key_is_checked_against_the_swept_models(sweep, refusal):
    models = ["model=mcl,kfd", *TINY, "protocol.folds=[0]"]
    done = sweep(*models, "model.normalize=true", "scorer=euclidean", "variant=plain")
    assert [each["model"] for each in done.metrics] == ["kfd-plain", "mcl-plain"]
    assert all("normalize: true" in (run / "config.yaml").read_text() for run in done.runs)
    assert "choice" not in done.console.out
    assert "Did you mean normalize?" in refusal(sweep, *models, "model.normalise=true")


def test_jobs_are_found_by_their_settings_whatever_their_folders_are_called(sweep):
    arguments = ["model=mcl", *TINY, "protocol.folds=0,1"]
    for number, run in enumerate(sweep(*arguments).runs):
        run.rename(run.with_name(f"renamed{number}"))
    again = sweep(*arguments)
    assert "2 finished earlier" in again.console.err
    assert [run.name for run in again.runs] == ["renamed0", "renamed1", "renamed2"]
