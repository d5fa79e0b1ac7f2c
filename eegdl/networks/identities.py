"""Make new identities from the training subjects, as speaker verification does with speed."""

import torch
from torch import Tensor, nn
from torch.nn.functional import interpolate

from eegdl.networks.input_spec import InputSpec
from eegdl.networks.whitening import FEW_CHANNELS, Whitening, detrended

_SPEEDS = (0.9, 1.0, 1.1)
_N_KNOTS = 8
_RESPONSE = 0.2
_MIXING_OF_FEW, _MIXING_OF_MANY = 0.2, 0.4


class NewIdentities(nn.Module):
    """Apply one random transform to all windows of a label, drawn anew for each batch.

    The transform may swap left and right, picks one of three speeds, gives each channel a smooth
    frequency response, and mixes the channels slightly. A loss that compares the windows of a batch
    then sees far more people than there are. ``whitening`` must be fitted, because channels are
    mixed in its coordinates, where all sources have the same scale.
    """

    sources: Tensor
    knots: Tensor
    matrix: Tensor
    inverse: Tensor
    mirror: Tensor
    hum: Tensor

    def __init__(self, input_spec: InputSpec, whitening: Whitening) -> None:
        super().__init__()
        self.input_spec = input_spec
        is_usable = whitening.response.cpu() > 0
        bins = torch.arange(len(is_usable))
        sources = (bins / torch.tensor(_SPEEDS)[:, None]).round().long().clamp(max=len(bins) - 1)
        # The knots span the usable frequencies.
        n_spanned = int(bins[is_usable].max()) + 1
        knots = interpolate(torch.eye(_N_KNOTS)[None], n_spanned, mode="linear", align_corners=True)
        buffers = {
            "sources": sources.where(is_usable & is_usable[sources], bins),
            "knots": knots[0][:, bins.clamp(max=n_spanned - 1)],
            "matrix": whitening.matrix.cpu(),
            "inverse": whitening.matrix.cpu().double().inverse().float(),
            "mirror": whitening.mirror.cpu(),
            "hum": whitening.hum.cpu(),
        }
        for name, values in buffers.items():
            self.register_buffer(name, values, persistent=False)

    def forward(self, inputs: Tensor, labels: Tensor) -> Tensor:
        """Map ``(batch, *input_spec.shape)`` in µV to the same. ``labels`` are ``(batch,)``."""
        with torch.autocast(inputs.device.type, enabled=False):
            signal = self.input_spec.rows(inputs).float()
            count, n_rows, n_times = signal.shape
            # Each window takes the random numbers of the first window with its label.
            first = (labels[:, None] == labels).int().argmax(dim=1)

            def normal(*shape: int) -> Tensor:
                return torch.randn(count, *shape, device=signal.device)[first]

            speed = torch.randint(len(_SPEEDS), [count], device=signal.device)[first]
            gains = (
                _RESPONSE * (normal(n_rows, _N_KNOTS) + normal(1, _N_KNOTS))
            ) @ self.knots.float()
            strength = _MIXING_OF_FEW if n_rows <= FEW_CHANNELS else _MIXING_OF_MANY
            identity = torch.eye(n_rows, device=signal.device)
            mixing = identity + strength * normal(n_rows, n_rows) / n_rows**0.5
            mixing = mixing @ identity.where(normal(1, 1) > 0, identity[self.mirror])

            clean = detrended(signal, self.hum)
            spectrum = torch.fft.rfft(self.matrix.float() @ clean)
            # Older torch gathers no complex values on Apple's GPUs.
            parts = torch.view_as_real(spectrum)
            parts = parts.gather(2, self.sources[speed, None, :, None].expand_as(parts))
            spectrum = torch.view_as_complex(parts * gains.exp()[..., None])
            changed = (self.inverse.float() @ mixing) @ torch.fft.irfft(spectrum, n_times)
            return self.input_spec.from_rows(signal - clean + changed).to(inputs.dtype)
