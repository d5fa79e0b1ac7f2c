"""Programs and configs that follow the manual of release 0.3 keep working."""

import inspect
from pathlib import Path

import pytest
import yaml

from eegdl.login import Stream
from eegdl.models import Model
from eegdl.recordings import Source
from eegdl.runs.saved_model import load_model
from tests.helpers import TINY
from tests.release import interface

RELEASE = yaml.safe_load(Path(__file__).with_name("d547ab0.yaml").read_bytes())

# The deliberate breaks. CHANGELOG.md has the step for each.
REMOVED_CHOICES = {"train model=brainprint_v1"}
REMOVED_KEYS = {"paper", "model.confirm"}
# Those that followed a removed parameter are keyword-only.
REMOVED_PARAMETERS = {"eegdl.models.Embedder.__init__": "confirm=False"}
# Attributes that a source's class had too.
ON_INSTANCES = {"interpolate"}


def assert_accepts_old_calls(function, released):
    """Parameters keep their names, defaults and positions. New ones are optional."""
    today = interface.parameters_of(function)
    positional = [each for each in released if not each.startswith("*")]
    assert today[: len(positional)] == positional
    assert set(released) <= set(today)
    assert all("=" in each or each.startswith("**") for each in set(today) - set(released))


def without_removed(path, parameters):
    if path not in REMOVED_PARAMETERS:
        return parameters
    position = parameters.index(REMOVED_PARAMETERS[path])
    return [*parameters[:position], *(f"*{each}" for each in parameters[position + 1 :])]


@pytest.mark.parametrize("path", RELEASE["names"])
def test_a_public_name_keeps_its_parameters_and_hooks(path):
    today, released = interface.imported(path), RELEASE["names"][path]
    if not inspect.isclass(today):
        assert_accepts_old_calls(today, released)
        return
    for name, parameters in released.items():
        assert hasattr(today, name) or (issubclass(today, Source) and name in ON_INSTANCES), name
        # It took any arguments only so that a subclass could choose Lightning's.
        is_placeholder = (name, parameters) == ("training_step", ["self", "*args", "**kwargs"])
        if parameters is not None and not is_placeholder:
            expected = without_removed(f"{path}.{name}", parameters)
            assert_accepts_old_calls(getattr(today, name), expected)


def test_streams_and_saved_models_keep_their_public_members(trained):
    assert_accepts_old_calls(Stream.add, ["self", "chunk"])
    assert isinstance(Stream.decision, property)
    saved = load_model(trained("model=mcl", *TINY) / "fold0")
    assert isinstance(saved.model, Model)
    assert (saved.subjects, type(saved.threshold)) == (["1", "2", "3"], float)


def test_a_class_path_of_the_configs_still_names_a_class():
    for path in RELEASE["class_paths"]:
        assert callable(interface.imported(path)), path


@pytest.mark.parametrize("choice", sorted(RELEASE["config_keys"].keys() - REMOVED_CHOICES))
@pytest.mark.slow
def test_a_choice_keeps_its_keys(choice):
    released = {*RELEASE["common_keys"].split(), *RELEASE["config_keys"][choice].split()}
    assert released - REMOVED_KEYS <= set(interface.keys_of(*choice.split(" ", 1)))


@pytest.mark.parametrize(("overrides", "folder"), RELEASE["sweep_folders"].items())
def test_a_sweep_keeps_its_folder(overrides, folder):
    assert interface.folder_of(overrides) == folder


def test_an_experiment_sets_only_keys_that_the_chosen_model_has():
    xception, mcl = (
        interface.settings_of(f"experiment=esener2023 model={each}") for each in ("xception", "mcl")
    )
    assert xception["model"]["optimizer"] == "sgd"
    assert "lr" not in mcl["model"]
