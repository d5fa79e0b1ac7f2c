"""Recognise a recording again, after its file has moved or was converted."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from eegdl.settings.config_hash import digest

N_BLOCKS = 16
_BLOCK_LENGTH = 32


def dataset_key(name: str, is_public: bool, root: Any = None, seed: int | None = None) -> str:
    """A key that is equal for two data sets in which equal names mean the same person.

    It is empty if names say nothing, as for recordings in memory.
    """
    if name == "simulated":
        return f"simulated {seed}"
    return name if is_public else f"{name} {digest(Path(str(root)).resolve())}" if root else ""


def is_known(dataset: str) -> bool:
    """Whether a ``dataset_key`` is that of public or simulated people, who are nobody else."""
    return bool(dataset) and not re.search(" [0-9a-f]{16}$", dataset)


def power_ranks(signal: np.ndarray) -> np.ndarray:
    """Rank the first blocks of each channel by the power of their steps.

    The order survives a change of unit, offset, polarity or file format. Two recordings share it
    by chance about once in 16! = 2e13.

    Parameters
    ----------
    signal
        ``(n_chans, n_times)``, as the file holds it.

    Returns
    -------
    ``(n_chans, N_BLOCKS)``. A channel that is mostly flat, or only rises or falls, gets zeros.
    """
    ranks = np.zeros((len(signal), N_BLOCKS))
    for row, channel in zip(ranks, signal, strict=True):
        steps = np.diff(channel)
        blocks = steps[: len(steps) - len(steps) % _BLOCK_LENGTH].reshape(-1, _BLOCK_LENGTH)
        powers = np.square(blocks, dtype=float).sum(axis=1)
        order = powers[powers > 0][:N_BLOCKS].argsort(kind="stable")
        if len(order) == N_BLOCKS and len({*np.diff(order)}) > 1:
            row[:] = order
    return ranks
