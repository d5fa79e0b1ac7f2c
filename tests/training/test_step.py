"""A step is replayed as a CUDA graph only where that changes no result."""

import pickle
import random
from copy import deepcopy
from functools import partial

import numpy as np
import pytest
import torch
from lightning import Callback, seed_everything
from torch import nn

from eegdl.datamodules import Windows
from eegdl.models import Classifier, Embedder
from eegdl.networks.envelopenet import EnvelopeNet
from eegdl.protocols import CrossRun
from eegdl.recordings import Simulated
from eegdl.training.fit import fit
from eegdl.training.step import host_state
from eegdl.training.trainer import Training

on_a_gpu = pytest.mark.skipif(not torch.cuda.is_available(), reason="needs a CUDA GPU")
GENERATOR, COUNT = np.random.default_rng(0), [0]


class Plain(nn.Module):
    def __init__(self, n_chans, n_outputs):
        super().__init__()
        self.filters, self.norm = nn.Conv1d(n_chans, 8, 9), nn.BatchNorm1d(8)
        self.drop, self.head = nn.Dropout(0.1), nn.Linear(8, n_outputs)

    def forward(self, x):
        x = self.changed(x) if self.training else x
        return self.head(self.drop(self.norm(self.filters(x))).var(dim=-1).log())

    def changed(self, x):
        return x


class Counts(Plain):
    steps = 0

    def changed(self, x):
        self.steps += 1
        return x.flip(1) if self.steps > 8 else x


def _count():
    COUNT[0] += 1
    return COUNT[0]


class CountsGlobally(Plain):
    def changed(self, x):
        return x.flip(1) if _count() > 8 else x


class HasAGlobalGenerator(Plain):
    def changed(self, x):
        return sum(each.flip(1) if GENERATOR.uniform() < 0.3 else each for each in [x])


class SeedsItself(Plain):
    def changed(self, x):
        return x * (np.random.default_rng().uniform() >= 0)


class KeepsATensor(Plain):
    mean = 0

    def changed(self, x):
        self.mean = 0.9 * self.mean + 0.1 * x.mean(dim=0)
        return x - self.mean


class DrawsOnTheHost(Plain):
    def changed(self, x):
        return x.flip(1) if random.random() < 0.3 else x


class ReadsBack(Plain):
    def changed(self, x):
        return x.flip(1) if x[0, 0, 0] > 0 else x


class Synchronizes(Plain):
    def changed(self, x):
        torch.cuda.synchronize()
        return x


class ZeroesInPlace(torch.optim.SGD):
    def zero_grad(self, set_to_none=False):
        super().zero_grad(set_to_none)


class DropsMoreEachEpoch(Callback):
    def on_train_epoch_start(self, trainer, pl_module):
        pl_module.network.module.drop.p = 0.2 * trainer.current_epoch


class DropsMoreEachStep(Callback):
    def on_train_batch_start(self, trainer, pl_module, batch, batch_idx):
        pl_module.network.module.drop.p = 0.1 * max(0, batch_idx - 4)


@pytest.fixture(scope="module")
def data():
    recordings = Simulated("1-3", [1, 2], ["C3", "C4"], duration=40, n_sessions=1).load()
    (windows := Windows(recordings, batch_size=8)).prepare_data()
    return windows.for_fold(CrossRun().split(windows.table)[0])


@pytest.mark.parametrize(
    "network", [Plain, Counts, CountsGlobally, HasAGlobalGenerator, SeedsItself, KeepsATensor]
)
def test_the_host_state_shows_what_a_step_has_changed(network, data):
    model, batch = Classifier(data.input_spec, 3, network=network), data.train_dataloader()
    model.loss_terms(batch := next(iter(batch)))
    before = host_state(model)
    model.loss_terms(batch)
    assert bool(before) == (network is not SeedsItself)
    assert bool(before and host_state(model) == before) == (network is Plain)


def test_a_model_can_be_copied_and_pickled_during_a_fit(data):
    class Copies(Callback):
        def on_train_epoch_end(self, trainer, pl_module):
            copies.extend([deepcopy(pl_module), pickle.loads(pickle.dumps(pl_module))])

    copies = []
    fit(
        model := Classifier(data.input_spec, 3, network=Plain), data, Training(callbacks=[Copies()])
    )
    torch.testing.assert_close(
        [each.state_dict() for each in copies], 2 * [model.cpu().state_dict()], check_device=False
    )


def was_replayed(make_model, data, **options):
    """Train with and without a graph, and require the same weights."""

    class Spy(Callback):
        def on_train_epoch_end(self, trainer, pl_module):
            replays.append(pl_module._step.has_replayed)

    weights, replays = [], []
    options["callbacks"] = [*options.get("callbacks", ()), Spy()]
    for cuda_graph in (False, True):
        seed_everything(0)
        COUNT[0], GENERATOR.bit_generator.state = 0, np.random.PCG64(0).state
        training = Training(3, cuda_graph=cuda_graph, deterministic="warn", **options)
        fit(model := make_model(), data, training)
        weights.append(model.state_dict())
    torch.testing.assert_close(*weights, rtol=0, atol=0)
    assert not any(replays[:3])
    return all(replays[3:])


@on_a_gpu
@pytest.mark.parametrize("network", [Plain, *Plain.__subclasses__()])
def test_only_a_static_network_is_replayed(network, data):
    make_model = partial(Classifier, data.input_spec, 3, network=network)
    assert was_replayed(make_model, data) == (network is Plain)


@on_a_gpu
@pytest.mark.parametrize(
    ("options", "is_replayed"),
    [
        ({"callbacks": [DropsMoreEachEpoch()]}, True),
        ({"callbacks": [DropsMoreEachStep()]}, False),
        ({"gradient_clip_val": 0.1}, True),
        ({"accumulate_grad_batches": 2}, False),
        ({"precision": "bf16-mixed"}, True),
        ({"precision": "16-mixed"}, False),
        ({"optimizer": partial(torch.optim.SGD, momentum=0.9)}, True),
        ({"optimizer": ZeroesInPlace}, True),
    ],
)
def test_the_trainers_options_keep_their_effect(options, is_replayed, data):
    make_model = partial(Classifier, data.input_spec, 3, network=Plain)
    assert was_replayed(make_model, data, **options) == is_replayed


@on_a_gpu
def test_an_encoder_and_a_backbone_are_replayed(data):
    spec = data.input_spec
    assert was_replayed(
        lambda: Embedder(EnvelopeNet(spec, 8), input_spec=spec, min_batches=8), data
    )
    assert was_replayed(partial(Classifier, spec, 3, "resnet10t"), data)
