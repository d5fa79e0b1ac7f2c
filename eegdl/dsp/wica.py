"""Wavelet-enhanced ICA (Castellanos and Makarov 2006), the artifact removal of Esener 2023."""

import math

import numpy as np
import pywt
import torch
from torch import Tensor

from eegdl.dsp.ica import fast_ica

_WAVELET = "sym4"
_MAX_LEVEL = 5
_MAD_OF_UNIT_GAUSSIAN = 0.6745


def wica(signal: Tensor, n_components: int = 8, max_iter: int = 200) -> Tensor:
    """Subtract the transients of the leading independent components from ``(batch, n_chans, n)``.

    ``n_components`` is small because ten seconds of a band 4 Hz wide have about 80 degrees of
    freedom, too few to estimate 64 components. ``max_iter`` limits FastICA's iterations.
    """
    sources, mixing = fast_ica(signal, min(n_components, signal.shape[-2]), max_iter)
    return signal - mixing @ wavelet_transients(sources)


def wavelet_transients(signal: Tensor) -> Tensor:
    """Reconstruct ``(..., n_times)`` from only the wavelet coefficients that exceed a threshold.

    Each level has its own universal threshold, ``sqrt(2 ln n_times) * median(|c|) / 0.6745``, where
    ``c`` are the level's coefficients. A single threshold from the finest level, as in denoising,
    would be zero for a band-passed signal.
    """
    n_times = signal.shape[-1]
    factor = math.sqrt(2 * math.log(n_times)) / _MAD_OF_UNIT_GAUSSIAN
    depth = min(_MAX_LEVEL, pywt.dwt_max_level(n_times, _WAVELET))
    outliers = []
    for level in pywt.wavedec(signal.numpy(force=True), _WAVELET, level=depth):
        size = np.abs(level)
        outliers.append(level * (size > factor * np.median(size, axis=-1, keepdims=True)))
    return torch.from_numpy(pywt.waverec(outliers, _WAVELET)[..., :n_times]).to(signal)
