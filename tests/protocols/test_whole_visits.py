"""Development data that is a whole session or run, and the rotation."""

from functools import partial

import numpy as np
import pytest
import torch
from lightning.pytorch.callbacks import EarlyStopping

from eegdl import run_experiment
from eegdl.datamodules import Windows
from eegdl.errors import InputError
from eegdl.evaluation.thresholds import threshold_at
from eegdl.features import MeanCurveLength
from eegdl.models import Embedder, Matcher
from eegdl.networks.delay_encoder import DelayEncoder
from eegdl.objectives import SupCon
from eegdl.protocols import CrossRun, CrossSession
from eegdl.recordings import Simulated
from eegdl.scoring import Cosine
from tests.helpers import ONE_SHORT_EPOCH, score_column
from tests.mine import Net

NO_CURVES = {"lengths": [], "session_counts": []}


def lab(n_sessions=4, runs=1):
    return Simulated("1-4", runs, "C3,O1", n_sessions=n_sessions, duration=12)


def table_without(missed=()):
    recordings = [r for r in lab().load() if (r.subject, r.session) not in missed]
    return Windows(recordings).table


def sessions_in(table, rows):
    return sorted({*table.session[rows].tolist()})


def test_each_enrollment_session_is_held_out_in_turn_and_the_last_first():
    table = table_without([("2", "3"), ("3", "2"), ("3", "3")])
    (fold,) = CrossSession(probe_sessions=[4]).split(table)
    assert [sessions_in(table, table.rows_of("1", f.probe)) for f in fold.inner_folds] == [
        ["3"],
        ["2"],
        ["1"],
    ]
    assert sessions_in(table, table.rows_of("2", fold.development)) == ["2"]
    assert "3" not in table[fold.development].subjects
    whole = fold.with_full_background().enroll
    np.testing.assert_array_equal(whole, np.flatnonzero(table.session != "4"))
    for inner in fold.inner_folds:
        assert len(table[inner.enroll].subjects) == 4
        np.testing.assert_array_equal(np.sort(np.r_[inner.enroll, inner.probe]), whole)


@pytest.mark.parametrize("options", [{"enroll_sessions": [1]}, {"hold_out": "ends"}])
def test_otherwise_the_ends_are_held_out(options):
    (fold,) = CrossSession(**options, development=0.3, gap=0).split(table := table_without())
    assert not fold.inner_folds
    assert table.start[fold.development].min() == 8


def matcher(input_spec):
    return Matcher(input_spec, MeanCurveLength(160, log=True), Cosine(whiten=False))


def brainprint(input_spec):
    return Embedder(DelayEncoder(input_spec), Cosine(whiten=False), scaling="none")


