"""Conversions from a sample to an image, a step that Esener 2023 does not specify.

Each module maps ``(batch, n_bands, n_rows, n_times)`` to ``(batch, *shape)``, where ``shape`` is
``(n_planes, height, width)``. Images are standardised with statistics of the training data.
"""

import math
from typing import Literal

import torch
from torch import Tensor, nn
from torch.nn.functional import pad

from eegdl.dsp.spectra import squared_magnitude
from eegdl.dsp.windows import tukey_window
from eegdl.networks.encoder import InputNorm
from eegdl.networks.input_spec import InputSpec

ImageKind = Literal["spectrum", "fold", "resize"]

_TOP_FREQUENCY = 50.0
_BAND_EDGE_FACTOR = 1.25
# Power more than 40 dB below a sample's mean is only stop-band leakage of the filters.
_POWER_FLOOR = 1e-4


class Spectrum(nn.Module):
    """Log-power image: a column for each frequency, and a row for each channel or basis matrix.

    For a Cube-Code, row ``k`` is the summed power of the ``k`` weakest basis matrices. This
    cumulative sum loses no information and averages out noise. A second plane repeats the total
    over all rows, so that the network's first layer can compare each row with it.
    """

    taper: Tensor

    def __init__(self, input_spec: InputSpec) -> None:
        super().__init__()
        _, n_rows, n_times = input_spec.arranged_shape
        edges = [high * _BAND_EDGE_FACTOR for _, high in input_spec.bands]
        top = min(max(edges, default=_TOP_FREQUENCY), input_spec.sfreq / 2)
        self.n_freqs = math.ceil(top * n_times / input_spec.sfreq)
        self.is_cumulative = input_spec.per_channel
        self.shape = (2, n_rows, self.n_freqs)
        taper = tukey_window(n_times + 1, 0.4)[:-1].float()
        self.register_buffer("taper", taper, persistent=False)
        self.norm = InputNorm(math.prod(self.shape))

    def forward(self, signal: Tensor) -> Tensor:
        signal = (signal - signal.mean(dim=-1, keepdim=True)) * self.taper
        spectrum = torch.fft.rfft(signal)[..., : self.n_freqs]
        power = squared_magnitude(spectrum).sum(dim=1)
        total = power.sum(dim=1, keepdim=True).expand_as(power)
        rows = power.flip(1).cumsum(dim=1) if self.is_cumulative else power
        # The constant keeps a flat channel's image finite and within range of the others.
        floor = _POWER_FLOOR * power.mean(dim=(1, 2)).view(-1, 1, 1, 1) + 1e-10
        image = (torch.stack([rows, total], dim=1) + floor).log()
        return self.norm(image.flatten(1)).view_as(image)


class Waveforms(nn.Module):
    """Image of the samples themselves, one line per row and band, which `Backbone` resizes."""

    def __init__(self, input_spec: InputSpec) -> None:
        super().__init__()
        n_bands, n_rows, n_times = input_spec.arranged_shape
        self.shape = (1, n_bands * n_rows, n_times)
        # Cube-Codes have a variance near 1e-5, which the usual epsilon would swamp.
        self.norm = InputNorm(1, eps=1e-12)

    def forward(self, signal: Tensor) -> Tensor:
        return self.norm(signal.transpose(1, 2).flatten(1, 2)[:, None])


class FoldedWaveforms(Waveforms):
    """Waveform image with its lines cut and stacked into a near-square: 36 x 320 to 108 x 107."""

    def __init__(self, input_spec: InputSpec) -> None:
        super().__init__(input_spec)
        _, n_lines, n_times = self.shape
        self.n_cuts = max(1, round(math.sqrt(n_times / n_lines)))
        self.shape = (1, n_lines * self.n_cuts, math.ceil(n_times / self.n_cuts))

    def forward(self, signal: Tensor) -> Tensor:
        lines = pad(super().forward(signal), (0, -signal.shape[-1] % self.n_cuts))
        return lines.unflatten(-1, (self.n_cuts, -1)).transpose(2, 3).flatten(2, 3)


IMAGES: dict[ImageKind, type[Spectrum | Waveforms]] = {
    "spectrum": Spectrum,
    "fold": FoldedWaveforms,
    "resize": Waveforms,
}
