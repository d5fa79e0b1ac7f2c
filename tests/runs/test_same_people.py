"""Tested people in a background cohort, or in the data of earlier weights."""

from functools import partial

import pytest

from eegdl import run_experiment
from eegdl.errors import InputError
from eegdl.models import Embedder
from eegdl.protocols import CrossRun
from eegdl.recordings import Simulated
from eegdl.runs.saved_model import load_model
from eegdl.training.provenance import provenance_of
from tests.helpers import ONE_SHORT_EPOCH, write_csv
from tests.mine import Net

CHANNELS = ["C3", "O1"]
NET = ["model=encoder", "model.network._target_=tests.mine.Net", *ONE_SHORT_EPOCH]
UNSEEN = ["protocol=unseen_subjects", "protocol.lengths=[]", "protocol.test_subjects=[p1,p2]"]


@pytest.fixture(scope="module")
def labs(tmp_path_factory):
    """A and B have other runs of the same people. C is a copy of B under other names."""
    root = tmp_path_factory.mktemp("labs")
    for each in Simulated("1-8", "1-4", CHANNELS, n_sessions=1, duration=12).load():
        names = ["A/P{}"] if each.run in "12" else ["B/p{}", "C/other{}"]
        for name in names:
            write_csv(root / name.format(each.subject) / f"{each.run}.csv", each.signal, CHANNELS)
    return root


def pooled(labs, name):
    background = ["background=folder", f"background.folder.root={labs / name}"]
    return [*NET, *UNSEEN, "data=folder", f"data.root={labs / 'B'}", *background]


def background_of(fold):
    first_stage = provenance_of(load_model(fold, ["tests"]).model).stages[0]
    return {each.subject[-1] for each in first_stage}


def test_shared_names_need_an_answer(labs, train, evaluate, refusal):
    assert "same_people=true" in refusal(train, *pooled(labs, "A"))
    for answer, used in (("true", "345678"), ("false", "12345678")):
        run = train(*pooled(labs, "A"), f"same_people={answer}")
        assert background_of(run.folder / "fold0") == {*used}
        again = evaluate(run.folder, "trust=[tests]").metrics
        assert (run.metrics["leakage"], again["leakage"], again["unknown_weights"]) == ([], [], 0)


@pytest.mark.parametrize("name", ["B", "C"])
def test_the_same_folder_or_a_copy_needs_no_answer(name, labs, train):
    run = train(*pooled(labs, name))
    assert background_of(run.folder / "fold0") == {*"345678"}
    assert run.metrics["leakage"] == []


def test_weights_from_shared_names_need_an_answer(labs, train, refusal):
    first = train(*NET, "data=folder", f"data.root={labs / 'A'}", "protocol=cross_run").folder
    second = [f"model.init_from={first}", "+trust=[tests]", "trainer.max_epochs=0", *UNSEEN]
    second += ["data=folder", f"data.root={labs / 'B'}"]
    assert "same_people=true" in refusal(train, *second)
    (leak,) = train(*second, "same_people=true").metrics["leakage"]
    assert leak.startswith("100 % of the probes are of people who should be unseen")
    assert train(*second, "same_people=false").metrics["leakage"] == []


def test_each_fold_leaves_its_people_out_of_a_known_cohort(train, refusal):
    data = ["subjects=1-8", "n_sessions=1", "runs=[1,2]", "duration=12", "seed=0"]
    same = [f"{group}.{each}" for group in ("data", "background.simulated") for each in data]
    run = train(*NET, *same, "background=simulated", *UNSEEN[:2], "protocol.folds=[0,1]")
    used = [background_of(run.folder / f"fold{n}") for n in (0, 1)]
    assert (used, run.metrics["leakage"]) == ([{*"123567"}, {*"234678"}], [])
    everybody = [*NET, *same, "background=simulated", "protocol=cross_run"]
    assert "whom fold 0 does not test" in refusal(train, *everybody)


def test_python_asks_too():
    class Site(Simulated):
        name = "site"

    tested, other = (Site("1-3", [1, 2], "C3,O1", None, 1, 12, seed=seed) for seed in (0, 1))
    make = partial(Embedder, network=Net, min_batches=1)
    run = partial(run_experiment, tested, CrossRun(), make, background={"b": other}, max_epochs=1)
    with pytest.raises(InputError, match="same_people"):
        run()
    assert run(same_people=False).audit.leakage == []
