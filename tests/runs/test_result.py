import csv
from functools import partial

import pytest

import eegdl.report
from eegdl import run_experiment
from eegdl.datamodules import Windows
from eegdl.errors import InputError
from eegdl.features import MeanCurveLength
from eegdl.models import Embedder, Matcher
from eegdl.protocols import CrossRun
from eegdl.recordings import Simulated
from eegdl.scoring import Mahalanobis
from tests import mine
from tests.helpers import ONE_SHORT_EPOCH, TINY, score_column

SOURCE = partial(Simulated, "1-3", [1, 2], n_sessions=1, duration=20)
BRIEFLY = {"max_epochs": 1, "limit_train_batches": 2}


def test_a_saved_result_is_a_run(train, evaluate, tmp_path):
    model = partial(Embedder, network=partial(mine.Net, width=4))
    result = run_experiment(SOURCE(), CrossRun(), model, partial(Windows, batch_size=8), **BRIEFLY)
    folder = result.save(tmp_path / "python", name="mine")
    again = evaluate(folder, "trust=[tests]")
    assert score_column(again.folder) == pytest.approx(result.scores[0].scores.ravel().numpy())
    assert again.metrics["leakage"] == []
    settings = [*TINY, "protocol=cross_run", *ONE_SHORT_EPOCH, "trainer.max_epochs=0"]
    tuned = train(*settings, f"model.init_from={folder}", "+trust=[tests]")
    assert tuned.metrics["eer"] == pytest.approx(result.metrics["eer"])
    eegdl.report.main([str(folder), str(tuned.folder), "-o", str(tmp_path)])
    with (tmp_path / "leaderboard.csv").open() as file:
        rows = {row["model"]: row["group"] for row in csv.DictReader(file)}
    assert rows == {"mine": "1", "encoder": "1"}
    with pytest.raises(InputError, match="not an empty folder"):
        result.save(folder)


def test_recordings_in_memory_are_asked_for(evaluate, refusal, tmp_path):
    model = partial(Matcher, feature=MeanCurveLength(160), scorer=Mahalanobis())
    folder = run_experiment(SOURCE().load(), CrossRun(), model).save(tmp_path / "python")
    assert "Set data.root=DIR" in refusal(evaluate, folder)


def test_results_are_kept_if_the_model_cannot_be_described(tmp_path, capsys):
    model = partial(Embedder, network=lambda n_chans, n_outputs: mine.Net(n_chans, n_outputs))
    folder = run_experiment(SOURCE(), CrossRun(), model, **BRIEFLY).save(tmp_path / "python")
    assert "cannot express model.network" in capsys.readouterr().err
    assert (folder / "report.html").exists() and not [*folder.glob("*/model.json")]
