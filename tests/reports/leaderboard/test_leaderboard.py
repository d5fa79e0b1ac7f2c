import csv
import gzip
import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By

import eegdl.report
from tests.helpers import TINY

SCRIPT = "<script>document.title='run'</script>"


@pytest.fixture
def report(tmp_path, capsys):
    def rows(*folders):
        eegdl.report.main([*map(str, folders), "-o", str(tmp_path / "board")])
        with (tmp_path / "board/leaderboard.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return rows


@pytest.fixture
def browser(tmp_path):
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("needs chromium and chromedriver on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync" + " no-sandbox" * (os.geteuid() == 0)
    for flag in [*flags.split(), f"user-data-dir={tmp_path / 'profile'}"]:
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


def rename_subject(folder, old, new):
    path = folder / "scores.csv.gz"
    with gzip.open(path, "rt", newline="") as file:
        rows = [[*r[:2], *(new if n == old else n for n in r[2:4]), r[4]] for r in csv.reader(file)]
    with gzip.open(path, "wt", newline="") as file:
        csv.writer(file).writerows(rows)


def column(browser, heading):
    table = browser.find_element(By.CSS_SELECTOR, "table.systems")
    headers = table.find_elements(By.TAG_NAME, "th")
    position = [each.text for each in headers].index(heading)
    cells = table.find_elements(By.CSS_SELECTOR, f"td:nth-child({position + 1})")
    return headers[position], [cell.text.splitlines()[0] for cell in cells]


@pytest.mark.slow
def test_only_comparable_runs_share_a_group(train, report, tmp_path):
    variants = ["model=mcl", "model=kfd", "model=mcl seed=1", "model=mcl input.window=1"]
    variants += ["model=mcl data.channels=[C3,O1]", "model=mcl protocol=random_kfold"]
    variants += ["model=mcl protocol.gap=1", "model=mcl data.seed=1", "model=mcl protocol.folds=0"]
    variants += [
        "model=band_ratio protocol=all_pairs",
        "model=mcl protocol=intruders data.subjects=1-4",
    ]
    runs = [train(*TINY, *each.split()) for each in variants]
    rows = {row["folder"]: row for row in report(tmp_path)}
    rows = [rows.pop(str(run.folder)) for run in runs] + list(rows.values())
    groups = [row["group"] for row in rows]
    assert [groups.index(each) for each in groups] == [0, 0, 0, 0, 4, 5, 6, 7, 8, 9, 10]
    assert [row["settings"] for row in rows[:4:3]] == ["input.window=2.0", "input.window=1"]
    for row, run in zip(rows, runs, strict=True):
        for rate in ("eer", "rank1", "auc"):
            assert float(row[rate]) == pytest.approx(run.metrics[rate])
        assert float(row["eer_low"]) <= run.metrics["eer"] <= float(row["eer_high"])
        assert bool(row["leakage"]) == bool(run.metrics["leakage"])
    assert rows[5]["leakage"]


@pytest.mark.slow
def test_differences_are_paired(train, report):
    twins = [train("model=mcl", "data.duration=20", f"name={name}").folder for name in "ab"]
    _, twin = report(*twins)
    assert float(twin["eer_high"]) > float(twin["eer_low"])
    assert (twin["eer_behind_best_low"], twin["eer_behind_best_high"]) == ("0.0", "0.0")


@pytest.mark.slow
def test_a_merged_run_replaces_its_jobs_and_evaluations_are_opt_in(sweep, evaluate, report):
    done = sweep("model=mcl", *TINY, "protocol.folds=0,1")
    evaluate(done.runs[0], folder=done.runs[0] / "evaluations/again")
    assert [row["folds"] for row in report(done.folder)] == ["0 1"]
    assert len(report(done.folder, done.runs[0] / "evaluations")) == 2


@pytest.mark.slow
def test_fold_jobs_count_as_one_run(train, report):
    parts = [train("model=mcl", *TINY, f"protocol.folds={folds}") for folds in ("0-1", "2-4")]
    (row,) = report(*(part.folder for part in parts))
    assert float(row["eer"]) == pytest.approx(train("model=mcl", *TINY).metrics["eer"])


@pytest.mark.parametrize("name", ["metrics.json", "config.yaml", "scores.csv.gz"])
@pytest.mark.parametrize("content", [b"", b'{"format_version": 1}\n- [', None])
@pytest.mark.slow
def test_a_broken_run_is_named_and_left_out(name, content, train, report, tmp_path, capsys):
    good = train("model=mcl", *TINY, "protocol.folds=0").folder
    broken = shutil.copytree(good, tmp_path / "broken") / name
    broken.unlink() if content is None else broken.write_bytes(content)
    assert [row["folder"] for row in report(tmp_path)] == [str(good)]
    assert str(broken.parent) in capsys.readouterr().err


def test_no_runs_is_an_error(report, refusal, tmp_path):
    assert "no finished run" in refusal(report, tmp_path)
    assert "is not a folder" in refusal(report, tmp_path / "none")


def test_names_stay_text_in_the_csv(train, report):
    assert report(train("model=mcl", *TINY, "name='=1+1'").folder)[0]["model"] == "'=1+1"


@pytest.mark.slow
def test_names_stay_text_in_a_browser(train, report, browser, tmp_path):
    for number, name in enumerate([SCRIPT, "=1+1", "_$\\frac$"]):
        run = train("model=mcl", *TINY, f'name="{name}"', folder=tmp_path / f"run {number}#")
        rename_subject(run.folder, "1", "<script>")
        rename_subject(run.folder, "2", "'=1+1")
    report(tmp_path)
    browser.get((tmp_path / "board/leaderboard.html").as_uri())
    assert browser.title == "eegdl leaderboard"
    assert len(browser.find_elements(By.TAG_NAME, "script")) == 1
    assert column(browser, "Model")[1] == [SCRIPT, "=1+1", "_$\\frac$"]
    for summary in browser.find_elements(By.TAG_NAME, "summary"):
        summary.click()
    assert "3, <script>, =1+1" in browser.find_element(By.TAG_NAME, "body").text
    browser.find_element(By.LINK_TEXT, "run 1#").click()
    assert browser.title.startswith("=1+1 on simulated")


def test_a_real_sweeps_page_sorts_in_a_browser(real_root, sweep, report, browser, tmp_path):
    data = ["data=eegmmidb", f"data.root={real_root}", "data.subjects=1-12", "protocol.folds=[0]"]
    done = sweep("model=mcl,kfd,psd,ar", *data)
    report(done.folder)
    browser.get((tmp_path / "board/leaderboard.html").as_uri())
    by_eer = [run["model"] for run in sorted(done.metrics, key=lambda run: run["eer"])]
    header, names = column(browser, "Model")
    assert names == by_eer
    header.click()
    assert column(browser, "EER %")[1] == [f"{100 * run['eer']:.2f}" for run in done.metrics]
    header = column(browser, "EER %")[0]
    header.click()
    header.click()
    assert column(browser, "Model")[1] == by_eer[::-1]
