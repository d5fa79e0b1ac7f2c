"""Energies and fractal dimensions (Haga 2020, section 2.2.4): ``(..., n)`` -> ``(...)``."""

import math

import torch
from torch import Tensor

# Far below any EEG in µV. It keeps the logarithm of a flat signal finite.
_FLOOR = 1e-12


def instantaneous_energy(signal: Tensor) -> Tensor:
    """log10 of the mean square (eq. 2.1)."""
    return (signal.square().mean(dim=-1) + _FLOOR).log10()


def teager_energy(signal: Tensor) -> Tensor:
    """log10 of the mean of ``|x[n]^2 - x[n - 1] x[n + 1]|`` (eq. 2.2)."""
    operator = signal[..., 1:-1].square() - signal[..., :-2] * signal[..., 2:]
    return (operator.abs().sum(dim=-1) / signal.shape[-1] + _FLOOR).log10()


def petrosian_dimension(signal: Tensor) -> Tensor:
    """From how often the slope changes its sign (eq. 2.3)."""
    n_times = signal.shape[-1]
    n_turns = (signal.diff() < 0).diff().sum(dim=-1).to(signal)
    return math.log10(n_times) / (n_times**2 / (n_times + 0.4 * n_turns)).log10()


def higuchi_dimension(signal: Tensor, max_step: int = 10) -> Tensor:
    """The slope of log curve length against log ``1 / k``, for steps ``k`` up to ``max_step``.

    This is Higuchi's own definition. The thesis's eq. 2.6 stops at the mean length.
    """
    n_times = signal.shape[-1]
    lengths = []
    for step in range(1, max_step + 1):
        curves = [signal[..., first::step].diff().abs().mean(dim=-1) for first in range(step)]
        lengths.append(torch.stack(curves).mean(dim=0) * (n_times - 1) / step**2)
    scales = -torch.arange(1, max_step + 1).to(signal).log()
    scales -= scales.mean()
    return (torch.stack(lengths, dim=-1) + _FLOOR).log() @ scales / scales.square().sum()
