import json
import shlex
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest
import wandb
import yaml
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator
from wandb.proto.wandb_internal_pb2 import Record

from tests.helpers import SMALL_NETWORK, TINY, finish, start

ONE_FOLD = [*TINY, "protocol.folds=[0]"]
PLOTS = ["cmc", "det", "eer_by_length", "eer_by_person", "score_histograms"]
_HEADER, _BLOCK = 7, 32768


@pytest.fixture(autouse=True)
def offline(tmp_path, monkeypatch):
    for name in ("API_KEY", "IDENTITY_TOKEN_FILE", "DIR", "SWEEP_ID", "PROJECT", "RUN_GROUP"):
        monkeypatch.delenv(f"WANDB_{name}", raising=False)
    for name in ("WANDB_DATA_DIR", "WANDB_CACHE_DIR", "WANDB_CONFIG_DIR", "NETRC"):
        monkeypatch.setenv(name, str(tmp_path / name))
    monkeypatch.setenv("WANDB_MODE", "offline")
    monkeypatch.setenv("WANDB_ERROR_REPORTING", "false")


def records(path):
    """A .wandb file is a LevelDB log: blocks of chunks, each with a length and a kind."""
    data, at, pending = path.read_bytes(), _HEADER, b""
    while at + _HEADER <= len(data):
        if (left := _BLOCK - at % _BLOCK) < _HEADER:
            at += left
            continue
        length, kind = int.from_bytes(data[at + 4 : at + 6], "little"), data[at + 6]
        pending += data[at + _HEADER : (at := at + _HEADER + length)]
        if kind in (1, 4):
            yield Record.FromString(pending)
            pending = b""


def wandb_runs(folder):
    def values(items):
        return {
            each.key or "/".join(each.nested_key): json.loads(each.value_json) for each in items
        }

    runs = []
    for path in sorted(folder.glob("wandb/offline-run-*/*.wandb")):
        of = {}
        for record in records(path):
            kind = record.WhichOneof("record_type")
            of.setdefault(kind, []).append(getattr(record, kind))
        runs.append(
            SimpleNamespace(
                id=of["run"][0].run_id,
                group=of["run"][0].run_group,
                config=values(of["run"][0].config.update),
                logged=values(item for row in of.get("history", []) for item in row.item),
                uploads=[
                    file.path
                    for each in of.get("artifact", [])
                    for file in each.manifest.contents
                    if each.type != "run_table"
                ],
                exit_code=of["exit"][0].exit_code,
            )
        )
    return runs


@pytest.mark.slow
def test_each_job_of_a_sweep_is_a_run_of_one_group(sweep):
    small = ["++model.backbone=test_resnet", *SMALL_NETWORK[2:]]
    sweep("model=mcl,kfd", *ONE_FOLD, "logger=wandb")
    done = sweep("model=mobilenetv2", *small, *ONE_FOLD, "logger=wandb")
    runs = [run for folder in done.runs for run in wandb_runs(folder)]
    assert len({run.id for run in runs}) == 3
    for run, folder, metrics in zip(runs, done.runs, done.metrics, strict=True):
        assert (run.group, run.exit_code) == ("sweep", 0)
        settings = yaml.safe_load((folder / "config.yaml").read_text())
        assert {key: run.config[key] for key in settings} == settings
        assert [run.logged[name] for name in ("eer", "rank1")] == [metrics["eer"], metrics["rank1"]]
        assert {"det/path", "cmc/path"} <= run.logged.keys()
        assert sorted(run.uploads) == ["fold0/model.json", "fold0/model.safetensors"]
        (table,) = folder.glob("wandb/offline-run-*/files/media/table/tables/results_*")
        table = json.loads(table.read_bytes())
        row = dict(zip(table["columns"], table["data"][0], strict=True))
        assert (row["model"], row["eer"]) == (metrics["model"], metrics["eer"])
    (epoch,) = done.metrics[2]["folds"][0]["history"]
    assert runs[2].logged["fold0/train/loss"] == pytest.approx(epoch["train/loss"])


