import base64
import gc
import re
import weakref

import numpy as np
import pytest
import torch
import yaml
from sklearn.metrics import roc_auc_score

from eegdl.models import Classifier
from tests.helpers import SMALL_NETWORK, TINY, read_scores, score_column


@pytest.mark.slow
def test_anyone_can_recompute_the_metrics_from_the_scores(train):
    run = train("model=mcl", "data.channels=[C3,O1]")
    rows = read_scores(run.folder)
    assert list(rows[0]) == ["fold", "probe", "subject", "claim", "score"]
    scores = score_column(run.folder)
    genuine = np.array([row["subject"] == row["claim"] for row in rows])
    hits = genuine.reshape(-1, 8)[np.arange(len(rows) // 8), scores.reshape(-1, 8).argmax(axis=1)]
    metrics = run.metrics
    assert metrics["rank1"] == pytest.approx(hits.mean())
    assert metrics["auc"] == pytest.approx(roc_auc_score(genuine, scores))
    assert (metrics["n_genuine"], metrics["n_impostor"]) == (genuine.sum(), (~genuine).sum())
    by_fold = hits.reshape(5, -1).mean(axis=1)
    assert [fold["rank1"] for fold in metrics["folds"]] == pytest.approx(by_fold)
    assert metrics["std"]["rank1"] == pytest.approx(by_fold.std(ddof=1))
    assert (metrics["format_version"], metrics["simulated"], metrics["leakage"]) == (1, True, [])
    assert "simulated" in run.console.out
    assert "data=eegmmidb" in run.console.out


def test_the_folder_holds_everything_and_the_report_needs_nothing_else(train):
    run = train(*SMALL_NETWORK, *TINY, "protocol=random_kfold", "protocol.folds=[1]")
    assert yaml.safe_load((run.folder / "config.yaml").read_text())["protocol"]["seed"] == 0
    assert torch.__version__.split("+")[0] in (run.folder / "versions.json").read_text()
    assert torch.load(run.folder / "fold1/last.ckpt", weights_only=True)["format_version"] == 1
    assert "development/rank1" in next(run.folder.glob("fold1/logs/*/metrics.csv")).read_text()
    page = (run.folder / "report.html").read_text(encoding="utf-8")
    for title in ("DET", "CMC", "Score histograms", "Confusion matrix", "Training curves"):
        assert title in page
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert len(sources) == 7
    assert all(b"<svg" in base64.b64decode(source.split("base64,")[1]) for source in sources)
    assert run.metrics["leakage"]
    for leak in run.metrics["leakage"]:
        assert leak in page
        assert leak in run.console.out


@pytest.mark.slow
def test_a_seed_fixes_the_result_whichever_other_folds_run(train):
    def scores(seed, folds):
        return score_column(train(*SMALL_NETWORK, *TINY, f"seed={seed}", folds).folder)

    both, alone = scores(0, "protocol.folds=[0,4]"), scores(0, "protocol.folds=[4]")
    np.testing.assert_array_equal(both[-len(alone) :], alone)
    assert not np.allclose(scores(1, "protocol.folds=[4]"), alone)


@pytest.mark.parametrize("model", [["model=mcl"], SMALL_NETWORK], ids=["matcher", "classifier"])
@pytest.mark.slow
def test_the_probes_do_not_touch_the_saved_model(model, train):
    def weights(probe_run):
        protocol = [
            "protocol=cross_run",
            "protocol.enroll_runs=1",
            f"protocol.probe_runs={probe_run}",
        ]
        run = train(*model, "data.subjects=1-3", "data.duration=20", *protocol)
        return (run.folder / "fold0/model.safetensors").read_bytes()

    assert weights(2) == weights(3)


@pytest.mark.slow
def test_another_runs_results_are_not_overwritten(train, refusal):
    run = train("model=mcl", *TINY)
    before = {path: path.read_bytes() for path in run.folder.rglob("*.*")}
    assert "other settings" in refusal(train, "model=mcl", *TINY, "seed=1", folder=run.folder)
    assert before == {path: path.read_bytes() for path in run.folder.rglob("*.*")}
    assert train("model=mcl", *TINY, folder=run.folder).metrics["eer"] == run.metrics["eer"]


def test_divergence_is_an_error_and_no_result(train, refusal, tmp_path):
    message = refusal(train, *SMALL_NETWORK, *TINY, "protocol.folds=[0]", "model.lr=1e30")
    assert "diverged" in message
    assert not list(tmp_path.rglob("metrics.json"))


TRAINED = weakref.WeakSet()


class Remembered(Classifier):
    def on_train_start(self):
        assert not TRAINED, "an earlier fold's model is still in memory"
        TRAINED.add(self)


def test_a_fold_prints_its_rates_and_leaves_no_model_or_optimizer_behind(train):
    own = f"model._target_={__name__}.Remembered"
    gc.disable()
    try:
        run = train(*SMALL_NETWORK, own, *TINY, "protocol.folds=[0,1]")
    finally:
        gc.enable()
    for fold in run.metrics["folds"]:
        rates = f"rank-1 {fold['rank1'] * 100:.2f} %, EER {fold['eer'] * 100:.2f} %"
        assert f"Fold {fold['fold']}: {rates}" in run.console.err
    checkpoint = torch.load(run.folder / "fold0/last.ckpt", weights_only=True)
    assert checkpoint["state_dict"] and not checkpoint["optimizer_states"][0]["state"]
