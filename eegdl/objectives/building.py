"""Check, build and call an objective that is given as a class, a module or a function."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from functools import partial
from numbers import Real
from typing import Any

import torch
from torch import Tensor, nn

from eegdl.datamodules.batch import CONTEXT, Batch
from eegdl.errors import InputError, listing
from eegdl.networks.user_parts import Function
from eegdl.objectives.metric import AAM, MetricLoss, SupCon
from eegdl.objectives.random_devices import RandomDevices
from eegdl.settings.instantiate import blamed_on, call_with, check_names, parameters_of, unwrapped

_COUNTS = tuple(f"n_{label}s" for label in ("subject", *CONTEXT))


def objective_of_loss(loss: Any, margin: float, scale: float, n_dims: int) -> Callable[..., Any]:
    """The objective that ``model.loss`` selects. A user's loss is tested on a small batch."""
    if isinstance(loss, str):
        named: dict[str, Any] = {
            "aam": partial(AAM, margin=margin),
            "supcon": SupCon,
            "random_devices": RandomDevices,
        }
        if loss not in named:
            raise InputError(f"There is no loss {loss}.\nChoose {listing(named)}, or a function.")
        return partial(named[loss], scale=scale)
    fix = "It must take (embeddings, labels)."
    with torch.random.fork_rng(devices=[]), blamed_on("model.loss", fix):
        batch = Batch.of((torch.randn(4, n_dims), torch.tensor([0, 0, 1, 1])))
        value = MetricLoss(n_dims, loss, n_subjects=2)(nn.Identity(), batch)["loss"]
    if not (isinstance(value, Tensor) and value.numel() == 1):
        raise InputError("model.loss does not return one number.\nReturn the mean over the batch.")
    return partial(MetricLoss, loss=loss)


def objective_factory(objective: Any) -> Callable[..., Any]:
    """Return a callable that builds the objective's module, or raise ``InputError``."""
    target, positional, keywords = unwrapped(objective)
    step = getattr(target, "forward", target)
    names = [name for name in parameters_of(step) if name != "self"]
    if names[:1] == ["embeddings"]:
        return partial(MetricLoss, loss=objective)
    if isinstance(objective, nn.Module):
        return partial(_itself, objective)
    if not isinstance(target, type) and names[1:2] == ["batch"]:
        return partial(Function, objective)
    check_names(target, len(positional), keywords, "objective", ("n_dims", *_COUNTS))
    return objective


def build_objective(factory: Callable[..., Any], sizes: Mapping[str, int]) -> nn.Module:
    """Call ``objective_factory``'s result with those of the ``sizes`` that it asks for."""
    target, _, keywords = unwrapped(factory)
    for name, parameter in parameters_of(target).items():
        if name in set(_COUNTS) - {*sizes, *keywords} and parameter.default is parameter.empty:
            how = "n_training_subjects=" if name == "n_subjects" else f"partial(..., {name}=N)"
            raise InputError(
                f"{target.__name__} needs {name}, which a dataloader of your own does not tell.\n"
                f"Pass {how}, or train on one of eegdl's data modules."
            )
    if not isinstance(module := call_with(factory, "objective", **sizes), nn.Module):
        raise InputError(
            f"objective gives a {type(module).__name__}, not a torch.nn.Module.\n"
            "Name a module with forward(self, encoder, batch), or a function of (encoder, batch)."
        )
    return module


def loss_terms(objective: nn.Module, encoder: nn.Module, batch: Batch) -> dict[str, Any]:
    """Call an objective, and check that it returns a ``"loss"`` and only single numbers."""
    is_own = isinstance(objective, AAM | SupCon | RandomDevices)
    with nullcontext() if is_own else blamed_on("objective", "It is called with (encoder, batch)."):
        terms = objective(encoder, batch)
    terms = dict(terms) if isinstance(terms, Mapping) else {"loss": terms}
    if not isinstance(terms.get("loss"), Tensor):
        raise InputError(
            'The objective returns no tensor under the name "loss".\n'
            'Return the loss itself, or a dictionary such as {"loss": total, "part": value}.'
        )
    for name, value in terms.items():
        if not (isinstance(value, Real) or (isinstance(value, Tensor) and value.numel() == 1)):
            raise InputError(
                f"The objective's {name} is not one number.\nReturn the mean over the batch."
            )
    return terms


def _itself(module: nn.Module) -> nn.Module:
    return module
