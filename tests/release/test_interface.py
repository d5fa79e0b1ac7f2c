"""Programs and configs that were written against a release keep working."""

import inspect
from pathlib import Path

import pytest
import torch
import yaml

from eegdl.compatibility import CHANGED_DEFAULTS
from eegdl.login import Login, Stream
from eegdl.models import Embedder, Model
from eegdl.runs.saved_model import load_model
from eegdl.scoring import Labelled, Minkowski
from tests.helpers import TINY
from tests.logins import eeg
from tests.release import interface

RELEASES = {
    version: yaml.safe_load(Path(__file__).with_name(f"{commit}.yaml").read_bytes())
    for version, commit in {"0.1": "a00a818", "0.2": "1cf05eb"}.items()
}


def pinned(section):
    """Run a test for each entry of this section of each release."""
    entries = [(version, key) for version, each in RELEASES.items() for key in each[section]]
    return pytest.mark.parametrize(("version", "key"), entries)


def assert_accepts_old_calls(function, released):
    """Parameters keep their names, defaults and positions. New ones are optional."""
    today = interface.parameters_of(function)
    if function is Embedder.__init__:  # Its recipe is new, and compatibility.py has the old one.
        changed = tuple(f"{name}=" for name in CHANGED_DEFAULTS["Embedder"])
        today, released = (
            [each.partition("=")[0] + "=" if each.startswith(changed) else each for each in names]
            for names in (today, released)
        )
    positional = [each for each in released if not each.startswith("*")]
    assert today[: len(positional)] == positional
    assert set(released) <= set(today)
    assert all("=" in each or each.startswith("**") for each in set(today) - set(released))


@pinned("names")
def test_a_public_name_keeps_its_parameters_and_hooks(version, key):
    today, released = interface.imported(key), RELEASES[version]["names"][key]
    if not inspect.isclass(today):
        assert_accepts_old_calls(today, released)
        return
    for name, parameters in released.items():
        assert hasattr(today, name), name
        # A hook that took any arguments was only there to be overridden.
        if parameters not in (None, ["self", "*args", "**kwargs"]):
            assert_accepts_old_calls(getattr(today, name), parameters)


def test_streams_and_saved_models_keep_their_public_members(trained):
    assert_accepts_old_calls(Stream.add, ["self", "chunk"])
    assert isinstance(Stream.decision, property)
    saved = load_model(trained("model=mcl", *TINY) / "fold0")
    assert isinstance(saved.model, Model)
    assert (saved.subjects, type(saved.threshold)) == (["1", "2", "3"], float)


@pinned("class_paths")
def test_a_class_path_of_the_configs_still_names_a_class(version, key):
    assert key == "null" or callable(interface.imported(key))


@pinned("config_keys")
@pytest.mark.slow
def test_a_choice_keeps_its_keys_and_its_folder_in_a_sweep(version, key, monkeypatch):
    monkeypatch.setattr("eegdl.cli.configs.was_started_by_release", lambda *_: version)
    release, (command, overrides) = RELEASES[version], key.split(" ", 1)
    assert set(release["config_keys"][key].split()) <= set(interface.keys_of(command, overrides))
    if command == "train":
        assert interface.folders_of(overrides) == release["sweep_folders"][overrides]


class ReleasedModel(Model):
    """Uses the hooks, the parts of a fold and the arguments by the names that the release had."""

    def __init__(self, layout, n_subjects, least_windows=1):
        super().__init__()
        self.linear = torch.nn.Linear(layout.shape[0], 4)
        self.scorer, self.needed = Minkowski(), least_windows
        self.found = {}

    @property
    def least_windows(self):
        return max(super().least_windows, self.needed)

    def prepare_training(self, data, device):
        self.found["n_trained"] = len(data.fold.enroll)
        return data

    def training_step(self, batch):
        return self.embed(batch[0]).square().mean()

    def validation_step(self, batch):
        pass

    def configure_optimizers(self):
        return torch.optim.SGD(self.parameters(), 1e-6)

    def embed(self, inputs):
        return self.linear(inputs.std(dim=-1))[:, None]

    def enroll(self, embedded):
        self.found["n_rehearsed"] = len(embedded("rehearsal_probe").labels)
        self.scorer.enroll(embedded("enroll"))

    def score(self, embeddings):
        return self.scorer(embeddings)

    def findings(self):
        return self.found


class ReleasedScorer(Minkowski):
    """Keeps each person's first window, through the release's names for separate templates."""

    def __init__(self):
        super().__init__()
        self.least_windows = 3

    def template_of(self, features):
        return {"first": features[:1].double()}

    def holding(self, templates):
        return super().holding([{"mean": each["first"]} for each in templates])


def test_a_model_with_the_released_hooks_is_still_obeyed(train, refusal):
    model = ["model=fusion", "~model.members", f"model._target_={__name__}.ReleasedModel", *TINY]
    fold = train(*model, "protocol.folds=[0]").metrics["folds"][0]
    assert fold["n_trained"] == fold["n_enroll"]
    assert fold["n_rehearsed"] == fold["n_development"] > 0
    assert "needs 99 windows" in refusal(train, *model, "+model.least_windows=99")


def test_a_scorer_with_the_released_hooks_is_still_obeyed(train):
    scorer = ["scorer=ratio", f"model.scorer._target_={__name__}.ReleasedScorer"]
    run = train("model=mcl", *scorer, *TINY, "protocol.folds=[0]")
    signal = eeg(1)[:, :960]
    with Login(run.folder, ":memory:", trust=["tests"], refuse_replays=False) as login:
        with pytest.raises(ValueError, match="needs 3 window"):
            login.enroll("anna", signal[:, :640])
        login.enroll("anna", signal)
        assert login.verify("anna", signal).scores[0] == pytest.approx(0, abs=1e-4)


def test_the_released_names_read_what_a_scorer_holds():
    scorer = Minkowski()
    scorer.enroll(Labelled(torch.eye(2)[:, None], torch.arange(2)))
    assert (scorer.least_windows, scorer.enrolls_apart, scorer.findings()) == (1, True, {})
    assert scorer.holding(scorer.held()[1:])(torch.eye(2)[1:, None]).tolist() == [[0]]
