"""Refuse signals that are no EEG, or that come from another kind of device than the model's."""

from collections.abc import Sequence

import numpy as np
from torch import Tensor

from eegdl.dsp.noise import MIN_SECONDS, NOISE_CEILINGS, noise_scores
from eegdl.login.decision import Refused
from eegdl.login.replays import Trace
from eegdl.runs.saved_model import SavedModel
from eegdl.runs.signal_profile import window_features

# For a model without a profile, by its number of channels: limits that nearly all real windows
# stay above. The first test is off, since simulated EEG is a mixture of noises.
_LIMITS = {1: (-9, -2.5, -3), 2: (-9, 2.5, -1), 3: (-9, 4.5, 1.5)}
_LIMITS |= dict.fromkeys(range(4, 8), (-9, 5.0, 2.5))
# Over several windows the scores of noise average out, and stay below this.
_MEAN_LIMIT, _MIN_WINDOWS_FOR_MEAN = 1.3, 5
_MAX_WINDOWS = 15


def require_eeg(windows: Sequence[Trace], saved: SavedModel) -> None:
    """Raise ``Refused`` if most of a signal is indistinguishable from noise or hum.

    Parameters
    ----------
    windows
        Each window as recorded, ``(n_chans, n_times)`` in µV, with its sampling rate.
    saved
        The model, whose profile may give the limits.
    """
    tested = windows[:: 1 + (len(windows) - 1) // _MAX_WINDOWS]
    scores = np.array([noise_scores(x, f) for x, f in tested if x.shape[1] >= MIN_SECONDS * f])
    if not len(scores):
        return
    limits = _noise_limits(saved)
    is_noise = (scores < limits).any(axis=1).mean() > 0.5
    if len(scores) >= _MIN_WINDOWS_FOR_MEAN and limits[2] > 0:
        is_noise |= scores[:, 2].mean() < _MEAN_LIMIT
    if is_noise:
        raise Refused(
            "not_eeg",
            "The signal cannot be told from noise or mains hum, so it is not taken for EEG.\n"
            "Check that the device is on a head, and that its electrodes have contact.",
        )


def unusualness(inputs: Tensor, saved: SavedModel) -> float:
    """Compare a signal with the run's. Raise ``Refused`` if most of it is far outside them.

    Parameters
    ----------
    inputs
        ``(n_windows, *input_spec.shape)``.
    saved
        The model.

    Returns
    -------
    Its median distance from the run's windows, as a multiple of what one person in twenty exceeds.
    It is 0 if the model has no profile.
    """
    if not (profile := saved.signal_profile):
        return 0.0
    distance = float(np.median(profile.distances(window_features(inputs, saved.input_spec))))
    if distance > profile.limit:
        raise Refused(
            "other_device",
            "The signal is far outside the kind that the model was trained on.\nCheck the "
            "electrodes, the filters and the reference, or train on recordings of this device.",
        )
    return distance / max(profile.usual, 1e-9)


def _noise_limits(saved: SavedModel) -> np.ndarray:
    general = np.array(_LIMITS.get(len(saved.input_spec.channels), (-9, *NOISE_CEILINGS[1:])))
    if not saved.signal_profile:
        return general
    measured, settings = np.array(saved.signal_profile.noise_limits), saved.settings
    # The run has measured its limits after its filters, which add structure of their own.
    filters = [settings["data"].get(key) for key in ("sfreq", "highpass", "notch")]
    is_filtered = any([*filters, settings["input"].get("lowpass"), saved.input_spec.bands])
    return np.minimum(measured, general) if is_filtered else measured
