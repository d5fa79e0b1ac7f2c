import shutil
from datetime import datetime, timedelta

import numpy as np
import pytest
from sklearn.metrics import roc_curve

from tests.helpers import noise, read_scores, write_csv

START = datetime(2024, 3, 1, 23, 50)


@pytest.fixture
def visits(tmp_path):
    """Write sessions that are so many hours after the first, and return a run's settings."""

    def write(*people):
        for person, hours in enumerate(people):
            for session, after in enumerate(hours):
                name = "x" if after is None else f"{START + timedelta(hours=after):%Y%m%d_%H%M%S}"
                signal = (1 + 0.03 * person) * noise(10 * person + session)
                write_csv(tmp_path / f"d/{person}/{session + 1}/{name}.csv", signal)
        data = ["data=folder", f"data.root={tmp_path}/d", "data.pattern={subject}/{session}/*"]
        return [*data, "model=mcl", "protocol=cross_session"]

    return write


@pytest.mark.parametrize(
    ("second", "stated", "same_day", "words"),
    [
        ((0.25, 0.5), None, True, "same day, 15 min to 30 min apart"),
        ((24, 240), None, False, "different days, 24 h to 10 days apart"),
        ((24, 240), True, False, "contradict data.same_day"),
        ((1, 240), None, True, "same day for 50 % of the probes"),
        ((24, None), None, None, "do not say"),
        ((None, None), False, False, "different days."),
        ((None, None), True, True, "same day."),
    ],
)
def test_a_session_is_not_a_visit(second, stated, same_day, words, visits, train):
    setting = f"data.same_day={'null' if stated is None else stated}"
    run = train(*visits(*([0, hours] for hours in second)), setting)
    assert (run.metrics["same_day"], run.metrics["same_session"]) == (same_day, False)
    assert words in run.console.out


def test_the_eer_is_measured_against_the_time_since_the_nearest_enrollment(visits, train):
    run = train(*visits([0, 48, 50], [0, 48, 51], [0, 24, 24 * 31]))
    assert run.metrics["interval_hours_by_person"] == {"0": [2], "1": [3], "2": [720]}
    near, far = run.metrics["eer_by_interval"]
    assert (near["hours"], near["n_subjects"], far["hours"], far["n_probes"]) == (2.5, 2, 720, 10)
    rows = [row for row in read_scores(run.folder) if row["subject"] != "2"]
    genuine, scores = zip(
        *((r["subject"] == r["claim"], float(r["score"])) for r in rows), strict=True
    )
    fmr, hits, _ = roc_curve(genuine, scores)
    assert near["eer"] == pytest.approx(np.interp(0, fmr + hits - 1, fmr))
    assert "EER against the time since enrollment" in (run.folder / "report.html").read_text()


def test_a_saved_model_knows_when_it_enrolled(visits, train, evaluate, tmp_path):
    run = train(*visits([0, 1], [0, 1]))
    shutil.rmtree(tmp_path / "d")
    visits([240, 241], [240, 241])
    metrics = evaluate(run.folder).metrics
    assert (metrics["same_day"], metrics["interval_hours"]["min"]) == (False, 241)


def test_blocks_of_one_recording_are_from_one_day(visits, train):
    metrics = train(*visits([None], [None]), "protocol=time_blocked", "protocol.folds=0").metrics
    assert (metrics["same_day"], metrics["interval_hours"]) == (True, None)


def test_the_muse_sessions_are_minutes_apart(real_cohorts, train):
    data = ["data=folder", f"data.root={real_cohorts}/muse/cueing"]
    run = train(*data, "model=mcl", "protocol=cross_session", "controls=false")
    assert (run.metrics["same_day"], run.metrics["same_day_fraction"]) == (True, 1)
    assert (
        5 / 60 < run.metrics["interval_hours"]["min"] < run.metrics["interval_hours"]["max"] < 0.35
    )
    assert "Expect more errors across days" in run.console.out


def test_the_p300_intervals_are_those_of_the_file_names(real_cohorts, train):
    def start(path):
        return datetime.strptime(path.stem.replace("_", "."), "data.%Y-%m-%d-%H.%M.%S")

    root = real_cohorts / "muse/P300"
    arguments = ["data=folder", f"data.root={root}", "model=mcl", "protocol=cross_session"]
    metrics = train(*arguments, "protocol.enroll_sessions=[1]").metrics
    for person, hours in metrics["interval_hours_by_person"].items():
        _, enrolled, *probed = map(start, sorted(root.glob(f"{person}/*/*.csv")))
        expected = [(each - enrolled) / timedelta(hours=1) for each in probed]
        assert hours == pytest.approx(expected, abs=10 / 3600)
    # Subject 3's first two sessions are from one day.
    assert (metrics["same_day"], len(metrics["eer_by_interval"])) == (True, 3)
    metrics = train(*arguments, "protocol.skip_incomplete=true").metrics
    assert (metrics["same_day"], metrics["left_out"]) == (False, ["subject2"])