def test_a_failed_run_is_closed_and_resumes_under_its_id(train, tmp_path, monkeypatch):
    arguments, folder = ["model=mcl", *ONE_FOLD, "logger=wandb"], tmp_path / "a run"
    with monkeypatch.context() as patch:
        patch.setattr("eegdl.runs.training_run.run_folds", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            train(*arguments, folder=folder)
    assert wandb.run is None
    # wandb names a folder after the second in which it starts.
    (first,) = folder.glob("wandb/offline-run-*")
    first.rename(first.with_name(first.name.replace("-run-2", "-run-1")))
    command = train(*arguments, folder=folder).console.err.rpartition("To upload: ")[2]
    parts = sorted(map(str, folder.glob("wandb/offline-run-*")))
    assert shlex.split(command.splitlines()[0]) == ["wandb", "sync", *parts]
    failed, resumed = wandb_runs(folder)
    assert (failed.exit_code, resumed.exit_code, resumed.id) == (1, 0, failed.id)


@pytest.mark.parametrize("model", ["dtw", "band_ratio_dtw"])
def test_templates_that_are_eeg_are_not_uploaded(model, train):
    run = train(f"model={model}", *ONE_FOLD, "data.channels=[Fp1]", "logger=wandb")
    assert wandb_runs(run.folder)[0].uploads == []
    assert "not given to wandb" in run.console.err


def test_without_a_key_it_logs_offline(train):
    run = train("model=mcl", *ONE_FOLD, "logger=wandb", "logger.mode=online")
    assert "has no key" in run.console.err
    assert len(wandb_runs(run.folder)) == 1


class Refusing(BaseHTTPRequestHandler):
    def do_POST(self):
        self.send_error(401)

    def log_message(self, *_):
        pass


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["silent", "closed", "refusing"])
def test_with_a_key_and_no_use_of_the_server_it_logs_offline(kind, tmp_path):
    arguments = ["model=mcl", *ONE_FOLD, "logger=wandb", "logger.timeout=2"]
    with HTTPServer(("127.0.0.1", 0), Refusing) as server:
        if kind == "closed":
            server.server_close()
        if kind == "refusing":
            threading.Thread(target=server.serve_forever, daemon=True).start()
        variables = {"WANDB_BASE_URL": f"http://127.0.0.1:{server.server_port}"}
        variables |= {"WANDB_API_KEY": 40 * "0", "WANDB_MODE": "online", "no_proxy": "127.0.0.1"}
        with start(*arguments, f"hydra.run.dir={tmp_path / 'run'}", **variables) as process:
            assert "refuses or cannot be reached" in finish(process)
        if kind == "refusing":
            server.shutdown()
    (run,) = wandb_runs(tmp_path / "run")
    assert (run.exit_code, "eer" in run.logged) == (0, True)


def test_the_sweep_definition_gives_its_metric_under_the_agents_id(train, monkeypatch):
    definition = yaml.safe_load(
        (Path(__file__).parents[3] / "docs/how-to/wandb_sweep.yaml").read_text()
    )
    fixed = [word for word in definition["command"] if "=" in word]
    drawn = [
        f"{key}={p.get('min') or p['values'][0]}" for key, p in definition["parameters"].items()
    ]
    monkeypatch.setenv("WANDB_SWEEP_ID", "abc")
    monkeypatch.setenv("WANDB_RUN_ID", "chosen")
    simulated = [word for word in fixed if not word.startswith("data")]
    (run,) = wandb_runs(train(*simulated, *drawn, *SMALL_NETWORK, *TINY, "data.duration=40").folder)
    assert run.id == "chosen"
    assert definition["metric"]["name"] in run.logged
    assert "eer" not in run.logged


@pytest.mark.parametrize(
    "model", [SMALL_NETWORK, ["model=cnn_autoencoder", "trainer.max_epochs=1"]]
)
def test_tensorboard_gets_curves_metrics_and_plots(model, train):
    run = train(*model, *ONE_FOLD, "data.channels=[C3,O1]", "logger=tensorboard")
    events = EventAccumulator(str(run.folder / "tensorboard")).Reload()
    (epoch,) = run.metrics["folds"][0]["history"]
    assert events.Scalars("fold0/train/loss")[-1].value == pytest.approx(epoch["train/loss"])
    assert events.Scalars("eer")[0].value == pytest.approx(run.metrics["eer"])
    assert sorted(events.Tags()["images"]) == PLOTS
    assert b"n_folds: 5" in events.Tensors("config/text_summary")[0].tensor_proto.string_val[0]


def test_tensorboard_gets_each_step_and_a_map_of_the_embeddings(train):
    budget = ["trainer.max_epochs=2", "trainer.limit_train_batches=3", "input.batch_size=8"]
    schedule = ["scheduler._target_=torch.optim.lr_scheduler.StepLR", "+scheduler.step_size=1"]
    run = train(
        "model=encoder", *ONE_FOLD, *budget, *schedule, "model.lr=0.01", "logger=tensorboard"
    )
    events = EventAccumulator(str(run.folder / "tensorboard")).Reload()
    losses, rates, speeds = (
        [each.value for each in events.Scalars(f"fold0/train/{name}")]
        for name in ("loss_step", "lr", "samples_per_second")
    )
    epochs = [each["train/loss"] for each in run.metrics["folds"][0]["history"]]
    assert [sum(losses[:3]) / 3, sum(losses[3:]) / 3] == pytest.approx(epochs)
    assert rates == pytest.approx(3 * [0.01] + 3 * [0.001])
    assert len(speeds) == 2 and min(speeds) > 0
    assert "fold0/development/embeddings" in events.Tags()["images"]
