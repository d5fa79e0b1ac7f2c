"""Record a model's outputs for a fixed input, to detect later that its code has changed."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
import torch
from torch import Tensor

from eegdl.errors import InputError
from eegdl.progress import note
from eegdl.training.devices import FULL_FLOAT32

ACCEPT = "EEGDL_ACCEPT_CHANGED_CODE"

_N_SAMPLES, _N_VALUES = 3, 96
# Relative to the size of the outputs. Another device or library version stays well below it.
_TOLERANCE = 1e-3


def reference_of(model: Any, shape: Sequence[int], scores: bool = False) -> dict[str, Any] | None:
    """Embed fixed noise of this sample shape and, with ``scores``, also score it.

    Returns plain values for ``require_same_outputs``, or None if the model cannot take the noise.
    """
    with suppress(Exception):  # A user's model may raise anything, or have nobody enrolled.
        # Widen the tolerance by the model's randomness and its sensitivity to rounding.
        with undisturbed(model):
            first, nudged = (_outputs(model, shape, scores, 1 + step) for step in (0, 1e-6))
        tolerances = {n: max(_TOLERANCE, 30 * _distance(first[n], nudged[n])) for n in first}
        if all(values.isfinite().all() for values in [*first.values(), *nudged.values()]):
            outputs = {name: values.tolist() for name, values in first.items()}
            return {"shape": [*shape], "outputs": outputs, "tolerances": tolerances}
    return reference_of(model, shape) if scores else None


def require_same_outputs(model: Any, reference: Mapping[str, Any] | None, source: object) -> None:
    """Raise ``InputError`` if the outputs differ from the ``reference`` stored in ``source``."""
    if not reference:
        return
    try:
        with undisturbed(model):
            found = _outputs(model, reference["shape"], "scores" in reference["outputs"])
        distances = {
            name: _distance(torch.tensor(values), found[name])
            for name, values in reference["outputs"].items()
        }
    except Exception as error:  # The edited code may raise anything.
        raise changed_code(source, f"it now fails with {error!r:.200}") from error
    for name, distance in distances.items():
        if not distance <= reference["tolerances"][name]:
            cause = f"its {name} for a fixed input differ by {100 * distance:.2g} %"
            if os.environ.get(ACCEPT) != "1":
                raise changed_code(source, cause, f" To go on knowingly, set {ACCEPT}=1.")
            note(f"Using {source} with changed code: {cause}.")
            return


def changed_code(source: object, cause: str, way_on: str = "") -> InputError:
    """The error for weights that were fitted with other code."""
    return InputError(
        f"The model's code has changed since {source} was saved: {cause}.\n"
        f"Restore the code, or train again in another folder.{way_on}"
    )


@contextmanager
def undisturbed(model: Any) -> Iterator[None]:
    """Enter evaluation mode without gradients. Restore the modes and random state afterwards."""
    device, modes = model.device, [(each, each.training) for each in model.modules()]
    try:
        with torch.random.fork_rng([device] if device.type == "cuda" else []):
            # When a fit starts or resumes, Lightning names the device before it moves the weights.
            model.to(device).eval()
            with torch.no_grad(), FULL_FLOAT32:
                yield
    finally:
        for module, was_training in modes:
            module.training = was_training


def _outputs(model: Any, shape: Sequence[int], scores: bool, gain: float = 1) -> dict[str, Tensor]:
    # RandomState gives the same numbers in every version of NumPy.
    noise = np.random.RandomState(0).normal(0, 20, (_N_SAMPLES, *shape))
    outputs = {"embeddings": model.embed(torch.from_numpy(gain * noise).float().to(model.device))}
    outputs |= {"scores": model.score(outputs["embeddings"])} if scores else {}
    flat = {name: values.flatten().cpu().float() for name, values in outputs.items()}
    return {name: values[:: 1 + len(values) // _N_VALUES] for name, values in flat.items()}


def _distance(expected: Tensor, found: Tensor) -> float:
    if expected.shape != found.shape:
        return torch.inf
    return float((found - expected).norm() / expected.norm().clamp(min=1e-12))
