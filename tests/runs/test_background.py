"""Further cohorts to train on, and a limit on the training subjects."""

import json
from functools import partial
from itertools import pairwise

import mne
import numpy as np
import pytest
import torch
from pytorch_metric_learning.losses import SupConLoss

from eegdl import run_experiment
from eegdl.datamodules.metric_learning import BalancedSampler
from eegdl.models import Embedder
from eegdl.objectives import SupCon
from eegdl.objectives.metric import supervised_contrastive_loss
from eegdl.protocols import CrossRun, UnseenSubjects
from eegdl.recordings import Simulated
from eegdl.reports.leaderboard.page import write_leaderboard
from tests.helpers import finish, score_column, start, table_of
from tests.mine import Net

DATA = ["data.subjects=1-12", "data.n_sessions=1", "data.runs=[1,2]", "data.duration=12"]
UNSEEN = [*DATA, "protocol=unseen_subjects", "protocol.folds=[0]", "protocol.lengths=[]"]
NET = ["model=encoder", "model.network._target_=tests.mine.Net", "trainer.max_epochs=1"]
SMALL = ("subjects=1-4", "n_sessions=1", "runs=[1,2]", "duration=12")
POOLED = ["background=simulated", *(f"background.simulated.{each}" for each in SMALL)]


def cohort(subjects, seed, **options):
    return Simulated(subjects, runs=[1, 2], n_sessions=1, duration=12, seed=seed, **options)


def test_batches_tell_cohorts_apart_and_give_each_the_same_share():
    batches = []

    def objective(encoder, batch):
        batches.append(batch)
        return SupCon()(encoder, batch)

    background = {"slow": cohort("1-20", 1, sfreq=100), "few": cohort("1-3", 2, channels="O1,C3")}
    make = partial(Embedder, network=Net, objective=objective, min_batches=5)
    result = run_experiment(
        cohort("1-20", 0, channels="C3,O1"), CrossRun(), make, background=background, max_epochs=1
    )
    assert result.metrics["channels"] == ("C3", "O1")
    assert (result.metrics["n_subjects"], result.audit.leakage) == (20, [])
    owners = {}
    for batch in batches:
        assert batch.signal.shape == (64, 2, 320)
        assert sorted(batch.cohort.bincount().tolist()) == [6, 28, 30]
        for subject, number in zip(batch.subject.tolist(), batch.cohort.tolist(), strict=True):
            assert owners.setdefault(subject, number) == number
    assert len(owners) > 35


@pytest.mark.parametrize("seed", range(5))
def test_everybody_in_a_batch_meets_another_person_of_their_cohort(seed):
    generator = np.random.default_rng(seed)
    cohorts = np.arange(n := generator.integers(2, 12)).repeat(generator.integers(2, 9, n))
    people = np.arange(len(cohorts))
    size = 2 * min(4, len(people) // 2)
    sampler = BalancedSampler(people, people, (20, size, 1), [seed], cohorts=cohorts)
    for batch in np.reshape([*sampler], (20, size)):
        assert len({*batch}) == size
        assert np.unique(cohorts[batch], return_counts=True)[1].min() >= 2


def test_the_contrastive_loss_of_two_cohorts_is_the_mean_of_their_own():
    embeddings, labels = torch.randn(16, 5), torch.arange(16) // 2
    parts = zip(embeddings.split(8), labels.split(8), strict=True)
    expected = sum(SupConLoss(temperature=1 / 16)(*each) for each in parts) / 2
    found = supervised_contrastive_loss(embeddings, labels, 16, labels // 4)
    torch.testing.assert_close(found, expected)


def test_interpolated_channels_are_mnes():
    full = cohort("1", 0).load()[0]
    source = cohort("1", 0, channels=["TP9", "C3", "AF7"], interpolate=True)
    info = mne.create_info([*full.channels, "TP9", "AF7"], 160, "eeg")
    raw = mne.io.RawArray(np.vstack([full.signal, np.zeros((2, full.n_times))]), info, verbose=0)
    raw.set_montage("spherical_1005").info["bads"] = ["TP9", "AF7"]
    expected = raw.interpolate_bads(verbose="error").get_data(["TP9", "C3", "AF7"])
    np.testing.assert_allclose(source.load()[0].signal, expected, atol=1e-3)


@pytest.mark.parametrize("model", [NET, ["model=brainprint", "trainer.max_epochs=0"]])
@pytest.mark.slow
def test_a_cohort_changes_the_model_and_is_not_needed_again(model, train, evaluate):
    common = [*model, *UNSEEN, "data.channels=[C3,O1]"]
    alone = train(*common)
    lab = ["+background.lab._target_=eegdl.recordings.Simulated", "+background.lab.seed=2"]
    lab += [f"+background.lab.{each}" for each in SMALL]
    pooled = train(*common, *POOLED, *lab)
    assert pooled.metrics["recordings"] == alone.metrics["recordings"]
    assert pooled.metrics["leakage"] == []
    assert not np.allclose(score_column(pooled.folder), score_column(alone.folder))
    again = evaluate(pooled.folder, "trust=[tests]")
    np.testing.assert_allclose(score_column(again.folder), score_column(pooled.folder), atol=1e-5)


@pytest.mark.slow
def test_a_list_of_cohorts_is_interpolated_and_a_changed_one_is_not_resumed(
    train, refusal, edf_root
):
    arguments = [*NET, "data=eegmmidb", f"data.root={edf_root}", "protocol=cross_run"]
    arguments += [*POOLED[1:], "background=[simulated]", "background.simulated.interpolate=true"]
    run = train(*arguments)
    assert len(run.metrics["channels"]) == 4
    other = "background.simulated.seed=3"
    assert "background.simulated.seed" in refusal(train, *arguments, other, folder=run.folder)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("data=[eegmmidb,eegmat]", "data=eegmmidb background=eegmat"),
        ("model=mcl background=simulated", "this model has none"),
        ("model=classifier background=simulated", "this model has none"),
        ("background=mus", "Did you mean muse?"),
        ("background=folder", "Set background.folder.root=DIR"),
        ("background=[simulated,muse] background.muse.root=/nowhere", "background.muse.root"),
        ("+background.lab.root=x", "needs a source"),
        ("background=simulated background.simulated.subjects=1", "fewer than two people"),
        ("background=simulated background.simulated.channels=O1 data.channels=C3", "pairnet"),
        ("background=simulated input=cubecode", "Set input=windows"),
        ("protocol=unseen_subjects protocol.max_training_subjects=3", "Raise it"),
    ],
)
def test_a_bad_background_is_explained(arguments, message, train, refusal):
    assert message in refusal(train, "model=encoder", *arguments.split())


