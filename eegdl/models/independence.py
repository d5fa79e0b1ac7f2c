"""Refuse a model that is random in evaluation mode, or mixes the samples of a batch.

Probes are scored in recording order, so a batch mostly holds one subject. A model that mixes its
batch would therefore score better than it can on a single probe.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import torch
from torch import Tensor

from eegdl.errors import InputError
from eegdl.networks.adapter import NetworkAdapter
from eegdl.networks.input_spec import InputSpec
from eegdl.training.reference import undisturbed

N_SAMPLES = 6
# Relative to the difference between two windows' outputs.
_TOLERANCE = 1e-3
_TESTED_PACKAGES = ("eegdl.", "torch.", "timm.")


def has_own_code(model: Any) -> bool:
    """Whether a model has a network or another part that eegdl's tests do not cover."""
    return any(
        isinstance(each, NetworkAdapter) or not type(each).__module__.startswith(_TESTED_PACKAGES)
        for each in model.modules()
    )


def check_untrained(model: Any, input_spec: InputSpec) -> None:
    """Check ``embed`` on noise. The model is left as it was."""
    if not has_own_code(model):
        return
    noise = torch.randn(N_SAMPLES, *input_spec.shape, generator=torch.Generator())
    # Cube-Codes come from signals of unit norm.
    amplitudes = torch.linspace(0.5, 2, N_SAMPLES) * (3e-3 if input_spec.per_channel else 20)
    inputs, zeros = (noise.movedim(0, -1) * amplitudes).movedim(-1, 0).to(model.device), []
    with undisturbed(model):
        try:
            # A layer that starts at zero would hide the fault until training has ended.
            with suppress(ValueError):  # A lazy layer has no values yet.
                zeros = [each for each in model.parameters() if not each.any()]
            for each in zeros:
                each.normal_(0, 0.1)
            _require_independent(model.embed, inputs.contiguous(), "model")
        finally:
            for each in zeros:
                each.zero_()


def check_enrolled(model: Any, inputs: Tensor) -> None:
    """Check ``embed`` and ``score`` on ``N_SAMPLES`` real samples."""
    with undisturbed(model):
        _require_independent(model.embed, inputs := inputs.to(model.device), "model")
        _require_independent(model.score, model.embed(inputs), "scorer")


def _require_independent(function: Callable[[Tensor], Tensor], inputs: Tensor, part: str) -> None:
    # A smaller batch in another order must give the same outputs for its samples.
    chosen = [-1, -2, 0]
    try:
        batches = inputs, inputs, inputs * (1 + 1e-6), inputs[chosen]
        first, again, nudged, apart = (function(x.clone()).double() for x in batches)
    except Exception:  # It may need real data or a fit. A true fault raises again later.
        return
    allowed = _TOLERANCE * (first - first.roll(1, 0)).norm() + 1e-5 * first.norm()
    if (again - first).norm() > allowed:
        raise InputError(
            f"The {part} gives other outputs for the same windows in evaluation mode.\n"
            "The usual causes are F.dropout without training=self.training, noise or sampling in "
            "forward, and a state that is kept between calls. Use them only if self.training."
        )
    # Widen the tolerance by the model's sensitivity to rounding.
    if (apart - first[chosen]).norm() > allowed + 30 * (nudged - first).norm():
        raise InputError(
            f"The {part}'s output for a window depends on the other windows in its batch, which "
            "would inflate its results.\nThe usual causes are an RNN or attention without "
            "batch_first=True, a BatchNorm with track_running_stats=False, a mean or softmax over "
            "dim=0, and a view or reshape that cuts across the batch."
        )
