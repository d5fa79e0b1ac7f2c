from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import torch
from lightning import Trainer
from pytorch_metric_learning import losses, miners
from torch import nn

from eegdl import run_experiment
from eegdl.datamodules import Windows
from eegdl.models import Embedder
from eegdl.objectives import Adversarial, Batch, MetricLoss, SelfSupervised, SupCon
from eegdl.protocols import Fold, UnseenSubjects
from eegdl.recordings import Simulated
from eegdl.runs.saved_model import load_model
from eegdl.training.fit import fit
from eegdl.training.trainer import Training
from tests import mine
from tests.helpers import score_column

UNSEEN = [
    *("model=encoder", "data.n_sessions=1", "data.runs=[1,2]", "data.duration=20"),
    *("data.subjects=1-9", "protocol=unseen_subjects", "protocol.test_subjects=1-3"),
    *("protocol.lengths=[]", "trainer.limit_train_batches=3"),
]
IDEA = "objective._target_=tests.mine.Idea"
SOURCE = Simulated("1-9", [1, 2], n_sessions=2, duration=10)


def history(run):
    return run.metrics["folds"][0]["history"]


def random_batch():
    torch.manual_seed(0)
    subject, run = torch.arange(12) // 4, torch.arange(12) % 2
    return Batch(torch.randn(12, 5, requires_grad=True), subject, 0 * run, run, 0 * run, run, run)


def test_a_batch_says_where_each_sample_is_from():
    (windows := Windows(SOURCE.load(), batch_size=60)).prepare_data()
    data = windows.for_fold(UnseenSubjects(test_subjects="1-3").split(windows.table)[0])
    model = Embedder(network=mine.Net, input_spec=data.input_spec)
    batch = next(iter(model.prepare_training(data, torch.device("cpu")).train_dataloader()))
    signal, subject = batch
    assert signal is batch.signal is batch[0] and subject is batch.subject
    people = sorted(data.table[data.fold.full_background].subjects)
    recordings = {(each.subject, each.session, each.run): each.signal for each in SOURCE.load()}
    for window, who, session, run in zip(signal, subject, batch.session, batch.run, strict=True):
        origin = recordings[people[who], str(int(session) + 1), str(int(run) + 1)]
        assert np.isin(window[0], origin[0].astype(np.float32)).all()
    assert len(
        {*zip(*(x.tolist() for x in (subject, batch.session, batch.run)), strict=True)}
    ) == len(batch.recording.unique())


def test_the_adversary_learns_and_its_gradient_reaches_the_encoder_reversed():
    batch, objective = random_batch(), Adversarial(5, 1, 2, weight=0.5)
    terms = objective(nn.Identity(), batch)
    weights = objective.adversary[0].weight
    ours = torch.autograd.grad(terms["adversary_loss"], [batch.signal, weights])
    logits = objective.adversary(nn.functional.normalize(batch.signal) * 5**0.5)
    plain = nn.functional.cross_entropy(logits, batch.run)
    to_encoder, to_adversary = torch.autograd.grad(plain, [batch.signal, weights])
    torch.testing.assert_close(ours, (-0.5 * to_encoder, to_adversary))


def test_supcon_and_a_mined_loss_equal_pytorch_metric_learnings():
    batch = random_batch()
    expected = losses.SupConLoss(temperature=1 / 16)(*batch)
    torch.testing.assert_close(SupCon()(nn.Identity(), batch)["loss"], expected)
    miner = miners.BatchHardMiner
    mined = MetricLoss(5, losses.TripletMarginLoss, miner)(nn.Identity(), batch)["loss"]
    assert mined == losses.TripletMarginLoss()(*batch, miner()(*batch))
    assert mined != losses.TripletMarginLoss()(*batch)
    assert MetricLoss(5, losses.ArcFaceLoss, n_subjects=3).criterion.W.shape == (5, 3)


def test_supcon_compares_samples_only_within_their_cohort():
    batch = random_batch()
    batch.cohort = batch.run
    reference = losses.SupConLoss(temperature=1 / 16)
    apart = [reference(batch.signal[n::2], batch.subject[n::2]) for n in (0, 1)]
    torch.testing.assert_close(SupCon()(nn.Identity(), batch)["loss"], sum(apart) / 2)


def test_self_supervision_gives_the_same_weights_whoever_the_recordings_belong_to():
    def weights(names):
        renamed = [
            replace(each, subject=name, session="1", run=str(n))
            for n, (each, name) in enumerate(zip(SOURCE.load()[:6], names, strict=True))
        ]
        (windows := Windows(renamed, batch_size=8)).prepare_data()
        data = windows.for_fold(Fold(0, np.arange(len(windows.table)), np.arange(0)))
        torch.manual_seed(0)
        model = Embedder(network=mine.Net, input_spec=data.input_spec, objective=SelfSupervised)
        fit(model, data, Training(limit_train_batches=4))
        return model.encoder.module.head.weight

    assert torch.equal(weights("aaabbb"), weights("abbccc"))