@pytest.mark.parametrize("seed", range(3))
def test_limits_give_nested_sets_of_people_and_the_same_probes(seed):
    table = table_of(people=40)
    folds = [
        UnseenSubjects(folds=[1], seed=seed, max_training_subjects=limit).split(table)[0]
        for limit in (5, 12, 99)
    ]
    used = [{*table[fold.full_background].subjects} for fold in folds]
    assert [*map(len, used)] == [5, 12, 30]
    assert all(fewer < more for fewer, more in pairwise(used))
    for fold, people in zip(folds, used, strict=True):
        assert {*table[np.r_[fold.background, fold.shown("development")]].subjects} == people
        np.testing.assert_array_equal(fold.probe, folds[0].probe)


@pytest.mark.slow
def test_a_sweep_over_the_limit_is_one_group_with_a_curve(sweep):
    limits = "protocol.max_training_subjects=4,6,null"
    done = sweep("model=logcov", *UNSEEN, "data.channels=[C3,O1]", limits)
    assert sorted(each["folds"][0]["n_background_subjects"] for each in done.metrics) == [4, 6, 9]
    write_leaderboard([done.folder], done.folder / "leaderboard.html")
    page = (done.folder / "leaderboard.html").read_text(encoding="utf-8")
    assert page.count("<section>") == page.count("EER by the number of training people") == 1
    assert "protocol.max_training_subjects=4" in page


@pytest.mark.slow
def test_a_pooled_run_under_ddp_resumes_to_the_scores_of_an_unbroken_one(tmp_path):
    arguments = [*NET, *UNSEEN, *POOLED, "trainer.max_epochs=3", "trainer=ddp", "trainer.devices=2"]
    arguments += ["+callbacks.interrupt._target_=tests.mine.Interrupt"]
    with start(*arguments, f"hydra.run.dir={tmp_path / 'stopped'}", STOP_IN_EPOCH="1") as process:
        process.communicate(timeout=300)
    assert (tmp_path / "stopped/fold0/last.ckpt").exists()
    assert not (tmp_path / "stopped/metrics.json").exists()
    for name in ("stopped", "unbroken"):
        with start(*arguments, f"hydra.run.dir={tmp_path / name}") as process:
            finish(process)
    np.testing.assert_array_equal(*(score_column(tmp_path / n) for n in ("stopped", "unbroken")))
    assert json.loads((tmp_path / "stopped/metrics.json").read_text())["folds"][0]["n_devices"] == 2


def test_cleaning_that_a_cohort_lacks_is_noted():
    make, background = partial(Embedder, network=Net), {"lab": cohort("1-3", 1)}
    tested = cohort("1-3", 0, highpass=2)
    result = run_experiment(tested, CrossRun(), make, background=background, max_epochs=0)
    assert "data.highpass does not reach background.lab" in " ".join(result.metrics["data_notes"])
