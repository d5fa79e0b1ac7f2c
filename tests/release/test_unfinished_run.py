"""Release a00a818 was stopped in the second epoch of fold 1, and left ``unfinished_run/``."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import torch
import yaml

from eegdl.models import Embedder
from eegdl.runs.saved_model import load_model
from tests.helpers import ROOT, TINY, score_column

STORED = Path(__file__).parent / "unfinished_run"
ARGUMENTS = [
    *("model=eegnet", "model.encoder.n_dims=8", "protocol.folds=[0,1]", "input.batch_size=8"),
    *("data.subjects=1-3", "data.n_sessions=1", "data.runs=[1]", "data.channels=[C3,O1]"),
    *("data.duration=40", "trainer.max_epochs=3", "trainer.limit_train_batches=2"),
]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(STORED, tmp_path / "run")


def edit_config(folder, change):
    config = yaml.safe_load((folder / "config.yaml").read_text())
    change(config)
    (folder / "config.yaml").write_text(yaml.safe_dump(config))


@pytest.mark.usefixtures("released_order")
def test_it_resumes_to_the_scores_of_an_unbroken_run(folder, train):
    # A marked first epoch shows that training went on from the checkpoint.
    checkpoint = torch.load(folder / "fold1/last.ckpt", weights_only=True)
    checkpoint["callbacks"]["History"]["epochs"][0]["train/loss"] = 123.0
    torch.save(checkpoint, folder / "fold1/last.ckpt")
    run = train(*ARGUMENTS, folder=folder)
    assert "Keeping fold 0" in run.console.err
    assert run.metrics["folds"][1]["history"][0]["train/loss"] == 123.0
    unbroken = pd.read_csv(STORED / "scores_if_unbroken.csv.gz")["score"]
    np.testing.assert_allclose(score_column(folder), unbroken, rtol=1e-2, atol=1e-2)


def test_a_key_that_was_added_since_is_no_conflict_at_its_default(folder, train, refusal):
    edit_config(folder, lambda config: config["protocol"].pop("gap"))
    assert "(protocol.gap)" in refusal(train, *ARGUMENTS, "protocol.gap=3", folder=folder)
    assert "Keeping fold 0" in train(*ARGUMENTS, folder=folder).console.err


def test_another_path_to_the_same_class_is_no_conflict(folder, train, refusal):
    other_class = "model.scorer._target_=tests.helpers.Nearest"
    edit_config(folder, lambda c: c["input"].update(_target_="eegdl.datamodules.windows.Windows"))
    without = [f"~model.scorer.{key}" for key in ("whiten", "n_dims", "ridge")]
    message = refusal(train, *ARGUMENTS, other_class, *without, folder=folder)
    assert "model.scorer._target_" in message
    assert "Keeping fold 0" in train(*ARGUMENTS, folder=folder).console.err


def as_the_release_wrote_it(folder):
    def strip(config):
        for key in ("filter", "hosvd", "ica_iterations", "num_workers"):
            del config["input"][key]
        del config["data"]["crop"]

    edit_config(folder, strip)
    description = json.loads((folder / "fold0/model.json").read_text())
    strip(description["settings"])
    (folder / "fold0/model.json").write_text(json.dumps(description))
    shutil.copy(STORED / "versions.json", folder)


CUBES = ["model=mcl", "input=cubecode", *TINY, "protocol.folds=[0]", "data.channels=[C3,O1]"]
RELEASED = ["input.filter=narrow", "input.ica_iterations=200", "input.bands=[[4,8],[8,14],[14,30]]"]


@pytest.mark.slow
def test_a_run_and_its_model_keep_the_defaults_that_have_changed_since(train, evaluate):
    old = train(*CUBES, *RELEASED)
    expected = score_column(old.folder)
    assert not np.allclose(score_column(train(*CUBES).folder), expected)
    as_the_release_wrote_it(old.folder)
    np.testing.assert_array_equal(score_column(evaluate(old.folder).folder), expected)
    for _ in ("resumed", "and resumed again"):
        (old.folder / "fold0/result.safetensors").unlink()
        np.testing.assert_array_equal(
            score_column(train(*CUBES, folder=old.folder).folder), expected
        )


@pytest.mark.slow
def test_a_sweep_goes_on_with_the_defaults_that_it_started_with(sweep):
    old = sweep(*CUBES, *RELEASED, "seed=0").only_run
    as_the_release_wrote_it(old)
    wider = sweep(*CUBES, "seed=0,1")
    assert "1 finished earlier" in wider.console.err
    assert "For today's defaults" in wider.console.err
    np.testing.assert_array_equal(*map(score_column, wider.runs))


def test_a_config_that_leaves_an_argument_out_is_saved_with_todays_default(train, evaluate):
    run = train(*CUBES, "~input.filter", "~input.bands")
    np.testing.assert_array_equal(
        score_column(evaluate(run.folder).folder), score_column(run.folder)
    )


def test_an_earlier_run_keeps_the_values_of_the_users_own_yaml(train, tmp_path):
    (path := tmp_path / "conf/experiment/mine.yaml").parent.mkdir(parents=True)
    path.write_text("# @package _global_\ninput:\n  bands: [[6, 12], [14, 20]]\n")
    mine = ["--config-dir", tmp_path / "conf", "experiment=mine", *CUBES]
    old = train(*mine, *RELEASED[:2])
    as_the_release_wrote_it(old.folder)
    assert "Keeping fold 0" in train(*mine, folder=old.folder).console.err


def test_a_new_run_beside_an_earlier_one_gets_todays_defaults(train, tmp_path):
    as_the_release_wrote_it(train(*CUBES, *RELEASED, folder=tmp_path / "all/old").folder)
    assert "passband" in (train(*CUBES, folder=tmp_path / "all").folder / "config.yaml").read_text()


def test_a_member_of_an_earlier_fusion_keeps_its_defaults(train):
    members = "model.members=[mcl,multichannel_autoencoder]"
    settings = ["model=fusion", members, *TINY, "protocol.folds=[0]", "trainer.max_epochs=1"]
    folder = train(*settings, "data.channels=[C3,O1]").folder
    edit_config(folder, lambda c: c["model"]["members"][1]["scorer"]["detector"].pop("masked"))
    shutil.copy(STORED / "versions.json", folder)
    train(*settings, "data.channels=[C3,O1]", folder=folder)
    assert "masked: false" in (folder / "config.yaml").read_text()


def test_an_earlier_run_refuses_a_given_key_and_one_whose_default_is_unchanged(
    folder, train, refusal
):
    assert "(model.lr)" in refusal(train, *ARGUMENTS, "model.lr=0.5", folder=folder)
    assert "(input.batch_size)" in refusal(train, *ARGUMENTS[:3], *ARGUMENTS[4:], folder=folder)


def test_todays_run_refuses_a_dropped_override_and_an_edited_file(train, refusal, tmp_path):
    (path := tmp_path / "conf/experiment/mine.yaml").parent.mkdir(parents=True)
    path.write_text("# @package _global_\ninput:\n  bands: [[6, 12], [14, 20]]\n")
    mine = ["--config-dir", tmp_path / "conf", "experiment=mine", *CUBES]
    folder = train(*mine, "input.ica_iterations=3").folder
    assert "(input.ica_iterations)" in refusal(train, *mine, folder=folder)
    path.write_text("# @package _global_\n")
    assert "(input.bands)" in refusal(train, *mine, "input.ica_iterations=3", folder=folder)


SMALL = "data.sfreq=64 data.duration=12 data.n_sessions=1 data.runs=[1,2] data.channels=[C3,C4] "
SMALL += "input.window=1 input.batch_size=8 protocol.lengths=[] protocol.folds=[0] "
SMALL += "model.encoder.n_dims=8 trainer.limit_train_batches=2"
FIRST = "data.subjects=1-7 data.runs=[1] data.channels=[C3,O1] data.duration=12 "
FIRST += "protocol.test_subjects=1-2 model.encoder.n_dims=12 trainer.max_epochs=1 "
FIRST += "trainer.limit_train_batches=2"


@pytest.mark.parametrize(
    ("name", "line"), [("v1", FIRST), ("1cf05eb", SMALL), ("d547ab0", SMALL)], ids=lambda x: x[:7]
)
def test_an_earlier_brainprint_goes_on_with_its_encoder(name, line, train, tmp_path):
    stored = ROOT / f"tests/runs/stored/{name}_brainprint"
    folder = shutil.copytree(stored, tmp_path / "run")
    for _ in ("resumed", "and resumed again"):
        (folder / "fold0/result.safetensors").unlink()
        train("model=brainprint", "protocol=unseen_subjects", *line.split(), folder=folder)
        np.testing.assert_allclose(score_column(folder), score_column(stored), atol=1e-2)


class Subclass(Embedder):
    def __init__(self, **options):
        super().__init__(**options)


def test_a_users_subclass_resumes_and_loads_without_the_keys_added_since(folder, train):
    def as_subclass(settings):
        settings["model"] |= {"_target_": f"{__name__}.Subclass"}
        settings["model"] |= {"confirm": False, "cohort_share": 0.05}

    edit_config(folder, as_subclass)
    description = json.loads((folder / "fold0/model.json").read_text())
    as_subclass(description["settings"])
    (folder / "fold0/model.json").write_text(json.dumps(description))
    assert isinstance(load_model(folder / "fold0", ["tests"]).model, Subclass)
    run = train(*ARGUMENTS, f"model._target_={__name__}.Subclass", folder=folder)
    assert "Keeping fold 0" in run.console.err
    assert "new_identities: false" in (folder / "config.yaml").read_text()


def test_the_default_bands_still_run_at_a_rate_too_low_for_gamma(train):
    assert "leave out the gamma band" in train(*CUBES, "data.sfreq=64").console.err


def test_a_brainprint_run_that_has_kept_gradient_steps_is_not_continued(train, refusal):
    arguments = ["model=brainprint", *TINY, "data.channels=[C3,O1]", "protocol.folds=[0]"]
    folder = train(*arguments).folder
    edit_config(folder, lambda config: config["model"].update(confirm=True))
    assert "Keeping fold 0" in train(*arguments, folder=folder).console.err
    edit_config(folder, lambda config: config["model"].update(confirm=False))
    assert "brainprint_steps" in refusal(train, *arguments, folder=folder)


def test_a_default_augmentation_is_stored(train, refusal):
    arguments = [*ARGUMENTS[:2], *ARGUMENTS[3:], "protocol.folds=[0]"]
    folder = train(*arguments, "~model.augment").folder
    assert load_model(folder / "fold0").model.augment.gain == 0.05
    assert "model.augment" in refusal(train, *arguments, "model.augment=null", folder=folder)


def test_an_earlier_sweep_over_folds_and_a_changed_key_finds_each_job(sweep):
    arguments = [*ARGUMENTS[:2], *ARGUMENTS[3:-2], "trainer.max_epochs=0", "protocol.folds=0,1"]
    old = sweep(*arguments, "model.lr=0.001,0.1")
    for folder in old.runs:
        edit_config(folder, lambda config: config.update(defaults_of="0.2"))
        folder.rename(f"{folder}_old")
    again = sweep(*arguments, "model.lr=0.001,0.1")
    assert ("4 finished earlier" in again.console.err, len(again.runs)) == (True, 6)
    noisy = sweep(*arguments, "model.lr=0.1", "model.augment={noise:9.0}")
    assert "0 finished earlier" in noisy.console.err
