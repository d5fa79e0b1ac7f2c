from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import brentq
from sklearn.metrics import roc_auc_score, roc_curve

from tests.helpers import read_scores, score_column

# Three people, two sessions, two runs, and two windows of each.
PAIRS = ["protocol=all_pairs", "data.subjects=1-3", "data.runs=[1,2]", "data.duration=4"]
WINDOWS = list(product("123", "12", "12", "12"))


def test_each_pair_is_scored_once_and_put_in_its_category(train, evaluate):
    run = train("model=band_ratio", *PAIRS)
    expected = Counter(
        (
            "within_session" if a[1] == b[1] else "across_sessions",
            "ABCD"[2 * (a[0] != b[0]) + (a[2] != b[2])],
        )
        for a, b in combinations(WINDOWS, 2)
    )
    assert {(s, kind): run.metrics["categories"][s][kind] for s, kind in expected} == expected
    rows, scores = read_scores(run.folder), score_column(run.folder)
    genuine = [row["subject"] == row["claim"] for row in rows]
    assert (len(rows), sum(genuine), run.metrics["n_genuine"]) == (276, 84, 84)
    assert run.metrics["auc"] == pytest.approx(roc_auc_score(genuine, scores))
    assert run.metrics["leakage"] == []
    assert "across sessions" in run.console.out

    matrix = np.full((24, 24), -np.inf)
    matrix[np.tril_indices(24, -1)] = scores
    nearest = np.maximum(matrix, matrix.T).argmax(axis=1)
    assert run.metrics["rank1"] == pytest.approx(np.mean(nearest // 8 == np.arange(24) // 8))
    assert evaluate(run.folder).metrics["categories"] == run.metrics["categories"]


def test_a_covariance_of_the_probes_and_overlapping_windows_are_leaks(train):
    assert "themselves part of the enrollment" in train("model=mcl", *PAIRS).metrics["leakage"][0]
    (leak,) = train("model=band_ratio", *PAIRS, "input.overlap=0.5").metrics["leakage"]
    assert "overlap in time" in leak


def test_a_saved_run_cannot_be_evaluated_on_other_windows(train, evaluate, refusal):
    run = train("model=band_ratio", *PAIRS)
    for change in ("data.runs=[1,3]", "protocol=cross_run"):
        assert "all_pairs compares one set" in refusal(evaluate, run.folder, change)


def test_the_best_case_takes_each_persons_steadiest_task_against_the_others_last(train):
    run = train("model=band_ratio", *PAIRS, "data.runs=[1,2,3]")
    windows = list(product("123", "12", "123", "12"))
    pairs = [(a, b) for n, a in enumerate(windows) for b in windows[:n]]
    score = dict(zip(map(frozenset, pairs), score_column(run.folder), strict=True))
    genuine, impostors = [], []
    for person, session in product("123", "12"):
        own = {task: [(person, session, task, n) for n in "12"] for task in "12"}
        best = max(own.values(), key=lambda pair: score[frozenset(pair)])
        genuine.append(score[frozenset(best)])
        others = [each for each in windows if each[0] != person and each[1:3] == (session, "3")]
        impostors += [score[frozenset(pair)] for pair in product(best, others)]
    fmr, tmr, _ = roc_curve([1] * len(genuine) + [0] * len(impostors), genuine + impostors)
    expected = brentq(lambda x: 1 - x - np.interp(x, fmr, tmr), 0, 1)
    assert run.metrics["best_case"]["within_session"] == pytest.approx(expected, abs=1e-6)
    assert "all_sessions" in run.metrics["best_case"]
    assert "which is a leak" in run.console.out


@pytest.mark.slow
def test_both_terms_count_in_the_sum_of_ratios_and_dtw(train):
    long = ["protocol=all_pairs", "data.subjects=1-4", "data.runs=[1]", "data.channels=[Fp1]"]
    long += ["data.n_sessions=1", "data.duration=48", "input.window=16", "data.sfreq=128"]
    both, ratio, dtw = (
        score_column(train(f"model={name}", *long).folder)
        for name in ("band_ratio_dtw", "band_ratio", "dtw")
    )
    np.testing.assert_allclose(both, ratio + 0.05 * dtw, rtol=1e-5)
