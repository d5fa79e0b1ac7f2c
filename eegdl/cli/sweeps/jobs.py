"""Compose, check and launch the jobs of a sweep."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.plugins.launcher import Launcher
from hydra.types import HydraContext
from omegaconf import DictConfig, open_dict

from eegdl.cli.configs import job_settings, quoted
from eegdl.cli.naming import job_name
from eegdl.cli.resuming import StartedJobs, given_keys, resumed_settings
from eegdl.cli.sweeps.launching import launch
from eegdl.errors import InputError
from eegdl.files import read_versioned_json
from eegdl.outputs import require_replaceable
from eegdl.progress import note, progress
from eegdl.reports.scores_file import METRICS_VERSION
from eegdl.runs.lock import has_saved_work, is_complete, locked
from eegdl.runs.study import Study, plan_study
from eegdl.runs.training_run import build_training, validate_settings
from eegdl.settings.config_hash import digest, result_settings
from eegdl.settings.start import model_parts
from eegdl.training.distributed import launched_ranks

# A job's trainer is validated with these overrides, since its devices may exist only on the node.
_SINGLE_CPU = {"accelerator": "cpu", "devices": 1, "num_nodes": 1, "precision": "auto"}


@dataclass
class Job:
    """One run of a sweep. ``error`` says why it is invalid or has failed."""

    overrides: Sequence[str]
    settings: dict[str, Any]
    folder: Path
    error: str | None = None
    # The folder of a job that an earlier release has started, and whose defaults this one takes.
    defaults_from: Path | None = None

    @property
    def arguments(self) -> list[str]:
        """The overrides with which a launcher runs it."""
        source = [f"+defaults_from={quoted(str(self.defaults_from))}"] if self.defaults_from else []
        return [*self.overrides, *source, f"hydra.sweep.subdir={quoted(str(self.folder))}"]

    @property
    def is_finished(self) -> bool:
        """Whether the run is complete and has no error."""
        return not self.error and is_complete(self.folder, self.settings)

    @property
    def finished_at(self) -> int:
        """The modification time of ``metrics.json``, in nanoseconds."""
        return (self.folder / "metrics.json").stat().st_mtime_ns

    def metrics(self) -> dict[str, Any]:
        return read_versioned_json(self.folder / "metrics.json", METRICS_VERSION)


class Jobs:
    """Create and run the jobs in a sweep's directory. ``config`` includes its ``hydra`` section."""

    def __init__(self, context: HydraContext, config: DictConfig, launcher: Launcher) -> None:
        self.context, self.config, self.launcher = context, config, launcher
        self.folder = Path(config.hydra.sweep.dir).absolute()
        self._last_study: tuple[str, Study] | None = None
        self._started = cache(StartedJobs)

    @contextmanager
    def lock(self, *outputs: str) -> Iterator[None]:
        """Lock the sweep's directory, in which the sweeper will write the files ``outputs``."""
        if launched_ranks().world_size > 1:
            raise InputError(
                "Several tasks have each started this sweep.\nStart it once, without srun or "
                "torchrun. trainer=ddp or cluster=slurm_multi_gpu starts each job's processes."
            )
        with locked(self.folder, "hydra.sweep.dir"):
            fix = "Choose another hydra.sweep.dir, or move it away."
            require_replaceable(map(self.folder.joinpath, outputs), fix=fix)
            yield

    def compose(self, overrides: Sequence[str], number: int, subfolder: str = "") -> Job:
        """Compose job ``number``, whose directory will be in the sweep's ``subfolder``."""
        config = self.context.config_loader.load_sweep_config(self.config, list(overrides))
        with open_dict(config):
            config.hydra.job.num = number
        # Interpolations such as ${hydra:runtime.choices.model} read the job from HydraConfig.
        current = HydraConfig.instance()
        previous = current.cfg
        current.set_config(config)
        try:
            folder = self.folder / subfolder / str(config.hydra.sweep.subdir)
            if (folder / "run.json").exists():
                return Job(overrides, job_settings(config, folder), folder)
            settings, given = job_settings(config), given_keys(config, config.hydra)
            started = self._started(self.folder / subfolder)
            if same := started.same_as(settings, given):
                return Job(overrides, resumed_settings(settings, same, given), same)
            if source := started.with_defaults_for(settings, given):
                settings = resumed_settings(settings, source, given)
            return Job(overrides, settings, folder, defaults_from=source)
        finally:
            current.cfg = previous

    def folder_of(self, settings: dict[str, Any]) -> Path:
        """The directory of a run that no overrides define, such as one of merged folds."""
        # These settings are final, so no key may be taken from an earlier run.
        same = self._started(self.folder).same_as(settings, given=settings.keys())
        return same or self.folder / job_name(settings)

    def study(self, settings: dict[str, Any]) -> Study:
        """Plan a job's study, or reuse the previous one if its data and protocol are the same."""
        names = ("data", "background", "input", "protocol", "score_on")
        parts = model_parts(settings["model"])
        runs = [each.get("init_from") for each in parts]
        runs += [
            [each["pretrained"], each.get("network")] for each in parts if each.get("pretrained")
        ]
        key = digest([*map(settings.get, names), *filter(None, runs)])
        if not self._last_study or self._last_study[0] != key:
            self._last_study = (key, plan_study(settings))
        return self._last_study[1]

    def check(self, jobs: Sequence[Job]) -> list[Job]:
        """Set the ``error`` of invalid jobs. Return the valid, unfinished ones, one per directory.

        This also downloads recordings and weights, since compute nodes may have no network.
        """
        by_folder = {job.folder: result_settings(job.settings) for job in jobs}
        shared = [j.folder for j in jobs if by_folder[j.folder] != result_settings(j.settings)]
        if shared:
            raise InputError(
                f"Jobs with different settings would share {shared[0]}.\n"
                "Leave hydra.sweep.subdir out, or put every swept setting in it."
            )
        for job in progress(jobs, "Checking jobs", "job"):
            try:
                study = self.study(job.settings)
                has_saved_work(job.folder, job.settings, study)  # Rejects another run's results.
                if not job.is_finished:
                    training = build_training(job.settings, **_SINGLE_CPU)
                    validate_settings(job.settings, study, training)
            except InputError as error:
                job.error = str(error)
        pending = {job.folder: job for job in jobs if not (job.error or job.is_finished)}
        return list(pending.values())

    def launch(self, jobs: Sequence[Job]) -> None:
        """Run jobs, wait for all of them, and set the ``error`` of those that fail."""
        if not jobs:
            return
        if log_folder := self.config.hydra.launcher.get("submitit_folder"):
            note(f"Submitting {len(jobs)} job(s). Their output goes to {log_folder}")
        arguments = [job.arguments for job in jobs]
        sys.stdout.flush()
        errors = launch(self.launcher, arguments, lambda n: (jobs[n].folder / "run.json").exists())
        for job, error in zip(jobs, errors, strict=True):
            job.error = error
