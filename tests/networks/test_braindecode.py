"""The pretrained weights here are saved by the tests. No test downloads any."""

import shutil
import warnings

import huggingface_hub
import numpy as np
import pytest
import torch

from eegdl.runs.saved_model import load_model
from tests.helpers import TINY, score_column

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    models = pytest.importorskip("braindecode.models", reason="needs the extra braindecode")

pytestmark = pytest.mark.filterwarnings("ignore:Using padding='same' with even kernel")
SMALL = [*TINY, "protocol=cross_run", "input.batch_size=8"]
EEGNET = "model.network._target_=braindecode.models.EEGNet"


@pytest.fixture
def pretrained(tmp_path):
    """For another task, and with an architecture that is not the default."""
    torch.manual_seed(1)
    network = models.EEGNet(
        n_chans=8, n_outputs=11, n_times=480, sfreq=160, F1=4, activation=torch.nn.ReLU
    )
    network(torch.randn(16, 8, 480))
    network.save_pretrained(tmp_path / "pre trained")
    return tmp_path / "pre trained", network.state_dict()


def network_of(run):
    model = load_model(run.folder / "fold0", ["braindecode"]).model
    return next(each for each in model.modules() if isinstance(each, models.EEGNet))


@pytest.mark.parametrize("model", ["classifier", "encoder"])
@pytest.mark.slow
def test_a_model_trains_by_its_class_path(model, train, evaluate):
    network = "model.network._target_=braindecode.models.ShallowFBCSPNet"
    longer = ["trainer.max_epochs=15", "model.lr=0.01"]
    run = train(f"model={model}", network, "+model.network.n_filters_time=8", *SMALL, *longer)
    assert run.metrics["rank1"] > 0.6
    again = evaluate(run.folder, "trust=[braindecode]")
    np.testing.assert_array_equal(score_column(again.folder), score_column(run.folder))


@pytest.mark.parametrize("model", ["classifier", "encoder"])
@pytest.mark.parametrize("freeze", [True, False])
def test_pretrained_weights_are_frozen_or_fine_tuned_and_not_needed_again(
    model, freeze, pretrained, train, evaluate
):
    folder, weights = pretrained
    run = train(
        f"model={model}",
        EEGNET,
        f"model.pretrained={folder}",
        f"model.freeze={freeze}",
        "model.lr=2e-3",
        *SMALL,
    )
    shutil.rmtree(folder)
    network = network_of(run)
    assert any(isinstance(each, torch.nn.ReLU) for each in network.modules())
    state = network.state_dict()
    body = [name for name in weights if not name.startswith("final_layer")]
    assert all(torch.equal(state[name], weights[name]) for name in body) == freeze
    assert (state["conv_temporal.weight"] - weights["conv_temporal.weight"]).abs().max() < 0.03
    assert evaluate(run.folder, "trust=[braindecode]").metrics["eer"] == run.metrics["eer"]


def test_a_repository_name_goes_to_the_hubs_client(pretrained, train, monkeypatch):
    folder, weights = pretrained

    def download(repo_id, filename, **_):
        assert repo_id == "lab/eegnet"
        return str(folder / filename)

    for module in (huggingface_hub, huggingface_hub.hub_mixin):
        monkeypatch.setattr(module, "hf_hub_download", download)
    run = train("model=encoder", EEGNET, "model.pretrained=lab/eegnet", "model.freeze=true", *SMALL)
    assert torch.equal(network_of(run).conv_temporal.weight, weights["conv_temporal.weight"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([EEGNET, "data.channels=[C3,C4]"], "do not fit this data's shape"),
        (
            ["model.network._target_=braindecode.models.ShallowFBCSPNet"],
            "the class that saved them",
        ),
        (["model.network._target_=tests.mine.Net"], "needs a class with from_pretrained"),
    ],
)
def test_weights_that_do_not_fit_are_refused(arguments, message, pretrained, train, refusal):
    folder = f"model.pretrained={pretrained[0]}"
    assert message in refusal(train, "model=classifier", folder, *arguments, *SMALL)


def test_another_rate_gets_a_note(pretrained, train):
    run = train(
        "model=classifier", EEGNET, f"model.pretrained={pretrained[0]}", "data.sfreq=100", *SMALL
    )
    assert "pretrained at 160 Hz" in run.console.err