@pytest.mark.parametrize("model", [matcher, brainprint])
def test_the_threshold_is_that_of_separate_runs_and_all_sessions_enroll(model):
    def run(**options):
        return run_experiment(lab(), CrossSession(**options, **NO_CURVES), model, controls=False)

    def impostors(probe):
        others = [n for n in (1, 2, 3) if n != probe]
        (fold,) = run(enroll_sessions=others, probe_sessions=[probe], development=0).scores
        return fold.scores[~fold.is_genuine]

    found, plain = run(probe_sessions=[4]), run(probe_sessions=[4], development=0)
    torch.testing.assert_close(found.scores[0].scores, plain.scores[0].scores, atol=1e-3, rtol=1e-3)
    expected = threshold_at(torch.cat([impostors(n) for n in (1, 2, 3)]), 0.01)
    (model,), windows = found.models, Windows(lab().load()[2::4])
    own = model.score(model.embed(windows.uncached()))
    expected = max(
        expected, threshold_at(own[torch.arange(24)[:, None] // 6 != torch.arange(4)], 0.01)
    )
    assert found.metrics["folds"][0]["threshold"] == pytest.approx(expected, abs=1e-3)
    assert found.metrics["folds"][0]["n_enroll"] == 4 * 3 * 6
    assert found.audit.leakage == []


@pytest.mark.parametrize(("watches", "expected"), [(False, [3, 2]), (True, [2])])
def test_no_network_scores_a_run_that_it_has_trained_on(watches, expected):
    seen = []

    def objective(encoder, batch):
        seen.append(len(batch.run.unique()))
        return SupCon()(encoder, batch)

    model = partial(Embedder, network=Net, objective=objective, min_batches=1)
    callbacks = [EarlyStopping("development/loss")] * watches
    protocol = CrossRun(probe_runs=[4], lengths=[])
    result = run_experiment(lab(1, "1-4"), protocol, model, max_epochs=1, callbacks=callbacks)
    assert seen == expected
    assert result.metrics["folds"][0]["n_enroll"] == 4 * 3 * 6
    assert "fmr" in result.metrics


def test_the_network_without_the_last_session_is_trained_once():
    steps = []

    def objective(encoder, batch):
        steps.append(len(batch.session.unique()))
        return SupCon()(encoder, batch)

    model = partial(Embedder, network=Net, objective=objective, min_batches=1)
    result = run_experiment(lab(3), CrossSession(lengths=[]), model, max_epochs=1, controls=False)
    assert (steps, [*result.metrics["eer_by_sessions"]]) == ([2, 1], ["1", "2"])


def test_a_search_scores_a_whole_session(train):
    data = ["data.subjects=1-3", "data.runs=[1]", "data.n_sessions=4", "data.duration=12"]
    run = train("model=mcl", *data, "protocol=cross_session", "score_on=development")
    assert [*run.metrics["eer_by_probe_session"]] == ["2"]
    assert run.metrics["n_probes"] == 3 * 6


def test_a_rotation_probes_with_every_window_once():
    table = table_without([("2", "3")])
    folds = CrossSession(rotate=True).split(table)
    assert [sessions_in(table, each.probe) for each in folds] == [["1"], ["2"], ["3"], ["4"]]
    assert sorted(np.concatenate([each.probe for each in folds])) == [*range(len(table))]
    for fold in folds:
        assert len(fold.with_full_background().enroll) + len(fold.probe) == len(table)
    with pytest.raises(InputError, match="Subject 2 has no window to enroll"):
        CrossSession(rotate=True).split(table_without([("2", each) for each in "234"]))
    with pytest.raises(InputError, match="probes in turn"):
        CrossSession(probe_sessions=[1], rotate=True)


def test_a_rotation_is_split_over_jobs_and_scored_again(sweep, train, evaluate):
    common = ["model=mcl", "data.subjects=1-3", "data.runs=[1]", "data.n_sessions=3"]
    common += ["data.duration=12", "protocol=cross_session", "protocol.rotate=true"]
    whole, jobs = train(*common), sweep(*common, "protocol.folds=0,1,2")
    merged = next(each for each in jobs.metrics if "merged_from" in each)
    for key in ("eer", "fmr", "eer_by_probe_session", "n_folds"):
        assert merged[key] == whole.metrics[key]
    assert (whole.metrics["leakage"], whole.metrics["n_folds"]) == ([], 3)
    np.testing.assert_allclose(
        score_column(evaluate(whole.folder).folder), score_column(whole.folder)
    )


FOUR_DAYS = ["data.subjects=1-8", "data.n_sessions=4", "data.runs=[1]", "data.duration=40"]
FOUR_DAYS += ["protocol=cross_session", "controls=false"]


@pytest.mark.parametrize("model", ["mcl", "psd", "psd_fusion", "coh_fusion", "logcov"])
@pytest.mark.slow
def test_the_threshold_holds_for_scorers_whose_scale_is_fitted(model, train):
    assert train(f"model={model}", *FOUR_DAYS).metrics["fmr"] < 0.04


@pytest.mark.parametrize(
    ("line", "counts"),
    [
        ("model=ocsvm_pca", "123"),
        ("model=ocsvm_pca model.scorer.threshold=development", "123"),
        ("model=coh_fusion model.calibrate=true", "123"),
        ("model=eegnet callbacks=early_stopping", "123"),
        ("model=eegnet model.calibrate=true", "123"),
        ("model=classifier callbacks=early_stopping", "12"),
        ("model=classifier", "123"),
        ("model=fusion model.members=[mcl,eegnet]", "123"),
        (
            "model=eegnet model.hold_out=true protocol.background_subjects=3-4 "
            "callbacks=early_stopping",
            "123",
        ),
    ],
)
@pytest.mark.slow
def test_every_kind_of_model_takes_a_held_out_session(line, counts, train):
    small = ["data.subjects=1-4", "data.duration=12", "data.channels=[C3,C4,O1]"]
    run = train(*line.split(), *FOUR_DAYS, *small, *ONE_SHORT_EPOCH, "protocol.probe_sessions=[4]")
    assert (run.metrics["leakage"], "".join(run.metrics["eer_by_sessions"])) == ([], counts)
    assert not (run.folder / "fold0/development").exists()
