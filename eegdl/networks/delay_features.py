"""The features of ``model=brainprint``: delayed covariances, and each channel's profile."""

import math
from collections.abc import Callable, Collection, Sequence
from itertools import groupby
from typing import Literal

import torch
from torch import Tensor, nn

from eegdl.dsp.covariance import covariance, delay_embedded, matrix_log, tapered_spectrum
from eegdl.dsp.montage import mirrored_channels
from eegdl.errors import InputError
from eegdl.networks.filter_bank import hum_basis, require_bins, sub_bands, usable_bins
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.memo import MemoizedFeatures

Part = Literal["delays", "slow_delays", "bands", "envelopes", "spectra", "moments"]

# Upper edge in Hz, delay step in seconds, and the largest size of the matrix.
_WIDE = (45.0, 1 / 80, 64)
_SLOW = (20.0, 1 / 40, 32)
_MAX_COPIES = 8
# A covariance needs about two complex bins for each channel, or its logarithm is mostly noise.
_BINS_PER_CHANNEL = 2
_MAX_BANDS = 8
_MAX_BAND_FEATURES = 2100
# On a denser cap, the wide-band covariance alone tells people apart.
_MAX_CHANNELS_FOR_PROFILES = 32
_ENVELOPE_BANDS, _ENVELOPE_WEIGHT = 3, 0.5
_SPECTRUM_BANDS, _SPECTRUM_WEIGHT = 32, 0.3
# In Hz. Blinks, sharp rhythms and muscle spikes each shape the waveform in another range.
_MOMENT_BANDS = ((1, math.inf), (1, 20), (4, 40), (20, math.inf))


