"""Check a device before any long work, and control the precision of its float32 arithmetic."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import torch

from eegdl.errors import InputError

CPU = torch.device("cpu")

_BUILDS = "See 'Choosing a torch build' in docs/how-to/clusters.md."
# The CUDA 13 builds of torch have no kernels for GPUs before Turing.
_TURING = (7, 5)


def has_float64(device: torch.device) -> bool:
    """Whether the device can hold float64 tensors. Apple's GPUs cannot."""
    if device.type in ("cpu", "cuda"):
        return True
    try:
        torch.empty(1, dtype=torch.float64, device=device)
    except (TypeError, RuntimeError):
        return False
    return True


def device_name(device: torch.device) -> str:
    """The GPU's product name, or else the kind of device, such as ``CPU``."""
    return torch.cuda.get_device_name(device) if device.type == "cuda" else device.type.upper()


def require_cuda() -> None:
    """Raise ``InputError`` unless torch can see a CUDA device."""
    if not torch.backends.cuda.is_built():
        raise InputError(
            f"This run needs CUDA, and torch {torch.__version__} is built without it.\n"
            f"Install a CUDA build, or set trainer.accelerator=cpu. {_BUILDS}"
        )
    if not torch.cuda.is_available():
        raise InputError(
            f"This run needs CUDA, and torch {torch.__version__} finds no GPU here.\n"
            "Check with nvidia-smi that the job has one and that its driver is recent enough for "
            f"this build, or set trainer.accelerator=cpu. {_BUILDS}"
        )


def try_kernel(device: torch.device) -> None:
    """Run one kernel on a CUDA device. A build without kernels for it still finds the GPU."""
    if device.type != "cuda":
        return
    try:
        # torch warns about an unsupported GPU at length, and the error below says the same.
        with warnings.catch_warnings(action="ignore"):
            torch.ones(1, device=device).add(1).item()
    except RuntimeError as error:
        reason = str(error).strip().splitlines()[0]
        fix = "Check the GPU with nvidia-smi."
        if "no kernel image" in reason:
            is_old = torch.cuda.get_device_capability(device) < _TURING
            build = "torch 2.14 or earlier for CUDA 12.6" if is_old else "torch for a later CUDA"
            fix = f"This build has no kernels for the {device_name(device)}. Install {build}."
        raise InputError(
            f"torch {torch.__version__} cannot compute on {device} ({reason}).\n{fix} {_BUILDS}"
        ) from error


class _FullFloat32:
    """Turns TF32 off. Its flags are global, so only the last thread to leave restores them."""

    def __init__(self) -> None:
        self._lock, self._n_inside, self._restore = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._n_inside:
                self._restore.enter_context(_without_tf32())
            self._n_inside += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._n_inside -= 1
            if not self._n_inside:
                self._restore.close()


# Inside this context, float32 means float32. By default a GPU rounds the inputs of convolutions to
# 10 bits (TF32), so a threshold that was set on a GPU would not fit a login's scores on a CPU.
FULL_FLOAT32 = _FullFloat32()


@contextmanager
def _without_tf32() -> Iterator[None]:
    cudnn = torch.backends.cudnn
    with ExitStack() as restore:
        try:
            convolutions, products = cudnn.allow_tf32, torch.get_float32_matmul_precision()
        except RuntimeError:
            # The program has set torch's newer flags, after which the older ones cannot be read.
            backends: list[Any] = [cudnn.conv, cudnn.rnn, torch.backends.cuda.matmul]  # type: ignore[attr-defined]
            for flags in backends:
                restore.callback(setattr, flags, "fp32_precision", flags.fp32_precision)
                flags.fp32_precision = "ieee"
        else:
            restore.callback(setattr, cudnn, "allow_tf32", convolutions)
            cudnn.allow_tf32 = False
            if products != "highest":
                restore.callback(torch.set_float32_matmul_precision, products)
                torch.set_float32_matmul_precision("highest")
        yield
