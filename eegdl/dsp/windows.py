"""Cutting and scaling signals."""

import math

import torch
from torch import Tensor

from eegdl.errors import InputError


def count_windows(n_times: int, length: int, hop: int) -> int:
    """How many whole windows :func:`sliding_windows` cuts from ``n_times`` samples."""
    return max(0, (n_times - length) // hop + 1)


def sliding_windows(signal: Tensor, length: int, hop: int) -> Tensor:
    """``(..., n_times)`` -> a view ``(n_windows, ..., length)``. A partial window is left out."""
    return signal.unfold(-1, length, hop).movedim(-2, 0)


def standardize(signal: Tensor) -> Tensor:
    """Z-score and scale to unit norm (Esener 2023, eqs. 10 and 11). A flat signal becomes zeros.

    ``(..., n_times)`` -> the same shape, without unit.
    """
    centred = signal - signal.mean(dim=-1, keepdim=True)
    # Subtracting a rounded mean leaves dust that must not be scaled up.
    is_flat = signal.amax(dim=-1, keepdim=True) == signal.amin(dim=-1, keepdim=True)
    return torch.where(is_flat, 0.0, centred / centred.norm(dim=-1, keepdim=True))


def require_samples(signal: Tensor, sfreq: float, n_needed: int, purpose: str) -> None:
    if signal.shape[-1] < n_needed:
        raise InputError(
            f"A window of {signal.shape[-1] / sfreq:g} s is too short for {purpose}.\n"
            f"Set input.window to at least {math.ceil(100 * n_needed / sfreq) / 100:g}."
        )
