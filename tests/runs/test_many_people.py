"""The paths that thousands of people take, tried on a few by lowering the limits."""

import csv

import numpy as np
import pytest

import eegdl.report
from tests.helpers import score_column

SMALL = ["model=mcl", "model.calibrate=true", "data.subjects=1-12", "data.duration=20"]


@pytest.mark.parametrize("protocol", ["cross_session", "unseen_subjects"])
@pytest.mark.slow
def test_blocks_and_the_compact_file_change_no_figure(protocol, train, monkeypatch, tmp_path):
    usual = train(*SMALL, f"protocol={protocol}")
    monkeypatch.setattr("eegdl.evaluation.scores.SCORES_PER_BLOCK", 100)
    monkeypatch.setattr("eegdl.evaluation.conditions.SCORES_PER_BLOCK", 100)
    monkeypatch.setattr("eegdl.reports.scores_file.MAX_ROWS", 100)
    compact = train(*SMALL, f"protocol={protocol}", "name=compact")
    assert "All of them are in scores.npz" in compact.console.out
    assert compact.metrics.pop("scores_file") == "scores.npz"
    assert not (compact.folder / "scores.csv.gz").exists()
    for key in usual.metrics.keys() - {"model", "folds", "cllr"}:
        assert compact.metrics[key] == usual.metrics[key], key
    assert compact.metrics["cllr"] == pytest.approx(usual.metrics["cllr"], abs=1e-12)
    with np.load(compact.folder / "scores.npz") as arrays:
        stored = np.concatenate([arrays[name].ravel() for name in arrays if "scores" in name])
    np.testing.assert_array_equal(stored, score_column(usual.folder))
    eegdl.report.main([str(tmp_path)])
    rows = list(csv.DictReader((tmp_path / "leaderboard.csv").read_text().splitlines()))
    assert [row["group"] for row in rows] == ["1", "1"]
    for rate in ("eer", "rank1"):
        assert [float(row[rate]) for row in rows] == pytest.approx(2 * [usual.metrics[rate]])
