import numpy as np
import pytest
import torch
from torch import nn

from eegdl.login import Login
from eegdl.networks.adapter import NetworkAdapter
from eegdl.networks.input_spec import InputSpec
from eegdl.runs.saved_model import load_model
from tests import mine
from tests.helpers import TINY, score_column
from tests.logins import eeg

NET = "model.network._target_=tests.mine.Net"
ONE_FOLD = [*TINY, "protocol=cross_run", "input.batch_size=8"]
UNSEEN = [
    *("data.n_sessions=1", "data.runs=[1,2]", "data.duration=20", "data.subjects=1-12"),
    *("protocol=unseen_subjects", "protocol.test_subjects=1-3", "protocol.lengths=[]"),
]
AS_CONFIG = ["callbacks=early_stopping", "optimizer=adam", "scheduler=plateau"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["model=classifier", *ONE_FOLD, "data.duration=60", "model.lr=0.01"],
        ["model=encoder", *UNSEEN],
    ],
)
@pytest.mark.slow
def test_it_learns_reloads_with_trust_and_serves_a_login(arguments, train, evaluate, refusal):
    settings = [*AS_CONFIG, "input.num_workers=1", "trainer.max_epochs=8"]
    run = train(*arguments, NET, "+model.network.width=12", *settings)
    assert run.metrics["rank1"] > 0.7  # Chance is 0.33.
    assert run.metrics["leakage"] == []
    assert run.metrics["folds"][0]["model_selection"]["monitor"] == "development/loss"
    assert "trust=[tests]" in refusal(evaluate, run.folder)
    again = evaluate(run.folder, "trust=[tests]")
    np.testing.assert_array_equal(score_column(again.folder), score_column(run.folder))
    saved = load_model(run.folder / "fold0", ["tests"])
    (net,) = (each for each in saved.model.modules() if isinstance(each, mine.Net))
    assert net.filters.out_channels == 12
    with Login(run.folder, ":memory:", threshold=0, trust=["tests"], refuse_replays=False) as login:
        for name in () if login.people else "12":
            login.enroll(name, eeg(int(name), run=1))
        own, other = (login.verify("1", eeg(person, run=1)).score for person in (1, 2))
        assert own > other


def test_a_factory_gets_what_it_asks_for(train):
    channels = "data.channels=[C3,O1]"
    train("model=classifier", "model.network._target_=tests.mine.make_net", channels, *ONE_FOLD)
    *sizes, chs_info = mine.make_net.arguments
    assert sizes == [2, 320, 3, 160]
    assert [each["ch_name"] for each in chs_info] == ["C3", "O1"]
    # In MNE's head frame, x points right and y forward.
    assert chs_info[0]["loc"][0] < -0.05
    assert chs_info[1]["loc"][1] < -0.05


@pytest.mark.parametrize(
    "network",
    [
        ["model.network._target_=tests.mine.forwards_everything"],
        [NET, "+model.network._partial_=true"],
        [NET, "input=bands"],
    ],
)
def test_other_spellings_and_inputs(network, train):
    assert score_column(train("model=classifier", *network, *ONE_FOLD).folder).std() > 0


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("tests.mine.FixedOutputs", "returns the shape (batch, 7), and a classifier of 3"),
        ("tests.mine.NotPooled", "returns the shape (3, 3, 312)"),
        ("tests.mine.WrongChannels", "It must take (batch, n_chans, n_times), here (3, 8, 320)"),
        ("tests.mine.Nett", "cannot be imported"),
        ("tests.mine.Net +model.network.widht=3", "Did you mean width?"),
        ("torch.nn.Linear", "Linear needs a value for in_features"),
        ("builtins.dict", "gives a dict, not a torch.nn.Module"),
    ],
)
def test_a_network_that_cannot_work_is_named_before_training(
    target, message, train, refusal, tmp_path
):
    arguments = f"model.network._target_={target}".split()
    assert message in refusal(train, "model=classifier", *arguments, *TINY, folder=tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_a_plain_module_as_the_model_is_pointed_to_model_classifier(train, refusal):
    message = refusal(train, "model=mcl", "model._target_=torch.nn.Flatten", *TINY)
    assert "model=classifier" in message


def test_a_forward_that_asks_for_the_channels_names_gets_them():
    class ByName(nn.Module):
        def forward(self, x, ch_names=None):
            return x[:, ch_names.index("C4")]

    adapter = NetworkAdapter(ByName, InputSpec(100, ("C3", "C4"), (2, 5)), 5, "none")
    assert adapter(torch.arange(10.0).view(1, 2, 5)).tolist() == [[5, 6, 7, 8, 9]]


def test_each_scaling_gives_what_it_says():
    signal = 40 + torch.randn(64, 2, 500) * torch.tensor([[5.0], [50.0]])

    def scaled(scaling):
        adapter = NetworkAdapter(nn.Flatten(), InputSpec(100, ("C3", "C4"), (2, 500)), 1, scaling)
        adapter(signal)
        return adapter.eval()(3 * signal).view_as(signal)

    torch.testing.assert_close(scaled("none"), 3 * signal)
    torch.testing.assert_close(scaled(1e-6), 3e-6 * signal)
    torch.testing.assert_close(scaled("window").std(dim=-1), torch.ones(64, 2))
    # The divisor comes from training, so a louder window stays louder.
    np.testing.assert_allclose(scaled("standardize").std(dim=(0, 2)), 3, rtol=0.01)
    np.testing.assert_allclose(scaled("standardize").mean(dim=-1), 0, atol=1e-4)


def losses(run):
    return [epoch["train/loss"] for epoch in run.metrics["folds"][0]["history"]]


@pytest.mark.slow
def test_an_encoder_takes_a_loss_by_target(train, evaluate):
    encoder = ["model=encoder", NET, *ONE_FOLD, "model.lr=0.02"]
    function = "model.loss={_target_:tests.mine.constant_loss,value:7.0}"
    assert losses(train(*encoder, function)) == [7.0] * 3
    run = train(
        *encoder,
        "model.loss._target_=tests.mine.Prototypes",
        "callbacks=best_checkpoint",
        "trainer.max_epochs=10",
    )
    assert losses(run)[-1] < 0.7 * losses(run)[0]
    assert (
        "objective.criterion.linear.weight"
        in torch.load(run.folder / "fold0/last.ckpt")["state_dict"]
    )
    assert evaluate(run.folder, "trust=[tests]").metrics["eer"] == run.metrics["eer"]


@pytest.mark.slow
def test_an_encoder_takes_an_augmentation_by_target(train, refusal):
    encoder = ["model=encoder", *ONE_FOLD, "model.loss=supcon", "input.batch_size=12"]
    run = train(*encoder, "model.augment._target_=tests.mine.Silence")
    # All 12 embeddings are equal, so each one's 11 neighbours are equally likely.
    np.testing.assert_allclose(losses(run), np.log(11), rtol=1e-3)
    assert "keep the batch's shape" in refusal(
        train, *encoder, "model.augment._target_=torch.nn.Flatten"
    )
    assert "model.augment.gain is not a setting of NotPooled" in refusal(
        train, *encoder, "model.augment._target_=tests.mine.NotPooled", "model.augment.gain=1"
    )
