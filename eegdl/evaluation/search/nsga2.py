"""NSGA-II over channels and a detector's settings (Haga 2020, section 4.6), through pymoo."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field, NonNegativeInt, PositiveInt

from eegdl.errors import InputError, import_extra
from eegdl.progress import progress

Rate = Annotated[float, Field(ge=0, le=1)]
Rates = dict[str, float]

_BITS = 8


class Candidate(NamedTuple):
    """One solution of the search.

    Attributes
    ----------
    channels
        Names of the selected channels.
    settings
        The value of each tunable setting of the detector.
    """

    channels: tuple[str, ...]
    settings: dict[str, float]


class NSGA2:
    """Multi-objective search for few channels with a high TAR and TRR.

    For a model without a threshold, a low EER replaces TAR and TRR. A chromosome has one bit per
    channel and, for each setting, a Gray-coded position on a logarithmic scale.

    Parameters
    ----------
    population
        Number of candidates in a generation.
    generations
        Number of generations.
    max_channels
        Constraint: the most channels that a candidate may have, or None for no limit.
    min_tar
        Constraint: the lowest acceptable TAR.
    min_trr
        Constraint: the lowest acceptable TRR.
    seed
        Seed of the first population and of the genetic operators.
    """

    def __init__(
        self,
        population: Annotated[int, Field(ge=4)] = 100,
        generations: PositiveInt = 50,
        max_channels: PositiveInt | None = None,
        min_tar: Rate = 0.0,
        min_trr: Rate = 0.0,
        seed: NonNegativeInt = 0,
    ) -> None:
        import_extra("pymoo", "pymoo", "search")
        self.population = population
        self.generations = generations
        self.max_channels = max_channels
        self.min_rates = {"tar": min_tar, "trr": min_trr}
        self.seed = seed

    def run(
        self,
        channels: Sequence[str],
        min_channels: int,
        tunable: Mapping[str, tuple[float, float]],
        measure: Callable[[Candidate], Rates],
    ) -> list[tuple[Candidate, Rates]]:
        """Run the search. Raises ``InputError`` if no candidate meets the constraints.

        Parameters
        ----------
        min_channels
            The fewest channels that the model can use.
        tunable
            The lower and upper bound of each setting to search. Both must be positive.
        measure
            Returns a candidate's rates: ``tar`` and ``trr``, or else ``eer``.

        Returns
        -------
        The Pareto front of the feasible candidates with their rates, fewest channels first.
        """
        from pymoo.algorithms.moo.nsga2 import NSGA2 as Algorithm
        from pymoo.core.problem import Problem
        from pymoo.operators.crossover.ux import UniformCrossover
        from pymoo.operators.mutation.bitflip import BitflipMutation
        from pymoo.util.nds.non_dominated_sorting import find_non_dominated

        full_set = _decode(np.ones(len(channels) + _BITS * len(tunable), bool), channels, tunable)
        n_objectives = len(_costs(full_set, measure(full_set)))
        problem = Problem(len(channels) + _BITS * len(tunable), n_objectives, 1, xl=0, xu=1)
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
        return [
            distinct[sorted_costs[n]] for n in sorted(find_non_dominated(np.array(sorted_costs)))
        ]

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
        return sum(max(0.0, minimum - rates.get(n, 1.0)) for n, minimum in self.min_rates.items())


def best_of(front: Sequence[tuple[Candidate, Rates]]) -> Candidate:
    """Choose the candidate with the lowest sum of error rates. Fewer channels break a tie.

    Parameters
    ----------
    front
        The result of ``NSGA2.run``.

    Returns
    -------
    The chosen candidate.
    """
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
