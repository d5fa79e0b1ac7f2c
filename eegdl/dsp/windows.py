"""Windowing and standardisation of signals ``(..., n_times)``. Lengths and hops are in samples."""

import math

import torch
from torch import Tensor

from eegdl.errors import InputError


def count_windows(n_times: int, length: int, hop: int) -> int:
    """The number of windows that `sliding_windows` cuts, which may be 0."""
    return max(0, (n_times - length) // hop + 1)


def sliding_windows(signal: Tensor, length: int, hop: int) -> Tensor:
    """A view ``(n_windows, ..., length)`` of a signal. An incomplete last window is dropped."""
    return signal.unfold(-1, length, hop).movedim(-2, 0)


def standardize(signal: Tensor) -> Tensor:
    """``(x - mean(x)) / ||x - mean(x)||`` (Esener 2023, eqs. 10 and 11), or zeros if x is flat."""
    centred = signal - signal.mean(dim=-1, keepdim=True)
    # Centring a flat signal leaves rounding errors, which must not be scaled up to unit norm.
    is_flat = signal.amax(dim=-1, keepdim=True) == signal.amin(dim=-1, keepdim=True)
    return torch.where(is_flat, 0.0, centred / centred.norm(dim=-1, keepdim=True))


def tukey_window(n_times: int, tapered: float) -> Tensor:
    """Symmetric Tukey window in float64, whose two slopes take the fraction ``tapered`` of it."""
    # The same as SciPy's, but importing scipy.signal would take longer than a login's scoring.
    position = torch.linspace(0, 1, n_times, dtype=torch.float64)
    along_slope = (torch.minimum(position, 1 - position) * 2 / tapered).clamp(max=1)
    return (1 - torch.cos(math.pi * along_slope)) / 2 if n_times > 1 else position + 1


def require_samples(signal: Tensor, sfreq: float, n_needed: int, purpose: str) -> None:
    """Raise `InputError` if a window is too short for ``purpose``, and name a length that works."""
    if signal.shape[-1] < n_needed:
        raise InputError(
            f"A window of {signal.shape[-1] / sfreq:g} s is too short for {purpose}.\n"
            f"Set input.window to at least {math.ceil(100 * n_needed / sfreq) / 100:g}."
        )
