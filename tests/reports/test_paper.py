import csv
import gzip
import shutil
import subprocess

import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import roc_curve
from statsmodels.stats.multitest import multipletests

import eegdl.report
from eegdl.metrics.resampling import holm, leave_out_people, paired_p_value, resampled_eer
from tests.helpers import ONE_SHORT_EPOCH, TINY, read_scores

PEOPLE = [*TINY[1:], "data.subjects=1-6", "data.channels=[C3,O1]", "protocol.folds=[0]"]
NAME = "[a]_b&c%d$e#{f}~^\\input <éЖ>"


def rows_of(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def eer_of(scores, is_genuine):
    fmr, tar, _ = roc_curve(is_genuine, scores)
    return np.interp(0, fmr - (1 - tar), fmr)


def two_systems(random, n_people=20, n_probes=12, shift=0.0):
    """People differ as probes and as claims, and each system has people that it is good at."""
    subject, claim = np.arange(n_people).repeat(n_probes)[:, None], np.arange(n_people)
    ease, shared = random.normal(2, 0.6, n_people), random.normal(0, 0.7, (len(subject), n_people))

    def system(gain):
        own, attraction = (
            ease + gain + random.normal(0, 0.4, n_people),
            random.normal(0, 0.3, n_people),
        )
        return shared + random.normal(0, 0.7, shared.shape) + attraction + (subject == claim) * own

    return system(0), system(shift), subject, claim


def p_value(first, second, subject, claim):
    draws = np.r_[np.ones((1, len(claim))), leave_out_people(len(claim))]
    a, b = (
        resampled_eer([(s, subject, claim)], s[subject == claim], draws) for s in (first, second)
    )
    return paired_p_value(a[:1], b[:1], (a - b)[1:])


@pytest.mark.parametrize("seed", range(3))
def test_p_values_agree_with_scipy_on_scikit_learns_pseudo_values(seed):
    first, second, subject, claim = two_systems(np.random.default_rng(seed), shift=0.2)

    def difference(left_out):
        kept = (subject != left_out) & (claim != left_out)
        return np.subtract(*(eer_of(s[kept], (subject == claim)[kept]) for s in (first, second)))

    left_out = np.array([difference(each) for each in claim])
    pseudo_values = difference(-1) + 19 * (left_out.mean() - left_out)
    expected = stats.ttest_1samp(pseudo_values, 0).pvalue
    assert p_value(first, second, subject, claim) == pytest.approx(expected, rel=1e-3)


def test_with_seeds_alone_it_is_welchs_test():
    first, second = [0.1, 0.13, 0.12], [0.14, 0.2, 0.17, 0.15]
    expected = stats.ttest_ind(first, second, equal_var=False).pvalue
    assert paired_p_value(first, second, np.zeros(9)) == pytest.approx(expected)


def test_the_level_holds_and_a_real_difference_is_found():
    random = np.random.default_rng(0)
    alike = np.array([p_value(*two_systems(random)) for _ in range(300)])
    assert stats.binomtest(int((alike < 0.05).sum()), 300, 0.05, "greater").pvalue > 0.05
    assert 0.4 < np.median(alike) < 0.7
    assert np.mean([p_value(*two_systems(random, shift=1)) < 0.05 for _ in range(20)]) > 0.8


def test_holm_agrees_with_statsmodels():
    p_values = np.random.default_rng(0).uniform(size=12) ** 3
    np.testing.assert_allclose(holm(p_values), multipletests(p_values, method="holm")[1])


def compiled_text(folder):
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("needs pdflatex and pdftotext")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "results.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and "Overfull \\hbox" not in done.stdout, done.stdout
    text = subprocess.check_output(["pdftotext", "results.pdf", "-"], cwd=folder, text=True)
    return " ".join(text.split())


@pytest.mark.slow
@pytest.mark.parametrize("protocol", ["random_kfold", "cross_run"])
def test_a_sweep_becomes_tables_that_compile(protocol, train, tmp_path):
    name_of = f"simulated-{protocol.replace('_', '-')}-{{}}".format
    runs = [
        train(*PEOPLE, f"protocol={protocol}", f"model={model}", f"seed={seed}", f"name='{name}'")
        for model, name in (("mcl", NAME), ("psd", "=psd"), ("kfd", "kfd"))
        for seed in (0, 1)
    ]
    eegdl.report.main([str(tmp_path), "--export", str(out := tmp_path / "out")])
    rates = {each["model"]: each for each in rows_of(out / name_of("rates.csv"))}
    eers = [each.metrics["eer"] for each in runs[:2]]
    assert rates.keys() == {NAME, "'=psd", "kfd"}
    assert float(rates[NAME]["eer"]) == pytest.approx(np.mean(eers))
    assert float(rates[NAME]["eer_sd"]) == pytest.approx(np.std(eers, ddof=1))
    markdown = (out / name_of("rates.md")).read_text(encoding="utf-8")
    assert "<" not in markdown
    if protocol == "random_kfold":
        assert "Leak in every model: " in markdown
        assert not (out / name_of("differences.csv")).exists()
    else:
        pairs = rows_of(out / name_of("differences.csv"))
        expected = multipletests([float(each["p"]) for each in pairs], method="holm")[1]
        assert [float(each["p_holm"]) for each in pairs] == pytest.approx(expected)
    text = compiled_text(out)
    assert "b&c%d$e#{f}" in text and "\\input" in text and "The data is simulated" in text


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings", [["model=encoder", *ONE_SHORT_EPOCH], ["experiment=fladby2008"]]
)
def test_a_single_run_exports_the_figures_of_its_report(settings, train, edf_root, tmp_path):
    real = [f"data.root={edf_root}", "data.subjects=1-3", "data.runs=[1,2]", "data.channels=[Oz]"]
    run = train(*settings, *(PEOPLE if settings[1:] else [*real, "input.window=4"]))
    eegdl.report.main([str(run.folder), "--export", str(out := tmp_path / "out")])
    n_figures = (run.folder / "report.html").read_text().count("<figure>")
    assert len([*out.glob("*.pdf")]) == len([*out.glob("*.svg")]) >= n_figures - 2
    assert all('width="252pt"' in each.read_text() for each in out.glob("*.svg"))
    assert ("Embeddings by person" if settings[1:] else "from the same day") in compiled_text(out)


def test_probes_come_with_their_context(train):
    run = train(*PEOPLE, "model=mcl")
    probes = {each["probe"]: each for each in rows_of(run.folder / "probes.csv.gz")}
    scores = read_scores(run.folder)
    assert all(probes[each["probe"]]["subject"] == each["subject"] for each in scores)
    assert {(p["session"], p["start"], p["stop"]) for p in probes.values()} == {
        ("1", "0.0", "2.0"),
        ("1", "2.0", "4.0"),
    }

    def eer_where(condition):
        rows = [each for each in scores if condition(each)]
        return eer_of([float(r["score"]) for r in rows], [r["subject"] == r["claim"] for r in rows])

    by_run = {n: eer_where(lambda row, n=n: probes[row["probe"]]["run"] == n) for n in "12"}
    by_person = {n: eer_where(lambda row, n=n: row["claim"] == n) for n in "123456"}
    assert run.metrics["eer_by_run"] == pytest.approx(by_run)
    assert run.metrics["eer_by_person"] == pytest.approx(by_person)
