"""Run any torch module on eegdl's samples."""

from collections.abc import Callable, Mapping
from functools import partial
from inspect import signature
from typing import Any, Self

import torch
from torch import Tensor, nn

from eegdl.dsp.montage import channel_info
from eegdl.errors import InputError
from eegdl.networks.encoder import ScaledEncoder, Scaling
from eegdl.networks.freezing import keep_statistics
from eegdl.networks.input_norm import InputNorm
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.pretrained import head_of, load_pretrained
from eegdl.settings.instantiate import blamed_on, call_with, parameters_of, unwrapped

_KEY = "model.network"


class NetworkAdapter(ScaledEncoder):
    """Build a user's network, scale its input and check its output.

    The network gets ``(batch, n_chans, n_times)`` and must return ``(batch, n_outputs)``. Each band
    of a filtered input counts as further channels. If it returns a tuple or a dictionary, the first
    entry is used, and ``outputs`` gives all of them.

    Parameters
    ----------
    network
        A module, or a class or function that returns one. The latter gets whichever of ``n_chans``,
        ``n_times``, ``n_outputs``, ``sfreq`` (Hz) and ``chs_info`` (as MNE's ``info["chs"]``) it
        has a parameter for. If its ``forward`` has a parameter ``ch_names``, it gets those too.
    input_spec
        The samples' shape, rate and channels.
    n_outputs
        The number of outputs that the network is asked for.
    scaling
        ``"whiten"`` is ``Whitening``, which ``pretrained`` weights never get. ``"standardize"``
        removes each channel's mean from the window, and divides by the channel's standard deviation
        in the training data. ``"window"`` z-scores each channel of each window, and ``"robust"``
        uses its median and interquartile range.
        ``"none"`` passes µV. A number multiplies µV, so ``1e-6`` gives volts.
    pretrained
        A folder or a Hugging Face repository with a braindecode model's config and weights.
    freeze
        Train only the network's last layer.

    Attributes
    ----------
    n_dims
        The number of outputs that the network has.
    architecture
        The arguments that came from the pretrained model's config.
    random_weights
        The names of the weights that the pretrained model lacks, apart from the last layer's.
    """

    def __init__(
        self,
        network: nn.Module | Callable[..., nn.Module],
        input_spec: InputSpec,
        n_outputs: int,
        scaling: Scaling = "standardize",
        pretrained: str | bool = False,
        freeze: bool = False,
    ) -> None:
        super().__init__(input_spec)
        self.use_scaling("standardize" if pretrained and scaling == "whiten" else scaling)
        self.freeze = freeze
        n_bands, n_rows, n_times = input_spec.arranged_shape
        self.norm = InputNorm(n_bands * n_rows)
        self.architecture: dict[str, Any] = {}
        self.random_weights: list[str] = []
        chs_info = _chs_info(input_spec)
        sizes = {"n_chans": n_bands * n_rows, "n_times": n_times, "n_outputs": n_outputs}
        offered = {**sizes, "sfreq": input_spec.sfreq, "chs_info": chs_info}
        if pretrained is True:
            raise InputError(
                "model.pretrained=true does not say which weights to load.\n"
                "Name a folder or a Hugging Face repository."
            )
        if pretrained:
            loaded = load_pretrained(network, pretrained, offered)
            self.module, self.architecture, self.random_weights = loaded
        else:
            self.module = network if isinstance(network, nn.Module) else _built(network, offered)
        # Models for any montage, such as LaBraM, take the channels' names with each batch.
        takes_names = "ch_names" in signature(self.module.forward).parameters
        names = [each["ch_name"] for each in chs_info]
        self._forward_arguments = {"ch_names": names} if takes_names else {}
        self.n_dims = self._output_size()
        if others := [n for n, v in self.module.state_dict().items() if not isinstance(v, Tensor)]:
            raise InputError(
                f"The state_dict of {_KEY} holds {others[0]}, which is no tensor and cannot be "
                "saved without pickle.\nKeep that state in a buffer."
            )
        if freeze:
            self.module.requires_grad_(False)
            head_of(self.module).requires_grad_(True)
            for each in self.module.modules():
                if isinstance(each, nn.RNNBase) and not next(each.parameters()).requires_grad:
                    keep_statistics(each)
        self.train()

    def forward(self, inputs: Tensor) -> Tensor:
        """Map ``(batch, *input_spec.shape)`` in µV to ``(batch, n_outputs)``."""
        return _first(self.outputs(inputs)).flatten(1)

    def outputs(self, inputs: Tensor) -> Any:
        """Return whatever the network does, for an objective that needs more than the embedding."""
        return self.module(self._scaled(inputs, self.norm), **self._forward_arguments)

    def train(self, mode: bool = True) -> Self:
        """Frozen layers stay in evaluation mode, so their running statistics do not change."""
        super().train(mode)
        if self.freeze:
            self.module.eval()
            head_of(self.module).train(mode)
        return self

    @torch.no_grad()
    def _output_size(self) -> int:
        """A trial batch finds a wrong shape before training, and gives lazy layers their sizes."""
        self.eval()
        batch = self._scaled(torch.zeros(3, *self.input_spec.shape), self.norm)
        fix = f"It must take (batch, n_chans, n_times), here {tuple(batch.shape)}."
        with blamed_on(_KEY, fix):
            batch = batch.to(next(self.module.parameters(), batch).device)
            output = _first(self.module(batch, **self._forward_arguments))
        # Axes of length one, as a final convolution leaves them, are dropped.
        is_flat = isinstance(output, Tensor) and output.shape[:2].numel() == output.numel()
        if not (is_flat and output.ndim >= 2 and len(output) == len(batch)):
            found = (
                f"the shape {tuple(output.shape)}" if isinstance(output, Tensor) else type(output)
            )
            raise InputError(
                f"{_KEY} returns {found} for an input of shape {tuple(batch.shape)}.\n"
                "Its first output must have the shape (batch, n_outputs): pool or flatten the rest."
            )
        return output.shape[1]


def _first(outputs: Any) -> Any:
    outputs = [*outputs.values()] if isinstance(outputs, Mapping) else outputs
    return outputs[0] if isinstance(outputs, tuple | list) and outputs else outputs


def _built(factory: Callable[..., Any], offered: dict[str, Any]) -> nn.Module:
    target, _, keywords = unwrapped(factory)
    parameters = parameters_of(target)
    forwards_all = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
    if forwards_all and not parameters.keys() & offered.keys():
        # A wrapper such as `def net(**options)` may hand them on to a network that needs them.
        try:
            return _checked_module(partial(factory, **offered | keywords)())
        except TypeError:
            pass
    return _checked_module(call_with(factory, _KEY, **offered))


def _checked_module(network: Any) -> nn.Module:
    if not isinstance(network, nn.Module):
        raise InputError(
            f"{_KEY} gives a {type(network).__name__}, not a torch.nn.Module.\n"
            "Name a module's class, or a function that returns a module."
        )
    return network


def _chs_info(input_spec: InputSpec) -> list[dict[str, Any]]:
    n_bands, n_rows, _ = input_spec.arranged_shape
    names = (
        [f"matrix {n + 1}" for n in range(n_rows)]
        if input_spec.per_channel
        else input_spec.channels
    )
    return n_bands * channel_info(names, input_spec.sfreq)
