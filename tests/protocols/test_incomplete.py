import re
import shlex
import shutil

import numpy as np
import pytest

from tests.helpers import noise, score_column, write_csv

PEOPLE = [f"p{n:02}" for n in range(14)]


@pytest.fixture
def cohort(tmp_path):
    for number, person in enumerate(PEOPLE):
        for session in (1, 2):
            signal = (1 + 0.1 * number) * noise(2 * number + session, n_times=1600)
            write_csv(tmp_path / f"d/{person}/{session}/x.csv", signal)
    return ["data=folder", f"data.root={tmp_path}/d", "model=mcl"]


@pytest.mark.parametrize("protocol", ["cross_session", "intruders", "unseen_subjects"])
@pytest.mark.slow
def test_everybody_who_lacks_a_side_is_named_at_once(protocol, cohort, train, refusal, tmp_path):
    for name in ("p01/1", "p06/2", "p11/2"):
        shutil.rmtree(tmp_path / "d" / name)
    arguments = [*cohort, f"protocol={protocol}"]
    message = refusal(train, *arguments)
    assert "p01 has no window to enroll with (session 1)" in message
    assert "p06, p11 has no window to probe with (session 2)" in message
    excluded = train(*arguments, *shlex.split(re.search(r"'data\.exclude.*?'", message)[0]))
    skipped = train(*arguments, "protocol.skip_incomplete=true")
    np.testing.assert_array_equal(score_column(skipped.folder), score_column(excluded.folder))
    assert skipped.metrics["left_out"] == ["p01", "p06", "p11"]
    assert "subject p01, p06, p11" in skipped.console.out


def test_missing_files_of_a_public_set_are_skipped_too(edf_root, train, refusal):
    (edf_root / "S002/S002R02.edf").unlink()
    arguments = [
        "data=eegmmidb",
        f"data.root={edf_root}",
        "data.subjects=1-4",
        "protocol=cross_run",
    ]
    assert "'data.exclude=[2,4]'" in refusal(train, *arguments, "model=mcl")
    metrics = train(*arguments, "model=mcl", "protocol.skip_incomplete=true").metrics
    assert (metrics["left_out"], metrics["n_subjects"]) == (["2", "4"], 2)


@pytest.mark.slow
def test_a_named_test_subject_and_a_cube_code_can_be_skipped(edf_root, cohort, train, tmp_path):
    for session in (1, 2):
        write_csv(tmp_path / f"d/p03/{session}/x.csv", noise(0, n_times=100))
    unseen = [*cohort, "protocol=unseen_subjects", "protocol.skip_incomplete=true"]
    assert train(*unseen, "protocol.test_subjects=1-4").metrics["left_out"] == ["p03"]
    assert train(*unseen, "protocol.folds=[0]").metrics["fte"] == 1 / 14
    (edf_root / "S002/S002R02.edf").unlink()
    cubes = [
        "data=eegmmidb",
        f"data.root={edf_root}",
        "data.runs=1-2",
        "input=cubecode",
        "model=mcl",
    ]
    assert train(*cubes, "protocol=cross_run", unseen[-1]).metrics["left_out"] == ["2"]


@pytest.mark.slow
def test_failures_to_enroll_and_to_acquire(cohort, train, refusal, tmp_path):
    arguments = [*cohort, "protocol=cross_session", "data.subjects=0-4"]
    metrics = train(*arguments, "data.crop=[2,null]").metrics
    assert (metrics["fte"], metrics["fta"]) == (0, 0)
    flat, holed, clipped = noise(0, n_times=1600), noise(1, n_times=1600), noise(2, n_times=1600)
    flat[0], holed[1, 700:960], clipped[2, 10:20] = 0, np.nan, 500
    write_csv(tmp_path / "d/p00/1/x.csv", flat)
    write_csv(tmp_path / "d/p01/1/x.csv", noise(3, n_times=200))
    write_csv(tmp_path / "d/p02/2/x.csv", holed)
    write_csv(tmp_path / "d/p03/2/x.csv", clipped)
    assert "protocol.skip_incomplete=true" in refusal(train, *arguments)
    assert train(*arguments, "protocol.skip_incomplete=true").metrics["fte"] == 1 / 5
    arguments.append("data.bad_channels=keep")
    metrics = train(*arguments, "protocol.skip_incomplete=true").metrics
    assert metrics["left_out"] == ["p01"]
    assert (metrics["fte"], metrics["fta"]) == pytest.approx((2 / 5, 2 / 25))
