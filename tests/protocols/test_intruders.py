import numpy as np
import pytest

from eegdl.errors import InputError
from eegdl.protocols import Intruders
from tests.helpers import SMALL_NETWORK, read_scores, score_column, table_of

SMALL = ["protocol=intruders", "data.runs=[1,2]", "data.duration=20", "protocol.n_folds=2"]


@pytest.mark.parametrize("seed", range(5))
def test_users_intruders_and_development_people_are_drawn_apart(seed):
    table = table_of(people=11)
    protocol = Intruders(enroll_windows=6, probe_windows=4, development=0.3, seed=seed)
    folds = protocol.split(table)
    users = [set(table[fold.enroll].subjects) for fold in folds]
    for fold, own in zip(folds, users, strict=True):
        assert (len(fold.enroll), len(fold.probe)) == (6 * 4, 4 * 8)
        assert own < set(table[fold.probe].subjects)
        assert {group.session for group, _ in table[fold.enroll].by_group()} == {"1"}
        assert {group.session for group, _ in table[fold.probe].by_group()} == {"2"}
        aside = table[fold.shown("development")].subjects
        assert len(aside) == 3
        assert not set(aside) & set(table[fold.probe].subjects)
    assert not users[0] & users[1]
    assert users[2] not in users[:2]


def test_named_runs_split_runs_in_every_session():
    table = table_of()
    (fold,) = Intruders(enroll_runs=2, folds=0).split(table)
    assert {group.runs for group, _ in table[fold.enroll].by_group()} == {("2",)}
    assert {group[1:] for group, _ in table[fold.probe].by_group()} == {
        ("1", ("1",)),
        ("2", ("1",)),
    }


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"enroll_windows": 61}, "enroll_windows=60"), ({"development": 0.5}, "leaves no user")],
)
def test_impossible_draws_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        Intruders(**settings).split(table_of())


def test_login_rates_follow_from_the_scores_and_thresholds(train, evaluate):
    run = train("model=ocsvm_dwt", *SMALL, "model.scorer.detector.c=12", "data.channels=[C3,O1]")
    rows, metrics = read_scores(run.folder), run.metrics
    thresholds = np.array([metrics["folds"][int(row["fold"])]["thresholds"] for row in rows[::4]])
    accepted = score_column(run.folder).reshape(-1, 4) >= thresholds
    genuine = np.reshape([row["subject"] == row["claim"] for row in rows], (-1, 4))
    intruders = accepted[~genuine.any(axis=1)]
    assert metrics["tar"] == pytest.approx(accepted[genuine].mean())
    assert metrics["trr"] == pytest.approx(1 - intruders.mean())
    assert metrics["trr_all_users"] == pytest.approx(1 - intruders.any(axis=1).mean())
    assert 0 < metrics["trr_all_users"] < metrics["trr"] < 1
    assert (metrics["leakage"], metrics["same_session"]) == ([], False)
    assert "TRR, all users' models" in run.console.out
    assert evaluate(run.folder).metrics["tar"] == metrics["tar"]


def test_a_classifier_on_cube_codes_of_one_session_meets_intruders(train):
    metrics = train(*SMALL_NETWORK, *SMALL, "data.n_sessions=1", "data.subjects=1-4").metrics
    assert (metrics["sample_shape"], metrics["leakage"]) == ([320, 5], [])
    assert metrics["n_probes"] == 2 * metrics["n_genuine"]


def test_a_model_without_a_threshold_gets_no_tar(train):
    metrics = train("model=mcl", *SMALL).metrics
    assert "tar" not in metrics
    assert 0 < metrics["eer_intruders"] < 0.5


@pytest.mark.slow
def test_c_is_chosen_on_development_people_whatever_it_was(train, evaluate, refusal):
    chosen = ["model=ocsvm_dwt", *SMALL, "data.subjects=1-12", "model.scorer.threshold=development"]
    assert "protocol.development=0.3" in refusal(train, *chosen)
    strict, lax = (
        train(*chosen, "protocol.development=0.5", f"model.scorer.detector.c={c}") for c in (0, 900)
    )
    assert strict.metrics["folds"][0]["c"] == pytest.approx(lax.metrics["folds"][0]["c"])
    assert strict.metrics["tar"] + strict.metrics["trr"] > 1.6
    assert strict.metrics["leakage"] == []
    assert evaluate(strict.folder).metrics["trr"] == strict.metrics["trr"]
