import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
import torch

import eegdl
from eegdl.__main__ import main
from eegdl.datamodules import Windows
from eegdl.errors import InputError
from eegdl.recordings import Folder
from eegdl.runs.saved_model import load_model
from eegdl.runs.study import plan_study
from tests.helpers import ONE_SHORT_EPOCH, TINY, noise, score_column, write_csv

OWN = ["model=encoder", "model.network._target_=tests.mine.Net", *ONE_SHORT_EPOCH]
TRUST = ["--trust", "tests"]
NAMES = ["annabel", "benedikt", "caroline"]
# Python refuses to import a module whose entry here is None.
WITHOUT_EEGDL = "import sys; sys.modules.update(eegdl=None, {})\n"


@pytest.fixture
def cli(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["eegdl", *map(str, arguments)])
        main()
        return capsys.readouterr()

    return run


@pytest.fixture
def lab(tmp_path):
    for person, name in enumerate(NAMES):
        for day in (1, 2):
            signal = (1 + person) * noise(10 * person + day) + 1000
            write_csv(tmp_path / f"lab/{name}/{day}/a.csv", signal)
    settings = ["data=folder", f"data.root={tmp_path / 'lab'}", "protocol=cross_session"]
    return [*settings, "data.highpass=1", "data.sfreq=128", "data.reference=average"]


def python(folder, code, hidden="torch=None"):
    command = [sys.executable, "-c", WITHOUT_EEGDL.format(hidden) + code]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def probes_of(run):
    settings = load_model(run.folder / "fold0", ["tests"]).settings
    settings["input"].pop("lowpass", None)  # It is inside the exported model.
    study = plan_study(settings)
    return study.data.uncached()[study.folds[0].probe].numpy()


def test_embed_cleans_as_the_run_did(lab, train, cli, refusal, tmp_path):
    run, files = train(*lab, *OWN), sorted(tmp_path.glob("lab/*/*/a.csv"))
    cli("embed", run.folder, *files, "-o", tmp_path / "out.npz", "--trust", "tests")
    found = np.load(tmp_path / "out.npz")
    source = Folder(tmp_path / "lab", highpass=1, sfreq=128, reference="average")
    with torch.no_grad():
        expected = load_model(run.folder / "fold0", ["tests"]).model(
            Windows(source.load()).uncached()
        )
    np.testing.assert_allclose(found["embeddings"], expected, atol=1e-5)
    assert found["file"].tolist() == np.repeat([*map(str, files)], 10).tolist()
    assert found["start"].tolist() == 6 * [*range(0, 20, 2)]
    from_array = eegdl.embed(run.folder, noise(1) + 1000, sfreq=160, trust=["tests"])
    np.testing.assert_allclose(from_array.embeddings, expected[:10], atol=1e-3)
    short = write_csv(tmp_path / "short.csv", noise(0, n_times=200))
    options = ["-o", tmp_path / "other.npz", "--trust", "tests"]
    assert "short.csv: The model needs 2 s" in refusal(cli, "embed", run.folder, short, *options)
    assert "--trust" in refusal(cli, "embed", run.folder, files[0], *options[:2])
    assert (run.folder / "report.html").read_text().count("<figcaption>Embeddings by") == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        OWN,
        ["model=envelopenet", *ONE_SHORT_EPOCH],
        ["model=eegnet", "input.lowpass=50", *ONE_SHORT_EPOCH],
        ["model=inceptionv3", "data.channels=[C3,O1]", *ONE_SHORT_EPOCH],
        ["model=brainprint", "data.channels=[C3,O1]", "+model.encoder.without=[bands]"],
        ["model=pairnet", "model.encoder.width=8", "model.encoder.per_pair=4", *ONE_SHORT_EPOCH],
    ],
    ids=["own", "envelopenet", "eegnet", "inceptionv3", "brainprint", "pairnet"],
)
def test_onnxruntime_gives_the_scores_and_decisions(model, train, cli, tmp_path):
    run = train(*TINY, *model, "protocol.folds=[0]")
    shown = cli("export", run.folder, "-o", tmp_path / "out", "--with-people", "--trust", "tests")
    assert "not written" not in shown.err
    np.save(tmp_path / "out/probe.npy", probes_of(run))
    code = re.search(r"```python\n(.*?)```", (tmp_path / "out/README.md").read_text(), re.S)[1]
    assert len(code.splitlines()) <= 10
    keep = "np.savez('found.npz', all=run(np.load('probe.npy'))[-1], accepted=scores >= threshold)"
    python(tmp_path / "out", code + keep)
    found, expected = np.load(tmp_path / "out/found.npz"), score_column(run.folder).reshape(-1, 3)
    np.testing.assert_allclose(found["all"], expected, atol=5e-3 * expected.std() + 1e-4)
    threshold = run.metrics["folds"][0]["threshold"]
    assert found["accepted"].tolist() == (expected[:, 0] >= threshold).tolist()
    assert json.loads((tmp_path / "out/people.json").read_text())["people"] == ["1", "2", "3"]


