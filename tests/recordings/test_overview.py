import json
import shlex

import numpy as np
import pytest

import eegdl.info
from eegdl.recordings.discovery import propose_pattern
from tests.helpers import noise, write_csv, write_edf


@pytest.fixture
def info(capsys):
    def run(*arguments):
        eegdl.info.main([*map(str, arguments)])
        output = capsys.readouterr().out
        return json.loads(output) if "--json" in arguments else output

    return run


def test_problems_are_counted_and_ranked_and_protocols_explained(tmp_path, info):
    for seed, name in enumerate(["a/1", "a/2", "b/1", "b/2", "c/1"]):
        signal = noise(seed)
        if seed > 2:
            signal[0, :81] = signal[1, 40:121] = 1.0
        if seed == 1:
            signal[2, 1000:1640] = 900 * (-1) ** np.arange(640)
        write_csv(tmp_path / name / "x.csv", signal)
    text = " ".join(info(tmp_path).split())
    clipped = "4 s clipped (4 %) in 1 of 5 files. Worst, with 4 s: a/2/x.csv"
    assert text.index(clipped) < text.index("1.5 s flat (1.5 %) in 2 of 5 files")
    assert "not cross_session: 1 of 3 people lack a session to enroll or probe with (c)" in text
    assert "not cross_run: there is only one run" in text
    assert "not unseen_subjects: it needs 8 people, not 3" in text
    assert "the shortest has 20 s" in text


def test_a_file_has_its_gaps_and_start_time(tmp_path, info):
    seconds = 1710428966 + np.arange(3200) / 160 + 5 * (np.arange(3200) // 1200)
    found = info(write_csv(tmp_path / "x.csv", noise(0), seconds=seconds), "--json")
    assert (found["n_gaps"], found["start_time"]) == (2, "2024-03-14T15:09:26")
    assert info(write_edf(tmp_path / "x.edf", noise(0)), "--json")["start_time"] is None


@pytest.mark.parametrize(
    ("template", "pattern"),
    [
        ("Subject{p:02}_{a}", "Subject{subject}_{run}"),
        ("day{a}_run{b}_{p}", "day{session}_run{run}_{subject}"),
        ("{p}-{a}-{b}", "{subject}-{session}-{run}"),
        ("s{a}_trial{p}", "s{subject}_trial{run}"),
        ("{name}_eyes_{state}", "{subject}_eyes_{run}"),
        ("rest", None),
    ],
)
def test_patterns_are_proposed(template, pattern):
    names = {
        template.format(p=p, a=a, b=b, name=name, state=["open", "closed"][a])
        for p, name in enumerate(["anna", "ben", "zoë"])
        for a in (0, 1)
        for b in (0, 1)
    }
    assert propose_pattern([*names, "README"][: len(names) + (len(names) > 1)]) == pattern


def test_the_proposal_for_eegmat_works(real_cohorts, info, refusal):
    message = refusal(info, real_cohorts / "eegmat")
    setting = next(word for word in shlex.split(message.splitlines()[1]) if "pattern" in word)
    found = info(real_cohorts / "eegmat", setting, "--json")
    assert (len(found["subjects"]), found["runs"]) == (36, ["1", "2"])
    assert {each["start_time"] for each in found["files"]} == {None}


def test_the_muse_cohort_fits_one_screen(real_cohorts, info):
    lines = info(real_cohorts / "muse/cueing").splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 100
    assert "days       0 of 61 people were recorded on different days" in lines
