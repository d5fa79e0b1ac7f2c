"""Speed up a model's ``loss_terms``: compile it, and replay it as a CUDA graph.

A GPU runs a step of an EEG network much faster than Python can issue its kernels. A replay issues
them all at once, but skips the Python code. So a step is replayed only if that code has been seen
to change nothing on the host, and to read nothing back from the device.
"""

import io
import pickle
import random
import sys
import warnings
from collections.abc import Callable
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from eegdl.datamodules.batch import Batch

Terms = dict[str, Any]

# Their code keeps no state outside its modules and the global generators.
_LIBRARIES = {"eegdl", "torch", "lightning", "timm", "braindecode", "einops", "numpy", "scipy"}
# Code that uses one of these names may read a clock, or draw from a generator of its own.
_CHANGING = {"random", "default_rng", "Random", "Generator", "seed", "time", "datetime", "os"}
_STEP_HOOKS = (
    "on_train_batch_start on_train_batch_end on_before_zero_grad on_before_backward "
    "on_after_backward on_before_optimizer_step"
)


class Step:
    """Calls a model's ``loss_terms`` during one fit. The first two steps always run as written."""

    def __init__(self, loss_terms: Callable[..., Terms], compile: bool, cuda_graph: bool) -> None:
        if compile:
            # Each fold has new modules, and after eight of them torch would stop compiling.
            torch.compiler.reset()
        self._loss_terms = torch.compile(loss_terms) if compile else loss_terms
        self.cuda_graph, self.has_replayed = cuda_graph, False
        self.graph: _Graph | None = None
        self._state: bytes | None = None
        self._may_replay, self._n_watched = False, 0

    def __call__(self, model: Any, batch: Batch, index: int) -> Terms:
        """Return the terms. If it ``has_replayed``, the ``graph`` holds their gradients."""
        if index == 0:
            self._may_replay = self.cuda_graph and _allows_replay(model)
            # Between epochs, a callback may have unfrozen a layer or changed a rate of dropout.
            if not self._may_replay or (self.graph and self._state != host_state(model)):
                self.graph, self._n_watched = None, 0
        if self._may_replay and self._n_watched < 2:
            return self._watch(model, batch)
        if self._may_replay and self._state and not self.graph:
            self._capture(model, batch)
        self.has_replayed = bool(self.graph and self.graph.fits(batch))
        if self.graph and self.has_replayed:
            return self.graph.replay(batch)
        return self._loss_terms(model, batch)

    def _watch(self, model: Any, batch: Batch) -> Terms:
        """Take a plain step. The first may fit or compile, and the second must change nothing."""
        self._n_watched, self.has_replayed = self._n_watched + 1, False
        if self._n_watched == 1:
            return self._loss_terms(model, batch)
        before, generators = host_state(model), _host_generators()
        with warnings.catch_warnings(record=True, action="always") as found:
            mode = torch.cuda.get_sync_debug_mode()
            torch.cuda.set_sync_debug_mode("warn")
            try:
                terms = self._loss_terms(model, batch)
            finally:
                torch.cuda.set_sync_debug_mode(mode)
        waits = any("called a synchronizing" in str(each.message) for each in found)
        is_static = (before, generators) == (host_state(model), _host_generators())
        self._state = before if is_static and not waits else None
        return terms

    def _capture(self, model: Any, batch: Batch) -> None:
        stream = torch.cuda.current_stream()
        try:
            self.graph = _Graph(self._loss_terms, model, batch)
        except Exception:  # Some kernels cannot be captured. A fault of the model shows again.
            self._state = None
            # A failed capture leaves its stream current, and the generator in capture mode.
            torch.cuda.set_stream(stream)
            with torch.cuda.graph(torch.cuda.CUDAGraph(), capture_error_mode="thread_local"):
                batch.subject.clone()


