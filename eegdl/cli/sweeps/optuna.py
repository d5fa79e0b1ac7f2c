"""Hyperparameter search with Optuna. hydra-optuna-sweeper is not used: it needs Optuna < 3."""

import random
import shlex
from collections.abc import Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any, Literal

from hydra.core.override_parser.types import IntervalSweep, Override, RangeSweep

from eegdl.cli.command import print_results
from eegdl.cli.naming import result_overrides
from eegdl.cli.sweeps.sweeper import JobSweeper, is_tunable
from eegdl.errors import InputError, import_extra
from eegdl.files import write_json
from eegdl.settings.selections import parse_names

if TYPE_CHECKING:
    from eegdl.cli.sweeps.jobs import Job

FORMAT_VERSION = 1

Metric = Literal["eer", "rank1", "auc", "fnmr_at_fmr_1pct", "fnmr_at_fmr_0.1pct", "eer_intruders"]

_MAX_INITIAL_FAILURES = 5


class OptunaSweeper(JobSweeper):
    """Search on development data, then score the best settings on the probes once.

    conf/hydra/sweeper/optuna.yaml describes the arguments.
    """

    def __init__(
        self,
        metric: str = "eer",
        n_trials: int = 20,
        n_jobs: int = 1,
        seed: int = 0,
        params: Mapping[str, Any] | None = None,
    ) -> None:
        from pydantic import NonNegativeInt, PositiveInt

        from eegdl.settings.instantiate import checked

        super().__init__(params)
        self.metric = checked(metric, Metric, "hydra.sweeper.metric")
        self.n_trials = checked(n_trials, PositiveInt, "hydra.sweeper.n_trials")
        self.n_jobs = checked(n_jobs, PositiveInt, "hydra.sweeper.n_jobs")
        self.seed = checked(seed, NonNegativeInt, "hydra.sweeper.seed")
        self.optuna = import_extra("optuna", "optuna", "optuna")
        self.optuna.logging.set_verbosity(self.optuna.logging.WARNING)

    def sweep(self, arguments: list[str]) -> None:
        """Search the overrides that have several values, write ``best.json``, and run the best."""
        overrides = self._parse(arguments)
        self._fixed = _fixed_overrides(overrides)
        self._space = {
            each.get_key_element(): self._distribution(each)
            for each in overrides
            if each.is_sweep_override()
        }
        with self.jobs.lock("best.json"):
            study = self._open([str(each.input_line) for each in overrides])
            self._search(study)
            best = study.best_trial
            final = self.jobs.compose([*self._fixed, *_as_overrides(best.params)], 0)
            record = {"format_version": FORMAT_VERSION, "metric": self.metric}
            record |= {"development": best.value, "trial": best.number}
            record |= {"overrides": final.overrides, "run": final.folder.name}
            write_json(self.jobs.folder / "best.json", record)
            self.jobs.launch(self.jobs.check([final]))
        if final.error:
            raise InputError(f"The run with the best settings has failed: {final.error}")
        print(f"\nbest: {shlex.join(_as_overrides(best.params))}")
        percent = 100 * best.value
        print(f"Its {self.metric} on development data is {percent:.2f} %. On the probes:\n")
        print_results(final.metrics(), final.folder)

    def _open(self, overrides: list[str]) -> Any:
        path = self.jobs.folder / "optuna.journal"
        journal = self.optuna.storages.journal.JournalFileBackend(str(path), _NoLock())
        study = self.optuna.create_study(
            storage=self.optuna.storages.JournalStorage(journal),
            study_name="eegdl",
            direction="maximize" if self.metric in ("rank1", "auc") else "minimize",
            load_if_exists=True,
        )
        relevant = result_overrides(overrides)
        search = {"format_version": FORMAT_VERSION, "metric": self.metric, "overrides": relevant}
        if study.user_attrs.get("search", search) != search:
            raise InputError(
                f"{self.jobs.folder} holds a search with another metric or other settings.\n"
                "Choose another hydra.sweep.dir, or move that folder away."
            )
        study.set_user_attr("search", search)
        return study

    def _search(self, study: Any) -> None:
        from eegdl.progress import note

        state = self.optuna.trial.TrialState
        failures, first = list[str](), len(study.trials)

        def n_complete() -> int:
            return len(study.get_trials(states=[state.COMPLETE]))

        note(f"{self.n_trials} trial(s) in {self.jobs.folder}: {n_complete()} finished earlier.")
        while (n_left := self.n_trials - n_complete() - len(failures)) > 0:
            if not n_complete() and len(failures) >= _MAX_INITIAL_FAILURES:
                break
            if not (trials := self._next_trials(study, min(n_left, self.n_jobs), first)):
                note("Every combination has been tried.")
                break
            jobs = [self._trial_job(trial) for trial in trials]
            self.jobs.launch(self.jobs.check(jobs))
            for trial, job in zip(trials, jobs, strict=True):
                value = job.metrics().get(self.metric) if job.is_finished else None
                if value is None:
                    failures.append(job.error or f"The run gave no {self.metric}.")
                    study.tell(trial.number, state=state.FAIL)
                else:
                    study.tell(trial.number, value)
                result = failures[-1].splitlines()[0] if value is None else f"{100 * value:.2f} %"
                note(f"Trial {trial.number}, {' '.join(_as_overrides(trial.params))}: {result}")
        if not n_complete():
            raise InputError(f"Every trial has failed, the last one with:\n{failures[-1]}")

    def _next_trials(self, study: Any, count: int, first: int) -> list[Any]:
        """Return interrupted trials first, to resume from their checkpoints, and then new ones."""
        state, trials = self.optuna.trial.TrialState, []
        for trial in study.get_trials(states=[state.RUNNING]):
            if trial.params.keys() == self._space.keys():
                trials.append(trial)
            else:
                study.tell(trial.number, state=state.FAIL)
        while len(trials) < count:
            # A trial that failed before this command may work now.
            tried = [t.params for t in study.trials if t.state != state.FAIL or t.number >= first]
            # Seed by the trial's number, so that a resumed search draws the same trials.
            seed = (self.seed * 100_003 + len(study.trials)) % 2**32
            study.sampler = self.optuna.samplers.TPESampler(seed=seed)
            if (other := self._untried(tried, random.Random(seed))) is None:
                break
            if (trial := study.ask(self._space)).params in tried:
                study.tell(trial, state=state.FAIL)  # The sampler ignores a failed trial.
                study.enqueue_trial(other)
                trial = study.ask(self._space)
            trials.append(trial)
        return trials[:count]

    def _untried(self, tried: list[Any], generator: random.Random) -> dict[str, Any] | None:
        """Some values that no trial has had, or ``None`` if there are none left."""
        options = []
        for each in self._space.values():
            if hasattr(each, "choices") or each.step:
                values = getattr(each, "choices", None) or range(each.low, each.high + 1, each.step)
                options.append(generator.sample(values, min(len(values), len(tried) + 1)))
            else:
                options.append([generator.uniform(each.low, each.high)])
        found = (dict(zip(self._space, each, strict=True)) for each in product(*options))
        return next((each for each in found if each not in tried), None)

    def _trial_job(self, trial: Any) -> "Job":
        overrides = [*self._fixed, *_as_overrides(trial.params), "score_on=development"]
        return self.jobs.compose(overrides, trial.number, "trials")

    def _distribution(self, override: Override) -> Any:
        kinds, sweep = self.optuna.distributions, override.value()
        try:
            if isinstance(sweep, IntervalSweep):
                is_integer = isinstance(sweep.start, int) and isinstance(sweep.end, int)
                kind = kinds.IntDistribution if is_integer else kinds.FloatDistribution
                return kind(sweep.start, sweep.end, log="log" in sweep.tags)
            if isinstance(sweep, RangeSweep) and isinstance(steps := sweep.range(), range):
                return kinds.IntDistribution(min(steps), max(steps), step=abs(steps.step))
            return kinds.CategoricalDistribution(list(override.sweep_string_iterator()))
        except ValueError as error:
            raise InputError(
                f"Optuna cannot search {override.input_line} ({error}).\nCorrect its bounds."
            ) from error


