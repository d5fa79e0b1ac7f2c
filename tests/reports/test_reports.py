import csv
import gzip
import io

import numpy as np
import pytest
import torch

from eegdl.evaluation.scores import FoldScores
from eegdl.evaluation.summary import summarize
from eegdl.files import atomic, write_text
from eegdl.reports.page import render_report
from eegdl.reports.scores_file import write_scores
from tests.helpers import read_scores

NAMES = np.array(["<script>", "=1+1", r"$\x$", 'é,"q"'])
FOLDS = [FoldScores(0, np.arange(4), NAMES, NAMES, torch.eye(4).double())]


def test_names_stay_text_in_the_scores(tmp_path):
    write_scores(tmp_path, FOLDS)
    claims = [row["claim"] for row in read_scores(tmp_path)[:4]]
    assert claims == ["<script>", "'=1+1", r"$\x$", 'é,"q"']


def test_the_table_is_what_the_csv_module_writes(tmp_path):
    generator, names = np.random.default_rng(0), np.array(["100%", "%b", "a,\nb", 'é"'])
    scores = generator.normal(size=(4000, 4)) * 10.0 ** generator.integers(-20, 20, (4000, 4))
    scores[:2] = [[0, -0.0, 1e-4, 1e16], [1e15, 5e-324, 1e-5, -3]]
    subjects = generator.choice(names, 4000)
    write_scores(tmp_path, [FoldScores(3, np.arange(4000), subjects, names, torch.tensor(scores))])
    expected = io.StringIO()
    writer = csv.writer(expected, lineterminator="\n")
    writer.writerow(["fold", "probe", "subject", "claim", "score"])
    writer.writerows(
        [3, n, subjects[n], names[m], float(v)] for (n, m), v in np.ndenumerate(scores)
    )
    assert (
        gzip.decompress((tmp_path / "scores.csv.gz").read_bytes()).decode() == expected.getvalue()
    )


def test_names_stay_text_in_the_report(tmp_path):
    facts = {
        "score_on": "probes",
        "data": "d",
        "protocol": "p",
        "simulated": False,
        "same_session": False,
        "same_day": None,
    }
    metrics = {"model": "<script>", "leakage": ["<script>"], **facts, **summarize(FOLDS)}
    (tmp_path / "config.yaml").write_text("name: </pre><script>")
    page = render_report(metrics, FOLDS, tmp_path)
    assert "<script>" not in page
    assert "&lt;script&gt;" in page


def test_a_failed_write_keeps_the_old_file(tmp_path):
    write_text(tmp_path / "a", "old")
    with pytest.raises(KeyboardInterrupt), atomic(tmp_path / "a") as partial:
        partial.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
