"""Statistics of a run's training signals, with which a login detects another kind of device."""

from dataclasses import dataclass, replace

import numpy as np
from torch import Tensor

from eegdl.datamodules import DataModule
from eegdl.dsp.covariance import tapered_spectrum
from eegdl.dsp.noise import EMPTY_SCORE, MIN_SECONDS, NOISE_CEILINGS, noise_scores
from eegdl.networks.input_spec import InputSpec
from eegdl.protocols import Fold

# In Hz. The mains is left out, because its strength depends on the room.
_BANDS = ((0.4, 1.2), (1.2, 4), (4, 8), (8, 13), (13, 20), (20, 30), (30, 45), (65, 72), (72, 79))
_MAX_WINDOWS, _N_FOLDS = 2000, 5
# The noise tests are slow. With many channels, real windows are so far from noise that few will do.
_MANY_CHANNELS, _NOISE_TESTS_IF_MANY, _NOISE_TESTS = 8, 40, 500
_NOISE_QUANTILE = 0.003
# limit = _MARGIN times the _QUANTILE of the distances of held-out subjects' windows.
_MARGIN, _QUANTILE = 1.25, 0.995
# Added to every feature's variance, since a few recordings understate how days differ.
_MIN_VARIANCE = 0.02


@dataclass(frozen=True)
class SignalProfile:
    """A Gaussian model of a run's ``window_features``. It contains no EEG.

    A window is an outlier beyond the Mahalanobis distance ``limit``. ``usual`` is the 95th
    percentile of subjects' median distances. ``noise_scores`` below ``noise_limits`` mean noise.
    """

    mean: list[float]
    whitener: list[list[float]]
    limit: float = 0.0
    usual: float = 0.0
    noise_limits: tuple[float, ...] = NOISE_CEILINGS

    def distances(self, features: np.ndarray) -> np.ndarray:
        """The Mahalanobis distance of each row of ``(n_windows, n_features)``."""
        return np.linalg.norm((features - self.mean) @ np.array(self.whitener), axis=1)

    @classmethod
    def of_features(cls, features: np.ndarray, people: np.ndarray) -> "SignalProfile":
        """Fit the profile. ``limit`` and ``usual`` are cross-validated over subjects."""

        def fitted(rows: np.ndarray) -> SignalProfile:
            covariance = np.cov(rows.T, bias=True) + _MIN_VARIANCE * np.eye(rows.shape[1])
            whitener = np.linalg.cholesky(np.linalg.inv(covariance))
            return cls(rows.mean(axis=0).round(5).tolist(), whitener.round(5).tolist())

        person = np.unique(people, return_inverse=True)[1]
        part, held_out = person % _N_FOLDS, np.empty(len(features))
        for n in set(part):
            held_out[part == n] = fitted(features[part != n]).distances(features[part == n])
        medians = [np.median(held_out[person == n]) for n in set(person)]
        usual = np.quantile(medians, 0.95) * (1 if len(medians) >= 20 else _MARGIN)
        limit = _MARGIN * np.quantile(held_out, _QUANTILE)
        return replace(fitted(features), limit=round(float(limit), 4), usual=round(float(usual), 4))


def profile_of(data: DataModule, fold: Fold) -> SignalProfile | None:
    """Profile the windows that a fold's model is fitted on. Cube-Codes get no profile."""
    rows = np.union1d(fold.enroll, fold.with_full_background().background)
    rows = rows[:: 1 + len(rows) // _MAX_WINDOWS]
    people = data.table.subject[rows]
    if data.input_spec.per_channel or len(set(people)) < 2:
        return None
    spec, features, scores = data.input_spec, [], []
    n_tests = _NOISE_TESTS if len(spec.channels) < _MANY_CHANNELS else _NOISE_TESTS_IF_MANY
    for inputs, _ in data.loader(rows):
        features.append(window_features(inputs, spec))
        if spec.shape[-1] >= MIN_SECONDS * spec.sfreq:
            windows = spec.arrange(inputs[:: 1 + len(rows) // n_tests]).sum(dim=1).double().numpy()
            scores += [noise_scores(each, spec.sfreq) for each in windows]
    profile = SignalProfile.of_features(np.concatenate(features), people)
    if not (scores := [each for each in scores if each.min() > EMPTY_SCORE]):
        return profile
    # The margin grows with fewer windows, whose quantile is less certain.
    lowest = np.quantile(scores, _NOISE_QUANTILE, axis=0) - 100 / len(scores)
    limits = np.minimum(lowest, NOISE_CEILINGS)
    return replace(profile, noise_limits=tuple(limits.round(3).tolist()))


def window_features(inputs: Tensor, input_spec: InputSpec) -> np.ndarray:
    """Describe windows in µV by what depends on the amplifier, its filters and its reference.

    Returns ``(n_windows, 27)``. For each of nine bands: the mean and the spread of the channels'
    log power, and the log ratio of the power that the channels share to the rest.
    """
    signal = input_spec.arrange(inputs).sum(dim=1).float()
    frequencies = np.fft.rfftfreq(signal.shape[-1], 1 / input_spec.sfreq)
    in_band = np.array([(frequencies >= low) & (frequencies < high) for low, high in _BANDS])
    spectrum = tapered_spectrum(signal).numpy(force=True)
    power = in_band @ (spectrum.real**2 + spectrum.imag**2).astype(float).mT + 1e-3
    common = power**-0.5 @ spectrum / signal.shape[1]
    shared = (in_band * abs(common) ** 2).sum(axis=-1)
    ratio = (shared + 0.02) / (1.02 - shared) if signal.shape[1] > 1 else np.ones_like(shared)
    features = [np.log(power).mean(axis=-1), np.log(power).std(axis=-1), np.log(ratio)]
    return np.stack(features, axis=-1).reshape(len(signal), -1)
