"""Old names keep working, and say what has replaced them."""

import pytest
import torch
import yaml

from eegdl.compatibility import OldNameWarning
from eegdl.features import MeanCurveLength
from eegdl.models import Classifier, Fusion, Matcher
from eegdl.networks.augmentation import Augmentation
from eegdl.networks.brainprint import Brainprint
from eegdl.networks.encoders import EEGNet, ResNet1d
from eegdl.networks.input_spec import InputSpec
from eegdl.scoring import Minkowski
from tests.helpers import SMALL_NETWORK, TINY
from tests.mine import Net
from tests.release.interface import settings_of

SPEC = InputSpec(160, ("C3", "C4"), (2, 320))
MATCHER = {"feature": MeanCurveLength(160), "scorer": Minkowski()}


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        *((each, {}) for each in (ResNet1d, EEGNet, Brainprint, Augmentation)),
        (Classifier, {"n_subjects": 2, "network": Net}),
        (Matcher, MATCHER),
        (Fusion, {"members": [Matcher(SPEC, **MATCHER)]}),
    ],
)
def test_a_constructor_takes_layout(kind, arguments):
    with pytest.warns(OldNameWarning, match="Use input_spec"):
        assert len(kind(layout=SPEC, **arguments).eval()(torch.randn(3, 2, 320))) == 3


def test_a_subclass_may_mean_something_else_by_layout():
    class Montaged(Matcher):
        def __init__(self):
            super().__init__(SPEC, **MATCHER)
            self.layout = "10-20"

    assert (Montaged().input_spec, Montaged().layout) == (SPEC, "10-20")
    assert Matcher(SPEC, **MATCHER).layout is SPEC


def test_a_renamed_hook_warns_when_it_is_read_or_overridden():
    with pytest.warns(OldNameWarning, match="Use min_windows"):
        assert Minkowski().least_windows == 1
    with pytest.warns(OldNameWarning, match="Use diagnostics"):
        scorer = type("Old", (Minkowski,), {"findings": lambda _: {"a": 1}})()
    assert scorer.diagnostics() == {"a": 1}


@pytest.mark.parametrize(
    ("line", "old", "new"),
    [
        ("experiment=esener2023", "paper.lr=0.5", "model.lr=0.5"),
        ("model=xception data=eegmat", "paper.epochs=5", "trainer.max_epochs=5"),
        ("model=mcl data=eegmat", "+paper.epochs=5", "trainer.max_epochs=5"),
        ("experiment=haga2020", "paper.svm_c=2", "model.scorer.detector.c=2"),
        ("experiment=haga2020", "paper.common_False.dwt.nu=0.3", "model.scorer.detector.nu=0.3"),
        ("experiment=haga2020", "paper.eegmmidb_channels=null", "data.channels=null"),
        ("experiment=larocca2014", "paper.select_on_probes=0", "protocol.select_on_probes=0"),
    ],
)
def test_a_paper_key_stands_for_a_real_one(line, old, new):
    assert settings_of(f"{line} {old}") == settings_of(f"{line} {new}") != settings_of(line)


def test_a_paper_key_is_noted_and_yields_to_the_real_one(train):
    run = train(
        *SMALL_NETWORK,
        *TINY,
        "protocol.folds=[0]",
        "paper.lr=0.5",
        "model.lr=0.01",
        "paper.label_smoothing=0.25",
    )
    model = yaml.safe_load((run.folder / "config.yaml").read_text())["model"]
    assert (model["lr"], model["label_smoothing"]) == (0.01, 0.25)
    assert "paper.label_smoothing is an old name. Use model.label_smoothing" in run.console.err


def test_an_experiment_sets_only_keys_that_the_chosen_model_has():
    assert settings_of("experiment=esener2023 model=xception")["model"]["optimizer"] == "sgd"
    assert "lr" not in settings_of("experiment=esener2023 model=mcl")["model"]