class _NoLock:
    """Replaces Optuna's lock file, which a kill would leave behind. The sweep has its own lock."""

    def acquire(self) -> bool:
        return True

    def release(self) -> None:
        pass


def _fixed_overrides(overrides: Sequence[Override]) -> list[str]:
    if not any(each.is_sweep_override() for each in overrides):
        raise InputError(
            "There is nothing to search.\n"
            "Give a setting several values, as in 'model.lr=tag(log,interval(1e-4,1e-2))'."
        )
    by_key = {each.key_or_group: each for each in overrides}
    if "score_on" in by_key:
        raise InputError("A search always chooses on development data.\nLeave score_on out.")
    folds: Any = by_key.get("protocol.folds")
    if folds and (
        folds.is_sweep_override()
        or folds.value() is None
        or len(parse_names(folds.value(), "protocol.folds")) > 1
    ):
        raise InputError(
            "A search uses one fold, since one fold's development data are another's probes.\n"
            "Set 'protocol.folds=[0]'."
        )
    for each in overrides:
        if each.is_sweep_override() and not is_tunable(each.key_or_group):
            raise InputError(
                f"Searching {each.key_or_group} would find the easiest people or recordings, not "
                "the best system.\nGive it one value. To compare several, use a grid: leave out "
                "hydra/sweeper=optuna."
            )
    fixed = [str(each.input_line) for each in overrides if not each.is_sweep_override()]
    return fixed if folds else [*fixed, "protocol.folds=[0]"]


def _as_overrides(params: Mapping[str, Any]) -> list[str]:
    return [f"{key}={value}" for key, value in params.items()]
