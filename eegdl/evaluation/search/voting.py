"""A search for each user, and a vote on the channels (Haga 2020, sections 5.1 and 5.2)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any, Self

import numpy as np
from pydantic import PositiveInt

from eegdl.evaluation.search.nsga2 import NSGA2, Candidate, Front, best_of
from eegdl.protocols import Fold, SampleTable


@dataclass
class Voting(NSGA2):
    """Run NSGA-II for each user, keep the channels with most votes, and average the settings."""

    n_channels: PositiveInt = 2  # channels to keep
    n_intruders: PositiveInt = 10  # other people against whom a user's model is tested

    def folds_by_user(self, folds: Sequence[Fold], table: SampleTable) -> Iterator[Fold]:
        """Yield a fold for each user of these folds, with that user and some random intruders."""
        generator = np.random.default_rng(self.seed)
        for fold in folds:
            for user in table[fold.enroll].subjects:
                others = [each for each in table[fold.probe].subjects if each != user]
                people = [user, *generator.permutation(others)[: self.n_intruders]]
                enroll = table.rows_of([user], fold.enroll)
                yield replace(fold, enroll=enroll, probe=table.rows_of(people, fold.probe))

    def for_voter(self, number: int) -> Self:
        """Copy the search with a seed of its own, or all voters would try the same channels."""
        seed = np.random.SeedSequence([self.seed, number]).generate_state(1)[0]
        return replace(self, seed=int(seed))

    def elect(self, fronts: Sequence[Front]) -> tuple[Candidate, dict[str, Any]]:
        """Give one vote to each channel of each user's best candidate.

        A tie goes to the channel that occurs more often in the fronts. Also returns the entries
        ``votes`` and ``searches`` for ``metrics.json``.
        """
        winners = [best_of(front) for front in fronts]
        votes = Counter(name for each in winners for name in each.channels)
        mentions = Counter(name for front in fronts for each, _ in front for name in each.channels)
        ranking = sorted(mentions, key=lambda name: (-votes[name], -mentions[name]))
        means = {n: fmean(each.settings[n] for each in winners) for n in winners[0].settings}
        settings = {name: float(f"{mean:.3g}") for name, mean in means.items()}
        searches = [
            {**best._asdict(), "development": next(rates for each, rates in front if each is best)}
            for best, front in zip(winners, fronts, strict=True)
        ]
        notes = {"votes": dict(votes.most_common()), "searches": searches}
        return Candidate(tuple(ranking[: self.n_channels]), settings), notes
