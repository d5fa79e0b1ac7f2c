import numpy as np
import pytest
import scipy
import torch

from eegdl.dsp.covariance import covariance, delay_embedded, matrix_log, matrix_log_by_products
from eegdl.dsp.montage import mirrored_channels, standard_directions
from eegdl.networks.delay_encoder import DelayEncoder
from eegdl.networks.encoder import TrainingSet
from eegdl.networks.input_spec import InputSpec
from eegdl.scoring import Cosine


def encoder_of(channels, sfreq=160, **options):
    spec = InputSpec(sfreq, tuple(channels), (len(channels), 2 * sfreq))
    return DelayEncoder(spec, **options).requires_grad_(False)


def test_delays_in_the_spectrum_equal_shifted_copies_of_the_signal():
    signal = np.random.default_rng(0).normal(size=(3, 161))
    signal -= signal.mean(axis=1, keepdims=True)
    stacked = np.concatenate([np.roll(signal, shift, axis=1) for shift in (0, 2, 4)])
    spectrum = torch.fft.rfft(torch.tensor(signal), norm="forward") * 2**0.5
    frequencies, delays = torch.fft.rfftfreq(161, 1 / 160), torch.tensor([0, 2, 4]) / 160
    actual = covariance(delay_embedded(spectrum, frequencies, delays))
    np.testing.assert_allclose(actual, np.cov(stacked, bias=True), atol=1e-5)


def test_the_loaded_logarithm_agrees_with_scipy():
    matrix = np.cov(np.random.default_rng(0).normal(size=(5, 9)))
    loaded = matrix + 0.1 * np.median(np.linalg.eigvalsh(matrix)) * np.eye(5)
    actual = matrix_log(torch.tensor(matrix), 0.1)
    np.testing.assert_allclose(actual, scipy.linalg.logm(loaded), atol=1e-3)


@pytest.mark.parametrize("size", [1, 2, 19, 64])
def test_matrix_products_give_the_same_logarithm(size):
    generator = torch.Generator().manual_seed(0)
    mixing, sources = (torch.randn(6, size, n, generator=generator) for n in (size, 100))
    signal = mixing @ (torch.logspace(0, -1.5, size)[:, None] * sources)
    signal[0], signal[1, 0], signal[2] = 0, 0, 1e4 * signal[2]
    matrices = signal @ signal.mT
    matrices[3] = torch.eye(size)
    expected = matrix_log(matrices.double(), 0.05).float()
    torch.testing.assert_close(matrix_log_by_products(matrices, 0.05), expected, atol=1e-3, rtol=0)


def test_mirrored_channels_lie_opposite_each_other():
    names = [*standard_directions()]
    positions = np.array([*standard_directions().values()])
    np.testing.assert_allclose(
        positions[mirrored_channels(names)], positions * [-1, 1, 1], atol=0.01
    )
    assert mirrored_channels(["Ch1", "Ch2", "C3", "T3", "t4"]) == [0, 1, 2, 4, 3]


@pytest.mark.parametrize("n_chans", [4, 15, 100])
def test_permuting_the_features_equals_mirroring_the_head(n_chans):
    torch.manual_seed(0)
    names = [*standard_directions()]
    partners = mirrored_channels(names)
    channels = [*dict.fromkeys(names[k] for n in range(200) for k in (n, partners[n]))][:n_chans]
    features, eeg = encoder_of(channels).features, 10 * torch.randn(2, n_chans, 320)
    mirrored = features(eeg[:, mirrored_channels(channels)])
    torch.testing.assert_close(features(eeg)[:, features.mirror], mirrored, atol=2e-3, rtol=0)
    assert (features(eeg) - mirrored).abs().max() > 0.1


@pytest.mark.parametrize("hum", [50, 60])
def test_mains_hum_is_ignored(hum):
    torch.manual_seed(0)
    encoder, eeg = encoder_of(["C3", "Cz", "C4"], 250), 10 * torch.randn(4, 3, 500)

    def change(frequency):
        tone = 10 * torch.sin(2 * torch.pi * frequency * torch.arange(500) / 250)
        return (encoder(eeg + tone) - encoder(eeg)).norm()

    assert change(hum + 0.05) < 0.01 * change(40)


@pytest.mark.parametrize(("n_chans", "sfreq"), [(1, 512), (3, 32), (14, 128)])
def test_flat_and_bridged_channels_give_finite_embeddings(n_chans, sfreq):
    encoder = encoder_of([f"Ch{n}" for n in range(n_chans)], sfreq)
    bridged = 1e3 * torch.randn(2, 1, 2 * sfreq).expand(-1, n_chans, -1)
    eeg, people = torch.cat([bridged, 0 * bridged]), torch.tensor([0, 1, 0, 1])
    assert encoder.initialize(TrainingSet(lambda: [eeg], people, people)).isfinite().all()


def test_the_projection_whitens_the_variation_between_visits():
    """People differ in one channel's gain, and their visits differ more in the other's."""
    torch.manual_seed(0)
    people, visits = torch.arange(480) // 120, torch.arange(480) // 20
    log_gains = torch.stack([0.3 * people, torch.randn(24)[visits]], dim=1)
    eeg = 10 * torch.randn(480, 2, 320) * log_gains.exp()[..., None]

    def ratio_of_visits_to_people(state_weight):
        encoder = encoder_of(["Ch1", "Ch2"], state_weight=state_weight)
        embeddings = encoder.initialize(TrainingSet(lambda: [eeg], people, visits, True))
        means = embeddings.reshape(4, 6, 20, -1).mean(dim=2)
        return means.var(dim=1).sum(dim=-1).mean() / means.mean(dim=1).var(dim=0).sum()

    assert ratio_of_visits_to_people(2) < 0.7 * ratio_of_visits_to_people(0)


def test_an_outlying_window_moves_a_weighted_template_less():
    clean = torch.eye(3)[0].expand(4, 1, 3)
    windows = torch.cat([clean, 10 * torch.eye(3)[1].expand(1, 1, 3)])
    for weighted, pull in ((False, 1 / 4), (True, 1 / 40)):
        mean = Cosine(whiten=False, weighted=weighted).template_of(windows)["mean"][0]
        assert mean[1] / mean[0] == pytest.approx(pull)
