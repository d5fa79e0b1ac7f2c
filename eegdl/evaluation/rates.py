"""Error rates with their intervals over people and their counts, for every protocol.

A rate ``NAME`` comes with ``NAME_interval`` and, if it is a ratio, with ``NAME_counts``: the number
of events, and of trials.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import torch

from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.evaluation.thresholds import threshold_at
from eegdl.metrics.functional import rivals
from eegdl.metrics.resampling import (
    draw_people,
    interval_of_eer,
    rate_interval,
    resampled_by_pair,
    resampled_eer,
)

_FALSE_ALARM_RATE = 0.01

Rates = dict[str, Any]


class Decisions(NamedTuple):
    """Counts ``(n_people, n_people)`` by true subject and claim. The diagonal is genuine."""

    people: np.ndarray
    errors: np.ndarray
    trials: np.ndarray

    @classmethod
    def at(cls, folds: Sequence[FoldScores], thresholds: Sequence[float]) -> "Decisions":
        """Count the errors at each fold's threshold."""
        people = people_in(folds)
        errors, trials = np.zeros((2, len(people) ** 2))
        for fold, threshold in zip(folds, thresholds, strict=True):
            for scores, subject, claim in numbered_trials([fold], people):
                pair = (subject * len(people) + claim).ravel()
                is_wrong = (scores >= threshold) != (subject == claim)
                errors += np.bincount(pair, is_wrong.ravel(), len(errors))
                trials += np.bincount(pair, None, len(trials))
        return cls(people, *(each.reshape(len(people), -1) for each in (errors, trials)))

    def fnmr(self, chosen: np.ndarray) -> Rates:
        """The FNMR of the ``chosen`` people, a mask."""
        return rate_over_people("fnmr", *(x.diagonal()[chosen] for x in (self.errors, self.trials)))

    def fmr(self, name: str, subjects: np.ndarray, claims: np.ndarray) -> Rates:
        """The FMR of ``subjects`` who claim to be one of ``claims``. Both are masks."""
        pairs = subjects[:, None] & claims & ~np.eye(len(claims), dtype=bool) & (self.trials > 0)
        if not pairs.any():
            return {}
        is_in = pairs.any(axis=0) | pairs.any(axis=1)
        errors, trials = ((x * pairs)[is_in][:, is_in] for x in (self.errors, self.trials))
        resampled = resampled_by_pair(errors, trials, draw_people(len(trials)))
        n_people = max(2, min(pairs.any(axis=0).sum(), pairs.any(axis=1).sum()))
        return _entries(name, errors, trials, resampled, n_people, (pairs | pairs.T).sum() / 2)


def rates_in_use(folds: Sequence[FoldScores], eer: float, decisions: Decisions | None) -> Rates:
    """The intervals of ``eer`` and rank-1, the open-set rate, and the ``decisions``' rates."""
    rates: Rates = {"eer_interval": eer_interval(folds, eer)}
    blocks = [block for fold in folds for block in fold.by_person().blocks()]
    counts = torch.cat([rivals(each.scores, each.target) for each in blocks])
    subjects = np.concatenate([each.subjects[~each.is_stranger.numpy()] for each in blocks])
    hits = ((counts[:, 0] == 0) / counts[:, 1].double()).numpy()
    rates |= {k: v for k, v in _by_subject("rank1", hits, subjects).items() if k != "rank1"}
    if all(fold.pairs is None and len(fold.claims) > 1 for fold in folds):
        rates |= _open_set_rate(folds)
    if decisions:
        everybody = np.ones(len(decisions.people), dtype=bool)
        rates |= decisions.fmr("fmr", everybody, everybody) | decisions.fnmr(everybody)
    return rates


def eer_interval(folds: Sequence[FoldScores], eer: float) -> tuple[float, float] | None:
    """The 95 % interval of these folds' ``eer``."""
    people, genuine = people_in(folds), Trials(folds).genuine()
    resampled = resampled_eer(numbered_trials(folds, people), genuine, draw_people(len(people)))
    tested = {name for fold in folds for name in np.intersect1d(fold.subjects, fold.claims)}
    return interval_of_eer(eer, resampled, len(tested), len(genuine))


def rate_over_people(name: str, events: np.ndarray, trials: np.ndarray) -> Rates:
    """A rate from each person's counts, ``(n_people,)``. Empty if there is no trial."""
    if not len(events := events[trials > 0]):
        return {}
    trials, draws = trials[trials > 0], draw_people(len(events))
    return _entries(name, events, trials, draws @ events / (draws @ trials), len(events))


def people_in(folds: Sequence[FoldScores]) -> np.ndarray:
    """The sorted names of all who probe or are claimed."""
    return np.unique(np.concatenate([np.r_[fold.subjects, fold.claims] for fold in folds]))


def numbered_trials(
    folds: Sequence[FoldScores], people: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Yield scores with the positions of their subjects and claims in ``people``, in blocks."""
    for block in (block for fold in folds for block in fold.blocks()):
        subject, claim = people.searchsorted(block.subjects), people.searchsorted(block.claims)
        if block.pairs is None:
            yield block.scores.numpy(), subject[:, None], claim
        else:
            rows, columns = block.counts.nonzero().T.numpy()
            yield block.scores.numpy()[rows, columns], subject[rows], claim[columns]


def _entries(
    name: str,
    events: np.ndarray,
    trials: np.ndarray,
    resampled: np.ndarray,
    n_people: int,
    n_units: float | None = None,
) -> Rates:
    count, total = float(events.sum()), int(trials.sum())
    bounds = rate_interval(count / total, resampled, n_people, total, n_units)
    return {
        name: count / total,
        f"{name}_interval": bounds,
        f"{name}_counts": [round(count), total],
    }


def _by_subject(name: str, events: np.ndarray, subjects: np.ndarray) -> Rates:
    person = np.unique(subjects, return_inverse=True)[1]
    return rate_over_people(name, np.bincount(person, events), np.bincount(person))


def _open_set_rate(folds: Sequence[FoldScores]) -> Rates:
    """The open-set detection and identification rate at a false alarm rate of 1 %.

    Each half of the subjects is the gallery in turn, while the other half is not enrolled.
    """
    parts, subjects = [], np.concatenate([each.subjects for each in folds for _ in "ab"])
    for fold in folds:
        for half in (slice(0, None, 2), slice(1, None, 2)):
            best, column = fold.scores[:, half].max(dim=1)
            is_genuine = fold.is_genuine[:, half]
            parts.append((best, is_genuine.any(dim=1), is_genuine.gather(1, column[:, None])[:, 0]))
    best, is_member, is_correct = map(torch.cat, zip(*parts, strict=True))
    is_found = (best >= threshold_at(best[~is_member], _FALSE_ALARM_RATE)) & is_correct
    return _by_subject("open_set_dir", is_found[is_member].numpy(), subjects[is_member.numpy()])
