"""Functional connectivity between pairs of channels."""

import torch
from pydantic import PositiveFloat
from torch import Tensor

from eegdl.dsp.filters import Band, Bands, hamming_bands
from eegdl.dsp.spectra import hilbert_transform, squared_magnitude, welch_coefficients
from eegdl.errors import InputError
from eegdl.features.feature import BETA_GAMMA, Feature

# Bridged electrodes have a coherence of 1, whose Fisher Z is infinite.
_MAX_COHERENCE = 1 - 1e-6


def coherency(values: Tensor) -> Tensor:
    """Coherency ``sum(x conj(y)) / (||x|| ||y||)`` of every pair of rows, or 0 if one is zero.

    Maps complex ``(..., n_chans, n)`` to ``(..., n_pairs)``, ordered (0, 1), (0, 2), ..., (1, 2).
    """
    n_chans = values.shape[-2]
    if n_chans < 2:
        raise InputError(
            "Connectivity is measured between channels, and there is only one.\n"
            "Add to data.channels, or choose a feature of single channels, such as model=mcl."
        )
    first, second = torch.triu_indices(n_chans, n_chans, 1, device=values.device)
    parts = torch.view_as_real(values.contiguous()).flatten(-2)
    norms = torch.linalg.vector_norm(parts, dim=-1, keepdim=True)
    unit = (parts / norms.clamp(min=1e-15)).view(values.dtype)
    products = (unit @ unit.mH).flatten(-2)
    return products.gather(-1, (first * n_chans + second).expand(*products.shape[:-1], -1))


class _AnalyticConnectivity(Feature):
    """Base class of the features that compare band-passed analytic signals."""

    is_pairwise = True

    def __init__(self, sfreq: float, bands: Bands = BETA_GAMMA) -> None:
        super().__init__()
        self.sfreq = sfreq
        self.bands = bands

    def _analytic(self, signal: Tensor) -> tuple[Tensor, Tensor]:
        """The real and imaginary parts, each ``(n_bands, ..., n_chans, n_times)``."""
        real = hamming_bands(signal, self.sfreq, self.bands)
        return real, hilbert_transform(real)


class PhaseLockingValue(_AnalyticConnectivity):
    """Phase-locking value of each pair of channels in each band (Yahyaei 2022, eq. 3.7).

    ``PLV = |mean_t exp(i (phase_x[t] - phase_y[t]))|``, which is 1 for a constant phase difference
    and near 0 for a random one. The output is ``(..., n_pairs, n_bands)``.
    """

    def forward(self, signal: Tensor) -> Tensor:
        real, imaginary = self._analytic(signal)
        scale = real.square().addcmul_(imaginary, imaginary).clamp_(min=1e-30).rsqrt_()
        return coherency(torch.complex(real * scale, imaginary * scale)).abs().movedim(0, -1)


class BandCoherence(_AnalyticConnectivity):
    """Squared coherence of each pair of channels in each band (Yahyaei 2022, eq. 3.10).

    ``COH = |mean_t(x conj(y))|^2 / (mean_t |x|^2 mean_t |y|^2)``, where ``x`` and ``y`` are the
    analytic signals of the band. The output is ``(..., n_pairs, n_bands)``, from 0 to 1.
    """

    def forward(self, signal: Tensor) -> Tensor:
        return squared_magnitude(coherency(torch.complex(*self._analytic(signal)))).movedim(0, -1)


class WelchCoherence(Feature):
    """Fisher Z of each pair's magnitude-squared coherence at each frequency (La Rocca 2014).

    ``Z = atanh(|S_xy|^2 / (S_xx S_yy))``, where ``S`` are Welch's spectral densities. The output is
    ``(..., n_pairs, n_freqs)``. A window must hold at least two half-overlapping segments.

    With ``imaginary``, ``Z = atanh(Im(S_xy) / sqrt(S_xx S_yy))``, which volume conduction cannot
    produce (Nolte et al. 2004).
    """

    is_pairwise = True

    def __init__(
        self,
        sfreq: float,
        band: Band = (1, 40),
        segment: PositiveFloat = 1.0,
        imaginary: bool = False,
    ) -> None:
        super().__init__()
        self.sfreq = sfreq
        self.band = band
        self.segment = segment
        self.imaginary = imaginary

    def forward(self, signal: Tensor) -> Tensor:
        # Coherence estimated from a single segment is always 1.
        spectra = welch_coefficients(signal, self.sfreq, self.segment, self.band, min_segments=2)
        pairs = coherency(spectra.movedim(-1, -3))
        coherence = pairs.imag if self.imaginary else squared_magnitude(pairs)
        coherence = coherence.clamp_(-_MAX_COHERENCE, _MAX_COHERENCE)
        # This is atanh, which torch computes several times more slowly on CPUs.
        return (1 + coherence).div_(1 - coherence).log_().mul_(0.5).mT