@pytest.mark.parametrize(
    "objective",
    [
        *("objective=aam", "objective=supcon", "objective=self_supervised"),
        "objective=adversarial objective.against=run",
        "objective._target_=pytorch_metric_learning.losses.ArcFaceLoss",
        "objective=metric objective.loss._target_=pytorch_metric_learning.losses.NTXentLoss",
    ],
)
@pytest.mark.slow
def test_each_objective_lowers_its_loss(objective, train):
    epochs = history(train(*UNSEEN, *objective.split(), "trainer.max_epochs=5"))
    assert epochs[-1]["train/loss"] < epochs[0]["train/loss"]


@pytest.mark.slow
def test_an_own_objective_is_logged_resumed_and_left_out_of_the_saved_model(
    train, tmp_path, monkeypatch
):
    arguments = [*UNSEEN, IDEA, "callbacks=[early_stopping,best_checkpoint]"]
    arguments += ["+callbacks.stop._target_=tests.mine.Interrupt"]
    unbroken = train(*arguments)
    assert {"train/loss", "train/state_loss"} <= history(unbroken)[0].keys()
    assert "objective" not in str([*load_model(unbroken.folder / "fold0").model.state_dict()])
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setenv("STOP_IN_EPOCH", "2")
        train(*arguments, folder=tmp_path / "broken")
    resumed = train(*arguments, folder=tmp_path / "broken")
    np.testing.assert_array_equal(score_column(resumed.folder), score_column(unbroken.folder))


@pytest.mark.slow
@pytest.mark.parametrize("objective", [IDEA, "objective=adversarial"])
def test_an_objective_trains_on_two_devices(objective, train):
    run = train(*UNSEEN, objective, "trainer=ddp", "trainer.accelerator=cpu", "trainer.devices=2")
    assert (run.metrics["folds"][0]["n_devices"], len(history(run))) == (2, 3)


def test_a_function_reads_a_networks_second_output(train):
    network = "model.network._target_=tests.mine.TwoOutputs"
    run = train(*UNSEEN, network, "objective._target_=tests.mine.second_output")
    assert history(run)[0]["train/n_times"] == 320


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (f"{IDEA} +objective.wieght=1", "objective.wieght is not a setting of Idea"),
        ("objective._target_=tests.mine.without_loss", 'no tensor under the name "loss"'),
        ("objective._target_=tests.mine.not_averaged", "loss is not one number"),
        ("objective._target_=torch.nn.Identity", "It is called with (encoder, batch)"),
        ("objective=adversarial objective.against=session", "has one session"),
        ("objective=metric", "needs a value for loss"),
        ("+objective.scale=3", "no objective is chosen"),
        ("model=mcl objective=aam", "model=mcl is none"),
    ],
)
def test_an_objective_that_cannot_work_is_explained(arguments, message, train, refusal):
    assert message in refusal(train, *UNSEEN, *arguments.split())


class Weighted(Embedder):
    def __init__(self, weight=1.0, **kwargs):
        super().__init__(**kwargs)
        self.weight = weight

    def training_step(self, batch):
        self.log("weight", self.weight)
        return self.weight * super().training_step(batch)


def test_a_subclass_passes_its_keywords_on(train, evaluate, refusal):
    subclass = [*UNSEEN, f"model._target_={__name__}.Weighted", IDEA]
    run = train(*subclass, "+model.weight=2.0")
    assert history(run)[0]["weight"] == 2
    assert evaluate(run.folder, "trust=[tests]").metrics["eer"] == run.metrics["eer"]
    assert "'wieght'" in refusal(train, *subclass, "+model.wieght=2.0")


@pytest.mark.filterwarnings("ignore:.*(many workers|LeafSpec|`srun` command)")
def test_an_objective_in_python_and_under_a_plain_trainer():
    protocol = UnseenSubjects(test_subjects="1-3")
    model = partial(Weighted, network=mine.Net, objective=mine.Idea)
    result = run_experiment(SOURCE, protocol, model, max_epochs=1, limit_train_batches=2)
    assert "train/state_loss" in result.metrics["folds"][0]["history"][0]
    windows, idea = Windows(SOURCE.load()), mine.Idea(128, 6, 2)
    before = idea.state.weight.clone()
    trainer = Trainer(accelerator="cpu", max_steps=2, logger=False, enable_checkpointing=False)
    data = windows.for_fold(protocol.split(windows.table)[0])
    trainer.fit(Embedder(network=mine.Net, input_spec=data.input_spec, objective=idea), data)
    assert not torch.equal(idea.state.weight, before)
