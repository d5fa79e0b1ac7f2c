"""Grid search over all combinations of values, the default for ``-m``."""

import shlex
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any

from eegdl.cli.naming import job_name
from eegdl.cli.sweeps.sweeper import JobSweeper, expand_sweep, is_tunable
from eegdl.errors import InputError

if TYPE_CHECKING:
    from eegdl.cli.sweeps.jobs import Job

_PAGE, _TABLE = "leaderboard.html", "leaderboard.csv"


class GridSweeper(JobSweeper):
    """A grid sweeper that continues after failed jobs, skips finished ones and merges folds."""

    def __init__(
        self, max_batch_size: int | None = None, params: Mapping[str, Any] | None = None
    ) -> None:
        from pydantic import PositiveInt

        from eegdl.settings.instantiate import checked

        super().__init__(params)
        key = "hydra.sweeper.max_batch_size"
        self.batch_size = checked(max_batch_size, PositiveInt | None, key)

    def sweep(self, arguments: list[str]) -> None:
        """Run the unfinished jobs, and print a table or a leaderboard. Raise if any job failed."""
        from eegdl.progress import note

        overrides = self._parse(arguments)
        for each in overrides:
            if each.is_interval_sweep():
                raise InputError(
                    f"{each.input_line} is a continuous range, which a grid cannot cover.\n"
                    "List the values, or add hydra/sweeper=optuna."
                )
        swept = [position for position, each in enumerate(overrides) if each.is_sweep_override()]
        grid = product(*map(expand_sweep, overrides))
        jobs = [self.jobs.compose(each, number) for number, each in enumerate(grid)]

        def label(job: "Job") -> str:
            return " ".join(job.overrides[position] for position in swept) or job.settings["name"]

        has_benchmarks = any("benchmark" in job.settings for job in jobs)
        with self.jobs.lock(*[_PAGE, _TABLE] * has_benchmarks):
            pending = self.jobs.check(jobs)
            n_finished = sum(job.is_finished for job in jobs)
            note(f"{len(jobs)} job(s) in {self.jobs.folder}: {n_finished} finished earlier.")
            for job in jobs if pending else []:
                if job.error:
                    note(f"Leaving out {label(job)}: {job.error.splitlines()[0]}")
            size = self.batch_size or len(jobs)
            for start in range(0, len(pending), size):
                self.jobs.launch(pending[start : start + size])
            results = [(label(job), job) for job in jobs if job.is_finished]
            results += [("merged folds", job) for job in self._merge_folds(jobs)]
        self._show(results)
        keys = [overrides[position].key_or_group for position in swept]
        on_probes = any(job.settings["score_on"] == "probes" for _, job in results)
        if on_probes and any(map(is_tunable, {*keys} - {"model"})):
            print(
                "note: The best of these settings is selected on probes, so its figures are "
                "optimistic. Choose with score_on=development."
            )
        if failed := [job for job in jobs if job.error]:
            causes = "".join(f"\n\n{label(job)}: {job.error}" for job in failed)
            raise InputError(
                f"{len(failed)} of {len(jobs)} job(s) failed. The same command repeats only what "
                f"is unfinished.{causes}"
            )

    def _merge_folds(self, jobs: Sequence["Job"]) -> Iterator["Job"]:
        """Yield a merged run for each set of finished jobs that differ only in their folds."""
        from eegdl.cli.sweeps.jobs import Job
        from eegdl.runs.lock import has_saved_work
        from eegdl.runs.training_run import merge

        jobs_by_run = defaultdict(list)
        for job in jobs:
            jobs_by_run[job_name(_with_folds(job.settings, None))].append(job)
        for parts in jobs_by_run.values():
            if len(parts) < 2 or not all(part.is_finished for part in parts):
                continue
            protocols = [self.jobs.study(part.settings).protocol for part in parts]
            numbers = sorted(number for each in protocols for number in each.folds)
            if len(set(numbers)) < len(numbers):
                continue
            has_all_folds = len(numbers) == protocols[0].n_folds
            settings = _with_folds(parts[0].settings, None if has_all_folds else numbers)
            merged = Job([], settings, self.jobs.folder_of(settings))
            study = self.jobs.study(settings)
            is_merged = has_saved_work(merged.folder, settings, study) and merged.is_finished
            if not is_merged or merged.finished_at < max(part.finished_at for part in parts):
                merge(settings, study, [part.folder for part in parts], merged.folder)
            yield merged

    def _show(self, results: Sequence[tuple[str, "Job"]]) -> None:
        from eegdl.reports.text import sweep_summary

        if not results:
            return
        print(sweep_summary([(label, job.folder.name, job.metrics()) for label, job in results]))
        if all("benchmark" in job.settings for _, job in results):
            from eegdl.reports.leaderboard.page import write_leaderboard

            print("", write_leaderboard([self.jobs.folder], self.jobs.folder / _PAGE), sep="\n")
        else:
            print(f"to compare them: python -m eegdl.report {shlex.quote(str(self.jobs.folder))}")


def _with_folds(settings: dict[str, Any], folds: list[int] | None) -> dict[str, Any]:
    return settings | {"protocol": settings["protocol"] | {"folds": folds}}
