"""Group comparable runs, and rank them with a paired bootstrap over subjects."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np
import torch

from eegdl.errors import InputError, listing
from eegdl.evaluation.scores import Trials
from eegdl.evaluation.summary import verification_rates
from eegdl.metrics.functional import DetCurve, det_curve
from eegdl.metrics.resampling import (
    N_DRAWS,
    draw_people,
    interval_of_eer,
    leave_out_people,
    rate_interval,
    resampled_eer,
    resampled_mean,
)
from eegdl.progress import note, progress
from eegdl.reports.leaderboard.runs import Run, group_by, leaving_out
from eegdl.reports.scores_file import MATRIX_FILE, TABLE_FILE, ScoreRows, read_matrices, read_scores
from eegdl.settings.config_hash import digest
from eegdl.settings.selections import in_natural_order

# These settings define the group or the repetition, and not the system.
_NON_SYSTEM_KEYS = ("data.", "protocol.", "benchmark.", "seed", "score_on")
# These do not change a protocol's scores.
_NON_PROTOCOL_KEYS = ("protocol._target_", "protocol.lengths", "protocol.session_counts")
# This one belongs to the system: the same people are tested.
_LIMIT = "protocol.max_training_subjects"
_N_CURVE_POINTS = 300
MAX_COMPARED = 10
# The name of each value of ``same_day``, in the order of the page.
DAYS = {False: "across days", True: "same day", None: "days unknown"}


@dataclass(frozen=True)
class Entry:
    """The results of one run."""

    run: Run
    rates: dict[str, float]  # Rank-1 and the verification rates, as fractions.
    # ``eer`` and ``rank1`` for each bootstrap draw, (n_draws,), and ``eer_left_out`` for each
    # jackknife sample. All entries of a group use the same draws.
    resampled: dict[str, np.ndarray]
    curve: DetCurve  # Downsampled for plotting.
    n_people: int = 0  # Those who give genuine scores.

    def interval(self, name: str) -> tuple[float, float] | None:
        """The 95 % interval of ``eer`` or ``rank1``, as the run's own report gives it."""
        return self.interval_for(name, self.rates[name], self.resampled[name])

    def interval_for(self, name: str, rate: float, draws: np.ndarray) -> tuple[float, float] | None:
        count = sum(fold.n_genuine for fold in self.run.metrics.folds)
        return (interval_of_eer if name == "eer" else rate_interval)(
            rate, draws, self.n_people, count
        )


@dataclass(frozen=True)
class System:
    """The runs of a group that differ only in their seed."""

    name: str
    settings: str  # The key=value pairs that distinguish it from other systems of the same name.
    entries: list[Entry]
    is_selected: bool = False  # It is the best on the probes among several settings of one model.

    @property
    def runs(self) -> list[Run]:
        return [entry.run for entry in self.entries]

    @property
    def label(self) -> str:
        return f"{self.name} {self.settings}".strip()

    @property
    def mark(self) -> str:
        """Why its figures are optimistic, or an empty string."""
        return "leaks" if self.leaks else "selected on probes" if self.is_selected else ""

    def marked(self, text: str) -> str:
        """A label or a figure of this system, followed by its ``mark``."""
        return f"{text} ({self.mark})" if self.mark else text

    @property
    def key(self) -> str:
        """A hash that is equal for the same system in another group."""
        return digest(_system_settings(self.runs[0]))

    @property
    def controls(self) -> dict[str, float]:
        """The mean EER of each control, over the runs that have it."""
        runs = [run.metrics.controls for run in self.runs]
        names = dict.fromkeys(name for each in runs for name in each)
        return {n: fmean(each[n].eer for each in runs if n in each) for n in names}

    @property
    def leaks(self) -> bool:
        return any(run.metrics.leakage for run in self.runs)

    def rate(self, name: str) -> float:
        """The mean of a rate over the runs."""
        return fmean(entry.rates[name] for entry in self.entries)

    def interval(self, name: str) -> tuple[float, float] | None:
        """The 95 % interval of the mean ``eer`` or ``rank1``."""
        return self.entries[0].interval_for(name, self.rate(name), self.resampled(name))

    def resampled(self, name: str) -> np.ndarray:
        """The mean of a rate over the runs for each bootstrap draw, ``(n_draws,)``."""
        return np.mean([entry.resampled[name] for entry in self.entries], axis=0)


