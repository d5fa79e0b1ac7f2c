"""Every model on the simulated device. ``test_devices.py`` runs this file in its own process."""

from typing import ClassVar

import numpy as np
import pytest
import torch
from lightning import Callback

from eegdl.errors import InputError
from eegdl.login import Login
from tests.helpers import LARGE, MODELS, ONE_SHORT_EPOCH, SMALL_NETWORK, TINY, score_column
from tests.logins import eeg
from tests.training.simulated_device import DEVICE, RULES

SMALL = [*TINY, *ONE_SHORT_EPOCH, "protocol=cross_run", "data.runs=[1,2]"]


@pytest.fixture(autouse=True)
def counting():
    RULES.n_operations = 0


@pytest.fixture
def apple(monkeypatch):
    monkeypatch.setattr(RULES, "apple", True)


def test_the_device_has_the_rules(apple):
    image = torch.ones(1, 1, 5, 5, device=DEVICE)
    for refused in (
        lambda: image + torch.ones(5),
        image.numpy,
        image.double,
        lambda: torch.nn.functional.interpolate(image, (3, 7), mode="area"),
    ):
        with pytest.raises((RuntimeError, TypeError), match="device"):
            refused()


@pytest.mark.parametrize("model", MODELS)
def test_a_model_trains_there_and_scores_alike_on_the_cpu(model, train, evaluate):
    fewer = ["data.subjects=1-2"] if model in LARGE else []
    run = train(f"model={model}", *SMALL, *fewer, "trainer.accelerator=sim")
    assert "Device: SIM" in run.console.err
    assert RULES.n_operations
    on_cpu = score_column(evaluate(run.folder, "trainer.accelerator=cpu").folder)
    np.testing.assert_allclose(score_column(run.folder), on_cpu, rtol=1e-3, atol=1e-3)
    scores = []
    for device in (DEVICE, "cpu"):
        with Login(run.folder, ":memory:", threshold=0, device=device) as login:
            for name in () if login.people else "12":
                login.enroll(name, eeg(int(name), run=1), force=True)
            scores.append(login.verify("1", eeg(1)).score)
    assert scores[0] == pytest.approx(scores[1], rel=1e-2, abs=1e-2)


class CountsCrossings(Callback):
    """Counts at each epoch's start and after the last, so that an epoch's own work is included."""

    counts: ClassVar = []

    def on_train_epoch_start(self, trainer, pl_module):
        self.counts.append((RULES.n_crossings, trainer.global_step))

    on_train_end = on_train_epoch_start


def test_the_device_counts_crossings():
    values = torch.ones(3, device=DEVICE)
    for crossing in (
        values.cpu,
        values.sum().item,
        values.tolist,
        lambda: values[values > 0],
        lambda: values[torch.tensor([0, 1])],
        lambda: torch.ones(3).to(DEVICE),
        lambda: torch.tensor(1.0, device=DEVICE),
    ):
        before = RULES.n_crossings
        crossing()
        assert RULES.n_crossings > before


@pytest.mark.parametrize(
    "model",
    [["model=envelopenet", "model.encoder.n_filters=8"], ["model=eegnet"], SMALL_NETWORK],
    ids=" ".join,
)
def test_at_most_one_crossing_in_four_steps(model, train):
    CountsCrossings.counts = []
    data = ["data.subjects=1-3", "data.channels=[C3,C4]", "data.duration=150", "input.window=1"]
    data += ["protocol=cross_run", "data.runs=[1,2]", "input.batch_size=4"]
    steps = ["trainer.max_epochs=2", "trainer.limit_train_batches=100"]
    counter = f"+callbacks.counts._target_={__name__}.CountsCrossings"
    train(*model, *data, *steps, counter, "trainer.accelerator=sim", "controls=false")
    # The first epoch also brings the data to the device.
    n_crossings, n_steps = np.diff(CountsCrossings.counts, axis=0)[-1]
    assert 0 < n_crossings <= n_steps / 4


class StopsOnce(Callback):
    is_armed = False

    def on_train_epoch_start(self, trainer, pl_module):
        if trainer.current_epoch and StopsOnce.is_armed:
            StopsOnce.is_armed = False
            raise TimeoutError


def test_a_classifier_resumes_there(train, tmp_path):
    arguments = ["model=classifier", *SMALL, "trainer.max_epochs=2", "trainer.accelerator=sim"]
    arguments.append(f"+callbacks.stop._target_={__name__}.StopsOnce")
    StopsOnce.is_armed = True
    with pytest.raises(SystemExit):
        train(*arguments, folder=tmp_path / "resumed")
    assert (tmp_path / "resumed/fold0/last.ckpt").exists()
    assert len(train(*arguments, folder=tmp_path / "resumed").metrics["folds"][0]["history"]) == 2


def test_cube_codes_are_built_there(train, tmp_path):
    def run(device):
        cache = f"input.cache_dir={tmp_path / device}"
        return train("model=mcl", "input=cubecode", cache, *SMALL, f"trainer.accelerator={device}")

    np.testing.assert_allclose(*(score_column(run(d).folder) for d in ("sim", "cpu")), rtol=1e-3)


@pytest.mark.parametrize(
    "arguments",
    [
        ["model=envelopenet", "model.encoder.n_filters=8", "model.calibrate=true"],
        ["model=fusion", "model.members=[eegnet,logcov]"],
        ["model=eegnet"],
        ["model=resnet1d"],
        ["model=encoder"],
        ["model=classifier"],
        [*SMALL_NETWORK, "model.image=resize"],
        SMALL_NETWORK,
    ],
    ids=" ".join,
)
def test_a_network_trains_on_an_apple_gpu(arguments, apple, train):
    run = train(*arguments, *SMALL, "trainer.accelerator=sim")
    assert RULES.n_operations > 100
    assert score_column(run.folder).std() > 0
    with pytest.raises(InputError, match="float64"):
        Login(run.folder, ":memory:", device=DEVICE)
