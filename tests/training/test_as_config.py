"""Optimizers, schedulers, callbacks, loggers and profilers, chosen by config."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import torch

from eegdl.login import Login
from eegdl.runs.saved_model import load_model
from tests.helpers import TINY, finish, score_column, start, wait_for
from tests.logins import eeg

SMALL = [*TINY, "protocol=cross_run", "protocol.development=0.3", "input.batch_size=8"]
CLASSIFIER = ["model=classifier", "model.network._target_=tests.mine.Net", *SMALL]
ENCODER = ["model=encoder", "model.network._target_=tests.mine.Net", *SMALL]
AUTOENCODER = ["model=multichannel_autoencoder", "data.channels=[C3,O1]", *SMALL]
# The rate is so high that the development loss soon rises, and each of the three reacts.
SELECTING = [
    *("callbacks=[early_stopping,best_checkpoint]", "callbacks.early_stopping.patience=3"),
    *("scheduler=plateau", "scheduler.patience=0", "optimizer=adam", "model.lr=0.3"),
    *("trainer.max_epochs=30", "+callbacks.interrupt._target_=tests.mine.Interrupt"),
]


def checkpoint_of(run):
    return torch.load(run.folder / "fold0/last.ckpt", weights_only=True)


def group_of(run):
    return checkpoint_of(run)["optimizer_states"][0]["param_groups"][0]


def fold_of(run):
    return run.metrics["folds"][0]


@pytest.mark.parametrize("model", [CLASSIFIER, ENCODER], ids=["classifier", "encoder"])
def test_the_optimizer_takes_the_models_rate_unless_it_has_its_own(model, train):
    constant = [*model, "scheduler=constant", "model.lr=0.05", "model.weight_decay=0.25"]
    group = group_of(train(*constant, "optimizer=sgd"))
    assert (group["lr"], group["weight_decay"], group["momentum"]) == (0.05, 0.25, 0.9)
    group = group_of(
        train(*constant, "optimizer._target_=torch.optim.RMSprop", "+optimizer.lr=0.01")
    )
    assert (group["lr"], group["alpha"]) == (0.01, 0.99)


@pytest.mark.slow
def test_the_named_groups_equal_the_defaults_and_workers_change_nothing(train):
    default = score_column(train(*ENCODER).folder)
    named = train(*ENCODER, "optimizer=adamw", "scheduler=cosine", "input.num_workers=1")
    np.testing.assert_array_equal(score_column(named.folder), default)


@pytest.mark.parametrize(("interval", "n_halvings"), [([], 3), (["+scheduler.interval=step"], 6)])
def test_any_scheduler_advances_by_epoch_or_by_step(interval, n_halvings, train):
    scheduler = "scheduler._target_=torch.optim.lr_scheduler.ExponentialLR"
    arguments = [scheduler, "+scheduler.gamma=0.5", *interval, "trainer.limit_train_batches=2"]
    assert group_of(train(*CLASSIFIER, *arguments))["lr"] == pytest.approx(2e-3 / 2**n_halvings)


def test_one_cycle_gets_the_number_of_steps(train):
    scheduler = "scheduler._target_=torch.optim.lr_scheduler.OneCycleLR"
    checkpoint = checkpoint_of(train(*CLASSIFIER, scheduler, "+scheduler.max_lr=0.1"))
    assert checkpoint["lr_schedulers"][0]["total_steps"] == checkpoint["global_step"]


@pytest.mark.parametrize("model", [CLASSIFIER, ENCODER], ids=["classifier", "encoder"])
def test_training_stops_early_and_scores_the_best_epoch(model, train):
    run = train(*model, *SELECTING)
    losses = [epoch["development/loss"] for epoch in fold_of(run)["history"]]
    selection = fold_of(run)["model_selection"]
    assert selection["best_epoch"] == np.argmin(losses) == len(losses) - 4
    assert selection["stopped_epoch"] == len(losses) - 1
    assert group_of(run)["lr"] < 0.3
    best = torch.load(run.folder / "fold0/checkpoints/best.ckpt", weights_only=True)["state_dict"]
    saved = load_model(run.folder / "fold0", ["tests"]).model.state_dict()
    (name,) = (name for name in saved if name.endswith("head.weight"))
    assert torch.equal(saved[name], best[name])
    assert not torch.equal(saved[name], checkpoint_of(run)["state_dict"][name])


@pytest.mark.parametrize("model", [CLASSIFIER, ENCODER], ids=["classifier", "encoder"])
@pytest.mark.slow
def test_a_run_that_is_stopped_in_every_epoch_and_moved_ends_as_an_unbroken_one(
    model, train, tmp_path, monkeypatch
):
    unbroken, folder = train(*model, *SELECTING), tmp_path / "stopped"
    for epoch in range(1, len(fold_of(unbroken)["history"])):
        monkeypatch.setenv("STOP_IN_EPOCH", str(epoch))
        with pytest.raises(SystemExit, match="130"):
            train(*model, *SELECTING, folder=folder)
        folder = shutil.move(folder, tmp_path / f"moved{epoch}")
    monkeypatch.delenv("STOP_IN_EPOCH")
    for _ in ("the last epoch", "after early stopping has ended the training"):
        (folder / "fold0/result.safetensors").unlink(missing_ok=True)
        resumed = train(*model, *SELECTING, folder=folder)
        np.testing.assert_array_equal(score_column(folder), score_column(unbroken.folder))
        for key in ("history", "model_selection"):
            assert fold_of(resumed)[key] == fold_of(unbroken)[key]


@pytest.mark.slow
@pytest.mark.parametrize("devices", [[], ["trainer=ddp", "trainer.devices=2"]], ids=["one", "ddp"])
def test_a_killed_run_with_early_stopping_ends_as_an_unbroken_one(devices, tmp_path):
    def arguments(name):
        return [*ENCODER, *SELECTING, *devices, f"hydra.run.dir={tmp_path / name}"]

    mark = tmp_path / "hanging"
    with start(*arguments("killed"), HANG_IN_EPOCH="3", HANG_MARK=str(mark)) as process:
        wait_for(process, mark.exists)
        process.kill()
        process.communicate(timeout=60)
    for name in ("killed", "unbroken"):
        with start(*arguments(name)) as process:
            assert "Warning" not in finish(process)
    np.testing.assert_array_equal(*(score_column(tmp_path / n) for n in ("killed", "unbroken")))
    fold = json.loads((tmp_path / "killed/metrics.json").read_text())["folds"][0]
    assert fold["model_selection"]["stopped_epoch"] >= 3
    assert fold["n_devices"] == (2 if devices else 1)


def test_the_audit_names_a_selection_on_probes(train):
    run = train(*CLASSIFIER, "callbacks=best_checkpoint", "protocol.select_on_probes=true")
    assert "development data, on which settings are chosen" in run.metrics["leakage"][0]


def test_an_autoencoder_trains_by_the_same_groups_in_a_run_and_in_a_login(train):
    frozen = train(
        *AUTOENCODER, "optimizer=sgd", "optimizer.lr=0", "model.scorer.detector.batch_size=99"
    )
    assert len({round(epoch["train/loss"], 5) for epoch in fold_of(frozen)["history"]}) == 1
    selecting = [
        "callbacks=[early_stopping,best_checkpoint]",
        "scheduler=plateau",
        "optimizer=adam",
    ]
    never_better = ["callbacks.early_stopping.min_delta=99", "callbacks.early_stopping.patience=2"]
    run = train(*AUTOENCODER, *selecting, *never_better, "trainer.max_epochs=9")
    assert [set(each) for each in fold_of(run)["history"]] == 3 * [
        {"train/loss", "development/loss"}
    ]
    with Login(run.folder, ":memory:", refuse_replays=False) as login:
        signals = [eeg(1, run)[[2, 6]] for run in (1, 2)]
        login.enroll("anna", signals[0])
        assert np.isfinite(login.verify("anna", signals[1]).score)


def test_lightnings_own_logger_profiler_and_callbacks_work(train):
    run = train(
        *CLASSIFIER,
        "logger._target_=lightning.pytorch.loggers.CSVLogger",
        "+trainer.profiler._target_=lightning.pytorch.profilers.SimpleProfiler",
        "+trainer.callbacks=[{_target_:lightning.pytorch.callbacks.LearningRateMonitor}]",
    )
    curves = pd.read_csv(run.folder / "fold0/logs/version_0/metrics.csv")
    assert {"train/loss", "development/loss", "lr-AdamW"} <= set(curves)
    assert pd.read_csv(run.folder / "logs/version_0/metrics.csv")["eer"][0] == pytest.approx(
        run.metrics["eer"]
    )
    assert "training_step" in (run.folder / "fold0/fit-profile.txt").read_text()
    assert (
        train(*CLASSIFIER, "+trainer.profiler=simple").folder / "fold0/fit-profile.txt"
    ).exists()


@pytest.mark.slow
def test_a_sweep_tells_optimizers_apart_and_ignores_them_for_a_matcher(sweep, train):
    runs = sweep(*CLASSIFIER, "optimizer=adam,sgd").runs
    assert not np.array_equal(*map(score_column, runs))
    assert (
        train("model=mcl", *SMALL, "optimizer=sgd", "callbacks=early_stopping").metrics["eer"] < 0.5
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("optimizer=adma", "Did you mean adam?"),
        ("optimizer=adam +optimizer.beta=1", "Did you mean betas?"),
        ("optimizer=adam optimizer.lr=-1", "Invalid learning rate"),
        ("+optimizer.lr=1", "no optimizer is chosen"),
        ("optimizer._target_=builtins.list", "not a torch optimizer"),
        ("scheduler._target_=torch.optim.lr_scheduler.StepLR", "needs a value for step_size"),
        ("callbacks=early_stopping protocol.development=0", "no development data"),
        ("scheduler=plateau score_on=development", "no development data"),
        ("callbacks=early_stopping callbacks.early_stopping.monitor=val_loss", "development/loss"),
        ("+callbacks.mine._target_=torch.nn.Identity", "not a lightning.Callback"),
        ("logger._target_=torch.nn.Identity", "Name a class of Lightning logger"),
        ("logger._target_=lightning.pytorch.loggers.CSVLogger +logger.nam=x", "Did you mean name?"),
    ],
)
def test_a_bad_choice_is_explained(arguments, message, train, refusal):
    assert message in refusal(train, *CLASSIFIER, *arguments.split())
