"""NSGA-II over channels and a detector's settings (Haga 2020, section 4.6), through pymoo."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field, NonNegativeInt, PositiveInt

from eegdl.errors import InputError, import_extra
from eegdl.progress import progress

Rate = Annotated[float, Field(ge=0, le=1)]
Rates = dict[str, float]

_BITS = 8


class Candidate(NamedTuple):
    """One solution: a set of channels, and a value for each of the detector's tunable settings."""

    channels: tuple[str, ...]
    settings: dict[str, float]


Front = Sequence[tuple[Candidate, Rates]]


@dataclass
class NSGA2:
    """Multi-objective search for few channels with a high TAR and TRR.

    For a model without a threshold, a low EER replaces TAR and TRR. A chromosome has one bit per
    channel and, for each setting, a Gray-coded position on a logarithmic scale.
    ``max_channels``, ``min_tar`` and ``min_trr`` are constraints.
    """

    population: Annotated[int, Field(ge=4)] = 100
    generations: PositiveInt = 50
    max_channels: PositiveInt | None = None
    min_tar: Rate = 0.0
    min_trr: Rate = 0.0
    seed: NonNegativeInt = 0

    def __post_init__(self) -> None:
        import_extra("pymoo", "pymoo", "search")

    def run(
        self,
        channels: Sequence[str],
        min_channels: int,
        tunable: Mapping[str, tuple[float, float]],
        measure: Callable[[Candidate], Rates],
    ) -> list[tuple[Candidate, Rates]]:
        """Return the Pareto front of the feasible candidates, fewest channels first.

        ``tunable`` has the positive lower and upper bound of each setting. ``measure`` gives a
        candidate's ``tar`` and ``trr``, or else its ``eer``.
        """
        from pymoo.algorithms.moo.nsga2 import NSGA2 as Algorithm
        from pymoo.core.problem import Problem
        from pymoo.operators.crossover.ux import UniformCrossover
        from pymoo.operators.mutation.bitflip import BitflipMutation
        from pymoo.util.nds.non_dominated_sorting import find_non_dominated

        n_genes = len(channels) + _BITS * len(tunable)
        full_set = _decode(np.ones(n_genes, bool), channels, tunable)
        n_objectives = len(_costs(full_set, measure(full_set)))
        problem = Problem(n_genes, n_objectives, 1, xl=0, xu=1)
        algorithm = Algorithm(
            self.population,
            sampling=self._first_population(len(channels), min_channels, _BITS * len(tunable)),
            crossover=UniformCrossover(),
            mutation=BitflipMutation(),
        ).setup(problem, termination=("n_gen", self.generations), seed=self.seed)
        feasible = []
        for _ in progress(range(self.generations), "Searching", "generation"):
            # With few channels, every candidate may have been tried.
            if not algorithm.has_next() or (population := algorithm.ask()) is None:
                break
            for member in population:
                candidate = _decode(member.X.astype(bool), channels, tunable)
                costs = [1.0] * n_objectives
                excess = self._excess_channels(candidate, min_channels)
                if not excess:
                    rates = measure(candidate)
                    costs, excess = _costs(candidate, rates), self._shortfall(rates)
                    feasible += [] if excess else [(candidate, rates)]
                member.set_by_dict(F=np.array(costs), G=np.array([excess]), H=np.empty(0))
            algorithm.tell(population)
        if not feasible:
            raise InputError(
                "The search found nothing that meets its constraints.\nRaise search.max_channels, "
                "lower search.min_tar or search.min_trr, or raise search.generations."
            )
        distinct = {tuple(_costs(*found)): found for found in reversed(feasible)}
        sorted_costs = sorted(distinct, key=lambda each: each[::-1])
        on_front = sorted(find_non_dominated(np.array(sorted_costs)))
        return [distinct[sorted_costs[n]] for n in on_front]

    def _first_population(self, n_chans: int, min_channels: int, n_bits: int) -> np.ndarray:
        """Draw sets of all sizes. Uniform random bits would select about half of the channels."""
        generator = np.random.default_rng(self.seed)
        max_channels = max(min_channels, min(n_chans, self.max_channels or n_chans))
        sizes = np.geomspace(min_channels, max_channels, self.population).round()[:, None]
        ranks = generator.random((self.population, n_chans)).argsort(axis=1)
        return np.c_[ranks < sizes, generator.random((self.population, n_bits)) < 0.5]

    def _excess_channels(self, candidate: Candidate, min_channels: int) -> float:
        """Penalty for too few or too many channels. If not 0, it outweighs any rate shortfall."""
        size = len(candidate.channels)
        return 2.0 * max(0, min_channels - size, size - (self.max_channels or size))

    def _shortfall(self, rates: Rates) -> float:
        minima = {"tar": self.min_tar, "trr": self.min_trr}
        return sum(max(0.0, minimum - rates.get(name, 1.0)) for name, minimum in minima.items())


def best_of(front: Front) -> Candidate:
    """Choose the candidate with the lowest sum of error rates. Fewer channels break a tie."""
    return min(front, key=lambda found: round(sum(_costs(*found)[:-1]), 9))[0]


def _costs(candidate: Candidate, rates: Rates) -> list[float]:
    errors = [1 - rates["tar"], 1 - rates["trr"]] if "tar" in rates else [rates["eer"]]
    return [*errors, len(candidate.channels)]


def _decode(
    genes: np.ndarray, channels: Sequence[str], tunable: Mapping[str, tuple[float, float]]
) -> Candidate:
    digits = np.bitwise_xor.accumulate(genes[len(channels) :].reshape(-1, _BITS), axis=1)
    positions = digits @ 2 ** np.arange(_BITS)[::-1] / (2**_BITS - 1)
    return Candidate(
        tuple(name for name, is_on in zip(channels, genes, strict=False) if is_on),
        {
            name: float(f"{low * (high / low) ** position:.3g}")
            for (name, (low, high)), position in zip(tunable.items(), positions, strict=True)
        },
    )