@pytest.mark.slow
def test_nobody_is_exported_unless_asked_for(lab, train, cli, tmp_path):
    run, out = train(*lab, *OWN), tmp_path / "out"
    templates = load_model(run.folder / "fold0", ["tests"]).model.scorer.scorer.templates
    secrets = [each.encode() for each in (*NAMES, str(tmp_path), "tests/mine.py")]
    secrets += [templates[0, :2].to(kind).numpy().tobytes() for kind in (torch.double, torch.float)]

    def exported(*options):
        cli("export", run.folder, "-o", out, "--trust", "tests", *options)
        return [each for each in secrets if any(each in p.read_bytes() for p in out.iterdir())]

    assert exported("--with-people") == [*secrets[:3], secrets[-2]]
    assert exported() == []
    card = (out / "README.md").read_text()
    for fact in ("Fp1, T7, Cz, O2", "128 Hz", "high-pass", "mean of", "mains bands", "3 people"):
        assert fact in card
    windows = probes_of(run)
    for name, part in {
        "enroll": windows[:5],
        "probe": windows[5:],
        "strangers": windows[10:],
    }.items():
        np.save(out / f"{name}.npy", part)
    assert "True" in python(out, re.search(r"```python\n(.*?)```", card, re.S)[1])
    python(
        out,
        "import numpy as np, torch\nmodel = torch.export.load('model.pt2').module()\n"
        "np.save('one.npy', model(torch.tensor(np.load('enroll.npy')[:1]))[0].numpy())",
        hidden="tests=None",
    )
    own = eegdl.embed(run.folder, tmp_path / "lab/annabel/2/a.csv", trust=["tests"])
    np.testing.assert_allclose(np.load(out / "one.npy"), own.embeddings[:1], atol=1e-4)


class Spectral(torch.nn.Module):
    """ONNX has no eigenvalues."""

    def forward(self, x):
        return torch.linalg.eigvalsh(x @ x.mT)


class Branching(torch.nn.Module):
    def forward(self, x):
        return x.std(dim=-1) if x.isfinite().all() else x[..., 0]


class Creating(torch.nn.Module):
    """It makes tensors in each of the ways that tracing ties to the CPU."""

    def __init__(self):
        super().__init__()
        self.gains = torch.linspace(1, 2, 8)

    def forward(self, x):
        ramp, ones = torch.arange(x.shape[-1], device=x.device), torch.ones(x.shape[0], 8).to(x)
        spread = (x * ramp).square().mean(dim=-1) * self.gains.to(x.device)
        return (spread + 1e-8).log() * ones


def with_network(name):
    network = f"model.network._target_=tests.deploy.test_export.{name}"
    return [*TINY, "model=encoder", network, "trainer.max_epochs=0", "protocol=cross_run"]


@pytest.mark.slow
def test_an_operator_without_an_onnx_form_leaves_the_rest(train, cli, tmp_path):
    run, out = train(*with_network("Spectral"), "model.scaling=window"), tmp_path / "out"
    assert "model.onnx is not written" in cli("export", run.folder, "-o", out, *TRUST).err
    assert sorted(p.name for p in out.glob("[!.]*")) == ["README.md", "model.pt2"]
    assert "torch.export.load" in (out / "README.md").read_text().split("```python")[1]


def test_a_failure_names_the_version_of_torch(train, cli, refusal, tmp_path):
    run = train(*with_network("Branching"), "model.scaling=none")
    message = refusal(cli, "export", run.folder, "-o", tmp_path / "out", *TRUST)
    assert f"torch {torch.__version__} cannot export" in message