@dataclass(frozen=True)
class Group:
    """Runs that are comparable: they share recordings, channels, protocol and folds."""

    people: list[str]
    systems: list[System]  # The ``ranked`` ones, followed by those that leak.

    @property
    def ranked(self) -> list[System]:
        """The systems without a leak, lowest EER first."""
        return [system for system in self.systems if not system.leaks]

    @property
    def key(self) -> str:
        """A hash of what the runs share. It does not depend on which systems there are."""
        return _comparability(self.example)

    @property
    def example(self) -> Run:
        """One of the runs, from which to read what all of them share."""
        return self.systems[0].runs[0]

    @property
    def title(self) -> str:
        metrics = self.example.metrics
        scored = "" if metrics.score_on == "probes" else ", development data"
        days = "" if metrics.simulated else f", {DAYS[self.same_day]}"
        if metrics.benchmark:
            changes = metrics.benchmark_changes
            changed = f" with {listing(changes, 4)}" if changes else ""
            return f"benchmark {metrics.benchmark}{changed}{scored}{days}"
        return f"{metrics.data_name or metrics.data}, {metrics.protocol}{scored}{days}"

    def curves(self) -> list[tuple[str, list[DetCurve]]]:
        """The label and the DET curves of each of the leading systems."""
        leading = self.systems[:MAX_COMPARED]
        return [(each.marked(each.label), [e.curve for e in each.entries]) for each in leading]

    @property
    def same_day(self) -> bool | None:
        """Whether enrollment and probes share a day, according to the first run that says."""
        known = (run.metrics.same_day for system in self.systems for run in system.runs)
        return next((each for each in known if each is not None), None)


def by_training_subjects(group: Group) -> dict[str, list[tuple[float, System]]]:
    """Collect the systems that differ only in their limit on the training subjects.

    Returns each family's label, and its systems with their mean number of background subjects.
    """

    def count(system: System) -> float:
        folds = (fold for run in system.runs for fold in run.metrics.folds)
        return fmean(fold.n_background_subjects or 0 for fold in folds)

    counted = sorted(filter(count, group.ranked), key=count)
    families = group_by(lambda system: digest(_system_settings(_unlimited(system))), counted)
    families = [each for each in families if len(each) > 1]
    runs = [_unlimited(each[0]) for each in families]
    labels = (f"{run.metrics.model} {distinguishing_settings(run, runs)}".strip() for run in runs)
    return {n: [(count(s), s) for s in each] for n, each in zip(labels, families, strict=True)}


def rank_runs(runs: Sequence[Run]) -> list[Group]:
    """Group the runs, and compute their rates. Those with unreadable scores are skipped.

    Real data comes first, then probes, then different days, then the groups with most systems.
    """
    with progress(None, "Resampling", "run", len(runs)) as bar:
        groups = [_group(each, bar.update) for each in group_by(_comparability, runs)]
    if not (groups := [group for group in groups if group.systems]):
        raise InputError("No run has readable scores.\nCopy scores.csv.gz along with each run.")

    def order(group: Group) -> tuple[bool, bool, int, int]:
        metrics = group.example.metrics
        kind = [*DAYS].index(group.same_day)
        return metrics.simulated, metrics.score_on != "probes", kind, -len(group.systems)

    return sorted(groups, key=order)


def protocol_settings(run: Run) -> dict[str, object]:
    """The settings that define a run's protocol. Runs with another seed are repetitions."""
    return {
        key: value
        for key, value in run.settings.items()
        if key.startswith("protocol.") and key not in ("protocol.seed", _LIMIT, *_NON_PROTOCOL_KEYS)
    }


def _comparability(run: Run) -> str:
    metrics = run.metrics
    data = [metrics.data, metrics.recordings, metrics.score_on, metrics.same_day is False]
    data += [metrics.benchmark, " ".join(metrics.benchmark_changes), metrics.reordered]
    return digest([data, metrics.protocol, protocol_settings(run), sorted(run.folds)])


def _group(runs: Sequence[Run], on_run_done: Callable[[], object]) -> Group:
    scored, entries, names = [], [], set[str]()
    for run in runs:
        with leaving_out(run.folders[0]):
            if run.metrics.scores_file == TABLE_FILE:
                scored.append((run, read_scores([each / TABLE_FILE for each in run.folders])))
            else:
                entries.append(_entry_without_intervals(run, names))
    people = in_natural_order(names.union(*(rows.people for _, rows in scored)))
    for run, rows in scored:
        with leaving_out(run.folders[0]):
            entries.append(_entry(run, rows, people))
        on_run_done()
    by_system = group_by(lambda entry: digest(_system_settings(entry.run)), entries)
    examples = [each[0].run for each in by_system]
    systems = [
        System(run.metrics.model, distinguishing_settings(run, examples), _distinct(repeats))
        for run, repeats in zip(examples, by_system, strict=True)
    ]
    ranked = sorted((s for s in systems if not s.leaks), key=lambda system: system.rate("eer"))
    leaking = sorted((s for s in systems if s.leaks), key=lambda system: system.label)
    return Group(people, [*_with_selection(ranked), *leaking])


def _with_selection(ranked: Sequence[System]) -> list[System]:
    """Mark each model's best variant as selected on probes. Training-set sizes are no variants."""
    selected = []
    for same_name in group_by(_model_of, ranked):
        variants = {digest(_system_settings(_unlimited(each))) for each in same_name}
        if len(variants) > 1 and same_name[0].runs[0].metrics.score_on == "probes":
            selected.append(same_name[0].key)
    return [replace(system, is_selected=system.key in selected) for system in ranked]


