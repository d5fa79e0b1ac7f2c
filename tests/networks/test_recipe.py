"""The parts of the default recipe: input scaling, new identities and crops."""

from dataclasses import replace
from inspect import signature

import numpy as np
import pytest
import scipy
import torch
import yaml
from torch import nn

from eegdl.cli.configs import CONF_DIR
from eegdl.datamodules import BandWindows, Windows
from eegdl.datamodules.metric_learning import MetricLearningData
from eegdl.models import Embedder
from eegdl.networks.adapter import NetworkAdapter
from eegdl.networks.augmentation import Augmentation
from eegdl.networks.encoders import ResNet1d
from eegdl.networks.envelopenet import EnvelopeNet
from eegdl.networks.identities import NewIdentities
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.whitening import Whitening
from eegdl.objectives import AAM, Adversarial, Batch, SupCon
from eegdl.protocols import Fold, TimeBlocked
from eegdl.recordings import Simulated
from eegdl.runs.saved_model import load_model
from eegdl.upgrade import OMITTED_ARGUMENTS
from tests import mine
from tests.helpers import TINY, recording_of, score_column
from tests.release.interface import settings_of

CPU = torch.device("cpu")
SPEC = InputSpec(160, ("C3", "C4", "O1", "O2"), (4, 320))


def spec_of(n_chans, sfreq=160):
    return InputSpec(sfreq, tuple(f"E{n}" for n in range(n_chans)), (n_chans, 2 * sfreq))


def mixed_noise(count, n_chans, n_times=320):
    torch.manual_seed(0)
    return 20 * torch.randn(n_chans, n_chans) @ torch.randn(count, n_chans, n_times)


def fitted(spec, signal):
    (whitening := Whitening(spec)).fit([signal])
    return whitening


@pytest.mark.parametrize(("n_chans", "power"), [(4, 0.5), (19, 0.25)])
def test_whitening_raises_each_windows_covariance_to_a_power(n_chans, power):
    torch.manual_seed(0)
    signal = torch.randn(200, n_chans, 320) * torch.logspace(1, 1.5, n_chans)[:, None]
    whitening = fitted(spec_of(n_chans), signal)
    white = whitening.decorrelated(signal)
    mean = (white @ white.mT).mean(dim=0) / 320
    np.testing.assert_allclose(mean, np.eye(n_chans), atol=0.05)
    signal[0, 0] *= 4
    before, after = (np.cov(f(signal)[0]) for f in (whitening.decorrelated, whitening))
    expected = scipy.linalg.fractional_matrix_power(before, power)
    np.testing.assert_allclose(after, expected, atol=0.1)


def test_offsets_drift_and_hum_do_not_reach_the_network():
    signal, seconds = mixed_noise(20, 4), torch.arange(320) / 160
    whitening = fitted(SPEC, signal)
    hum = 300 * torch.sin(2 * torch.pi * 50.1 * seconds + 1)
    change = whitening(signal + 5000 + 400 * seconds + hum) - whitening(signal)
    assert change.std() < 0.05 * whitening(signal).std()


@pytest.mark.parametrize("flaw", ["dead", "average reference", "ICA", "silence", "one channel"])
def test_whitening_copes_with_missing_directions(flaw):
    signal = mixed_noise(50, 1 if flaw == "one channel" else 19)
    intact = signal.clone()
    signal[:, 0] *= flaw != "dead"
    signal -= signal.mean(dim=1, keepdim=True) * (flaw == "average reference")
    if flaw == "ICA":
        kept = torch.linalg.qr(torch.randn(19, 12))[0]
        signal = kept @ kept.T @ signal
    whitening = fitted(spec_of(signal.shape[1]), signal * (flaw != "silence"))
    for each in (signal, intact, 0 * signal):
        assert whitening(each).isfinite().all()
    assert flaw == "silence" or 0.3 < whitening(signal).std() < 3


def test_whitening_stays_in_full_precision_under_autocast():
    whitening = fitted(SPEC, signal := mixed_noise(20, 4))
    with torch.autocast("cpu", torch.bfloat16):
        inside = whitening(signal)
    assert torch.equal(inside, whitening(signal))


def test_robust_scaling_is_scipys():
    signal = mixed_noise(3, 4, 321)
    adapter = NetworkAdapter(nn.Flatten(), replace(SPEC, shape=(4, 321)), 1, "robust")
    centred = signal.numpy() - np.median(signal, axis=-1, keepdims=True)
    expected = centred / scipy.stats.iqr(signal, axis=-1, keepdims=True)
    np.testing.assert_allclose(adapter(signal).view_as(signal), expected, atol=1e-5)


