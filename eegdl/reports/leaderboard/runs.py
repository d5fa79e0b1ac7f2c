"""Find and read finished runs."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any, TypeVar

from pydantic import BaseModel, Field, PositiveInt, ValidationError

from eegdl.errors import InputError
from eegdl.files import damaged, read_versioned_json
from eegdl.progress import note
from eegdl.reports.scores_file import METRICS_VERSION, TABLE_FILE
from eegdl.settings.config_hash import comparable_settings, digest, read_config

T = TypeVar("T")


class FoldEntry(BaseModel):
    fold: int
    n_probes: PositiveInt
    rank1: float
    n_genuine: int = 0
    n_subjects: int = 0
    fit_seconds: float | None = None
    device: str = ""
    n_devices: int = 1
    n_background_subjects: int | None = None


class Control(BaseModel):
    eer: float
    rank1: float
    n_probes: PositiveInt


class Metrics(BaseModel, coerce_numbers_to_str=True):
    """The fields of ``metrics.json`` that the leaderboard reads."""

    model: str
    data: str
    data_name: str = ""
    input: str
    protocol: str
    seed: int
    score_on: str
    recordings: str
    runs: list[str]
    channels: list[str]
    simulated: bool
    same_session: bool
    same_day: bool | None = None
    n_folds: int = 0
    benchmark: str = ""
    benchmark_changes: list[str] = []
    leakage: list[str]
    unknown_weights: bool = False
    reordered: bool = False
    rank1: float
    controls: dict[str, Control] = {}
    merged_from: list[str] = []
    scores_file: str = TABLE_FILE
    folds: list[FoldEntry] = Field(min_length=1)


@dataclass(frozen=True)
class Run:
    """One run, or several jobs that differ only in their folds."""

    folders: list[Path]
    metrics: Metrics  # The first job's, with the folds and leaks of all jobs.
    settings: dict[str, Any]  # Those that affect results, by dotted key, without protocol.folds.

    @property
    def folds(self) -> set[int]:
        return {each.fold for each in self.metrics.folds}


def find_runs(roots: Sequence[Path]) -> list[Run]:
    """Find the finished runs under ``roots``. Join jobs that ran different folds of one config.

    Unfinished and damaged runs are skipped with a note.
    """
    runs = []
    for folder in dict.fromkeys(folder for root in roots for folder in _run_folders(root)):
        with leaving_out(folder):
            runs.append(_read(folder))
    if not runs:
        raise InputError(
            f"There is no finished run under {', '.join(map(str, roots))}.\n"
            "Name the folders of runs or sweeps, such as outputs or multirun."
        )
    by_config = group_by(lambda run: digest([run.settings, run.metrics.recordings]), runs)
    return [run for same_config in by_config for run in _join_folds(same_config)]


@contextmanager
def leaving_out(folder: Path) -> Iterator[None]:
    """Turn any failure on one run's files into a note, so that the other runs are reported."""
    try:
        yield
    except Exception as error:
        cause = error if isinstance(error, InputError) else damaged(folder, error)
        note(f"Leaving out a run: {str(cause).splitlines()[0]}")


def group_by(key: Callable[[T], str], items: Iterable[T]) -> list[list[T]]:
    """Split items into lists with equal keys, in order of first appearance."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())


def _run_folders(root: Path) -> Iterator[Path]:
    if not root.is_dir():
        raise InputError(f"{root} is not a folder.\nName the folders of runs or sweeps.")
    for name, subfolders, files in os.walk(root):
        is_run = "metrics.json" in files or "run.json" in files
        skipped = ("evaluations", "wandb", "tensorboard") if is_run else ()
        subfolders[:] = sorted(s for s in subfolders if s not in skipped and s[0] != ".")
        if is_run:
            yield Path(name).resolve()


def _read(folder: Path) -> Run:
    path = folder / "metrics.json"
    if not path.exists():
        raise InputError(f"{folder} is not finished.")
    try:
        metrics = Metrics.model_validate(read_versioned_json(path, METRICS_VERSION))
    except ValidationError as error:
        first = error.errors()[0]
        raise damaged(path, ValueError(f"{first['loc'][0]}: {first['msg']}")) from error
    settings = comparable_settings(read_config(folder), ignore=("protocol.folds",))
    digest(settings)  # Settings that cannot be hashed must fail here, for this run alone.
    return Run([folder], metrics, settings)


def _join_folds(runs: list[Run]) -> Iterator[Run]:
    """Join jobs with disjoint folds, and drop jobs that a merged run already includes."""
    merged = {run.folders[0].parent / name for run in runs for name in run.metrics.merged_from}
    rest = [run for run in runs if run.folders[0] not in merged]
    while rest:
        joined, *others = rest
        rest = []
        for run in others:
            if run.folds & joined.folds or run.metrics.scores_file != joined.metrics.scores_file:
                rest.append(run)
            else:
                joined = _joined(joined, run)
        yield joined


def _joined(first: Run, second: Run) -> Run:
    a, b = first.metrics, second.metrics
    # Deduplicate leaks without their leading percentage, which differs from fold to fold.
    leaks = {leak.partition("%")[2] or leak: leak for leak in a.leakage + b.leakage}
    changes = {
        "folds": sorted(a.folds + b.folds, key=lambda each: each.fold),
        "leakage": list(leaks.values()),
        "controls": {
            n: _pooled(a.controls[n], c) for n, c in b.controls.items() if n in a.controls
        },
        "same_session": a.same_session or b.same_session,
        "same_day": a.same_day if a.same_day == b.same_day else a.same_day or b.same_day or None,
    }
    return Run(first.folders + second.folders, a.model_copy(update=changes), first.settings)


def _pooled(*controls: Control) -> Control:
    """A control's scores are not kept, so its rates are averaged over the jobs."""
    counts = [each.n_probes for each in controls]
    eer = fmean([each.eer for each in controls], counts)
    rank1 = fmean([each.rank1 for each in controls], counts)
    return Control(eer=eer, rank1=rank1, n_probes=sum(counts))
