"""Ranks and collective operations for a run with several processes."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar

import torch
from torch import distributed

from eegdl.errors import InputError
from eegdl.training.watchdog import Watchdog, describe

T = TypeVar("T")

# The longest wait for a rank that is alive but hangs. The watchdog finds those that have failed.
_TIMEOUT = timedelta(minutes=30)
# The exit status after SIGTERM.
_STOPPED = 143
# Environment variable with the rendezvous directory of the processes that eegdl's launcher starts.
RENDEZVOUS_VARIABLE = "EEGDL_RENDEZVOUS_DIR"
_WATCHDOG: ContextVar[Watchdog | None] = ContextVar("watchdog", default=None)


class RankLost(InputError):
    """Another process of the run has failed."""


@dataclass(frozen=True)
class Ranks:
    """This process's position among those of a run. ``local_rank`` counts within its node."""

    rank: int = 0
    world_size: int = 1
    local_rank: int = 0
    n_nodes: int = 1

    @property
    def is_rank_zero(self) -> bool:
        return self.rank == 0

    @property
    def per_node(self) -> int:
        return self.world_size // self.n_nodes

    def broadcast(self, value: T) -> T:
        """Return rank zero's value, which must be picklable. Every rank must call this."""
        objects = [value]
        if self.world_size > 1:
            distributed.broadcast_object_list(objects)
        return objects[0]

    def all_gather(self, value: T) -> list[T]:
        """Return the values of all ranks, in order. Every rank must call this."""
        values: list[Any] = [value] * self.world_size
        if self.world_size > 1:
            distributed.all_gather_object(values, value)
        return values

    @contextmanager
    def connected(self, device: torch.device) -> Iterator["Ranks"]:
        """Join the process group in a ``with`` block: by NCCL for CUDA, and otherwise by Gloo.

        If another process fails, ``RankLost`` is raised with its cause. A process that does not
        exit then is ended by force.
        """
        if device.type == "cuda":
            torch.cuda.set_device(device)
        folder = os.environ.get(RENDEZVOUS_VARIABLE)
        if not folder and "SLURM_STEP_NODELIST" in os.environ:
            _set_master_address()
        distributed.init_process_group(
            "cpu:gloo,cuda:nccl" if device.type == "cuda" else "gloo",
            init_method=f"file://{folder}/store" if folder else "env://",
            timeout=_TIMEOUT,
            world_size=self.world_size,
            rank=self.rank,
        )
        watchdog, own_error = Watchdog(self.rank), None
        token = _WATCHDOG.set(watchdog)
        try:
            yield self
        except BaseException as error:
            own_error, failure = error, watchdog.fail(_cause_of(error))
        else:
            # No rank exits before rank zero has written and uploaded the results.
            failure = watchdog.finish()  # type: ignore[assignment]
        _WATCHDOG.reset(token)
        # After a failure, NCCL would wait here for operations that never complete.
        if not (failure and device.type == "cuda"):
            distributed.destroy_process_group()
        if own_error and failure.rank == self.rank:
            raise own_error
        if failure:
            raise RankLost(describe(failure)) if failure.cause else SystemExit(_STOPPED)


SINGLE_PROCESS = Ranks()


@contextmanager
def announcing_failure() -> Iterator[None]:
    """Tell the other ranks about an error now, before slow clean-up such as a tracker's upload."""
    try:
        yield
    except Exception as error:
        if watchdog := _WATCHDOG.get():
            watchdog.fail(_cause_of(error))
        raise


def launched_ranks() -> Ranks:
    """Read this process's position from the environment that torchrun or srun sets."""
    if "LOCAL_WORLD_SIZE" in os.environ:
        rank, size, local_rank, per_node = _env_ints("RANK WORLD_SIZE LOCAL_RANK LOCAL_WORLD_SIZE")
        return Ranks(rank, size, local_rank, size // per_node)
    # Unlike SLURM_NTASKS, this is not set in a batch script that has not called srun.
    if "SLURM_STEP_NUM_TASKS" in os.environ:
        names = "SLURM_PROCID SLURM_STEP_NUM_TASKS SLURM_LOCALID SLURM_STEP_NUM_NODES"
        if "," in os.environ.get("SLURM_STEP_TASKS_PER_NODE", ""):
            raise InputError(
                "The nodes of this job have different numbers of tasks.\n"
                "Ask Slurm for --ntasks-per-node instead of --ntasks."
            )
        return Ranks(*_env_ints(names))
    return SINGLE_PROCESS


def _cause_of(error: BaseException) -> str:
    if not isinstance(error, Exception):
        return ""
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def _set_master_address() -> None:
    # The master is the first node in the list: gpu[03-05,09],big1 -> gpu03
    first = re.sub(r"\[(\d+)[^]]*]", r"\1", os.environ["SLURM_STEP_NODELIST"]).split(",")[0]
    is_one_node = os.environ["SLURM_STEP_NUM_NODES"] == "1"
    os.environ.setdefault("MASTER_ADDR", "127.0.0.1" if is_one_node else first)
    os.environ.setdefault("MASTER_PORT", str(15000 + int(os.environ["SLURM_JOB_ID"]) % 10000))


def _env_ints(variables: str) -> list[int]:
    return [int(os.environ[name]) for name in variables.split()]
