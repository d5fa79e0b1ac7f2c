"""An adapter that applies any timm image classifier to EEG."""

from typing import Any

import torch
from torch import Tensor, nn
from torch.nn.functional import adaptive_avg_pool1d, interpolate

from eegdl.errors import InputError, did_you_mean
from eegdl.networks.images import IMAGES, ImageKind
from eegdl.networks.input_spec import InputSpec

_SIDES_TO_TRY = (1, 32, 64, 75, 96, 128, 224, 299)
_LINEAR_START_BIAS = 2.0


class Backbone(nn.Module):
    """Map ``(batch, *input_spec.shape)`` to logits, as images that the timm model ``name`` reads.

    ``image`` is ``spectrum`` (log power), ``fold`` (waveforms rearranged into a near-square) or
    ``resize`` (waveforms at the network's native size). The first two are enlarged only as far as
    the network requires, such as to 75 pixels a side for InceptionV3. ``pretrained`` starts from
    timm's weights, which are downloaded if necessary.
    """

    rows: Tensor | None
    columns: Tensor

    def __init__(
        self,
        input_spec: InputSpec,
        n_classes: int,
        name: str,
        image: ImageKind,
        pretrained: bool = False,
    ) -> None:
        super().__init__()
        self.input_spec = input_spec
        self.image = IMAGES[image](input_spec)
        self.net = _create(name, self.image.shape[0], pretrained)
        if not pretrained:
            _start_almost_linear(self.net)
        native = self.net.pretrained_cfg
        if image == "resize" or native.get("fixed_input_size"):
            self.size = tuple(native["input_size"][1:])
        else:
            self.size = _smallest_size(self.net, name, self.image.shape)
        # An image that shrinks is averaged over areas. Apple's GPUs refuse that kind of
        # interpolation unless the sizes divide, so it is written as two matrix products.
        sides = list(zip(self.image.shape[1:], self.size, strict=True))
        shrinks = any(new < old for old, new in sides)
        for axis, (old, new) in zip(("rows", "columns"), sides, strict=True):
            weights = adaptive_avg_pool1d(torch.eye(old), new) if shrinks else None
            self.register_buffer(axis, weights, persistent=False)
        self.net.to(memory_format=torch.channels_last)
        self.head = _Head(getattr(self.net, "head_hidden_size", self.net.num_features), n_classes)

    def forward(self, inputs: Tensor) -> Tensor:
        with torch.autocast(inputs.device.type, enabled=False):
            images = self.image(self.input_spec.arrange(inputs))
            if self.rows is None:
                images = interpolate(images, self.size, mode="nearest-exact")
            else:
                images = self.rows.T @ (images @ self.columns)
        return self.head(self.net(images.contiguous(memory_format=torch.channels_last)))


class _Head(nn.Module):
    """Linear layer on standardised, scaled features, so early steps change the logits little."""

    def __init__(self, n_features: int, n_classes: int) -> None:
        super().__init__()
        self.norm = nn.BatchNorm1d(n_features, affine=False)
        self.scale = 8 / n_features**0.5
        self.linear = nn.Linear(n_features, n_classes)

    def forward(self, features: Tensor) -> Tensor:
        return self.linear(self.scale * self.norm(features))


def _create(name: str, n_planes: int, pretrained: bool) -> Any:
    import timm  # Imported lazily: it takes seconds, and most models do not need it.

    if not timm.is_model(name):
        raise InputError(
            f"model.backbone={name} is not a timm model.{did_you_mean(name, timm.list_models())}\n"
            "Choose a name from timm.list_models()."
        )
    try:
        return timm.create_model(name, pretrained, in_chans=n_planes, num_classes=0)
    except Exception as error:  # The hub's client raises many unrelated types.
        fix = "Check the network, or set model.pretrained=false" if pretrained else "Choose another"
        reason = str(error).partition("\n")[0]
        what = "load the pretrained weights of" if pretrained else "build"
        raise InputError(f"timm could not {what} {name} ({reason}).\n{fix}.") from error


def _start_almost_linear(net: nn.Module) -> None:
    """Raise the batch-norm biases so that the ReLUs seldom clip at the start of training.

    Dozens of clipping layers make the early gradients noisy, and short runs do not recover.
    """
    norms = [layer for layer in net.modules() if isinstance(layer, nn.BatchNorm2d)]
    # Skip ResNets: they start one scale per block at zero, which solves the same problem better.
    if all(layer.weight.any() for layer in norms):
        for layer in norms:
            nn.init.constant_(layer.bias, _LINEAR_START_BIAS)


@torch.no_grad()
def _smallest_size(net: nn.Module, name: str, shape: tuple[int, int, int]) -> tuple[int, ...]:
    """Find the smallest usable image size by trial, since timm seldom records a minimum."""
    n_planes, height, width = shape
    net.eval()
    for side in _SIDES_TO_TRY:
        size = (max(height, side), max(width, side))
        try:
            net(torch.zeros(1, n_planes, *size))
        except (RuntimeError, AssertionError, ValueError):
            continue
        net.train()
        return size
    raise InputError(f"{name} cannot take a {height}×{width} image.\nSet model.image=resize.")
