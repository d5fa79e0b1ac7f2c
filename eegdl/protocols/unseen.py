"""The protocol that tests subjects on whom the model was not trained."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeInt

from eegdl.errors import InputError
from eegdl.protocols.across import TwoSidedProtocol
from eegdl.protocols.protocol import (
    LENGTHS,
    SESSION_COUNTS,
    Fold,
    FoldCount,
    Lengths,
    SessionCounts,
    Share,
)
from eegdl.protocols.table import TIME_TOLERANCE, SampleTable
from eegdl.settings.selections import Names, in_natural_order, is_meant, parse_names, select_names

_MAX_INNER_FOLDS = 10


@dataclass(eq=False)
class UnseenSubjects(TwoSidedProtocol):
    """Split the subjects into disjoint test, development and background sets.

    Test subjects enroll and probe on different runs or sessions. `Protocol` describes the other
    parameters.

    Parameters
    ----------
    enroll_runs, probe_runs, enroll_sessions, probe_sessions
        The runs or sessions of each side. If only one side is named, the other gets the rest. If
        nothing is named, the sessions are split in half, or the runs if there is only one session.
    background_runs
        Runs that the background and development subjects contribute. ``None`` means the enrollment
        and probe runs.
    test_subjects
        Test these subjects in a single fold, instead of making ``n_folds`` folds.
    n_folds
        Fold k tests the subjects whose number is k modulo ``n_folds``. If any name is not a number,
        the subjects' positions are used instead.
    development
        Fraction of the non-test subjects in a development fold: at least two, unless it is 0.
    target_fmr
        The false match rate that the threshold allows among the development subjects.
    lengths
        Enrollment and probe durations, in seconds, at which the EER is also measured.
    seed
        Seed that selects the development subjects.
    background_subjects
        Subjects who are never tested.
    select_on_probes
        Use the test fold as the development fold. This leaks, and serves to reproduce papers.
    refit
        Cross-validate a model that ``refits``: the non-test subjects take turns as development
        subjects to set its thresholds, and it is then fitted on all of them.
    max_training_subjects
        The most non-test subjects to use, for training and development together. ``seed`` draws
        them, and a higher limit keeps those of a lower one.
    """

    name = "unseen_subjects"
    tests_unseen_subjects = True
    _advice = "Or keep them as protocol.background_subjects, or change the runs or sessions."

    enroll_runs: Names | None = None
    probe_runs: Names | None = None
    background_runs: Names | None = None
    enroll_sessions: Names | None = None
    probe_sessions: Names | None = None
    test_subjects: Names | None = None
    n_folds: FoldCount = 4
    folds: Names | None = None
    development: Share = 0.2
    target_fmr: Annotated[float, Field(gt=0, lt=1)] = 0.01
    lengths: Lengths = LENGTHS
    seed: NonNegativeInt = 0
    background_subjects: Names | None = None
    select_on_probes: bool = False
    session_counts: SessionCounts = SESSION_COUNTS
    skip_incomplete: bool = False
    refit: bool = True
    max_training_subjects: Annotated[int, Field(ge=2)] | None = None

    def __post_init__(self) -> None:
        if self.test_subjects is not None:
            self.n_folds = 1
        super().__post_init__()
        self._background_runs = _parsed(self.background_runs, "protocol.background_runs")
        self._test_subjects = _parsed(self.test_subjects, "protocol.test_subjects")
        self._never_tested = _parsed(self.background_subjects, "protocol.background_subjects")

    def named_runs(self) -> list[int | str] | None:
        named = super().named_runs()
        return None if named is None else [*named, *self._background_runs]

    def needs(self, subject: str, run: str) -> bool:
        if not self._background_runs:
            return True
        is_tested = is_meant(subject, self._test_subjects or [subject])
        is_tested &= not is_meant(subject, self._never_tested)
        is_on_a_side = is_meant(run, super().named_runs() or [run])
        may_be_background = not (is_tested and self._test_subjects)
        is_background = may_be_background and is_meant(run, self._background_runs)
        return (is_tested and is_on_a_side) or is_background

    def group_runs(self, runs: Sequence[str], sessions: Sequence[str]) -> list[list[str]]:
        groups = super().group_runs(runs, sessions)
        if not self._background_runs:
            return groups
        background = select_names([*self._background_runs], runs, "protocol.background_runs")
        rest = [run for run in background if not any(run in group for group in groups)]
        return [*groups, rest] if rest else groups

    def _fold(self, table: SampleTable, number: int) -> Fold:
        tested, owners = self._tested(table, number), table.subject
        enroll, probe = self._side_rows(table)
        others = self._training_rows(table, tested, np.union1d(enroll, probe))
        is_enroll, is_probe = (np.isin(np.arange(len(table)), rows) for rows in (enroll, probe))
        rows_by_subject = defaultdict(list)
        for group, positions in table[others].by_group():
            rows_by_subject[group.subject].append(others[positions])

        def split_of(subject: str) -> tuple[np.ndarray, np.ndarray]:
            own = np.sort(np.concatenate(rows_by_subject[subject]))
            return _development_split(table, own, is_enroll, is_probe)

        def fold_of(splits: Mapping[str, tuple[np.ndarray, np.ndarray]]) -> Fold:
            sides = [np.sort(np.concatenate(rows)) for rows in zip(*splits.values(), strict=True)]
            background = others[~np.isin(owners[others], [*splits])]
            return Fold(number, sides[0], sides[1], background=background)

        fold = Fold(number, table.rows_of(tested, enroll), table.rows_of(tested, probe))
        held_out, remaining = self._development_subjects(table[others].subjects)
        if not held_out:
            return replace(fold, background=others)
        first = fold_of({subject: split_of(subject) for subject in held_out})
        fold = replace(fold, background=first.background, development_folds=(first,))
        if not self.refit or self.select_on_probes:
            return fold
        splits = {}
        for subject in remaining:
            with suppress(InputError):  # A subject with too few windows stays in the background.
                splits[subject] = split_of(subject)
        # One large fold would leave its model too little background to resemble the final one.
        n_more = max(round(len(splits) / len(held_out)), 1 + (len(splits) > len(held_out)))
        n_more = min(n_more, len(splits) // 2, _MAX_INNER_FOLDS - 1)
        more = (fold_of(dict([*splits.items()][start::n_more])) for start in range(n_more))
        return replace(fold, inner_folds=(first, *more), full_background=others)

    def _training_rows(self, table: SampleTable, tested: list[str], rows: np.ndarray) -> np.ndarray:
        """The rows of the non-test subjects: among ``rows``, or in ``background_runs`` if set."""
        if runs := self._background_runs:
            rows = table.rows_where(lambda group: all(is_meant(run, runs) for run in group.runs))
        rows = rows[~np.isin(table.subject[rows], tested)]
        if limit := self.max_training_subjects:
            drawn = np.random.default_rng([self.seed, 1]).permutation(table[rows].subjects)
            rows = table.rows_of(drawn[:limit], rows)
        return rows

    def _finalize(self, table: SampleTable, fold: Fold, background_rows: np.ndarray) -> Fold:
        if not self.select_on_probes:
            return fold
        return replace(fold, development_folds=(replace(fold, development_folds=()),))

    def _check(self, table: SampleTable, fold: Fold) -> None:
        """Do nothing: only test subjects must enroll and probe, and ``split`` checks them."""

    def tested_subjects(self, table: SampleTable) -> list[str]:
        if not self._test_subjects:
            return [each for each in table.subjects if not is_meant(each, self._never_tested)]
        # The groups also name the subjects whom skip_incomplete has left without rows.
        everybody = in_natural_order(group.subject for group in table.groups)
        people = [each for each in everybody if not is_meant(each, self._never_tested)]
        named = self._test_subjects
        if self.skip_incomplete:  # It may have dropped all of a subject's recordings.
            named = [n for n in named if any(is_meant(each, [n]) for each in people)] or named
        tested = select_names([*named], people, "protocol.test_subjects")
        return [each for each in table.subjects if each in tested]

    def _tested(self, table: SampleTable, number: int) -> list[str]:
        people = tested = self.tested_subjects(table)
        if not self._test_subjects:
            are_numbers = all(each.isdecimal() for each in people)
            keys = map(int, people) if are_numbers else range(len(people))
            keyed = zip(people, keys, strict=True)
            tested = [subject for subject, key in keyed if key % self.n_folds == number]
        if len(tested) < 2:
            raise InputError(
                f"Fold {number} would test {len(tested)} of {len(people)} people, and needs 2.\n"
                "Add people, lower protocol.n_folds, or name them in protocol.test_subjects."
            )
        return tested

    def _development_subjects(self, others: list[str]) -> tuple[list[str], list[str]]:
        """The subjects of the development fold, and those who may be in further inner folds."""
        eligible = others
        if not self._test_subjects:
            eligible = [each for each in others if not is_meant(each, self._never_tested)]
        count = max(2, round(self.development * len(others))) if self.development else 0
        if len(others) == self.max_training_subjects and len(others) < count + 2:
            raise InputError(
                f"protocol.max_training_subjects={len(others)} is too few for {count} development "
                "and 2 background people.\nRaise it, or set protocol.development=0."
            )
        if len(others) < count + 2 or len(eligible) < count:
            raise InputError(
                f"{len(others)} people are not tested: too few for {count} development and 2 "
                "background people.\nAdd people to data.subjects, or test fewer. For a handful of "
                "people, use protocol=cross_run or cross_session."
            )
        drawn = np.random.default_rng(self.seed).permutation(eligible).tolist()
        return drawn[:count], drawn[count:]


def _parsed(names: Names | None, key: str) -> list[str]:
    return [] if names is None else parse_names(names, key)


def _development_split(
    table: SampleTable, own: np.ndarray, is_enroll: np.ndarray, is_probe: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Split a development subject's rows into enrollment and probes.

    If possible, use the same runs and sessions as for the test subjects. Otherwise, enroll on the
    earlier half of the windows and probe with the later half.
    """
    first, second = own[is_enroll[own]], own[is_probe[own]]
    if not len(second):
        second = np.setdiff1d(own, first)
    if not (len(first) and len(second)):
        is_late = table.window[own] > np.median(table.window[own])
        first, second = own[~is_late], own[is_late]
        if len(second):
            is_same_group = table.group[first] == table.group[second[0]]
            overlaps = table.stop[first] > table.start[second[0]] + TIME_TOLERANCE
            first = first[~(is_same_group & overlaps)]
    if not (len(first) and len(second)):
        raise InputError(
            f"Development person {table.subject[own[0]]} has too few windows to enroll and probe.\n"
            "Lower input.window, add protocol.background_runs, or set protocol.development=0."
        )
    return first, second
