import antropy
import numpy as np
import pytest
import pywt
import torch
from sklearn.decomposition import PCA

from eegdl import features
from eegdl.features.decompositions import first_modes, higuchi_dimension, petrosian_dimension
from eegdl.recordings import Simulated

EEG = Simulated(1, 1, duration=2).load()[0].signal
WINDOW = torch.from_numpy(EEG)


def energies(w):
    teager = sum(abs(w[r] ** 2 - w[r - 1] * w[r + 1]) for r in range(1, len(w) - 1))
    return [np.log10(np.mean(w**2)), np.log10(teager / len(w))]


def test_wavelet_energies_follow_the_equations():
    expected = [[energies(w) for w in pywt.wavedec(x, "bior4.4", level=5)[::-1]] for x in EEG]
    np.testing.assert_allclose(features.WaveletEnergies(160)(WINDOW), np.reshape(expected, (8, 12)))


def test_fractal_dimensions_agree_with_antropy():
    np.testing.assert_allclose(petrosian_dimension(WINDOW), antropy.petrosian_fd(EEG))
    expected = [antropy.higuchi_fd(x, kmax=10) for x in EEG]
    np.testing.assert_allclose(higuchi_dimension(WINDOW), expected, rtol=1e-6)


def test_the_first_modes_are_the_fastest_oscillations():
    fast, slow = np.sin(2 * np.pi * np.outer([23, 4], np.arange(320) / 160))
    modes = first_modes(fast + 2 * slow, 2)
    assert np.corrcoef(modes[0], fast)[0, 1] > 0.97
    assert np.corrcoef(modes[1], slow)[0, 1] > 0.97
    values = features.ModeDescriptors(160)(torch.from_numpy(fast + 2 * slow)[None])[0]
    np.testing.assert_allclose([values[:2], values[4:6]], [energies(mode) for mode in modes])


@pytest.mark.parametrize("signal", [np.zeros(320), np.full(320, 7.0), np.arange(320.0)])
def test_a_signal_without_modes_has_the_features_of_zeros(signal):
    values = features.ModeDescriptors(160)(torch.from_numpy(signal)[None])[0]
    assert values.tolist() == pytest.approx([-12, -12, 1, 0] * 2, abs=1e-9)


def test_principal_axes_agree_with_scikit_learn_and_pad_one_channel():
    expected = PCA(2).fit(EEG.T).components_.T
    expected *= np.sign(expected.sum(axis=0))
    np.testing.assert_allclose(features.PrincipalAxes()(WINDOW), expected, atol=1e-9)
    assert features.PrincipalAxes()(WINDOW[:1]).tolist() == [[1, 0]]


@pytest.mark.parametrize(
    "feature",
    [features.PrincipalAxes(), features.WaveletEnergies(160), features.BandCoherence(160)],
)
def test_a_subset_of_a_summary_is_the_feature_of_that_subset(feature):
    subset = feature.of_channels(feature.summarize(WINDOW), [1, 4, 6], 8)
    torch.testing.assert_close(subset, feature(WINDOW[[1, 4, 6]]))