def test_an_identity_is_the_same_change_for_one_label_and_another_for_the_next():
    identities = NewIdentities(SPEC, fitted(SPEC, signal := mixed_noise(40, 4)))
    same, labels = signal[:1].expand(6, 4, 320), torch.tensor([5, 2, 5, 2, 7, 7])
    changed = identities(same, labels)
    torch.testing.assert_close(changed[[0, 1, 4]], changed[[2, 3, 5]])
    assert (changed[0] - changed[1]).std() > 0.1 * same.std()
    assert (identities(same, labels) - changed).std() > 0.1 * same.std()


def test_identities_have_three_speeds_and_both_sides():
    identities = NewIdentities(SPEC, fitted(SPEC, 20 * torch.randn(40, 4, 320)))
    signal = torch.zeros(200, 4, 320)
    signal[:, 0] = 20 * torch.sin(2 * torch.pi * 20 * torch.arange(320) / 160)
    changed = identities(signal, torch.arange(200))
    assert set(changed.std(dim=-1).argmax(dim=1).tolist()) == {0, 1}
    peaks = torch.fft.rfft(changed).abs().sum(dim=1).argmax(dim=1) / 2
    assert set(peaks.tolist()) == {18, 20, 22}


@pytest.mark.parametrize(
    ("objective", "expected"),
    [
        (SupCon, True),
        (Adversarial, True),
        (mine.second_output, True),
        (AAM, False),
        (mine.Idea, False),
    ],
)
def test_an_objective_with_class_weights_gets_no_new_identities(objective, expected):
    (windows := Windows(Simulated("1-3", [1, 2], n_sessions=1, duration=20).load())).prepare_data()
    model = Embedder(network=mine.Net, input_spec=windows.input_spec, objective=objective)
    model.prepare_training(windows.for_fold(TimeBlocked().split(windows.table)[0]), CPU)
    assert (model.identities is not None) == expected


def clocks(**changes):
    """Three people whose signal is the number of the sample."""
    ramp = np.arange(4800.0)[None]
    return [replace(recording_of(ramp + 0.25 * n, str(n)), **changes) for n in range(3)]


def training_windows(windows, fold):
    windows.prepare_data()
    loader = MetricLearningData(windows.for_fold(fold), 2, crop=True, min_batches=30)
    return torch.cat([batch.signal for batch in loader.train_dataloader()])[:, 0].floor().long()


@pytest.mark.parametrize("overlap", [0, 0.3, 0.75])
@pytest.mark.parametrize("number", [0, 2])
def test_a_crop_is_unbroken_signal_of_its_own_role(overlap, number):
    windows = Windows(clocks(bad=((7.0, 7.5),)), overlap=overlap)
    fold = TimeBlocked().split(table := windows.table)[number]
    crops = training_windows(windows, fold)
    assert (crops.diff() == 1).all()
    allowed = {
        n
        for start in table.start[fold.enroll]
        for n in range(round(160 * start), round(160 * start) + 320)
    }
    assert set(crops.unique().tolist()) <= allowed
    assert len(crops[:, 0].unique()) > 10 * len(np.unique(table.start[fold.enroll]))


def test_windows_at_events_keep_their_onset_and_bands_are_cropped():
    windows = Windows(clocks(events=(0.0, 2.0, 4.0, 6.0)))
    crops = training_windows(windows, Fold(0, np.arange(12), np.arange(0)))
    assert set(crops[:, 0].tolist()) == {0, 320, 640, 960}
    assert BandWindows(clocks()).is_continuous and not Windows(clocks(), lowpass=40).is_continuous


def test_a_persons_two_windows_come_from_two_sessions():
    windows = Windows(Simulated("1-4", [1, 2, 3], n_sessions=2, duration=6).load(), batch_size=8)
    windows.prepare_data()
    data = windows.for_fold(Fold(0, np.arange(len(windows.table)), np.arange(0)))
    batches = [*MetricLearningData(data, 2, crop=True, min_batches=20).train_dataloader()]
    assert len(batches) == 20
    assert all((each.session.view(4, 2).sum(dim=1) == 1).all() for each in batches)


