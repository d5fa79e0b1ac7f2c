"""Reference encoders: EEGNet, a residual network, and any timm network."""

from pydantic import PositiveInt
from torch import Tensor, nn

from eegdl.networks.backbone import Backbone
from eegdl.networks.encoder import InputNorm, ScaledEncoder
from eegdl.networks.images import ImageKind
from eegdl.networks.input_spec import InputSpec


class _WaveformEncoder(ScaledEncoder):
    """Base class of encoders of waveforms. The input's bands are treated as extra channels."""

    def __init__(self, input_spec: InputSpec, n_dims: int) -> None:
        super().__init__(input_spec)
        self.n_dims = n_dims
        self.n_rows = input_spec.arranged_shape[0] * input_spec.arranged_shape[1]
        self.scale = InputNorm(self.n_rows)


class EEGNet(_WaveformEncoder):
    """EEGNet (Lawhern et al. 2018), with ``n_filters`` as its ``F1`` and ``depth`` as its ``D``.

    The feature maps are averaged over time, because resting EEG has no stimulus onset. The spatial
    filters come before the temporal ones. Both are linear, so the order changes only the cost.
    """

    def __init__(
        self,
        input_spec: InputSpec,
        n_dims: PositiveInt = 64,
        n_filters: PositiveInt = 8,
        depth: PositiveInt = 2,
    ) -> None:
        super().__init__(input_spec, n_dims)
        width, length = n_filters * depth, 2 * round(input_spec.sfreq / 4) + 1
        self.depth = depth
        self.spatial = nn.Conv1d(self.n_rows, width, 1, bias=False)
        self.temporal = nn.Conv1d(
            n_filters, n_filters, length, padding="same", groups=n_filters, bias=False
        )
        self.rest = nn.Sequential(
            nn.BatchNorm1d(width),
            nn.ELU(),
            nn.AvgPool1d(4, ceil_mode=True),
            nn.Dropout(0.25),
            nn.Conv1d(width, width, 15, padding="same", groups=width, bias=False),
            nn.Conv1d(width, width, 1, bias=False),
            nn.BatchNorm1d(width),
            nn.ELU(),
            *_pooling_head(width, n_dims),
        )

    def forward(self, inputs: Tensor) -> Tensor:
        mixed = self.spatial(self._scaled(inputs, self.scale))
        filtered = self.temporal(mixed.unflatten(1, (self.depth, -1)).flatten(0, 1))
        return self.rest(filtered.view_as(mixed))


class ResNet1d(_WaveformEncoder):
    """``n_blocks`` residual blocks of ``width`` feature maps along time, then average pooling."""

    def __init__(
        self,
        input_spec: InputSpec,
        n_dims: PositiveInt = 128,
        width: PositiveInt = 64,
        n_blocks: PositiveInt = 3,
    ) -> None:
        super().__init__(input_spec, n_dims)
        self.layers = nn.Sequential(
            *_convolution(self.n_rows, width, 7, stride=1),
            nn.ReLU(),
            *(ResidualBlock(width) for _ in range(n_blocks)),
            *_pooling_head(width, n_dims),
        )

    def forward(self, inputs: Tensor) -> Tensor:
        return self.layers(self._scaled(inputs, self.scale))


class TimmEncoder(ScaledEncoder):
    """The timm model ``backbone`` as an encoder. ``Backbone`` describes the other parameters."""

    def __init__(
        self,
        input_spec: InputSpec,
        backbone: str = "resnet18",
        pretrained: bool = False,
        image: ImageKind = "spectrum",
        n_dims: PositiveInt = 128,
    ) -> None:
        super().__init__(input_spec)
        self.n_dims = n_dims
        self.network = Backbone(input_spec, n_dims, backbone, image, pretrained)

    def forward(self, inputs: Tensor) -> Tensor:
        if self.scaling != "standardize":  # The image does that itself.
            inputs = self.input_spec.from_rows(self._scaled(inputs, nn.Identity()))
        return self.network(inputs)


class ResidualBlock(nn.Module):
    """Two convolutions and a shortcut, which halve the time resolution."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.shortcut = nn.AvgPool1d(2, ceil_mode=True)
        self.residual = nn.Sequential(
            *_convolution(width, width, 5, stride=2),
            nn.ReLU(),
            *_convolution(width, width, 5, stride=1),
        )

    def forward(self, signal: Tensor) -> Tensor:
        return (self.shortcut(signal) + self.residual(signal)).relu()


def _convolution(n_in: int, n_out: int, length: int, stride: int) -> list[nn.Module]:
    return [nn.Conv1d(n_in, n_out, length, stride, length // 2, bias=False), nn.BatchNorm1d(n_out)]


def _pooling_head(width: int, n_dims: int) -> list[nn.Module]:
    return [nn.AdaptiveAvgPool1d(1), nn.Flatten(), nn.BatchNorm1d(width), nn.Linear(width, n_dims)]
