import csv
import json

import numpy as np
import pytest
from scipy.stats import rankdata

import eegdl.report
from eegdl.cli.configs import choices
from eegdl.reports.leaderboard.overview import overviews
from eegdl.reports.leaderboard.ranking import rank_runs
from eegdl.reports.leaderboard.runs import find_runs
from tests.helpers import TINY, WHITENED, noise, write_csv

OWN_BENCHMARK = """# @package _global_
defaults:
  - override /data: folder
  - override /protocol: cross_session
data: {{channels: {}, same_day: {}}}
"""


@pytest.fixture
def benchmarks(tmp_path):
    """A user's own benchmarks: two from one day, and one across days."""
    (tmp_path / "conf/benchmark").mkdir(parents=True)
    own = {"front": ("[Fp1,T7]", True), "back": ("[Cz,O2]", True), "later": ("[Cz,O2]", False)}
    for name, values in own.items():
        (tmp_path / f"conf/benchmark/{name}.yaml").write_text(OWN_BENCHMARK.format(*values))
    for person in range(4):
        for session in (1, 2):
            signal = (1 + 0.05 * person) * noise(2 * person + session)
            write_csv(tmp_path / f"d/{person}/{session}/x.csv", signal)
    return [f"data.root={tmp_path}/d", f"hydra.searchpath=[file://{tmp_path}/conf]"]


@pytest.mark.slow
def test_a_sweep_ends_with_a_table_for_each_kind_of_visit(benchmarks, sweep):
    done = sweep("benchmark=front,back,later", "model=mcl,kfd,ar", *benchmarks)
    eers = {(each["model"], each["benchmark"]): each["eer"] for each in done.metrics}
    across, same = overviews(rank_runs(find_runs([done.folder])))
    assert (across.names, same.names) == (["later"], ["back", "front"])
    table = [[eers[row.name, name] for name in same.names] for row in same.rows]
    np.testing.assert_allclose([[s.rate("eer") for s in row.results] for row in same.rows], table)
    assert [row.mean_rank for row in same.rows] == sorted(rankdata(table, axis=0).mean(axis=1))
    assert all(1 <= row.rank_interval[0] <= row.rank_interval[1] <= 3 for row in same.rows)
    assert (
        f"{100 * eers['ar', 'front']:.2f}" in done.console.out.partition("benchmark, same day")[2]
    )
    page = (done.folder / "leaderboard.html").read_text(encoding="utf-8")
    assert (
        page.index('class="overview"') < page.index('class="wide"') < page.index('class="systems"')
    )


@pytest.mark.slow
def test_a_changed_or_missing_benchmark_earns_no_rank(benchmarks, train, tmp_path):
    for settings in ("front model=mcl", "back model=mcl", "front model=kfd"):
        assert not train(*f"benchmark={settings}".split(), *benchmarks).metrics["benchmark_changes"]
    changed = train("benchmark=back", "model=kfd", "input.window=4", "data.exclude=0", *benchmarks)
    assert changed.metrics["benchmark_changes"] == ["data.exclude=0", "input.window=4"]
    assert "changes its benchmark" in changed.console.out
    (overview,) = overviews(rank_runs(find_runs([tmp_path])))
    assert [(row.name, row.mean_rank) for row in overview.rows] == [("mcl", 1), ("kfd", None)]
    assert overview.rows[1].results[0] is None
    eegdl.report.main([str(tmp_path)])
    with (tmp_path / "leaderboard.csv").open(encoding="utf-8") as file:
        assert len({row["group"] for row in csv.DictReader(file)}) == 3


@pytest.mark.parametrize("name", [each for each in choices("benchmark") if "eegmmidb" in each])
def test_eegmmidbs_benchmarks(name, real_root, train):
    metrics = train(f"benchmark={name}", "model=mcl", f"data.root={real_root}").metrics
    assert metrics["n_subjects"] == (20 if name == "eegmmidb_tasks" else 109)
    assert len(metrics["channels"]) == (4 if name == "eegmmidb_headband" else 64)
    assert (metrics["benchmark_changes"], metrics["leakage"], metrics["same_day"]) == ([], [], True)


@pytest.mark.parametrize("model", WHITENED)
@pytest.mark.slow
def test_a_whitened_baseline_is_its_feature_with_our_back_end(model, train):
    run = train(f"model={model}", *TINY, "data.channels=[C3,C4,O1]", "protocol=cross_run")
    config = (run.folder / "config.yaml").read_text(encoding="utf-8")
    assert all(each in config for each in ("Cosine", "whiten: true", "normalize: true"))
    assert run.metrics["eer"] < 0.5


@pytest.mark.slow
def test_the_best_variant_of_a_model_is_marked(benchmarks, sweep):
    variants = "model.normalize=true,false", "variant=n${model.normalize}"
    done = sweep("benchmark=front", "model=mcl", *variants, *benchmarks)
    assert "(selected on probes)" in done.console.out


@pytest.mark.slow
def test_a_leak_is_not_ranked_and_a_choice_on_probes_is_marked(benchmarks, sweep, train, tmp_path):
    done = sweep("benchmark=front,back", "model=mcl", "model.normalize=true,false", *benchmarks)
    assert done.console.out.count("(selected on probes)") == 2
    for name in ("front", "back"):
        run = train(f"benchmark={name}", "model=kfd", *benchmarks)
        leaking = run.metrics | {"leakage": ["All probes were trained on."] * (name == "front")}
        (run.folder / "metrics.json").write_text(json.dumps(leaking))
    eegdl.report.main([str(tmp_path), "--export", str(out := tmp_path / "out")])

    def rows(name):
        return [line for line in (out / name).read_text().splitlines() if line.startswith("|")][2:]

    best, second, last = rows("front-rates.md")
    assert "selected on probes" in best and "(" not in second and "kfd (leaks)" in last
    assert not any("kfd" in each for each in rows("front-differences.md"))
    assert rows("benchmarks-same-day.md")[-1].endswith("(leaks) |  |")
    with (tmp_path / "leaderboard.csv").open(encoding="utf-8") as file:
        runs = [*csv.DictReader(file)]
    assert [each["eer_behind_best"] for each in runs if each["leakage"]] == [""]
    assert [each["model"] for each in runs if each["selected_on_probes"] == "True"] == ["mcl"] * 2
