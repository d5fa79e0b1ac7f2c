"""What ``model=pairnet`` reads: features of each channel, and of each pair of channels."""

import torch
from torch import Tensor, nn
from torch.nn.functional import avg_pool1d, pad

from eegdl.dsp.matrix_roots import approximate_log, loaded
from eegdl.dsp.spectra import real_signal
from eegdl.dsp.windows import tukey_window
from eegdl.networks.filter_bank import hum_basis, require_bins, sub_bands, usable_bins
from eegdl.networks.whitening import LOADING, detrended

# Every signal is brought to this rate in Hz, and padded to this many samples if it is shorter.
_SFREQ, _TOP, _MIN_TIMES = 160.0, 79.0, 320
_POWER_BANDS, _ENVELOPE_BANDS, _PAIR_BANDS = 24, 3, 12
# The log-covariances' bands, as ranges of the pairs' bands. The first reaches to 48 Hz.
_WIDE_BANDS = ((0, 9), (0, 3), (3, 6), (6, 9), (9, 12))
_POOL, _FLOOR = 8, 1e-4


class PairFeatures(nn.Module):
    """Features that mean the same for any channels, rate and window length.

    A channel has its log power in 24 bands, the mean and deviation of its log envelope in three,
    and the skewness and kurtosis of its signal and slope. A pair has its complex coherency in 12
    bands, and its entry of the log-covariance of all given channels in five.
    """

    hum: Tensor
    usable: Tensor
    taper: Tensor
    envelope_bands: Tensor
    power_bands: Tensor
    response: Tensor
    wide_bands: Tensor

    def __init__(self, sfreq: float, n_times: int) -> None:
        super().__init__()
        self.n_times = round(n_times * _SFREQ / sfreq)
        self.n_padded = max(self.n_times, _MIN_TIMES)
        given, top = torch.fft.rfftfreq(n_times, 1 / sfreq), min(_TOP, sfreq / 2 - 1)
        require_bins(given, top, n_times / sfreq)
        own, bins = (torch.fft.rfftfreq(n, 1 / _SFREQ) for n in (self.n_times, self.n_padded))
        power, pairs = _bands(bins, _POWER_BANDS), _bands(bins, _PAIR_BANDS)
        self.edges = [(int(row.nonzero()[0]), int(row.nonzero()[-1]) + 1) for row in pairs]
        ranges, order = torch.tensor(_WIDE_BANDS), torch.arange(_PAIR_BANDS)
        wide = ((order >= ranges[:, :1]) & (order < ranges[:, 1:])) * pairs.sum(dim=1)
        buffers = {
            "hum": hum_basis(n_times, sfreq),
            "usable": usable_bins(given, top).float(),
            "taper": tukey_window(self.n_times, 0.25).float(),
            "envelope_bands": _bands(own, _ENVELOPE_BANDS) * own.sqrt(),
            "power_bands": (power / power.sum(dim=1, keepdim=True)).T,
            # It flattens the 1/f decay, and gives a density whatever the window's length.
            "response": pairs.sum(dim=0) * (bins / (_SFREQ * self.n_times)).sqrt(),
            "wide_bands": wide / wide.sum(dim=1, keepdim=True),
        }
        for name, values in buffers.items():
            self.register_buffer(name, values, persistent=False)

    def forward(self, signal: Tensor) -> tuple[Tensor, Tensor]:
        """Map ``(batch, n, n_times)`` in µV to ``(batch, n, 34)`` and ``(batch, n, n, 29)``."""
        spectrum = torch.fft.rfft(detrended(signal, self.hum), norm="forward") * self.usable
        signal = torch.fft.irfft(spectrum, self.n_times, norm="forward")
        tapered = pad(signal * self.taper, (0, self.n_padded - self.n_times))
        parts = torch.view_as_real(torch.fft.rfft(tapered)) * self.response[:, None]
        power = (parts.square().sum(dim=-1) @ self.power_bands + _FLOOR).log() / 2
        return torch.cat([power, *self._envelopes(signal), *_moments(signal)], -1), self._pairs(
            parts
        )

    def _envelopes(self, signal: Tensor) -> tuple[Tensor, Tensor]:
        bands = real_signal(
            torch.fft.rfft(signal[:, None]) * self.envelope_bands[:, None], self.n_times
        )
        power = avg_pool1d(bands.square().transpose(1, 2).flatten(1, 2), _POOL, ceil_mode=True)
        logs = (power + _FLOOR).log().unflatten(1, (-1, _ENVELOPE_BANDS))
        return logs.mean(dim=-1) / 2, 2 * (logs.var(dim=-1, correction=0) + _FLOOR).sqrt()

    def _pairs(self, parts: Tensor) -> Tensor:
        bands = [parts[:, :, start:stop] for start, stop in self.edges]
        real = torch.stack([x.flatten(2) @ x.flatten(2).mT / x.shape[2] for x in bands], dim=1)
        cross = torch.stack([x[..., 1] @ x[..., 0].mT / x.shape[2] for x in bands], dim=1)
        identity = torch.eye(real.shape[-1], device=real.device)
        scale = ((real * identity).sum(dim=-1) + _FLOOR).rsqrt()
        scale = scale[..., None] * scale[..., None, :] * (1 - identity)
        wide = (self.wide_bands @ real.flatten(2)).unflatten(2, real.shape[2:])
        logs = approximate_log(loaded(wide + _FLOOR * identity, LOADING)) * (2 - identity).sqrt()
        found = (0.99 * real * scale).atanh(), 2 * (cross - cross.mT) * scale, logs
        return torch.cat(found, dim=1).movedim(1, -1)


def _bands(frequencies: Tensor, count: int) -> Tensor:
    """``(n_bands, n_freqs)`` masks, from one grid so that all window lengths share them."""
    grid = torch.fft.rfftfreq(_MIN_TIMES, 1 / _SFREQ)
    return torch.stack(sub_bands(grid, _TOP, count)).float()[
        :, (frequencies / grid[1]).round().long()
    ]


def _moments(signal: Tensor) -> list[Tensor]:
    found = []
    for values in (signal, signal[..., 1:] - signal[..., :-1]):
        unit = values * (values.square().mean(dim=-1, keepdim=True) + _FLOOR).rsqrt()
        found.append((unit * unit.square()).mean(dim=-1, keepdim=True).asinh())
        found.append((unit.square().square().mean(dim=-1, keepdim=True) + _FLOOR).log())
    return found
