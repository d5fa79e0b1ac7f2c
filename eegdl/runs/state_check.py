"""Refuse a user's scorer whose fitted state would be lost when the model is saved."""

from collections.abc import Callable
from copy import deepcopy

import torch
from torch import Tensor

from eegdl.datamodules import DataModule
from eegdl.errors import InputError, listing
from eegdl.models import Model
from eegdl.networks.input_spec import InputSpec
from eegdl.protocols import Fold
from eegdl.scoring import Labelled
from eegdl.scoring.scorer import Fitted

_N_SAMPLES = 8


def require_saved_state(
    model: Model, make_unfitted: Callable[[], Model], data: DataModule, fold: Fold
) -> None:
    """Check that an enrolled model gives the same scores after its ``state_dict`` is loaded.

    It is checked only if it has a scorer from outside eegdl.
    """
    if _foreign_scorers(model):
        inputs = data.samples.read(fold.enroll[:_N_SAMPLES])
        _compare(model, make_unfitted(), inputs.to(model.device))


def try_saving(unfitted: Model, input_spec: InputSpec) -> None:
    """Make the same check on noise, before any training. The model itself is not changed."""
    if not _foreign_scorers(unfitted):
        return
    model, labels = deepcopy(unfitted).eval(), torch.arange(3).repeat_interleave(_N_SAMPLES)
    inputs = 20 * torch.randn(len(labels), *input_spec.shape, generator=torch.Generator())
    try:
        with torch.no_grad():
            model.reenroll(Labelled(model.embed(inputs), labels))
            model.score(model.embed(inputs))
    except Exception:  # The scorer may need real data. Each fold checks it again.
        return
    _compare(model, deepcopy(unfitted), inputs)


def _foreign_scorers(model: Model) -> list[str]:
    kinds = {type(each) for each in model.modules() if isinstance(each, Fitted)}
    return sorted(each.__name__ for each in kinds if not each.__module__.startswith("eegdl."))


@torch.no_grad()
def _compare(model: Model, unfitted: Model, inputs: Tensor) -> None:
    state, embeddings = model.state_dict(), model.embed(inputs)
    expected, cause = model.score(embeddings), "its scores change"
    try:
        if not all(isinstance(each, Tensor) for each in state.values()):
            raise TypeError("its state_dict holds something that is no tensor")
        unfitted.load_state_dict(state)
        found = unfitted.to(model.device).eval().score(embeddings)
        if found.shape == expected.shape and found.allclose(expected, 1e-4, 1e-6, equal_nan=True):
            return
    except Exception as error:  # An unfitted scorer may raise anything.
        cause = f"{type(error).__name__}: {error!s:.120}"
    raise InputError(
        f"The scorer {listing(_foreign_scorers(model))} would lose its fitted state on saving "
        f"({cause}).\nKeep that state in tensors, and name them in super().__init__('NAME', ...). "
        "For a scikit-learn estimator, use scorer=sklearn."
    )
