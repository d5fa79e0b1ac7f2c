"""Error rates by demographic group, at the one common threshold (ISO/IEC 19795-10)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from eegdl.evaluation.rates import Decisions, eer_interval, people_in
from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.metrics.resampling import MIN_PEOPLE, holm
from eegdl.settings.selections import in_natural_order

# Each attribute's group of each subject.
Groups = Mapping[str, Mapping[str, str]]


def group_rates(
    folds: Sequence[FoldScores], groups: Groups, decisions: Decisions | None
) -> dict[str, Any]:
    """The entries ``groups`` and ``group_tests``, or nothing if there are no groups.

    A group's trials are the claims to be one of its people. Without ``decisions``, which need a
    threshold, it has only an EER.
    """
    people = people_in(folds)
    labels = {k: np.array([own.get(n, "") for n in people.tolist()]) for k, own in groups.items()}
    if not (labels := {key: each for key, each in labels.items() if len(_masks(each)) > 1}):
        return {}
    found = {
        key: {
            name: _of_group(folds, people, mask, decisions) for name, mask in _masks(each).items()
        }
        for key, each in labels.items()
    }
    return {"groups": found, "group_tests": group_tests(decisions, labels) if decisions else {}}


def group_tests(decisions: Decisions, labels: Mapping[str, np.ndarray]) -> dict[str, Any]:
    """Each attribute's p-values, after Holm's correction. ``labels`` has each person's group."""
    tests, adjusted = dict[tuple[str, str], float](), dict[str, Any]()
    for attribute, own in labels.items():
        if len(large := [each for each in _masks(own).values() if each.sum() >= MIN_PEOPLE]) > 1:
            tests |= {(attribute, rate): p for rate, p in _p_values(decisions, large).items()}
    for (attribute, rate), p in zip(tests, holm([*tests.values()]), strict=True):
        adjusted.setdefault(attribute, {})[rate] = p
    return adjusted


def _masks(labels: np.ndarray) -> dict[str, np.ndarray]:
    return {name: labels == name for name in in_natural_order(filter(None, labels.tolist()))}


def _of_group(
    folds: Sequence[FoldScores], people: np.ndarray, mask: np.ndarray, decisions: Decisions | None
) -> dict[str, Any]:
    rates: dict[str, Any] = {
        "n_subjects": int(mask.sum()),
        "too_small": bool(mask.sum() < MIN_PEOPLE),
    }
    columns = ((fold, np.isin(fold.claims, people[mask])) for fold in folds)
    own = [
        replace(f, claims=f.claims[c], scores=f.scores[:, c.tolist()])
        for f, c in columns
        if c.any()
    ]
    if own and (eer := Trials(own).eer()) is not None:
        rates |= {"eer": eer, "eer_interval": eer_interval(own, eer)}
    if decisions:
        rates |= decisions.fnmr(mask) | decisions.fmr("fmr", mask | ~mask, mask)
        rates |= decisions.fmr("fmr_within", mask, mask) | decisions.fmr("fmr_between", ~mask, mask)
    return rates


def _p_values(decisions: Decisions, masks: Sequence[np.ndarray]) -> dict[str, float]:
    """Kruskal-Wallis tests of whether the people's own FNMR and FMR differ between the groups."""
    _, errors, trials = decisions
    counts = {"fnmr": (errors.diagonal(), trials.diagonal())}
    counts["fmr"] = errors.sum(axis=0) - errors.diagonal(), trials.sum(axis=0) - trials.diagonal()
    found = {}
    for rate, (wrong, total) in counts.items():
        samples = [wrong[each] / total[each] for each in (mask & (total > 0) for mask in masks)]
        if all(map(len, samples)):
            varies = np.ptp(np.concatenate(samples)) > 0
            found[rate] = float(scipy.stats.kruskal(*samples).pvalue) if varies else 1.0
    return found
