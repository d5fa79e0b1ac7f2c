"""Positions, ``pairnet``, and cohorts and earlier weights of other channels."""

from functools import partial

import mne
import numpy as np
import pytest
import scipy
import torch
from torch import nn
from torch.nn.functional import cross_entropy, normalize
from torch.utils.flop_counter import FlopCounterMode

from eegdl import run_experiment
from eegdl.datamodules import Windows
from eegdl.dsp.montage import standard_directions
from eegdl.models import Embedder
from eegdl.networks.adapter import NetworkAdapter
from eegdl.networks.delay_encoder import DelayEncoder
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.pair_features import PairFeatures
from eegdl.networks.pairnet import PairNet
from eegdl.objectives import Batch, SupCon, random_devices
from eegdl.protocols import CrossRun
from eegdl.recordings import Folder, Simulated
from eegdl.runs.saved_model import load_model
from tests.helpers import TINY, score_column
from tests.logins import eeg
from tests.mine import Net

SMALL = ["model=pairnet", "model.encoder.width=8"]
SMALL += ["model.encoder.per_pair=4", "input.batch_size=16", "model.per_person=4"]
QUICK = [*TINY, "protocol=cross_run", "controls=false", "protocol.lengths=[]"]
POOLED = ["background=simulated", "background.simulated.channels=[Fp1,P7,O2]"]
POOLED += [f"background.simulated.{x}" for x in ("subjects=1-4", "runs=[1]", "duration=12")]


def cohort(seed, channels=None, **options):
    return Simulated("1-4", [1, 2], channels, n_sessions=1, duration=12, seed=seed, **options)


class Placed(nn.Module):
    def __init__(self, n_outputs):
        super().__init__()
        self.filters, self.place = nn.Conv1d(1, n_outputs, 9), nn.Linear(3, n_outputs)

    def forward(self, x, positions):
        power = self.filters(x.flatten(0, 1)[:, None]).var(dim=-1).unflatten(0, x.shape[:2])
        return ((power + 1e-6).log() * self.place(10 * positions)).mean(dim=1)


def test_positions_are_the_files_or_else_standard(tmp_path):
    info = mne.create_info(["Fp1", "Cz", "F3-C3", "E7"], 160, "eeg")
    info["chs"][0]["loc"][:3] = stated = (-0.03, 0.08, 0.01)
    for name in ("a", "b"):
        raw = mne.io.RawArray(1e-6 * eeg(1)[:4], info, verbose="error")
        raw.save(tmp_path / f"{name}_raw.fif", verbose="error")
    source = Folder(tmp_path, pattern="{subject}_raw", channels=info.ch_names)
    known = mne.create_info(["Cz", "F3", "C3"], 160, "eeg").set_montage("colin27_1005")
    cz, f3, c3 = (each["loc"][:3] for each in known["chs"])
    found = Windows(source.load()).input_spec.row_positions()
    np.testing.assert_allclose(found, [stated, cz, (f3 + c3) / 2, (0, 0, 0)], atol=1e-6)


def test_an_optional_parameter_of_a_model_saved_without_positions_stays_unset():
    class Old(Net):
        def forward(self, x, positions=None):
            assert positions is None
            return super().forward(x)

    assert NetworkAdapter(Old, InputSpec(160, ("C3",), (1, 320)), 4).adapts_to == ()


def test_a_bipolar_channel_is_the_difference_of_its_electrodes():
    full = cohort(0).load()[0].signal
    derived = cohort(0, ["C3-O1", "P7"], interpolate=True).load()[0].signal
    np.testing.assert_allclose(derived, [full[2] - full[6], full[4]], atol=1e-4)


@pytest.mark.parametrize("scaling", ["whiten", "standardize"])
def test_cohorts_keep_their_channels_for_a_network_that_takes_positions(scaling):
    seen = set()

    def objective(encoder, batch):
        seen.add((batch.montage, *batch.cohort.unique().tolist(), *batch.signal.shape[1:]))
        assert len(encoder.positions) == batch.signal.shape[1]
        return SupCon()(encoder, batch)

    background = {"three": cohort(1, "Fp1,P7,O2", sfreq=100), "eight": cohort(2)}
    make = partial(Embedder, network=Placed, objective=objective, min_batches=3, scaling=scaling)
    result = run_experiment(
        cohort(0, "C3,O1"), CrossRun(), make, background=background, max_epochs=1
    )
    assert seen == {(0, 0, 2, 320), (1, 1, 3, 320), (2, 2, 8, 320)}
    assert (result.metrics["channels"], result.audit.leakage) == (("C3", "O1"), [])


@pytest.mark.parametrize(
    "model",
    [SMALL, ["model=encoder", f"model.network._target_={__name__}.Placed"]],
    ids=lambda x: x[0],
)
def test_an_encoder_of_two_montages_goes_to_a_third(model, train, evaluate):
    steps = ["trainer.max_epochs=1", "trainer.limit_train_batches=4", "+trust=[tests]"]
    first = train(*model, *QUICK, *POOLED, *steps, "data.channels=[C3,O1]")
    assert first.metrics["channels"] == ["C3", "O1"]
    start = [f"model.init_from={first.folder}", "trainer.max_epochs=0", "+trust=[tests]"]
    other = ["data.seed=5", "data.channels=[Fp2,C4,P8,O2]"] + ["data.sfreq=100"] * (model is SMALL)
    second = train(*start, *QUICK, *other)
    assert (len(second.metrics["channels"]), second.metrics["leakage"]) == (4, [])
    models = [load_model(each.folder / "fold0", ["tests"]).model for each in (first, second)]
    torch.testing.assert_close(*(dict(each.encoder.named_parameters()) for each in models))
    again = evaluate(second.folder, "trust=[tests]")
    np.testing.assert_allclose(score_column(again.folder), score_column(second.folder), atol=1e-5)


