from itertools import cycle, islice

import numpy as np
import pytest

from eegdl.datamodules.metric_learning import BalancedSampler


@pytest.fixture
def released_order(monkeypatch):
    """Draw batches as the releases did for one session, so that their scores can be compared."""

    def indices(self):
        generator = np.random.default_rng([*self.seed, self.epoch])
        n_batches, n_people, per_person = self.shape
        for _ in range(n_batches):
            for person in generator.choice(len(self.n_groups), n_people, replace=False):
                groups = self.first_group[person] + generator.permutation(self.n_groups[person])
                for group in islice(cycle(groups), per_person):
                    shift = generator.integers(self.n_shifts) if self.n_shifts > 1 else 0
                    row = self.order[self.first[group] + generator.integers(self.count[group])]
                    yield int(row * self.n_shifts + shift)

    monkeypatch.setattr(BalancedSampler, "__iter__", indices)