class DelayFeatures(MemoizedFeatures):
    """Map samples ``(batch, *input_spec.shape)`` in µV to features ``(batch, n_features)``.

    Which parts a montage gets depends only on its number of channels and of frequency bins. The
    buffer ``mirror`` is the permutation that gives the features of the mirrored head.

    Parameters
    ----------
    top
        The highest frequency in Hz. It is limited to 1 Hz below the Nyquist frequency.
    loading
        Diagonal loading of each covariance, relative to its median eigenvalue.
    without
        Parts to leave out. Without ``"delays"``, the wide band has the plain covariance.
    """

    hum: Tensor
    envelope_bands: Tensor
    spectrum_bands: Tensor
    moment_bands: Tensor
    mirror: Tensor

    def __init__(
        self, input_spec: InputSpec, top: float, loading: float, without: Collection[Part] = ()
    ) -> None:
        super().__init__()
        self.input_spec, self.loading = input_spec, loading
        self.logarithm: Callable[[Tensor, float], Tensor] = matrix_log
        _, n_chans, n_times = input_spec.arranged_shape
        frequencies = torch.fft.rfftfreq(n_times, 1 / input_spec.sfreq)
        top = min(top, input_spec.sfreq / 2 - 1)
        n_bins = require_bins(frequencies, top, n_times / input_spec.sfreq)
        partners = list(range(n_chans))
        if not input_spec.per_channel:
            partners = mirrored_channels(input_spec.channels)

        blocks = []

        def add(bins: Tensor, rows: Sequence[int], n_copies: int = 1, step: float = 0.0) -> None:
            if bins.any():
                delays = step * torch.arange(n_copies)
                blocks.append(_Covariance(frequencies, bins, rows, delays))

        edge, step, size = _WIDE
        n_copies = 1 if "delays" in without else max(1, min(_MAX_COPIES, size // n_chans))
        for rows in channel_groups(partners, size):
            add(usable_bins(frequencies, min(edge, top)), rows, n_copies, step)
        edge, step, size = _SLOW
        if "slow_delays" not in without and (n_copies := min(_MAX_COPIES, size // n_chans)) > 1:
            add(usable_bins(frequencies, min(edge, top)), range(n_chans), n_copies, step)
        n_bands = min(
            _MAX_BANDS,
            n_bins // (_BINS_PER_CHANNEL * n_chans),
            _MAX_BAND_FEATURES // math.comb(n_chans + 1, 2),
        )
        if "bands" not in without and n_bands > 1:
            for bins in sub_bands(frequencies, top, n_bands):
                add(bins, range(n_chans))
        if not blocks:
            raise InputError("The window is too short to resolve EEG.\nRaise input.window.")
        self.blocks = nn.ModuleList(blocks)

        usable = usable_bins(frequencies, top)
        profiles: dict[Part, list[Tensor]] = {
            "envelopes": [usable, *sub_bands(frequencies, top, _ENVELOPE_BANDS)],
            "spectra": sub_bands(frequencies, top, _SPECTRUM_BANDS),
            "moments": [usable & (frequencies >= a) & (frequencies < b) for a, b in _MOMENT_BANDS],
        }
        is_dense = n_chans > _MAX_CHANNELS_FOR_PROFILES
        envelopes, spectra, moments = (
            torch.stack(masks)[: 0 if is_dense or name in without else None].float()
            for name, masks in profiles.items()
        )
        self.register_buffer("envelope_bands", envelopes * frequencies.sqrt())
        self.register_buffer("spectrum_bands", spectra / spectra.sum(dim=1, keepdim=True))
        self.register_buffer("moment_bands", moments)
        self.register_buffer("hum", hum_basis(n_times, input_spec.sfreq))

        orders = [block.mirrored_order(partners) for block in blocks]
        orders += [torch.tensor(partners)] * (2 * len(envelopes) + len(spectra) + 4 * len(moments))
        starts = torch.tensor([0, *map(len, orders)]).cumsum(0)
        self.register_buffer("mirror", torch.cat([*map(torch.add, orders, starts)]))

    def compute(self, inputs: Tensor) -> Tensor:
        signal = self.input_spec.arrange(inputs).sum(dim=1)
        signal = signal - signal.mean(dim=-1, keepdim=True)
        signal = signal - signal @ self.hum @ self.hum.T
        spectrum = tapered_spectrum(signal)
        parts = []
        # One call for all matrices of a size keeps an exported graph small.
        for size, blocks in groupby(self.blocks, lambda block: block.size):
            logs = self.logarithm(torch.stack([each(spectrum) for each in blocks], 1), self.loading)
            first, second = torch.triu_indices(size, size, device=logs.device)
            entries = logs.flatten(2)[..., first * size + second]
            parts.append((entries * (1.0 + (first != second)).sqrt()).flatten(1))
        if len(self.envelope_bands):
            parts.append(_ENVELOPE_WEIGHT * self._envelopes(signal))
        if len(self.spectrum_bands):
            power = self.spectrum_bands @ _power(spectrum).mT
            parts.append(_SPECTRUM_WEIGHT * (power + 1e-6).log().flatten(1))
        if len(self.moment_bands):
            parts.append(self._moments(signal))
        return torch.cat(parts, dim=1)

    def _envelopes(self, signal: Tensor) -> Tensor:
        """Mean and standard deviation of the log envelopes: how bursty each channel is."""
        # No taper is applied here, because it would distort the envelope.
        spectrum = torch.fft.rfft(signal[:, None], norm="forward")
        analytic = torch.fft.ifft(spectrum * self.envelope_bands[:, None], norm="forward")
        power = (_power(analytic) + 1e-6).log()
        mean = power.mean(dim=-1, keepdim=True)
        deviation = (power - mean).square().mean(dim=-1).sqrt()
        return torch.cat([mean[..., 0], deviation], dim=1).flatten(1)

    def _moments(self, signal: Tensor) -> Tensor:
        """Skewness and kurtosis of each band and of its slope: the shape of the waves."""
        spectrum = torch.fft.rfft(signal[:, None]) * self.moment_bands[:, None]
        bands = torch.fft.irfft(spectrum, signal.shape[-1])
        parts = []
        for values in (bands, bands.diff()):
            squares = values.square()
            variance = squares.mean(dim=-1) + 1e-6
            skewness = (squares * values).mean(dim=-1) / variance**1.5
            kurtosis = squares.square().mean(dim=-1) / variance.square()
            parts += [skewness.asinh(), (kurtosis + 1e-3).log()]
        return torch.cat(parts, dim=1).flatten(1)


class _Covariance(nn.Module):
    """The covariance of delayed channels, in one band."""

    bins: Tensor
    frequencies: Tensor
    rows: Tensor
    delays: Tensor
    log_gains: Tensor

    def __init__(
        self, frequencies: Tensor, bins: Tensor, rows: Sequence[int], delays: Tensor
    ) -> None:
        super().__init__()
        self.size = len(rows) * len(delays)
        self.register_buffer("bins", bins.nonzero()[:, 0])
        self.register_buffer("frequencies", frequencies[bins])
        self.register_buffer("rows", torch.tensor([*rows]))
        self.register_buffer("delays", delays)
        # Zero, unless gradient steps of a saved model have adjusted them.
        self.register_buffer("log_gains", torch.zeros(len(self.bins)))

    def forward(self, spectrum: Tensor) -> Tensor:
        # The root compensates for the 1/f decay of EEG power, so that all bins contribute.
        response = self.frequencies.sqrt() * self.log_gains.exp()
        parts = torch.view_as_real(spectrum)[:, :, self.bins][:, self.rows]
        band = torch.view_as_complex(parts.contiguous()) * response
        return covariance(delay_embedded(band, self.frequencies, self.delays))

    def mirrored_order(self, partners: Sequence[int]) -> Tensor:
        """How swapping each channel with its partner permutes the upper triangle."""
        rows = self.rows.tolist()
        swapped = torch.tensor([rows.index(partners[row]) for row in rows])
        swapped = (swapped + len(rows) * torch.arange(len(self.delays))[:, None]).flatten()
        first, second = torch.triu_indices(self.size, self.size)
        position = torch.empty(self.size, self.size, dtype=torch.long)
        position[first, second] = position[second, first] = torch.arange(len(first))
        return position[swapped[first], swapped[second]]


def channel_groups(partners: Sequence[int], size: int) -> list[list[int]]:
    """Split a large cap's channels into groups of about ``size``, keeping mirror pairs together."""
    n_groups = math.ceil(len(partners) / (1.25 * size))
    pairs = sorted({min(n, partner) for n, partner in enumerate(partners)})
    return [
        sorted({row for first in pairs[start::n_groups] for row in (first, partners[first])})
        for start in range(n_groups)
    ]


def _power(values: Tensor) -> Tensor:
    return values.real.square() + values.imag.square()
