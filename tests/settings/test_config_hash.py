import sys

from eegdl.settings.config_hash import conflicts
from eegdl.settings.instantiate import with_defaults
from eegdl.upgrade import upgrade_settings


def test_a_moved_class_gives_the_same_settings_under_both_paths():
    old, new = (
        {"search": {"_target_": f"{module}.nsga2.NSGA2"}}
        for module in ("eegdl.search", "eegdl.evaluation.search")
    )
    assert upgrade_settings(old) == new


def test_a_users_class_is_compared_with_its_own_defaults():
    stored = {"model": {"_target_": "tests.helpers.NoisyClassifier"}}
    assert conflicts(stored, {"model": stored["model"] | {"freeze": False}}) == []
    assert conflicts(stored, {"model": stored["model"] | {"freeze": True}}) == ["model.freeze"]


def test_defaults_are_filled_in_at_any_depth():
    feature = {"_target_": "eegdl.features.BurgCoefficients"}
    short, spelled_out, other = (
        with_defaults({"members": [{"feature": feature | each}]})
        for each in ({}, {"order": 5}, {"order": 6})
    )
    assert short == spelled_out != other


def test_comparing_settings_imports_no_other_package():
    assert with_defaults({"_target_": "this.Thing"}) == {"_target_": "this.Thing"}
    assert "this" not in sys.modules
