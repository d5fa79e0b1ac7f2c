"""The pretrained weights here are saved by the tests. No test downloads any."""

import json
import shutil
import warnings
from functools import partial

import huggingface_hub
import numpy as np
import pytest
import torch
import yaml

from eegdl import run_experiment
from eegdl.errors import InputError
from eegdl.models import Classifier, Embedder
from eegdl.networks.input_spec import InputSpec
from eegdl.protocols import CrossRun
from eegdl.recordings import Simulated
from eegdl.runs.saved_model import load_model
from tests.helpers import TINY, score_column

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    models = pytest.importorskip("braindecode.models", reason="needs the extra braindecode")

pytestmark = pytest.mark.filterwarnings("ignore:Using padding='same' with even kernel")
SMALL = [*TINY, "protocol=cross_run", "input.batch_size=8"]
EEGNET = "model.network._target_=braindecode.models.EEGNet"
ONE_STEP = ["trainer.max_epochs=1", "trainer.limit_train_batches=1", "controls=false"]
SCALED = [*SMALL, "model.scaling=standardize"]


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
        *SCALED,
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

    monkeypatch.setattr(huggingface_hub, "hf_hub_download", download)
    run = train(
        "model=encoder", EEGNET, "model.pretrained=lab/eegnet", "model.freeze=true", *SCALED
    )
    assert torch.equal(network_of(run).conv_temporal.weight, weights["conv_temporal.weight"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([EEGNET, "data.channels=[C3,C4]"], "do not fit this data's shape"),
        (
            ["model.network._target_=braindecode.models.ShallowFBCSPNet"],
            "the class that saved them",
        ),
        ([EEGNET, "data.sfreq=100"], "Set data.sfreq=160"),
        (["model.network._target_=tests.mine.Net"], "needs a class with from_pretrained"),
    ],
)
def test_weights_that_do_not_fit_are_refused(arguments, message, pretrained, train, refusal):
    folder = f"model.pretrained={pretrained[0]}"
    assert message in refusal(train, "model=classifier", folder, *arguments, *SCALED)


def restate(folder, **entries):
    path = folder / "config.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | entries))


@pytest.mark.parametrize("sfreq", [100, 200])
def test_the_data_gets_the_rate_of_the_checkpoint(sfreq, pretrained, train, evaluate):
    restate(folder := pretrained[0], sfreq=sfreq)
    run = train("model=classifier", EEGNET, f"model.pretrained={folder}", *SCALED, *ONE_STEP)
    assert run.metrics["sample_shape"] == [8, 2 * sfreq]
    restate(folder, sfreq=50)
    assert evaluate(run.folder, "trust=[braindecode]").metrics["eer"] == run.metrics["eer"]


def test_python_gets_the_rate_too(pretrained):
    restate(folder := pretrained[0], sfreq=200)
    model = partial(Classifier, network=models.EEGNet, pretrained=str(folder), scaling="window")
    data = Simulated("1-3", [1, 2], n_sessions=1, duration=12)
    result = run_experiment(data, CrossRun(), model, max_epochs=1, controls=False)
    assert result.metrics["sample_shape"] == [8, 400]


@pytest.mark.parametrize(
    "model", ["model=classifier", "model=encoder", "model=encoder recipe=plain"]
)
def test_the_scaling_is_never_guessed(model, pretrained, train, refusal):
    folder = f"model.pretrained={pretrained[0]}"
    assert "set model.scaling" in refusal(train, *model.split(), EEGNET, folder, *SMALL)


def test_python_guesses_no_scaling_either(pretrained):
    options = {"network": models.EEGNet, "pretrained": str(pretrained[0])}
    options["input_spec"] = InputSpec(160, tuple("abcdefgh"), (8, 320))
    for model in (Embedder, partial(Classifier, n_subjects=3)):
        with pytest.raises(InputError, match="how its input was scaled"):
            model(**options)


def test_weights_stay_with_their_channels(pretrained, train, refusal):
    names = Simulated().load()[0].channels[::-1]
    restate(folder := pretrained[0], chs_info=[{"ch_name": each} for each in names])
    arguments = ["model=classifier", EEGNET, f"model.pretrained={folder}", *SCALED, *ONE_STEP]
    assert (fix := f"data.channels=[{','.join(names)}]") in refusal(train, *arguments)
    assert train(*arguments, fix).metrics["channels"] == [*names]


@pytest.mark.slow
def test_a_run_of_release_0_3_goes_on_with_its_rate_and_scaling(pretrained, train):
    arguments = ["model=encoder", EEGNET, f"model.pretrained={pretrained[0]}", *SMALL, *ONE_STEP]
    run = train(*arguments, "model.scaling=standardize")
    expected = score_column(run.folder)
    # That release wrote whiten, and only noted another rate.
    config = yaml.safe_load((path := run.folder / "config.yaml").read_text())
    config["model"]["scaling"] = "whiten"
    path.write_text(yaml.safe_dump(config))
    (run.folder / "versions.json").write_text('{"eegdl": "0.3.0"}')
    restate(pretrained[0], sfreq=200)
    shutil.rmtree(run.folder / "fold0")
    (run.folder / "metrics.json").unlink()
    train(*arguments, folder=run.folder)
    np.testing.assert_array_equal(score_column(run.folder), expected)
    assert yaml.safe_load(path.read_text())["model"]["scaling"] == "standardize"
    assert network_of(run).sfreq == 160
