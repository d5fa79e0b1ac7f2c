"""Wavelet, empirical-mode and principal-component features (Haga 2020, section 4.4)."""

import math
from collections.abc import Sequence

import numpy as np
import pywt
import torch
from pydantic import PositiveInt
from torch import Tensor

from eegdl.dsp.windows import require_samples
from eegdl.errors import InputError, did_you_mean, import_extra
from eegdl.features.feature import FLOOR, Feature

_MIN_EMD_SAMPLES = 32


class WaveletEnergies(Feature):
    """Instantaneous and Teager energy of each wavelet sub-band (Haga 2020, section 4.4).

    For a sub-band's ``N`` coefficients ``w``, the two values are ``log10(sum(w[n]^2) / N)`` and
    ``log10(sum(|w[n]^2 - w[n - 1] w[n + 1]|) / N)``. The output is
    ``(..., n_chans, 2 * (levels + 1))``, from the finest detail to the approximation. ``wavelet``
    names a discrete wavelet of PyWavelets. The transform runs on the CPU.
    """

    def __init__(self, sfreq: float, wavelet: str = "bior4.4", levels: PositiveInt = 5) -> None:
        super().__init__()
        known = pywt.wavelist(kind="discrete")
        if wavelet not in known:
            raise InputError(
                f"There is no discrete wavelet {wavelet}.{did_you_mean(wavelet, known)}\n"
                "Choose a name from pywt.wavelist()."
            )
        self.sfreq = sfreq
        self.wavelet = wavelet
        self.levels = levels

    def forward(self, signal: Tensor) -> Tensor:
        n_needed = max(3, pywt.Wavelet(self.wavelet).dec_len - 1) * 2**self.levels
        require_samples(signal, self.sfreq, n_needed, f"{self.levels} levels of {self.wavelet}")
        bands = pywt.wavedec(signal.numpy(force=True), self.wavelet, level=self.levels)
        energies = [
            energy(torch.from_numpy(band))
            for band in reversed(bands)
            for energy in (instantaneous_energy, teager_energy)
        ]
        return torch.stack(energies, dim=-1).to(signal)


class ModeDescriptors(Feature):
    """Energies and fractal dimensions of the first empirical modes (Haga 2020, section 4.4).

    Each mode of the empirical mode decomposition (EMD) gives four values: the instantaneous energy,
    the Teager energy, and Petrosian's and Higuchi's fractal dimensions. The output is
    ``(..., n_chans, 4 * n_modes)``, fastest mode first. A mode that the signal lacks counts as
    zeros. Sifting runs on the CPU, one signal at a time.
    """

    def __init__(self, sfreq: float, n_modes: PositiveInt = 2) -> None:
        super().__init__()
        self.sfreq = sfreq
        self.n_modes = n_modes

    def forward(self, signal: Tensor) -> Tensor:
        require_samples(signal, self.sfreq, _MIN_EMD_SAMPLES, "empirical modes")
        rows = signal.flatten(0, -2).double().numpy(force=True)
        modes = torch.from_numpy(np.stack([first_modes(row, self.n_modes) for row in rows]))
        values = [
            instantaneous_energy(modes),
            teager_energy(modes),
            petrosian_dimension(modes),
            higuchi_dimension(modes),
        ]
        return torch.stack(values, dim=-1).view(*signal.shape[:-1], -1).to(signal)


def first_modes(signal: np.ndarray, n_modes: int) -> np.ndarray:
    """Sift ``(n_times,)`` into ``(n_modes, n_times)``, fastest first. Missing modes are zeros."""
    sift = import_extra("emd.sift", "emd", "oneclass")
    modes = np.zeros((n_modes, len(signal)))
    for index in range(n_modes):
        residual = signal - modes.sum(axis=0)
        # After a pure oscillation has been extracted, only rounding errors remain.
        if np.ptp(residual) <= 1e-9 * np.ptp(signal):
            break
        mode, is_mode = sift.get_next_imf(residual, energy_thresh=None)
        if not is_mode:
            break
        modes[index] = mode[:, 0]
    return modes


class PrincipalAxes(Feature):
    """Each channel's weight in the leading principal axes of a window (Haga 2020, section 4.4).

    The axes are unit eigenvectors of the window's spatial covariance, signed so that their weights
    have a non-negative sum. The output is ``(..., n_chans, n_axes)``, with zeros for any axes
    beyond the number of channels.
    """

    def __init__(self, n_axes: PositiveInt = 2) -> None:
        super().__init__()
        self.n_axes = n_axes

    def forward(self, signal: Tensor) -> Tensor:
        n_chans = signal.shape[-2]
        return self.of_channels(self.summarize(signal), range(n_chans), n_chans)

    def summarize(self, signal: Tensor) -> Tensor:
        """The unnormalised spatial covariance, ``(..., n_chans, n_chans)``."""
        centred = signal - signal.mean(dim=-1, keepdim=True)
        return centred @ centred.mT

    def of_channels(self, summary: Tensor, rows: Sequence[int], n_chans: int) -> Tensor:
        scatter = summary[..., list(rows), :][..., list(rows)]
        axes = torch.linalg.eigh(scatter).eigenvectors.flip(-1)[..., : self.n_axes]
        axes = torch.where(axes.sum(dim=-2, keepdim=True) < 0, -axes, axes)
        return torch.nn.functional.pad(axes, (0, self.n_axes - axes.shape[-1]))


def instantaneous_energy(signal: Tensor) -> Tensor:
    """``log10(mean(x[n]^2))``, in log10 µV² (Haga 2020, eq. 2.1)."""
    return (signal.square().mean(dim=-1) + FLOOR).log10()


def teager_energy(signal: Tensor) -> Tensor:
    """``log10(sum(|x[n]^2 - x[n - 1] x[n + 1]|) / n_times)``, in log10 µV² (Haga 2020, eq. 2.2)."""
    operator = signal[..., 1:-1].square() - signal[..., :-2] * signal[..., 2:]
    return (operator.abs().sum(dim=-1) / signal.shape[-1] + FLOOR).log10()


def petrosian_dimension(signal: Tensor) -> Tensor:
    """``log10(N) / log10(N^2 / (N + 0.4 M))`` for N samples and M turns (Haga 2020, eq. 2.3)."""
    n_times = signal.shape[-1]
    n_turns = (signal.diff() < 0).diff().sum(dim=-1).to(signal)
    return math.log10(n_times) / (n_times**2 / (n_times + 0.4 * n_turns)).log10()


def higuchi_dimension(signal: Tensor, max_step: int = 10) -> Tensor:
    """Higuchi's fractal dimension: the slope of ``log L(k)`` against ``log(1 / k)``.

    ``L(k)`` is the normalised curve length at a step of ``k <= max_step`` samples. This is
    Higuchi's own definition, whereas eq. 2.6 of Haga 2020 gives only the mean length.
    """
    n_times = signal.shape[-1]
    lengths = []
    for step in range(1, max_step + 1):
        curves = [signal[..., first::step].diff().abs().mean(dim=-1) for first in range(step)]
        lengths.append(torch.stack(curves).mean(dim=0) * (n_times - 1) / step**2)
    scales = -torch.arange(1, max_step + 1).to(signal).log()
    scales -= scales.mean()
    return (torch.stack(lengths, dim=-1) + FLOOR).log() @ scales / scales.square().sum()
