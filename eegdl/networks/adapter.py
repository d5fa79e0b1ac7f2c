"""Run any torch module on eegdl's samples, optionally from braindecode's pretrained weights."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from inspect import Parameter, signature
from typing import Any, Self

import torch
from torch import Tensor, nn

from eegdl.dsp.montage import channel_info
from eegdl.errors import InputError
from eegdl.networks.encoder import InputNorm, ScaledEncoder, Scaling
from eegdl.networks.freezing import keep_statistics
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.pretrained import head_of, load_pretrained, without_nulls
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
        has a parameter for. Its ``forward`` may ask for ``ch_names``, and for ``positions``:
        ``(n_chans, 3)`` in metres, with axes right, forward and up, and zero if unknown. With
        ``positions`` alone, it is taken to suit any montage if it runs on another channel count.
    scaling
        See ``ScaledEncoder``. With ``pretrained``, it must be the one that the weights know.
    pretrained
        A folder or a Hugging Face repository with a braindecode model's config and weights,
        or a safetensors file in one.
    freeze
        Train only the network's last layer.
    """

    positions: Tensor

    def __init__(
        self,
        network: nn.Module | Callable[..., nn.Module],
        input_spec: InputSpec,
        n_outputs: int,
        scaling: Scaling | None = "standardize",
        pretrained: str | bool = False,
        freeze: bool = False,
    ) -> None:
        super().__init__(input_spec)
        self.use_scaling(scaling or "standardize")
        self.freeze = freeze
        n_bands, n_rows, n_times = input_spec.arranged_shape
        self.norm = InputNorm(n_bands * n_rows)
        self.architecture: dict[str, Any] = {}  # Arguments from the pretrained model's config.
        self.random_weights: list[str] = []  # Weights that it lacks, apart from the last layer's.
        chs_info = _chs_info(input_spec)
        sizes = {"n_chans": n_bands * n_rows, "n_times": n_times, "n_outputs": n_outputs}
        offered = {**sizes, "sfreq": input_spec.sfreq, "chs_info": chs_info}
        if pretrained is True:
            raise InputError(
                "model.pretrained=true does not say which weights to load.\n"
                "Name a folder or a Hugging Face repository."
            )
        if pretrained and scaling in (None, "whiten"):
            raise InputError(
                f"A checkpoint does not say how its input was scaled, and {pretrained} needs that."
                "\nUse model=labram, biot, cbramod, eegpt, luna or reve. Or set model.scaling to "
                "standardize, window, robust, percentile, none or a factor for µV."
            )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Labram chs_info")  # It asks for ch_names: see below.
            warnings.filterwarnings("ignore", "enable_nested_tensor")  # LUNA's, about speed.
            if pretrained:
                loaded = load_pretrained(network, pretrained, offered)
                self.module, self.architecture, self.random_weights = loaded
            elif isinstance(network, nn.Module):
                self.module = network
            else:
                self.module = _built(without_nulls(network), offered)
        # Models for any montage, such as LaBraM, take the channels' names with each batch.
        asked = signature(self.module.forward).parameters
        self._names = [each["ch_name"] for each in chs_info] if "ch_names" in asked else None
        # The input of a model that was saved without positions leaves an optional one unset.
        self._takes_positions = "positions" in asked and (
            bool(input_spec.positions) or asked["positions"].default is Parameter.empty
        )
        self.register_buffer("positions", input_spec.row_positions(), persistent=False)
        self.n_dims = self._output_size()
        if self._takes_positions and not self._names and self._takes_another_channel():
            self.adapts_to, self.norm = ("channels",), InputNorm(1)
            self.use_scaling(self.scaling)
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
        return _first(self.outputs(inputs)).flatten(1)

    def outputs(self, inputs: Tensor) -> Any:
        """Return all of the network's outputs, for an objective that needs more than the first."""
        return self._call(self._scaled(inputs, self.norm), self.positions)

    def train(self, mode: bool = True) -> Self:
        """Frozen layers stay in evaluation mode, so their running statistics do not change."""
        super().train(mode)
        if self.freeze:
            self.module.eval()
            head_of(self.module).train(mode)
        return self

    def _call(self, rows: Tensor, positions: Tensor) -> Any:
        arguments: dict[str, Any] = {"ch_names": self._names} if self._names else {}
        if self._takes_positions:
            n_bands = self.input_spec.arranged_shape[0]
            arguments["positions"] = positions.to(rows.device).repeat(n_bands, 1)
        return self.module(rows, **arguments)

    @torch.no_grad()
    def _takes_another_channel(self) -> bool:
        n_bands, n_rows, n_times = self.input_spec.arranged_shape
        rows = torch.zeros(3, n_bands * (n_rows + 1), n_times)
        with suppress(Exception):  # A network of one montage may raise anything.
            rows = rows.to(next(self.module.parameters(), rows).device)
            return _first(self._call(rows, torch.zeros(n_rows + 1, 3))).numel() > 0
        return False

    @torch.no_grad()
    def _output_size(self) -> int:
        """Run a trial batch, which finds a wrong shape early and gives lazy layers their sizes."""
        self.eval()
        batch = self._scaled(torch.zeros(3, *self.input_spec.shape), self.norm)
        fix = f"It must take (batch, n_chans, n_times), here {tuple(batch.shape)}."
        with blamed_on(_KEY, fix):
            batch = batch.to(next(self.module.parameters(), batch).device)
            output = _first(self._call(batch, self.positions))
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
        # Pass every size to a factory that takes **kwargs, unless it rejects them.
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
    infos = channel_info(names, input_spec.sfreq)
    for info, position in zip(
        infos, input_spec.positions * (not input_spec.per_channel), strict=False
    ):
        info["loc"][:3] = position if any(position) else info["loc"][:3]
    return n_bands * infos
