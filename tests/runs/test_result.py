import csv
import shutil
from functools import partial

import numpy as np
import pytest
import torch

import eegdl.report
from eegdl import run_experiment
from eegdl.datamodules import Windows
from eegdl.errors import InputError
from eegdl.features import MeanCurveLength
from eegdl.models import Embedder, Matcher
from eegdl.networks.brainprint import Brainprint
from eegdl.protocols import CrossRun, CrossSession
from eegdl.recordings import Folder, Simulated
from eegdl.reports.leaderboard.ranking import rank_runs
from eegdl.reports.leaderboard.runs import find_runs
from eegdl.runs.saved_model import load_model
from eegdl.scoring import Mahalanobis
from tests import mine
from tests.helpers import ONE_SHORT_EPOCH, TINY, noise, score_column, write_csv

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


def lab(root, days):
    for person in range(3):
        for name, day in days.items():
            signal = (1 + person) * noise(10 * person + day) + 20 * np.sin(np.arange(3200) / 99)
            write_csv(root / f"p{person}/{name}/a.csv", signal)
    return root


def test_recordings_in_a_list_keep_their_cleaning(evaluate, tmp_path):
    root = lab(tmp_path / "lab", {"day1": 1, "day2": 2})
    recordings = Folder(root, highpass=4, reference="Cz", channels="Fp1,T7", sfreq=128).load()
    model = partial(Matcher, feature=MeanCurveLength(128), scorer=Mahalanobis())
    result = run_experiment(recordings, CrossSession(), model)
    again = evaluate(
        result.save(tmp_path / "python"), f"data.root={root}", "data.subjects=[p0,p1,p2]"
    )
    expected = result.scores[0].scores.ravel().numpy()
    assert score_column(again.folder) == pytest.approx(expected, rel=1e-4)


def test_a_trained_encoder_keeps_its_fit_and_its_scaling(tmp_path):
    robust = partial(Embedder, network=mine.Net, scaling="robust")
    for name, make in {"robust": robust, "closed form": brainprint}.items():
        (first,) = run_experiment(SOURCE(), CrossRun(), make, **BRIEFLY).models
        start = partial(Embedder, encoder=first.encoder)
        second = run_experiment(SOURCE(seed=1), CrossRun(), start, max_epochs=0)
        loaded = load_model(second.save(tmp_path / name) / "fold0", ["tests"]).model
        inputs = 20 * torch.randn(3, *first.encoder.input_spec.shape)
        torch.testing.assert_close(loaded(inputs), first.eval()(inputs))


def brainprint(input_spec):
    return Embedder(Brainprint(input_spec))


@pytest.mark.slow
def test_an_evaluation_knows_the_training_signal_under_other_names(train, evaluate, tmp_path):
    first = lab(tmp_path / "first", {"day1": 1, "day2": 2})
    data = ["data=folder", f"data.root={first}", "protocol=cross_session"]
    run = train(*data, "model=encoder", *ONE_SHORT_EPOCH)
    assert evaluate(run.folder).metrics["leakage"] == []
    refiled = lab(tmp_path / "refiled", {"day1": 3, "day2": 1})
    leakage = evaluate(run.folder, f"data.root={refiled}").metrics["leakage"]
    assert "are signal that the weights were fitted on" in leakage[0]


def test_a_copy_of_a_run_is_no_second_seed(train, tmp_path):
    run = train(*TINY, "model=mcl", "protocol=cross_run")
    shutil.copytree(run.folder, tmp_path / "copy")
    (group,) = rank_runs(find_runs([tmp_path]))
    assert [len(system.entries) for system in group.systems] == [1]
