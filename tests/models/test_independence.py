from functools import partial

import pytest
import torch
from torch import nn

from eegdl import run_experiment
from eegdl.errors import InputError
from eegdl.features import MeanCurveLength
from eegdl.models import Classifier, Embedder, Matcher
from eegdl.protocols import CrossRun
from eegdl.recordings import Simulated
from tests.helpers import Nearest
from tests.mine import Net


class Then(Net):
    def __init__(self, n_chans, n_outputs, layer):
        super().__init__(n_chans, n_outputs)
        self.last = layer(n_outputs)

    def forward(self, x):
        return self.last(super().forward(x))


class Gated(nn.Module):
    """It mixes the batch only once its gate has left zero."""

    def __init__(self, size):
        super().__init__()
        self.gate = nn.Parameter(torch.zeros(size))

    def forward(self, x):
        return x + self.gate * x.mean(dim=0)


class Noisy(nn.Identity):
    def forward(self, x):
        return nn.functional.dropout(x, 0.2)


class AlongTheBatch(Nearest):
    def forward(self, features):
        return super().forward(features).log_softmax(dim=0)


def run(model, **options):
    people = Simulated("1-3", [1, 2], "C3,O1", n_sessions=1, duration=12)
    return run_experiment(people, CrossRun(), model, controls=False, **options)


@pytest.mark.parametrize("kind", [Classifier, Embedder])
@pytest.mark.parametrize(
    ("layer", "cause"),
    [
        (lambda n: nn.GRU(n, n), "batch_first=True"),
        (partial(nn.BatchNorm1d, track_running_stats=False), "track_running_stats=False"),
        (Gated, "depends on the other windows"),
        (Noisy, "training=self.training"),
    ],
)
def test_a_network_is_refused_before_it_trains(layer, cause, kind, monkeypatch):
    monkeypatch.setattr(kind, "training_step", None)
    with pytest.raises(InputError, match=cause):
        run(partial(kind, network=partial(Then, layer=layer)))


def test_a_scorer_that_mixes_its_probes_is_refused():
    with pytest.raises(InputError, match="The scorer's output for a window depends"):
        run(partial(Matcher, feature=MeanCurveLength(160), scorer=AlongTheBatch()))


@pytest.mark.parametrize("layer", [nn.BatchNorm1d, lambda _: nn.Dropout()])
def test_the_check_changes_nothing_for_a_sound_network(layer, monkeypatch):
    model = partial(Classifier, network=partial(Then, layer=layer))
    checked = run(model, max_epochs=2).scores[0].scores
    for module in ("models.independence", "runs.fitting"):
        monkeypatch.setattr(f"eegdl.{module}.has_own_code", lambda _: False)
    assert checked.equal(run(model, max_epochs=2).scores[0].scores)
