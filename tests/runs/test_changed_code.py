"""A user edits their network between two commands."""

import importlib
import json
import sys

import pytest

from eegdl.errors import InputError
from eegdl.login import Login
from eegdl.models import Classifier
from tests.helpers import TINY

CODE = """
from torch import nn

class Net(nn.Module):
    def __init__(self, n_chans, n_outputs):
        super().__init__()
        self.filters, self.head = nn.Conv1d(n_chans, 8, 9), nn.Linear(8, n_outputs)

    def forward(self, x):
        return self.head(self.filters(x).var(dim=-1).log())
"""
RUN = ["model=classifier", "model.network._target_=edited.Net", *TINY, "protocol=cross_run"]
CHANGED = "code has changed"


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Write the user's file with one replacement, and forget it as a new process would."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def write(old="", new=""):
        (tmp_path / "edited.py").write_text(CODE.replace(old, new))
        sys.modules.pop("edited", None)
        importlib.invalidate_caches()

    write()
    yield write
    sys.modules.pop("edited", None)


def test_an_edited_forward_is_refused_wherever_the_weights_are_used(
    edit, train, evaluate, refusal, tmp_path, monkeypatch
):
    folder, gallery = train(*RUN).folder, tmp_path / "gallery.db"
    Login(folder, gallery, threshold=0, trust=["edited"]).close()
    edit(".log()", ".sqrt()")
    assert CHANGED in refusal(train, *RUN, folder=folder)
    assert "EEGDL_ACCEPT_CHANGED_CODE=1" in refusal(evaluate, folder, "trust=[edited]")
    with pytest.raises(InputError, match=CHANGED):
        Login(None, gallery, trust=["edited"]).close()
    with pytest.raises(InputError, match=CHANGED):
        Classifier.load_from_checkpoint(folder / "fold0/last.ckpt", trust=["edited"])
    monkeypatch.setenv("EEGDL_ACCEPT_CHANGED_CODE", "1")
    assert "with changed code" in evaluate(folder, "trust=[edited]").console.err


@pytest.mark.parametrize("change", [(".log()", ".sqrt()"), ("8,", "6,")])
@pytest.mark.slow
def test_a_checkpoint_and_a_sweep_notice_too(change, edit, train, sweep, refusal, monkeypatch):
    folder = sweep(*RUN, "seed=0").only_run
    unfinished, stops = folder.parents[1] / "run", "+callbacks.stop._target_=tests.mine.Interrupt"
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setenv("STOP_IN_EPOCH", "1")
        train(*RUN, stops, folder=unfinished)
    edit(*change)
    assert CHANGED in refusal(sweep, *RUN, "seed=0")
    assert CHANGED in refusal(train, *RUN, stops, folder=unfinished)


def test_a_comment_or_rounding_is_no_change(edit, train):
    folder = train(*RUN).folder
    edit("def forward", "# A comment.\n    def forward")
    assert "edited" not in train(*RUN, folder=folder).console.err.replace(str(folder), "")
    edit(".var(dim=-1).log()", ".double().std(dim=-1).log().mul(2).float()")
    assert "Keeping fold 0" in train(*RUN, folder=folder).console.err


def test_a_saved_network_that_is_always_random_loads(edit, train, evaluate, monkeypatch):
    edit("self.filters(x)", "self.filters(nn.functional.dropout(x))")
    with monkeypatch.context() as patch:  # Release 0.3 trained such a network.
        patch.setattr("eegdl.models.independence._require_independent", lambda *_: None)
        folder = train(*RUN).folder
    assert evaluate(folder, "trust=[edited]").metrics["n_probes"] == 30


def test_the_versions_name_the_libraries(edit, train):
    loss = "model.loss._target_=pytorch_metric_learning.losses.NTXentLoss"
    folder = train(*RUN, "model=encoder", loss, "trainer.max_epochs=1").folder
    versions = json.loads((folder / "versions.json").read_bytes())
    assert versions["pytorch-metric-learning"] == sys.modules["pytorch_metric_learning"].__version__
