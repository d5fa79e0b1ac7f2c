"""Intervals, counts and groups."""

import numpy as np
import pandas as pd
import pytest
import scipy
import torch

import eegdl.report
from eegdl.evaluation.groups import group_tests
from eegdl.evaluation.rates import Decisions, rate_over_people, rates_in_use
from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.metrics.resampling import rate_interval
from eegdl.recordings import Folder, Simulated
from eegdl.reports.tracking.tracker import final_metrics
from tests.helpers import noise, read_scores, write_csv

THRESHOLD = 2.4


def scores_of(n_people, generator, shift=0.0):
    """20 probes each. The genuine scores of the first half of the people are lower by ``shift``."""
    scores = generator.normal(size=(n_people, 20, n_people))
    scores += 0.3 * generator.normal(size=(n_people, 1, n_people))
    means = (
        3.5 + 0.7 * generator.normal(size=n_people) - shift * (np.arange(n_people) < n_people / 2)
    )
    scores[range(n_people), :, range(n_people)] += means[:, None]
    names = np.array([f"p{n:02}" for n in range(n_people)])
    matrix = torch.from_numpy(scores).flatten(0, 1)
    return [FoldScores(0, np.arange(len(matrix)), names.repeat(20), names, matrix)]


@pytest.mark.parametrize("n_people", [5, 10])
def test_the_intervals_cover_the_true_rates(n_people):
    impostor, genuine = scipy.stats.norm(0, 1.09**0.5), scipy.stats.norm(3.5, 1.58**0.5)
    truth = {"fmr": impostor.sf(THRESHOLD), "fnmr": genuine.cdf(THRESHOLD)}
    truth["eer"] = scipy.stats.norm.sf(3.5 / (impostor.std() + genuine.std()))
    generator, found = np.random.default_rng(0), []
    for _ in range(60):
        folds = scores_of(n_people, generator)
        rates = rates_in_use(folds, Trials(folds).eer(), Decisions.at(folds, [THRESHOLD]))
        found.append([rates[f"{name}_interval"] for name in truth])
    low, high = np.moveaxis(found, -1, 0)
    assert ((low <= [*truth.values()]) & ([*truth.values()] <= high)).mean(axis=0).min() > 0.9
    assert (np.median(high - low, axis=0) < [0.1, 0.5, 0.25]).all()


def test_independent_trials_get_the_exact_binomial_interval():
    exact = scipy.stats.binomtest(30, 1000).proportion_ci()
    assert rate_interval(0.03, np.zeros(9), 1000, 1000) == pytest.approx(exact, rel=2e-3)


def test_a_rate_of_zero_has_an_upper_bound_that_more_people_lower():
    found = [rate_over_people("fnmr", np.zeros(n), np.full(n, 1000)) for n in (5, 30)]
    (_, few), (low, many) = (each["fnmr_interval"] for each in found)
    assert low == 0 < many < 0.01 < 0.03 < few
    assert found[0]["fnmr_counts"] == [0, 5000]


@pytest.mark.parametrize(("shift", "limits"), [(0, (0, 0.1)), (1.5, (0.9, 1))])
def test_a_planted_difference_is_found_and_none_is_invented(shift, limits):
    generator, found = np.random.default_rng(0), []
    groups = {"half": np.repeat(["a", "b"], 15), "parity": np.tile(["a", "b"], 15)}
    for _ in range(100):
        folds = scores_of(30, generator, shift)
        tests = group_tests(Decisions.at(folds, [THRESHOLD]), groups)
        found.append([min(each.values()) < 0.05 for each in tests.values()])
    half, parity = np.mean(found, axis=0)
    assert limits[0] <= half <= limits[1]
    assert parity < 0.1


def folder_with(tmp_path, table, name="participants.tsv", people=6):
    for n in range(1, people + 1):
        write_csv(tmp_path / f"0{n}/a.csv", noise(n, n_times=800))
    (tmp_path / name).write_text(table, encoding="utf-8")
    (source := Folder(tmp_path)).load()
    return source


