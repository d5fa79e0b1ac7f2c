"""The scores of one fold."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import torch
from torch import Tensor

from eegdl.metrics.functional import DetCurve, det_corners
from eegdl.protocols import SampleTable
from eegdl.settings.selections import in_natural_order

# Thousands of people give gigabytes of scores, so they are processed in blocks of this many.
SCORES_PER_BLOCK = 2**22


@dataclass(frozen=True)
class FoldScores:
    """The score matrix of one fold, with the subject of each row and column."""

    fold: int
    probes: np.ndarray  # (n_probes,) row in the sample table; the first, for averaged samples
    subjects: np.ndarray  # (n_probes,) true subject
    claims: np.ndarray  # (n_enrolled,) subject of each template
    scores: Tensor  # (n_probes, n_enrolled), higher meaning more alike
    # In a pairwise fold, the windows: both the rows and the columns.
    pairs: SampleTable | None = None
    margins: Tensor | None = None  # Like ``scores``, if the model has its own thresholds.
    quality: Tensor | None = None  # (n_probes,) weights from ``Model.quality``

    @property
    def is_genuine(self) -> Tensor:
        """Mask of the scores for which the claim is the probe's true subject."""
        subjects, claims = self._numbers
        return subjects[:, None] == claims

    @property
    def counts(self) -> Tensor:
        """Mask of the verification trials: all scores or, if pairwise, each distinct pair once."""
        everything = torch.ones_like(self.scores, dtype=torch.bool)
        return everything if self.pairs is None else everything.tril(-1)

    @property
    def is_stranger(self) -> Tensor:
        """``(n_probes,)``, True for probes of subjects who are not enrolled."""
        return self.target < 0

    @property
    def attacks(self) -> Tensor:
        """Mask of the trials for TRR: those of non-enrolled subjects if any, else all impostors."""
        if self.is_stranger.any():
            return self.is_stranger[:, None].expand_as(self.scores)
        return ~self.is_genuine & self.counts

    @cached_property
    def target(self) -> Tensor:
        """``(n_probes,)``, the column of each probe's true subject, or -1 if not enrolled."""
        first_columns = {name: n for n, name in reversed([*enumerate(self.claims.tolist())])}
        return torch.tensor([first_columns.get(name, -1) for name in self.subjects.tolist()])

    @property
    def best_claims(self) -> np.ndarray:
        """``(n_probes,)``, the subject with the highest score for each probe."""
        return self.claims[self.scores.argmax(dim=1).numpy()]

    def blocks(self) -> Iterator["FoldScores"]:
        """Split the probes into parts of bounded size. A pairwise fold stays whole."""
        size = max(1, SCORES_PER_BLOCK // len(self.claims))
        size = size if self.pairs is None else len(self.probes)
        for start in range(0, len(self.probes), size):
            yield self.rows(slice(start, start + size))

    def rows(self, chosen: slice | np.ndarray) -> "FoldScores":
        """Keep only some of the probes."""
        names = ("probes", "subjects", "scores", "margins", "quality")
        columns = {name: getattr(self, name) for name in names}
        return replace(self, **{k: v[chosen] for k, v in columns.items() if v is not None})

    @cached_property
    def _numbers(self) -> tuple[Tensor, ...]:
        """The subjects of the rows and columns as numbers, which compare faster than names."""
        numbers = np.unique(np.r_[self.subjects, self.claims], return_inverse=True)[1]
        return torch.from_numpy(numbers).tensor_split([len(self.subjects)])

    def by_person(self) -> "FoldScores":
        """Reduce a pairwise fold to each subject's best window, other than the probe itself."""
        if self.pairs is None:
            return self
        others = self.scores.clone().fill_diagonal_(-torch.inf)
        people = in_natural_order(self.claims.tolist())
        best = torch.stack([others[:, self.claims == name].amax(dim=1) for name in people], dim=1)
        return replace(self, claims=np.array(people), scores=best, pairs=None)


class Trials(NamedTuple):
    """The verification trials of several folds, pooled without copying the impostor scores."""

    folds: Sequence[FoldScores]

    def genuine(self) -> np.ndarray:
        parts = [
            fold.scores[~fold.is_stranger, fold.target[~fold.is_stranger]]
            if fold.pairs is None
            else fold.scores[fold.is_genuine & fold.counts]
            for fold in self.folds
        ]
        return torch.cat(parts).numpy()

    def impostors(self) -> Iterator[np.ndarray]:
        """Yield the impostor scores, in flat arrays of bounded size."""
        for block in (block for fold in self.folds for block in fold.blocks()):
            yield block.scores.numpy()[(~block.is_genuine & block.counts).numpy()]

    def size(self) -> int:
        return sum(
            fold.scores.numel() if fold.pairs is None else math.comb(len(fold.scores), 2)
            for fold in self.folds
        )

    def curve(self) -> DetCurve:
        return det_corners(self.genuine(), self.impostors())

    def eer(self) -> float | None:
        """The EER, or None if there are no genuine or no impostor trials."""
        has_both = self.folds and 0 < len(self.genuine()) < self.size()
        return float(self.curve().eer()) if has_both else None


def login_attempts(
    folds: Sequence[FoldScores], values: Literal["scores", "margins"]
) -> tuple[Tensor, Tensor]:
    """The scores or margins of the genuine trials and ``attacks``, and a mask of the genuine."""
    pairs = [(fold, fold.is_genuine | fold.attacks) for fold in folds]
    is_genuine = torch.cat([fold.is_genuine[mask] for fold, mask in pairs])
    return torch.cat([getattr(fold, values)[mask] for fold, mask in pairs]), is_genuine
