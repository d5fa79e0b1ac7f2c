"""Spread many small computations over the cores."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import torch

T = TypeVar("T")
R = TypeVar("R")


def parallel_map(function: Callable[[T], R], items: Sequence[T], device: torch.device) -> list[R]:
    """Apply a thread-safe function to each item: in threads on a CPU, and in turn on other devices.

    torch gains little from dividing a small operation among cores, and SciPy's filters use only
    one. Both release the GIL, so whole items can run side by side instead.
    """
    n_threads = torch.get_num_threads()
    if device.type != "cpu" or min(n_threads, len(items)) < 2:
        return [function(item) for item in items]
    # Each thread has its own modes and core count. joblib's threads would not inherit them.
    is_inference, has_gradients = torch.is_inference_mode_enabled(), torch.is_grad_enabled()

    def run(item: T) -> R:
        with torch.inference_mode(is_inference), torch.set_grad_enabled(has_gradients):
            return function(item)

    pool = ThreadPoolExecutor(n_threads, initializer=torch.set_num_threads, initargs=(1,))
    try:
        return list(pool.map(run, items))
    finally:
        pool.shutdown(cancel_futures=True)
        # The workers' set_num_threads(1) also changed the default of later threads.
        torch.set_num_threads(n_threads)
