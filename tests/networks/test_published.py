"""The configs of published networks, on small checkpoints with the published inputs."""

import json
import shutil
import warnings

import numpy as np
import pytest
import torch
import yaml
from safetensors.torch import save_file

from eegdl.dsp.montage import channel_info, standard_positions
from eegdl.models import Embedder
from eegdl.networks.input_spec import InputSpec
from eegdl.runs.saved_model import load_model
from tests.helpers import ONE_SHORT_EPOCH, PUBLISHED, TINY, score_column

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    models = pytest.importorskip("braindecode.models", reason="needs the extra braindecode")

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:A window was not provided")]
CHANNELS = ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"]
QUICK = [*TINY, *ONE_SHORT_EPOCH, "protocol=cross_run", "controls=false", "protocol.lengths=[]"]
QUICK += ["data.duration=40", "protocol.development=0"]


def named(names):
    return {"chs_info": [{"ch_name": each, "kind": "eeg", "loc": np.zeros(3)} for each in names]}


def by_percentile(x):
    return x / np.quantile(np.abs(x), 0.95, axis=-1, keepdims=True).astype("float32")


def z_scored(x):
    return (x - x.mean(dim=-1, keepdim=True)) / x.std(dim=-1, keepdim=True)


# The class, its input in pretraining, a small size, a run's window, and the authors' scaling.
LABRAM, EEGPT = named(models.labram.LABRAM_CHANNEL_ORDER), named(models.eegpt.EEGPT_CHANNELS)
HEADLESS = {"return_encoder_output": True, "n_outputs": None}
CASES = {
    "labram": ("Labram", LABRAM | {"n_times": 3000}, {"num_layers": 1}, 800, lambda x: x / 100),
    "biot": ("BIOT", {"n_chans": 16, "n_times": 2000}, {"num_layers": 1}, 2000, by_percentile),
    "cbramod": ("CBraMod", HEADLESS, {"n_layer": 1}, 800, lambda x: x / 100),
    "eegpt": (
        "EEGPT",
        EEGPT | HEADLESS | {"n_times": 1000, "sfreq": 250, "chan_proj_type": "none"},
        {"depth": 1, "embed_dim": 32},
        1024,
        lambda x: x / 1000,
    ),
    "luna": ("LUNA", {"n_chans": 22, "n_times": 1280}, {"depth": 1}, 1280, z_scored),
    "reve": (
        "REVE",
        {"n_chans": 22, "n_times": 2000},
        {"depth": 1, "embed_dim": 32},
        800,
        lambda x: x / 100,
    ),
}


@pytest.fixture(autouse=True)
def position_bank(tmp_path, monkeypatch):
    """REVE would download this file."""
    positions = dict(zip(CHANNELS, standard_positions(tuple(CHANNELS)), strict=True))
    (tmp_path / "reve_positions.json").write_text(json.dumps(positions))
    monkeypatch.setenv("REVE_POSITIONS_PATH", str(tmp_path))


def checkpoint(name, folder, **changes):
    kind, data, size, *_ = CASES[name]
    with warnings.catch_warnings(action="ignore"):
        network = getattr(models, kind)(**{"n_outputs": 2} | data | size | changes)
    network.save_pretrained(folder)
    return network


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_network_gets_its_authors_input_and_its_weights(name, train, evaluate, tmp_path):
    kind, _, size, n_times, scaled = CASES[name]
    network = checkpoint(name, folder := tmp_path / "weights")
    weights, source = network.state_dict(), folder
    if name == "luna":  # Its repository has a file for each size, with the authors' names.
        theirs = {v: n for n, v in network.mapping.items()}
        source = folder / "LUNA_base.safetensors"
        save_file({theirs.get(n, n): v for n, v in weights.items()}, source)
        (folder / "model.safetensors").write_text("another size")
    run = train(f"model={name}", f"model.pretrained={source}", "model.freeze=true", *QUICK)
    shutil.rmtree(folder)
    saved = load_model(run.folder / "fold0", ["braindecode"])
    spec, encoder = saved.input_spec, saved.model.encoder
    assert spec.shape == (16 if name == "biot" else 8, n_times)
    assert spec.sfreq == (256 if name in ("eegpt", "luna") else 200)
    written = yaml.safe_load((run.folder / "config.yaml").read_text())
    assert written["model"]["scaling"] == saved.settings["model"]["scaling"] == encoder.scaling

    with warnings.catch_warnings(action="ignore"):
        info = {"chs_info": channel_info(spec.channels, spec.sfreq), "n_chans": spec.shape[0]}
        direct = getattr(models, kind)(
            n_outputs=128, n_times=n_times, sfreq=spec.sfreq, **info, **size
        )
    state = encoder.module.state_dict()
    for key in state.keys() - {"chans_id"}:
        if key == "temporal_embedding":
            state[key] = weights[key][:, :5]
        elif not key.startswith(("final_layer", "chan_proj")):
            state[key] = weights[key]
    direct.load_state_dict(state | ({"chans_id": direct.chans_id} if name == "eegpt" else {}))
    windows, reached = 30 * torch.randn(2, *spec.shape) + 5, []
    encoder.module.register_forward_pre_hook(lambda _, given: reached.append(given[0]))
    names = {"ch_names": CHANNELS} if name == "labram" else {}
    with torch.no_grad():
        expected = direct.eval()(scaled(windows), **names)
        torch.testing.assert_close(
            encoder(windows), expected, rtol=1e-3, atol=1e-4 * expected.std()
        )
    torch.testing.assert_close(reached[0], scaled(windows))
    again = evaluate(run.folder, "trust=[braindecode]")
    np.testing.assert_allclose(score_column(again.folder), score_column(run.folder), rtol=1e-6)


def test_fine_tuning_is_the_default_and_another_rate_is_refused(train, refusal, tmp_path):
    weights = checkpoint("cbramod", tmp_path / "weights").state_dict()
    arguments = ["model=cbramod", f"model.pretrained={tmp_path / 'weights'}", *QUICK]
    assert "Set data.sfreq=200" in refusal(train, *arguments, "data.sfreq=128")
    network = load_model(train(*arguments).folder / "fold0", ["braindecode"]).model.encoder.module
    assert 0 < (network.proj_out[0].weight - weights["proj_out.0.weight"]).abs().max() < 1e-3
    checkpoint("cbramod", tmp_path / "weights", sfreq=250)
    assert "model.network.sfreq=250 data.sfreq=250" in refusal(train, *arguments)


@pytest.mark.filterwarnings("ignore:Only 8 head digitization points")
def test_an_interpolating_class_takes_the_plain_ones_weights(tmp_path):
    weights, spec = (
        checkpoint("biot", tmp_path, n_chans=18).state_dict(),
        InputSpec(200, tuple(CHANNELS), (8, 800)),
    )
    options = {"input_spec": spec, "pretrained": str(tmp_path), "scaling": "percentile"}
    state = Embedder(network=models.InterpolatedBIOT, **options).encoder.module.state_dict()
    assert all(torch.equal(state[n], v) for n, v in weights.items() if n.startswith("encoder."))


def test_a_file_of_weights_keeps_the_configs_scaling(train, tmp_path):
    checkpoint("cbramod", tmp_path / "weights")
    start = [f"model.weights={tmp_path / 'weights/model.safetensors'}", "model.pretrained=false"]
    run = train("model=cbramod", "+model.network.n_layer=1", *start, *QUICK)
    assert load_model(run.folder / "fold0", ["braindecode"]).model.encoder.scaling == 0.01
