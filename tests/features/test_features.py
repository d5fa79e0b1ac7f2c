"""Each feature against an independent implementation."""

from itertools import combinations

import numpy as np
import pytest
import torch
from scipy import signal
from statsmodels.regression.linear_model import burg

from eegdl import features
from eegdl.dsp.spectra import hilbert_transform, welch_psd
from eegdl.features.fladby import NAMES
from eegdl.recordings import Simulated

EEG = Simulated(1, 1, channels=["Fp1", "C3", "P7", "O1"], duration=10).load()[0].signal
PAIRS = list(combinations(range(4), 2))
BANDS = [
    signal.filtfilt(signal.firwin(n_taps, band, pass_zero=False, fs=160), 1, EEG)
    for n_taps, band in ((41, (12, 30)), (17, (30, 45)))
]
EVERY_FEATURE = [
    features.MeanCurveLength(160, [(8, 12)], log=True),
    features.KatzDimension(),
    features.BandPower(160, log=True),
    features.LogSpectrum(160),
    features.Aperiodic(160),
    features.PhaseLockingValue(160),
    features.BandCoherence(160),
    features.WelchCoherence(160),
    features.BurgCoefficients(160),
    features.FladbyFeatures(160),
    features.Waveform(160),
]


def agrees(feature, expected, rtol=2e-4, atol=1e-5):
    actual = feature(torch.from_numpy(EEG).float()[None])[0]
    np.testing.assert_allclose(actual, np.array(expected), rtol=rtol, atol=atol)


def test_mean_curve_length():
    agrees(features.MeanCurveLength(160), [[sum(abs(x[1:] - x[:-1])) / 1599] for x in EEG])
    in_bands = np.log(np.abs(np.diff(BANDS)).mean(axis=-1)).T
    agrees(features.MeanCurveLength(160, [(12, 30), (30, 45)], log=True), in_bands)


def test_katz_dimension():
    lengths = np.hypot(np.diff(EEG), 1).sum(axis=1)
    diameters = np.hypot(EEG - EEG[:, :1], np.arange(1600)).max(axis=1)
    step = lengths / 1599
    agrees(features.KatzDimension(), (np.log(lengths / step) / np.log(diameters / step))[:, None])


def test_band_power():
    agrees(features.BandPower(160), np.square(BANDS).mean(axis=-1).T)


@pytest.mark.parametrize("length", [160, 75])
def test_welch_density_from_zero_to_nyquist(length):
    expected = signal.welch(EEG, 160, nperseg=length)[1]
    np.testing.assert_allclose(
        welch_psd(torch.from_numpy(EEG), 160, length / 160, (0, 80)), expected
    )


def test_log_spectrum():
    agrees(features.LogSpectrum(160), np.log10(signal.welch(EEG, 160, nperseg=160)[1][:, 1:41]))


@pytest.mark.parametrize("n_times", [1600, 801])
def test_hilbert_transform(n_times):
    actual = hilbert_transform(torch.from_numpy(EEG[:, :n_times]))
    np.testing.assert_allclose(actual, signal.hilbert(EEG[:, :n_times]).imag, atol=1e-9)


def test_phase_locking_value():
    phases = np.angle(signal.hilbert(BANDS))
    expected = [abs(np.exp(1j * (phases[:, a] - phases[:, b])).mean(axis=-1)) for a, b in PAIRS]
    agrees(features.PhaseLockingValue(160), expected)


def test_band_coherence():
    analytic = signal.hilbert(BANDS)
    power = np.mean(abs(analytic) ** 2, axis=-1)
    cross = [np.mean(analytic[:, a] * analytic[:, b].conj(), axis=-1) for a, b in PAIRS]
    expected = np.abs(cross) ** 2 / [power[:, a] * power[:, b] for a, b in PAIRS]
    agrees(features.BandCoherence(160), expected)


def test_welch_coherence_and_its_imaginary_form():
    coherence = [signal.coherence(EEG[a], EEG[b], 160, nperseg=160)[1] for a, b in PAIRS]
    agrees(features.WelchCoherence(160), np.arctanh(coherence)[:, 1:41])
    cross = [signal.csd(EEG[b], EEG[a], 160, nperseg=160)[1] for a, b in PAIRS]
    imaginary = np.sqrt(coherence) * np.sin(np.angle(cross))
    agrees(features.WelchCoherence(160, imaginary=True), np.arctanh(imaginary)[:, 1:41])


@pytest.mark.parametrize("order", [1, 5, 12])
def test_burg_coefficients(order):
    expected = [-burg(channel, order, demean=False)[0] for channel in EEG]
    agrees(features.BurgCoefficients(160, order), expected, atol=1e-4)


def test_fladbys_25_features():
    def of(x):
        spectrum = np.fft.fft(x)
        size = abs(spectrum)
        edges = [(10, 40), (40, 80), (80, 120), (120, 200), (200, 300), (300, 500), (1, 500)]
        *bands, broad = (
            [
                np.mean(size[a : b + 1] ** 2),
                (a + size[a : b + 1].argmax()) / 10,
                size[a : b + 1].max(),
            ]
            for a, b in edges
        )
        in_time = [x.mean(), np.count_nonzero(np.diff(np.sign(x))) / 1600, (x > 0).sum()]
        phase = np.angle(spectrum[10:501], deg=True).mean()
        return [*in_time, *broad[1:], np.mean(bands, axis=0)[0], phase, *np.ravel(bands)]

    assert len(NAMES) == 25
    agrees(features.FladbyFeatures(160), [of(channel) for channel in EEG], atol=1e-3)


def test_the_fft_filter_keeps_its_band_with_the_edges_and_nothing_else():
    waves = np.sin(2 * np.pi * np.outer([7.9, 8, 10, 12, 12.1], np.arange(1600) / 160))
    kept = features.Waveform(160, "alpha")(torch.from_numpy(waves.sum(axis=0)))
    np.testing.assert_allclose(kept, waves[1:4].sum(axis=0), atol=1e-9)


@pytest.mark.parametrize("feature", EVERY_FEATURE, ids=lambda each: type(each).__name__)
def test_flat_and_bridged_channels_stay_finite_and_windows_do_not_affect_each_other(feature):
    windows = torch.from_numpy(EEG).float().repeat(3, 1, 1)
    windows[1, 0], windows[1, 1], windows[1, 2], windows[2] = 0, 500, windows[1, 3], 0
    values = feature(windows)
    assert values.isfinite().all()
    assert values.shape[:2] == (3, len(feature.elements(4)))
    torch.testing.assert_close(values[:1], feature(windows[:1]), rtol=1e-3, atol=1e-3)


@pytest.mark.parametrize(
    "feature",
    # The 1/f fit branches on values, which tensors without data do not have.
    [each for each in EVERY_FEATURE if not isinstance(each, features.Aperiodic)],
    ids=lambda each: type(each).__name__,
)
def test_features_stay_on_the_device_of_their_input(feature):
    assert feature(torch.empty(2, 4, 1600, device="meta")).device.type == "meta"


@pytest.mark.parametrize("seed", range(3))
def test_connectivity_ignores_the_gain_of_each_channel(seed):
    window = torch.from_numpy(EEG).float()
    gains = 10 ** (4 * torch.rand(4, 1, generator=torch.Generator().manual_seed(seed)) - 2)
    for feature in (each for each in EVERY_FEATURE if each.is_pairwise):
        torch.testing.assert_close(feature(gains * window), feature(window), atol=1e-4, rtol=1e-3)