@pytest.mark.parametrize("separator", "\t;")
def test_columns_become_groups(separator, tmp_path):
    rows = [
        "Our study",
        "Participant_ID|Sex|Age|Name|hand",
        "sub-01|f|19|Ann|n/a",
        "",
        "sub-02|F|22,5|Bo|R",
    ]
    rows += [
        "3|m|30|Cy|R",
        "sub-04|m|31|Di|L",
        "sub-05| f |89+|Ed|R",
        "sub-06||20|Flo|R",
        "sub-09|x|1|Gus|L",
    ]
    source = folder_with(tmp_path, "\r\n".join(rows).replace("|", separator))
    young, old = "19 to 22.5", "30 to 89"
    assert source.groups == {
        "sex": {"01": "f", "02": "f", "03": "m", "04": "m", "05": "f"},
        "age": {"01": young, "02": young, "03": old, "04": old, "05": old, "06": young},
        "hand": {"02": "R", "03": "R", "04": "L", "05": "R", "06": "R"},
    }
    assert "into groups: name." in " ".join(source.notes)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    root = tmp_path_factory.mktemp("study") / "lab"
    rows = ["path,subject,session,sex,age,mood"]
    for each in Simulated("1-8", 1, "C3,O1", n_sessions=4, duration=12, drift=3).load():
        n, name = int(each.subject), f"{each.subject}_{each.session}.csv"
        write_csv(root / name, each.signal, each.channels)
        rows.append(
            f"{name},{n},{each.session},{'<f>' if n < 6 else '=m'},{20 + 3 * n},{each.session}x"
        )
    (root / "manifest.csv").write_text("\n".join(rows), encoding="utf-8")
    return ["data=folder", f"data.root={root}", "protocol=cross_session", "model=mcl"]


def test_a_lab_gets_every_figure_and_they_follow_from_the_scores(study, train, tmp_path):
    run = train(*study)
    metrics, scores = run.metrics, pd.DataFrame(read_scores(run.folder))
    scores["accepted"] = scores.score.astype(float) >= metrics["folds"][0]["threshold"]
    is_genuine = scores.subject == scores.claim
    own, claimed = (scores[key].astype(int) < 6 for key in ("subject", "claim"))
    women = metrics["groups"]["sex"]["<f>"]
    expected = [
        (metrics, "fmr", scores.accepted[~is_genuine]),
        (metrics, "fnmr", ~scores.accepted[is_genuine]),
        (women, "fnmr", ~scores.accepted[is_genuine & claimed]),
        (women, "fmr", scores.accepted[~is_genuine & claimed]),
        (women, "fmr_within", scores.accepted[~is_genuine & claimed & own]),
        (women, "fmr_between", scores.accepted[claimed & ~own]),
    ]
    for figures, name, errors in expected:
        assert figures[f"{name}_counts"] == [errors.sum(), len(errors)]
        low, high = figures[f"{name}_interval"]
        assert low <= figures[name] == pytest.approx(errors.mean())
        assert figures[name] <= high
    assert [each["too_small"] for each in metrics["groups"]["sex"].values()] == [False, True]
    assert [*metrics["groups"]] == ["sex", "age"]
    assert [*metrics["eer_by_probe_session"]] == ["3", "4"]
    assert [*metrics["eer_by_enrollment"]] == ["2", "4", "10"]
    assert final_metrics(metrics)["groups/sex/_f_/fmr_high"] == women["fmr_interval"][1]
    page = (run.folder / "report.html").read_text(encoding="utf-8")
    assert page.index("<table>") < page.index('class="note"')
    assert "sex &lt;f&gt;" in page
    for text in (
        "mcl on lab, cross_session",
        "probes of 2 s",
        "Rank-1 among 8 people",
        "3, too few",
    ):
        assert text in run.console.out

    eegdl.report.main([str(run.folder), "--export", str(paper := tmp_path / "paper")])
    table = pd.read_csv(paper / "folder-cross-session-groups.csv")
    assert table.fmr_within[0] == pytest.approx(women["fmr_within"])
    assert table.group[1] == "'=m"
    rates = pd.read_csv(paper / "folder-cross-session-rates.csv")
    assert [rates.eer_low[0], rates.eer_high[0]] == pytest.approx(metrics["eer_interval"], abs=0.01)
    caption = (paper / "folder-cross-session-in-use.md").read_text(encoding="utf-8")
    assert "lab, cross" in caption and "8 people, probes of 2 s" in caption


def test_a_sweep_prints_a_line_for_each_job(study, sweep):
    console = sweep(*study, "seed=0,1,2", "input.window=1,2").console
    lines = [line for line in (console.out + console.err).splitlines() if line and "%|" not in line]
    assert sum("seed=" in line for line in lines) == 6
    assert len(lines) <= 16


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("ID,Drug,Code\n1,none,101\n2,ssri,102\n3,none,103", ["drug"]),
        ("subject,hand\n1,left\n2,right\n3,both", ["hand"]),
        ("subject,age\n1,20\n1,21\n2,23\n3,22", ["age"]),
        ("who,sex\n1,f\n2,m", []),
    ],
)
def test_an_odd_table_gives_its_groups_or_a_note(table, expected, tmp_path):
    source = folder_with(tmp_path, table, "Participants.csv", people=3)
    assert [*source.groups] == expected
    assert expected or "There are no groups" in " ".join(source.notes)
