"""Autoencoders. Each maps ``(batch, n_chans, n_times)`` to the same shape.

Two are those of Haga 2020. Their output layers are linear, because the thesis's sigmoid cannot
reproduce a standardised signal. In their masked counterparts, no output sees its own channel.
"""

import math

import torch
from torch import Tensor, nn
from torch.nn.functional import conv2d, leaky_relu, pad

# The default LeakyReLU slope of Keras, which the thesis used.
_LEAK = 0.3
_N_FILTERS = 32
_KERNEL = 10
_N_MAPS = 8
# The masked networks multiply their weights by this, so that the usual learning rate of 1e-3 moves
# them far enough in the few hundred steps of an enrollment.
_GAIN = 30.0


class ConvAutoencoder(nn.Module):
    """2-D convolutional autoencoder that treats a window as an image (Haga 2020, table 4.4).

    An added 1x1 convolution reduces the table's 32 output planes to one.
    """

    def __init__(self, n_chans: int, n_times: int, n_latent: int = 16) -> None:
        super().__init__()
        inner = (64, math.ceil(n_chans / 4), math.ceil(n_times / 4))
        self.layers = nn.Sequential(
            nn.Conv2d(1, 32, 3, stride=2, padding=1),
            nn.LeakyReLU(_LEAK),
            nn.Conv2d(32, 64, 3, stride=2, padding=1),
            nn.LeakyReLU(_LEAK),
            nn.Flatten(),
            nn.Linear(math.prod(inner), n_latent),
            nn.Linear(n_latent, math.prod(inner)),
            nn.Unflatten(1, inner),
            nn.ConvTranspose2d(64, 64, 3, stride=2, padding=1, output_padding=1),
            nn.LeakyReLU(_LEAK),
            nn.ConvTranspose2d(64, 32, 3, stride=2, padding=1, output_padding=1),
            _zeroed(nn.Conv2d(32, 1, 1)),
        )

    def forward(self, signal: Tensor) -> Tensor:
        return self.layers(signal[:, None])[:, 0, : signal.shape[1], : signal.shape[2]]


class MultiChannelAutoencoder(nn.Module):
    """Autoencoder with one convolutional branch per channel (Haga 2020, table 4.5).

    The branches are implemented as one grouped convolution. The first convolution has a stride of
    1: the thesis states 2, but the sizes in its table require 1.
    """

    def __init__(self, n_chans: int, n_times: int, n_latent: int = 16) -> None:
        super().__init__()
        inner = (n_chans * _N_FILTERS, math.ceil(n_times / 2))
        self.branches_in = nn.Conv1d(n_chans, inner[0], _KERNEL, groups=n_chans)
        self.middle = nn.Sequential(
            nn.MaxPool1d(2, ceil_mode=True),
            nn.LeakyReLU(_LEAK),
            nn.Flatten(),
            nn.Linear(math.prod(inner), n_latent),
            nn.Linear(n_latent, math.prod(inner)),
            nn.Unflatten(1, inner),
            nn.Upsample(scale_factor=2),
        )
        self.branches_out = _zeroed(nn.ConvTranspose1d(inner[0], n_chans, _KERNEL, groups=n_chans))

    def forward(self, signal: Tensor) -> Tensor:
        before, after = (_KERNEL - 1) // 2, _KERNEL // 2
        maps = self.middle(self.branches_in(pad(signal, (before, after))))
        return self.branches_out(maps)[..., before : before + signal.shape[-1]]


def _zeroed(layer: nn.Module) -> nn.Module:
    """Initialise an output layer to zero. Short training would not remove its random output."""
    for parameter in layer.parameters():
        nn.init.zeros_(parameter)
    return layer


class MaskedMultiChannel(nn.Module):
    """Reconstruct each channel as a weighted sum of all the other channels.

    The weights reflect how a person's head conducts their sources to the electrodes.
    """

    mask: Tensor

    def __init__(self, n_chans: int) -> None:
        super().__init__()
        self.weight = nn.Parameter(torch.zeros(n_chans, n_chans))
        self.register_buffer("mask", _GAIN * (1 - torch.eye(n_chans)), persistent=False)

    def forward(self, signal: Tensor) -> Tensor:
        return (self.weight * self.mask.to(signal)) @ signal


class MaskedConv(nn.Module):
    """Reconstruct each channel from the three before and the three after it, in the data's order.

    The window is an image, and the convolution's middle row is masked. Each channel has its own
    weights for combining the feature maps.
    """

    mask: Tensor

    def __init__(self, n_chans: int) -> None:
        super().__init__()
        self.kernels = nn.Parameter(torch.randn(_N_MAPS, 1, 7, 3) / (8 * _GAIN))
        self.weight = nn.Parameter(torch.zeros(_N_MAPS, n_chans, 1))
        self.register_buffer("mask", _GAIN * (torch.arange(7) != 3)[:, None], persistent=False)

    def forward(self, signal: Tensor) -> Tensor:
        kernels = self.kernels * self.mask.to(signal)
        maps = leaky_relu(conv2d(signal[:, None], kernels, padding="same"), _LEAK)
        return (maps * (_GAIN * self.weight)).sum(dim=1)