class _Graph:
    """The kernels of one forward and backward pass, with their fixed inputs and outputs."""

    def __init__(self, loss_terms: Callable[..., Terms], model: nn.Module, batch: Batch) -> None:
        self._batch = batch.to(copy=True)
        self._graph = torch.cuda.CUDAGraph()
        model.zero_grad()
        # Other threads may be pinning the next batches.
        with torch.cuda.graph(self._graph, capture_error_mode="thread_local"):
            terms = loss_terms(model, self._batch)
            with torch.autocast("cuda", enabled=False):
                terms["loss"].backward()
            tensors = {n: x.detach() for n, x in terms.items() if isinstance(x, Tensor)}
            self._outputs = torch.stack([x.float().reshape(()) for x in tensors.values()])
        self._names = [*tensors]
        self._constants = {n: x for n, x in terms.items() if n not in tensors}
        self._gradients = [(p, p.grad) for p in model.parameters() if p.grad is not None]

    def fits(self, batch: Batch) -> bool:
        own = self._batch
        return (batch.signal.shape, batch.montage) == (own.signal.shape, own.montage)

    def replay(self, batch: Batch) -> Terms:
        # Lightning zeroes the gradients after this, and an optimizer may do so in place.
        for parameter, _ in self._gradients:
            parameter.grad = None
        torch._foreach_copy_(self._batch.tensors, batch.tensors)
        self._graph.replay()
        return dict(zip(self._names, self._outputs.clone().unbind(), strict=True)) | self._constants

    def set_gradients(self) -> None:
        for parameter, gradient in self._gradients:
            parameter.grad = gradient


def _allows_replay(model: Any) -> bool:
    """Whether Lightning takes plain steps on one GPU, with no code of the user's around them."""
    trainer = model.trainer
    hooks = [getattr(c, name) for c in trainer.callbacks for name in _STEP_HOOKS.split()]
    return (
        model.device.type == "cuda"
        and trainer.world_size == trainer.accumulate_grad_batches == 1
        and trainer.scaler is None
        and not torch.is_anomaly_enabled()
        and all(map(_is_from_library, [*hooks, type(model)]))
    )


def host_state(model: Any) -> bytes | None:
    """Serialize all that a step can read on the host. ``None`` if that is not possible."""
    settings = {n: v for n, v in vars(model).items() if isinstance(v, int | float | str)}
    settings.pop("_current_fx_name", None)
    pickler = _HostState(file := io.BytesIO())
    pickler.device, pickler.seen = model.device, set()
    try:
        pickler.dump([settings, *model.children()])
    except Exception:  # A user's module may hold anything.
        return None
    return file.getvalue()


class _HostState(pickle.Pickler):
    """Follows the user's code into its closures and globals. The result is never loaded."""

    device: torch.device
    seen: set[int]

    def persistent_id(self, value: Any) -> Any:
        if isinstance(value, Tensor):
            content = None if value.device == self.device else value.tolist()
            return value.data_ptr(), content, value.requires_grad, bool(value._backward_hooks)
        if isinstance(value, property):
            return [value.fget]
        if not isinstance(value, nn.Module | FunctionType | ModuleType | type):
            return None
        if id(value) in self.seen:
            return id(value)
        self.seen.add(id(value))
        if isinstance(value, nn.Module):
            return type(value), vars(value)
        if _is_from_library(value):
            return id(value)
        if isinstance(value, FunctionType):
            used = sorted(_names_in(value.__code__))
            if _CHANGING.intersection(used):
                raise pickle.PicklingError(f"{value} may give other results in each step")
            closure = [cell.cell_contents for cell in value.__closure__ or ()]
            return closure, [*map(value.__globals__.get, used)], value.__defaults__
        names = [n for n in vars(value) if not n.startswith(("__", "_abc")) or n == "__call__"]
        return getattr(value, "__bases__", ()), [getattr(value, name) for name in names]


def _names_in(code: CodeType) -> set[str]:
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)


def _is_from_library(value: Any) -> bool:
    name = value.__name__ if isinstance(value, ModuleType) else value.__module__
    package = str(name).partition(".")[0]
    return package in _LIBRARIES or package in sys.stdlib_module_names


def _host_generators() -> bytes:
    return pickle.dumps([random.getstate(), np.random.get_state(), torch.get_rng_state().numpy()])