def test_the_advice_for_weights_of_other_channels_works(train, refusal):
    first = train("model=brainprint", *QUICK, "data.channels=[C3,Cz]", "data.interpolate=true")
    start = [f"model.init_from={first.folder}", *QUICK, "data.seed=5"]
    assert "Set data.interpolate=true" in refusal(train, *start)
    assert train(*start, "data.interpolate=true").metrics["channels"] == ["C3", "Cz"]
    message = refusal(train, *start, "data.channels=[C3,O1]")
    assert "interpolate" not in message
    assert "model=pairnet" in message


def test_a_cohort_of_another_device_is_only_a_prior_for_brainprint():
    def fitted(weight, **options):
        def make(input_spec):
            return Embedder(DelayEncoder(input_spec, prior_weight=weight), scaling="none")

        result = run_experiment(cohort(0, "C3,O1"), CrossRun(), make, controls=False, **options)
        return result.models[0].encoder

    other = {"background": {"other": cohort(1, reference="average", highpass=8)}}
    alone, prior, pooled = fitted(0.3), fitted(0.3, **other), fitted(None, **other)
    torch.testing.assert_close(prior.centre, alone.centre)
    assert not torch.allclose(prior.projection, alone.projection, atol=0.01)
    assert not torch.allclose(pooled.centre, alone.centre, atol=0.01)


def test_pair_features_match_scipy_and_do_not_depend_on_the_rate():
    signal = eeg(1)[2:4]
    own, shared = PairFeatures(160, 3200)(torch.tensor(signal[None]).float())
    frequencies, cross = scipy.signal.csd(
        signal[:, None], signal, 160, ("tukey", 0.25), 3200, detrend="linear"
    )
    low, high = np.linspace(1, 79**0.5, 13)[3:5] ** 2
    band = (cross * frequencies)[..., (frequencies >= low) & (frequencies < high)].mean(axis=-1)
    coherency = band[1, 0] / np.sqrt(band[0, 0] * band[1, 1]).real
    found = shared[0, 0, 1, 3].tanh() / 0.99, shared[0, 0, 1, 15] / 2
    np.testing.assert_allclose(found, [coherency.real, coherency.imag], atol=0.03)
    faster = torch.tensor(scipy.signal.resample(signal, 10_000, axis=-1)[None]).float()
    torch.testing.assert_close(
        PairFeatures(500, 10_000)(faster), (own, shared), atol=0.1, rtol=0.05
    )


def test_pairnet_has_the_same_weights_for_any_montage_and_a_bounded_cost():
    shapes, costs = set(), {}
    for n in (1, 3, 14, 64, 256):
        names = [*standard_directions()][:n] if n != 3 else ["a", "b", "c"]
        encoder = PairNet(InputSpec(128, tuple(names), (n, 128))).eval()
        shapes.add(tuple(each.shape for each in encoder.parameters()))
        with FlopCounterMode(display=False) as counter:
            assert (
                encoder(torch.cat([torch.zeros(1, n, 128), torch.randn(1, n, 128)]))
                .isfinite()
                .all()
            )
        costs[n] = counter.get_total_flops()
        assert len(encoder.centre) <= 2560
    assert len(shapes) == 1
    assert costs[256] < 5 * costs[64]


@pytest.mark.parametrize("seed", range(3))
def test_the_loss_on_the_gram_matrix_is_that_of_an_explicit_whitening(seed):
    def prototypical(embeddings):  # (people, windows, visits, dims)
        unit = normalize(embeddings, dim=-1)
        templates = normalize(unit.mean(dim=1), dim=-1).flip(1)
        logits = 5 * torch.einsum("pwvd,qvd->pqwv", unit, templates)
        return cross_entropy(logits, torch.arange(len(unit))[:, None, None].expand(-1, 3, 2))

    generator = torch.Generator().manual_seed(seed)
    embeddings = torch.randn(6, 3, 2, 7, generator=generator)
    expected = 0.2 * prototypical(embeddings - embeddings.mean(dim=(0, 1, 2)))
    for fits, tested in ((embeddings[::2], embeddings[1::2]), (embeddings[1::2], embeddings[::2])):
        residuals = fits - fits.mean(dim=(1, 2), keepdim=True)
        rows, visits = residuals.flatten(0, 2), residuals.mean(dim=1).flatten(0, 1)
        within = rows.T @ rows / len(rows) + 2 * visits.T @ visits / len(visits)
        loaded = within + 0.3 * within.trace() / 7 * torch.eye(7)
        whitener = torch.linalg.cholesky(loaded.inverse())
        expected += prototypical((tested - fits.mean(dim=(0, 1, 2))) @ whitener) / 2
    labels = random_devices._Labels(Batch.of((embeddings, torch.arange(36) // 6)))
    found = random_devices._loss(embeddings.flatten(0, 2), labels, 5)
    torch.testing.assert_close(found, expected, atol=1e-4, rtol=1e-4)


def test_random_devices_refuses_an_encoder_of_one_montage(train, refusal):
    assert "model=pairnet" in refusal(train, "model=eegnet", "objective=random_devices", *QUICK)
