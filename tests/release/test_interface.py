"""Programs and configs that were written against a release keep working."""

import inspect
from pathlib import Path

import pytest
import yaml

from eegdl.compatibility import CHANGED_DEFAULTS
from eegdl.login import Stream
from eegdl.models import Embedder, Model
from eegdl.runs.saved_model import load_model
from tests.helpers import TINY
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
