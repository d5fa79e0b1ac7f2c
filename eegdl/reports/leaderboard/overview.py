"""Compare systems over several benchmarks, by their mean rank."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import rankdata

from eegdl.metrics.resampling import interval
from eegdl.reports.leaderboard.ranking import DAYS, Group, System, distinguishing_settings
from eegdl.reports.leaderboard.runs import group_by
from eegdl.settings.selections import in_natural_order


@dataclass(frozen=True)
class Row:
    """One system's results on the benchmarks of an overview.

    Attributes
    ----------
    name
        The model's name.
    settings
        The ``key=value`` pairs that distinguish it from other rows of the same name.
    results
        Its result on each benchmark, or ``None`` where it was not run.
    mean_rank
        Its mean rank by EER, among the systems that were run on every benchmark without a leak.
        ``None`` if it is not one of them.
    rank_interval
        The 95 % interval of the mean rank, from resampling the subjects.
    """

    name: str
    settings: str
    results: list[System | None]
    mean_rank: float | None = None
    rank_interval: tuple[float, float] | None = None

    @property
    def label(self) -> str:
        """The name and the distinguishing settings."""
        return f"{self.name} {self.settings}".strip()


@dataclass(frozen=True)
class Overview:
    """Systems by benchmarks. Either all of its benchmarks are across days, or none is.

    Attributes
    ----------
    groups
        The group of each benchmark.
    rows
        The systems, lowest mean rank first.
    """

    groups: list[Group]
    rows: list[Row]

    @property
    def title(self) -> str:
        """The heading, which says whether the benchmarks are across days."""
        return f"EER in % by benchmark, {DAYS[self.groups[0].same_day]}"

    @property
    def names(self) -> list[str]:
        """The name of each benchmark, which says if its runs have changed it or lack folds."""
        names = []
        for run in (group.example for group in self.groups):
            metrics, n_run = run.metrics, len(run.folds)
            changed = ", changed" if metrics.benchmark_changes else ""
            part = f", {n_run} of {metrics.n_folds} folds" if n_run < metrics.n_folds else ""
            names.append(metrics.benchmark + changed + part)
        return names


def overviews(groups: Sequence[Group]) -> list[Overview]:
    """Gather the groups that are benchmarks.

    If a benchmark has several groups, the one that is unchanged, has the most folds and then the
    most systems stands for it. Results on development data are left out.

    Returns
    -------
    One overview for each value of ``same_day`` that occurs. There may be none.
    """

    named = [g for g in groups if (m := g.example.metrics).benchmark and m.score_on == "probes"]
    best = {group.example.metrics.benchmark: group for group in sorted(named, key=fitness)}
    chosen = [best[name] for name in in_natural_order(best)]
    kinds = ([group for group in chosen if group.same_day is kind] for kind in DAYS)
    return [Overview(each, _rows(each)) for each in kinds if each]


def fitness(group: Group) -> tuple[bool, bool, int, int]:
    """Of several groups of one benchmark, the highest by this key stands for the benchmark."""
    run = group.example
    is_unchanged, on_probes = not run.metrics.benchmark_changes, run.metrics.score_on == "probes"
    return on_probes, is_unchanged, len(run.folds), len(group.systems)


def measured_and_resampled(system: System) -> np.ndarray:
    """A system's EER, followed by its EER in each bootstrap draw: ``(1 + n_draws,)``."""
    return np.r_[system.rate("eer"), system.resampled("eer")]


def mean_ranks(eers: np.ndarray) -> list[tuple[float, tuple[float, float] | None]]:
    """Rank systems on each benchmark, and average their ranks.

    Parameters
    ----------
    eers
        ``(n_systems, n_benchmarks, 1 + n_draws)``, from `measured_and_resampled`.

    Returns
    -------
    Each system's mean rank, with its 95 % interval.
    """
    return [(float(each[0]), interval(each[1:])) for each in rankdata(eers, axis=0).mean(axis=1)]


def _rows(groups: Sequence[Group]) -> list[Row]:
    by_key = [{system.key: system for system in group.systems} for group in groups]
    systems = (system for group in groups for system in group.systems)
    examples = {each[0].key: each[0].entries[0].run for each in group_by(lambda s: s.key, systems)}
    complete = [
        key for key in examples if all(key in each and not each[key].leaks for each in by_key)
    ]
    eers = np.array([[measured_and_resampled(each[k]) for each in by_key] for k in complete])
    ranks = dict(zip(complete, mean_ranks(eers), strict=True)) if complete else {}
    rows = [
        Row(
            run.metrics.model,
            distinguishing_settings(run, [*examples.values()]),
            [each.get(key) for each in by_key],
            *ranks.get(key, (None, None)),
        )
        for key, run in examples.items()
    ]
    return sorted(rows, key=lambda row: (row.mean_rank or np.inf, row.label))
