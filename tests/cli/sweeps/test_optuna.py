import json

import pytest
import yaml

from eegdl.cli.sweeps.jobs import Jobs
from tests.helpers import TINY, read_scores

SEARCH = [
    "hydra/sweeper=optuna",
    "protocol=cross_run",
    "protocol.development=0.3",
    *TINY,
    "model=mcl,kfd",
    "input.lowpass=tag(log,interval(5,60))",
    "input.window=range(1,3)",
]


def trials(folder):
    return {
        path.parent.name: json.loads(path.read_text())
        for path in folder.glob("trials/*/metrics.json")
    }


@pytest.mark.slow
def test_trials_never_see_a_probe_and_the_best_is_then_run(sweep, evaluate):
    done = sweep(*SEARCH, "hydra.sweeper.n_trials=4", "hydra.sweeper.n_jobs=2")
    tried, best = trials(done.folder), json.loads((done.folder / "best.json").read_text())
    assert len(tried) == 4
    winner = min(tried, key=lambda name: tried[name]["eer"])
    assert best["development"] == tried[winner]["eer"]
    final, trial = done.only_run, done.folder / "trials" / winner
    settings = [yaml.safe_load((each / "config.yaml").read_text()) for each in (final, trial)]
    assert settings[0] == settings[1] | {"score_on": "probes"}
    probes, development = ({row["probe"] for row in read_scores(each)} for each in (final, trial))
    assert development
    assert not probes & development
    assert {row["probe"] for row in read_scores(evaluate(trial).folder)} == development


@pytest.mark.slow
def test_an_interrupted_search_resumes_with_the_same_trials(sweep, tmp_path, monkeypatch):
    unbroken = sweep(*SEARCH, "hydra.sweeper.n_trials=3", folder=tmp_path / "unbroken")
    sweep(*SEARCH, "hydra.sweeper.n_trials=1")
    with monkeypatch.context() as patch:
        patch.setattr(Jobs, "launch", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            sweep(*SEARCH, "hydra.sweeper.n_trials=3")
    resumed = sweep(*SEARCH, "hydra.sweeper.n_trials=3")
    assert "1 finished earlier" in resumed.console.err
    assert trials(resumed.folder).keys() == trials(unbroken.folder).keys()


@pytest.mark.slow
def test_a_finished_trial_is_not_repeated(sweep):
    done = sweep(*SEARCH[:-2], "input.window=range(1,3)", "hydra.sweeper.n_trials=9")
    assert len(trials(done.folder)) == done.console.err.count("note: Trial") == 4
    assert "Every combination has been tried" in done.console.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("model=mcl", "nothing to search"),
        ("model=mcl data.subjects=choice(1-3,4-6)", "the easiest people"),
        ("model=mcl data.runs=[1],[2]", "easiest"),
        ("model=mcl protocol.development=0.1,0.3", "easiest"),
        ("model=mcl seed=range(9)", "easiest"),
        ("model=mcl,kfd protocol.folds=[0,1]", "uses one fold"),
        ("model=mcl,kfd score_on=probes", "Leave score_on out"),
        ("model=mcl,kfd protocol=segment_cv", "needs development data"),
        ("model=mcl,kfd protocol.select_on_probes=true", "makes development data of the probes"),
        ("model=ocsvm_pca,ocsvm_dwt model.scorer.threshold=development", "threshold=own"),
        ("model=mcl,kfd hydra.sweeper.metric=loss", "hydra.sweeper.metric=loss is not valid"),
        ("model.lr=tag(log,interval(0,1))", "Correct its bounds"),
    ],
)
def test_leaky_or_invalid_searches_are_refused(arguments, message, sweep, refusal):
    assert message in refusal(sweep, "hydra/sweeper=optuna", *TINY, *arguments.split())