def _model_of(system: System) -> str:
    """The system's class and its name without a ``variant``."""
    return f"{system.name.partition('-')[0]} {system.runs[0].settings.get('model._target_')}"


def _unlimited(system: System) -> Run:
    run = system.runs[0]
    return replace(run, settings={k: v for k, v in run.settings.items() if k != _LIMIT})


def _distinct(repeats: Sequence[Entry]) -> list[Entry]:
    """Drop copies of a run, which would otherwise count as repeats."""
    kept = []
    for same_seed in group_by(lambda entry: str(entry.run.metrics.seed), repeats):
        own = [each[0] for each in group_by(lambda entry: digest(entry.rates), same_seed)]
        kept += own
        if len(own) > 1 and len({e.run.settings.get("protocol.seed") for e in own}) == 1:
            note(
                f"{listing((e.run.folders[0].name for e in own), 3)} have the same settings and "
                "seed but other scores, and count as repeats. If their code differs, name them "
                "with variant=, or with save(name=) in Python."
            )
    return kept


def _entry(run: Run, rows: ScoreRows, people: list[str]) -> Entry:
    draws = draw_people(len(people))
    position = np.array([people.index(name) for name in rows.people])
    subject, claim = position[rows.subject], position[rows.claim]
    curve = det_curve(torch.from_numpy(rows.score), torch.from_numpy(subject == claim))
    both = np.r_[draws, leave_out_people(len(people))]
    eers = resampled_eer([(rows.score, subject, claim)], rows.score[subject == claim], both)
    resampled = {"eer": eers[: len(draws)], "eer_left_out": eers[len(draws) :]}
    if run.metrics.protocol == "all_pairs":
        # Each pair is stored once, so the file lacks scores that ranking a probe needs.
        rank1, resampled["rank1"] = run.metrics.rank1, np.full(len(draws), np.nan)
    else:
        hits, owner = _hits(rows)
        rank1, resampled["rank1"] = float(hits.mean()), resampled_mean(hits, position[owner], draws)
    rates, n_people = (
        {"rank1": rank1, **verification_rates(curve)},
        len({*subject[subject == claim]}),
    )
    return Entry(run, rates, resampled, _downsampled(curve), n_people)


def _entry_without_intervals(run: Run, names: set[str]) -> Entry:
    """Summarize a run with too many scores to resample, and add its people to ``names``."""
    folds = [fold for each in run.folders for fold in read_matrices(each / MATRIX_FILE)]
    names.update(name for fold in folds for name in fold.claims.tolist())
    curve, unknown = Trials(folds).curve(), np.full(N_DRAWS, np.nan)
    rank1 = fmean([f.rank1 for f in run.metrics.folds], [f.n_probes for f in run.metrics.folds])
    rates = {"rank1": rank1, **verification_rates(curve)}
    resampled = {"eer": unknown, "rank1": unknown, "eer_left_out": unknown[:1]}
    return Entry(run, rates, resampled, _downsampled(curve))


def _hits(rows: ScoreRows) -> tuple[np.ndarray, np.ndarray]:
    """The rank-1 hit and the subject of each enrolled subject's probe. Ties share the hit."""
    probe = np.unique(rows.fold.astype(np.int64) << 32 | rows.probe, return_inverse=True)[1]
    best = np.full(probe.max() + 1, -np.inf)
    np.maximum.at(best, probe, rows.score)
    is_best, is_genuine = rows.score == best[probe], rows.subject == rows.claim
    chances = is_best / np.bincount(probe, is_best)[probe]
    return chances[is_genuine], rows.subject[is_genuine]


def _downsampled(curve: DetCurve) -> DetCurve:
    """Keep points that are evenly spaced along the curve on a DET plot's axes."""
    fmr, fnmr = (torch.special.ndtri(each.clamp(1e-5, 1 - 1e-5)) for each in curve)
    along = fmr - fnmr
    marks = torch.linspace(along[0], along[-1], _N_CURVE_POINTS, dtype=along.dtype)
    kept = torch.searchsorted(along, marks).clamp(max=len(along) - 1).unique()
    return DetCurve(curve.fmr[kept], curve.fnmr[kept])


def _system_settings(run: Run) -> dict[str, object]:
    return {
        key: value
        for key, value in run.settings.items()
        if key == _LIMIT or not (key.startswith(_NON_SYSTEM_KEYS) or key.endswith(".seed"))
    }


def distinguishing_settings(run: Run, others: Sequence[Run]) -> str:
    """The ``key=value`` pairs in which a run's system differs from others of the same name."""
    same_name = [
        _system_settings(each) for each in others if each.metrics.model == run.metrics.model
    ]
    words = []
    for key, value in _system_settings(run).items():
        if all(other.get(key) == value for other in same_name):
            continue
        cohort = ".".join(key.split(".")[:2]) if key.startswith("background.") else ""
        # A cohort that another system lacks is named once, without its settings.
        is_new = cohort and not any(key in other and other[key] != value for other in same_name)
        words.append(cohort.replace(".", "=") if is_new else f"{key}={value}")
    return " ".join(dict.fromkeys(words))
