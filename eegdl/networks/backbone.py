"""Any timm image classifier, on EEG."""

import timm
import torch
from torch import Tensor, nn
from torch.nn.functional import interpolate

from eegdl.errors import InputError, did_you_mean
from eegdl.layout import Layout
from eegdl.networks.images import IMAGES, ImageKind

_SIDES_TO_TRY = (1, 32, 64, 75, 96, 128, 224, 299)
_LINEAR_START_BIAS = 2.0


class Backbone(nn.Module):
    """``(batch, *layout.shape)`` -> logits ``(batch, n_classes)``, by way of an image.

    An image is stretched no more than the network needs: to 75 pixels a side for InceptionV3.
    """

    def __init__(
        self, layout: Layout, n_classes: int, name: str, image: ImageKind, pretrained: bool = False
    ) -> None:
        super().__init__()
        self.layout = layout
        self.image = IMAGES[image](layout)
        n_planes, height, width = self.image.shape
        self.net = _create(name, n_planes, n_classes, pretrained)
        if not pretrained and name.startswith("inception"):
            _start_almost_linear(self.net)
        native = self.net.pretrained_cfg
        if image == "resize" or native.get("fixed_input_size"):
            self.size = tuple(native["input_size"][1:])
        else:
            self.size = _smallest_size(self.net, name, n_planes, height, width)
        self.net.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    def forward(self, inputs: Tensor) -> Tensor:
        with torch.autocast(inputs.device.type, enabled=False):
            images = self.image(self.layout.arrange(inputs))
            shrinks = any(new < old for new, old in zip(self.size, images.shape[2:], strict=True))
            images = interpolate(images, self.size, mode="area" if shrinks else "nearest-exact")
        return self.net(images.contiguous(memory_format=torch.channels_last))


def _create(name: str, n_planes: int, n_classes: int, pretrained: bool) -> nn.Module:
    if not timm.is_model(name):
        raise InputError(
            f"model.backbone={name} is not a timm model.{did_you_mean(name, timm.list_models())}\n"
            "timm.list_models() has the names."
        )
    try:
        return timm.create_model(name, pretrained, in_chans=n_planes, num_classes=n_classes)
    except Exception as error:  # The hub's client raises many unrelated types.
        fix = "Check the network, or set model.pretrained=false" if pretrained else "Choose another"
        reason = str(error).partition("\n")[0]
        what = "load the pretrained weights of" if pretrained else "build"
        raise InputError(f"timm could not {what} {name} ({reason}).\n{fix}.") from error


def _start_almost_linear(net: nn.Module) -> None:
    """Shift each ReLU's input so that it seldom clips at first.

    Without skip connections, dozens of clipping layers scramble the gradients of early steps.
    """
    for layer in net.modules():
        if isinstance(layer, nn.BatchNorm2d):
            nn.init.constant_(layer.bias, _LINEAR_START_BIAS)


@torch.no_grad()
def _smallest_size(
    net: nn.Module, name: str, n_planes: int, height: int, width: int
) -> tuple[int, ...]:
    """Found by trial, since timm does not record the least size for most networks."""
    net.eval()
    for side in _SIDES_TO_TRY:
        size = (max(height, side), max(width, side))
        try:
            net(torch.zeros(1, n_planes, *size))
        except (RuntimeError, AssertionError, ValueError):
            continue
        net.train()
        return size
    raise InputError(f"{name} takes no image of about {height}×{width}.\nSet model.image=resize.")