@pytest.mark.slow
def test_both_programs_take_any_signal_and_one_any_device(train, cli, tmp_path):
    import onnx
    import onnxruntime

    run, out = train(*with_network("Creating")), tmp_path / "out"
    assert "not written" not in cli("export", run.folder, "-o", out, *TRUST).err
    session = onnxruntime.InferenceSession(out / "model.onnx")
    program = torch.export.load(out / "model.pt2").module()
    model = load_model(run.folder / "fold0", ["tests"]).model
    usual = torch.tensor(probes_of(run)[:2])
    dead = usual * (torch.arange(8) > 0)[:, None]
    for windows in (0 * usual, dead, usual.clamp(-5, 5), 1e4 * usual):
        found = session.run(None, {"windows": windows.numpy()})[0]
        for each in (torch.from_numpy(found), program(windows)[0]):
            torch.testing.assert_close(each, model(windows), rtol=1e-3, atol=1e-3)
    # The meta device refuses a tensor of the CPU, as a GPU does.
    assert program.to("meta")(usual.to("meta"))[0].is_meta
    card = (out / "README.md").read_text()
    assert f"torch {torch.__version__.partition('+')[0]}" in card
    assert f"opset {onnx.load(out / 'model.onnx').opset_import[0].version}" in card


def test_what_cannot_be_exported_is_refused(train, cli, refusal, tmp_path):
    run = train(*TINY, "model=mcl", "protocol.folds=[0]")
    assert "use eegdl embed" in refusal(cli, "export", run.folder, "-o", tmp_path / "out")
    shutil.rmtree(run.folder / "fold0")
    assert "no saved model" in refusal(cli, "export", run.folder, "-o", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_an_export_replaces_no_file_of_the_users(train, cli, refusal, tmp_path):
    run = train(*TINY, "model=encoder", *ONE_SHORT_EPOCH, "protocol=cross_run")
    for name in ("model.onnx", "people.json", "README.md"):
        (tmp_path / name).write_text("mine")
        assert "would be lost" in refusal(cli, "export", run.folder, "-o", tmp_path)
        assert (tmp_path / name).read_text() == "mine"


def test_embed_interpolates_as_the_run_did(train, tmp_path):
    names = ["Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz", "C4", "T8", "O1", "O2"]
    for seed in range(4):
        write_csv(tmp_path / f"lab/p{seed // 2}/{seed % 2}/a.csv", noise(seed, len(names)), names)
    data = ["data=folder", f"data.root={tmp_path / 'lab'}", "data.interpolate=true"]
    run = train(*data, "data.channels=[AF7,Cz]", "model=mcl", "protocol=cross_session")
    source = Folder(tmp_path / "lab", channels="AF7,Cz", interpolate=True)
    expected = load_model(run.folder / "fold0").model.embed(Windows(source.load()[:1]).uncached())
    found = eegdl.embed(run.folder, tmp_path / "lab/p0/0/a.csv").embeddings
    np.testing.assert_allclose(found, expected.flatten(1), rtol=1e-4)


def test_embed_finds_units_and_refuses_amplitudes_as_training_does(train, refusal, tmp_path):
    def table(name, signal):
        np.savetxt(path := tmp_path / name, signal.T, delimiter=",", header="C3,O1", comments="")
        return path

    for person in range(2):
        (tmp_path / f"lab/{person}").mkdir(parents=True)
        for run in (1, 2):
            table(f"lab/{person}/{run}.csv", 1e-6 * noise(2 * person + run, 2))
    data = ["data=folder", f"data.root={tmp_path / 'lab'}", "data.file_sfreq=160"]
    run = train("model=mcl", "protocol=cross_run", *data).folder
    in_volts, right = (eegdl.embed(run, x) for x in (tmp_path / "lab/0/1.csv", noise(1, 2)))
    np.testing.assert_allclose(in_volts.embeddings, right.embeddings, rtol=1e-4)
    with pytest.raises(InputError, match="its unit is wrong"):
        eegdl.embed(run, 1e-6 * noise(1, 2))
    with pytest.raises(InputError, match="in O1, which no amplifier gives"):
        eegdl.embed(run, noise(1, 2) * [[1], [1e30]])
    table("lab/0/1.csv", noise(1, 2) * [[1], [1e30]])
    assert "no amplifier" in refusal(train, "model=mcl", *data, "data.unit=uV")