def test_python_and_the_config_have_the_same_defaults():
    defaults = {name: each.default for name, each in signature(Embedder).parameters.items()}
    model = settings_of("model=encoder")["model"]
    augment = model.pop("augment")
    assert all(
        model[name] == defaults[name] for name in model.keys() - {"_target_", "scorer", "network"}
    )
    built = Embedder(network=mine.Net, input_spec=SPEC)
    assert isinstance(built.augment, Augmentation)
    assert all(
        getattr(built.augment, name) == augment[name] for name in augment.keys() - {"_target_"}
    )
    encoder = yaml.safe_load((CONF_DIR / "model/envelopenet.yaml").read_bytes())["model"]["encoder"]
    own = signature(EnvelopeNet).parameters
    assert all(own[name].default == encoder[name] for name in encoder.keys() - {"_target_"})


@pytest.mark.parametrize(
    ("model", "own"),
    [("encoder", {"weight_decay": 0}), ("resnet1d", {}), ("eegnet", {"lr": 1e-2})],
)
def test_the_plain_recipe_is_the_releases(model, own):
    plain, default = (settings_of(f"model={model} recipe={each}") for each in ("plain", "default"))
    released = OMITTED_ARGUMENTS["Embedder"] | own
    noise = {"shift": 2.0, "noise": 0.5, "drop": 0.005, "blink": 0.1}
    released["augment"] = default["model"]["augment"] | noise
    assert plain["model"] == default["model"] | released != default["model"]


def test_the_plain_recipe_reaches_members_and_yields_to_a_models_own_values():
    line = "model=fusion model.members=[mcl,envelopenet] recipe=plain"
    matcher, encoder = settings_of(line)["model"]["members"]
    assert "loss" not in matcher
    assert (encoder["loss"], encoder["scaling"]) == ("aam", "whiten")


def test_trained_weights_keep_their_scaling():
    trained = ResNet1d(SPEC)
    trained(signal := mixed_noise(8, 4))
    expected = trained.eval()(signal)
    assert torch.equal(Embedder(trained).eval()(signal), expected)
    fresh = Embedder(ResNet1d(SPEC))
    assert fresh.encoder.whitening is not None
    fresh.encoder.load_state_dict(trained.state_dict())
    assert torch.equal(fresh.eval()(signal), expected)


@pytest.mark.parametrize(
    "model", ["model=classifier", "model=mobilenetv2 model.backbone=test_resnet"]
)
def test_a_classifier_whitens_too(model, train, evaluate):
    arguments = [
        "model.scaling=whiten",
        "input=windows",
        "protocol=cross_run",
        "trainer.max_epochs=1",
    ]
    run = train(*model.split(), *arguments, *TINY)
    state = load_model(run.folder / "fold0").model.state_dict()
    (matrix,) = (value for name, value in state.items() if name.endswith("whitening.matrix"))
    assert matrix.triu(1).any()
    np.testing.assert_array_equal(
        score_column(evaluate(run.folder).folder), score_column(run.folder)
    )


@pytest.mark.parametrize(("n_chans", "sfreq"), [(1, 100), (3, 256), (19, 500), (256, 250)])
def test_envelopenet_takes_any_montage_and_embeds_each_window_alone(n_chans, sfreq):
    encoder = EnvelopeNet(spec_of(n_chans, sfreq)).eval()
    embeddings = encoder(signal := mixed_noise(2, n_chans, 2 * sfreq))
    assert embeddings.shape == (2, encoder.n_dims) and embeddings.isfinite().all()
    torch.testing.assert_close(encoder(signal[1:]), embeddings[1:], atol=1e-4, rtol=1e-3)


def test_a_training_step_never_reads_a_value_on_the_host():
    """Meta tensors have no values, so any synchronisation fails."""
    model = Embedder(EnvelopeNet(SPEC), augment=Augmentation(SPEC, gain=0.05, muscle=0.3))
    (whitening := model.encoder.trained_part.whitening).fit([mixed_noise(8, 4)])
    identities, labels = NewIdentities(SPEC, whitening).to("meta"), torch.arange(8, device="meta")
    model.to("meta")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(torch, "autocast", lambda *_, **__: torch.enable_grad())  # It refuses meta.
        signal = model.augment(identities(torch.empty(8, 4, 320, device="meta"), labels))
        SupCon()(model.encoder.trained_part, Batch.of((signal, labels)))["loss"].backward()
    assert model.encoder.trained_part.filters.weight.grad.is_meta
