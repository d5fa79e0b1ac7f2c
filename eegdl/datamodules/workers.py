"""Worker processes that load training batches ahead."""

import gc
import os
import signal
import sys
import threading
from typing import Any

import torch

_WORKERS_FOR_A_GPU = 2


def worker_options(n_workers: int | None, device: torch.device) -> dict[str, Any]:
    """Choose the ``DataLoader`` arguments for training on a device.

    Parameters
    ----------
    n_workers
        Number of workers. ``None`` is two for a CUDA device on Linux, and otherwise none.
    device
        The training device. Batches are pinned if it is a CUDA device.

    Returns
    -------
    The arguments.
    """
    on_gpu, is_linux = device.type == "cuda", sys.platform == "linux"
    if n_workers is None:
        n_workers = min(_WORKERS_FOR_A_GPU, torch.get_num_threads()) if on_gpu and is_linux else 0
    options: dict[str, Any] = {"pin_memory": on_gpu, "num_workers": n_workers}
    options["persistent_workers"] = n_workers > 0
    if n_workers and is_linux:
        # The default method may be joblib's, which torch cannot use, or one that imports anew.
        options |= {"multiprocessing_context": "fork", "worker_init_fn": _start_worker}
    return options


def _start_worker(_worker_id: int) -> None:
    # Never collect the parent's garbage: freeing a CUDA tensor fails in a forked process.
    gc.freeze()
    _leave_signals_to_parent()


def _leave_signals_to_parent() -> None:
    """Slurm signals all of a job's processes. A dying worker would fail the run, not requeue it."""
    for number in (signal.SIGUSR1, signal.SIGUSR2):
        signal.signal(number, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
    threading.Thread(target=_exit_when_parent_asks, daemon=True).start()


def _exit_when_parent_asks() -> None:
    while signal.sigwaitinfo([signal.SIGTERM]).si_pid != os.getppid():
        pass
    os._exit(0)
