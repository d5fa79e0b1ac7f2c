"""The frequency bins that eegdl's own encoders use, which leave out mains hum."""

from itertools import pairwise

import torch
from torch import Tensor

from eegdl.errors import InputError

# Mains hum reflects the electrodes' contact, so it identifies the session and not the subject.
_MAINS = (50.0, 60.0)
_MAINS_GUARD = 2.5
_FMIN = 1.0


def usable_bins(frequencies: Tensor, top: float) -> Tensor:
    """Mask of the ``frequencies`` from 1 Hz to ``top`` that are not near the mains, all in Hz."""
    usable = (frequencies >= _FMIN) & (frequencies < top)
    for hum in _MAINS:
        usable &= (frequencies - hum).abs() >= _MAINS_GUARD
    return usable


def require_bins(frequencies: Tensor, top: float, seconds: float) -> int:
    """Count the usable bins of a window of ``seconds``, and refuse fewer than two."""
    if (n_bins := int(usable_bins(frequencies, top).sum())) < 2:
        raise InputError(
            f"A window of {seconds:g} s has fewer than two usable frequency "
            f"bins from {_FMIN:g} to {top:g} Hz.\nRaise input.window or model.encoder.top."
        )
    return n_bins


def sub_bands(frequencies: Tensor, top: float, n_bands: int) -> list[Tensor]:
    """Split the usable bins into non-empty masks, spaced evenly in the square root of frequency."""
    usable = usable_bins(frequencies, top)
    edges = torch.linspace(_FMIN**0.5, max(top, 0) ** 0.5, n_bands + 1).square()
    parts = (usable & (frequencies >= low) & (frequencies < high) for low, high in pairwise(edges))
    return [part for part in parts if part.any()]


def hum_basis(n_times: int, sfreq: float) -> Tensor:
    """Orthonormal basis of slowly drifting mains hum, which would leak past a gap in the bands."""
    times = torch.linspace(-1, 1, n_times, dtype=torch.float64)
    phases = [torch.pi * hum * times * (n_times - 1) / sfreq for hum in _MAINS if hum < sfreq / 2]
    if not phases:
        return torch.zeros(n_times, 0)
    waves = [wave * times**k for p in phases for wave in (p.sin(), p.cos()) for k in range(3)]
    return torch.linalg.qr(torch.stack(waves, dim=1))[0].float()
