"""Wrap Hydra's launchers, which otherwise abandon all jobs when one is killed."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import fields
from functools import partial
from typing import Any

import submitit
from hydra.core.singleton import Singleton
from hydra.core.utils import JobReturn, JobStatus
from hydra.plugins.launcher import Launcher
from hydra_plugins.hydra_submitit_launcher.config import BaseQueueConf
from submitit.core.utils import FailedJobError, UncompletedJobError

from eegdl.errors import InputError
from eegdl.training.distributed import RankLost

_KILLED = "The job's process was killed, perhaps for lack of memory or time"
_CLUSTERS = {"LocalLauncher": "local", "SlurmLauncher": "slurm"}


def launch(
    launcher: Launcher, jobs: Sequence[Sequence[str]], has_started: Callable[[int], bool]
) -> list[str | None]:
    """Run each job's overrides, and return its error message, or ``None`` if it succeeded.

    ``has_started`` takes an index into ``jobs``.
    """
    # Hydra's search for plugins defines their classes anew, so isinstance() cannot be trusted.
    cluster = _CLUSTERS.get(type(launcher).__name__)
    start = partial(_submit, launcher, cluster) if cluster else launcher.launch

    def attempt(numbers: list[int]) -> dict[int, str | None]:
        if not numbers:
            return {}
        try:
            returns = start([jobs[n] for n in numbers], numbers[0])
        except BrokenExecutor:
            if len(numbers) == 1:
                return {numbers[0]: f"{_KILLED}."}
            # joblib has stopped all workers. Rerun the started jobs one by one to find the cause.
            suspects = [n for n in numbers if has_started(n)] or numbers[:1]
            causes = {n: attempt([n])[n] for n in suspects}
            return causes | attempt([n for n in numbers if n not in causes])
        return dict(zip(numbers, map(_cause, returns), strict=True))

    try:
        causes = attempt(list(range(len(jobs))))
    except RuntimeError as error:
        raise InputError(
            f"The launcher has failed: {error}\nCheck hydra.launcher's settings. With cluster=, "
            "run the command where Slurm's sbatch works."
        ) from error
    return [causes[number] for number in range(len(jobs))]


def _cause(returned: JobReturn) -> str | None:
    if returned.status is not JobStatus.FAILED:
        return None
    # The public ``return_value`` would print the error and raise it.
    error = returned._return_value
    return str(error) if isinstance(error, InputError) else repr(error)


def _submit(
    launcher: Any, cluster: str, jobs: Sequence[Sequence[str]], first: int
) -> list[JobReturn]:
    """Submit the jobs of one of Hydra's submitit launchers, and wait for every one of them.

    The launcher's own ``launch`` gives up at the first killed job, and reads only its first task.
    """
    common = {each.name for each in fields(BaseQueueConf)}
    options = {n if n in common else f"{cluster}_{n}": v for n, v in launcher.params.items()}
    requeues = {n: options.pop(n) for n in options.keys() & {"slurm_max_num_timeout"}}
    executor = submitit.AutoExecutor(options.pop("submitit_folder"), cluster, **requeues)
    executor.update_parameters(**options)
    state = Singleton.get_state()
    calls = [(job, "hydra.sweep.dir", n, str(n), state) for n, job in enumerate(jobs, first)]
    return [_wait_for(job) for job in executor.map_array(launcher, *zip(*calls, strict=True))]


def _wait_for(job: submitit.Job[Any]) -> JobReturn:
    tasks = [job.task(n) for n in range(job.num_tasks)] if job.num_tasks > 1 else [job]
    while True:
        ended = [_outcome(task) for task in tasks if task.done()]
        # Once a task has failed, Slurm may kill the others before they write a result.
        if len(ended) == len(tasks) or any(map(_cause, ended)):
            # Prefer the original error to those that only follow from it.
            return min(ended, key=lambda t: (not _cause(t), isinstance(t._return_value, RankLost)))
        time.sleep(1)


def _outcome(task: submitit.Job[Any]) -> JobReturn:
    try:
        return task.result()
    except (FailedJobError, UncompletedJobError):
        error = RankLost(f"{_KILLED}.\nIts output is in {task.paths.folder}")
        return JobReturn(status=JobStatus.FAILED, _return_value=error)
