"""An open-set protocol, in which both enrolled users and unenrolled intruders probe."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from pydantic import NonNegativeInt, PositiveInt

from eegdl.errors import InputError, listing
from eegdl.protocols.across import TwoSidedProtocol
from eegdl.protocols.protocol import LENGTHS, SESSION_COUNTS, Fold, Lengths, SessionCounts, Share
from eegdl.protocols.table import SampleTable
from eegdl.settings.selections import Names


@dataclass(eq=False)
class Intruders(TwoSidedProtocol):
    """Enroll half of the subjects, and probe with all of them (Haga 2020).

    `Protocol` describes the other parameters.

    Parameters
    ----------
    enroll_runs, probe_runs, enroll_sessions, probe_sessions
        The runs or sessions of each side. If only one side is named, the other gets the rest. If
        nothing is named, the sessions are split in half, or the runs if there is only one session.
    enroll_windows, probe_windows
        Use only this many windows of each subject on that side, from the start. ``None`` uses all.
    n_folds
        Each random draw of users gives two folds, the second with users and intruders swapped.
    development
        Fraction of the subjects that is set aside before the draw: at least two, unless it is 0.
        They are split into users and intruders in the same way, and form two development folds.
    seed
        Seed of the draws.
    """

    name = "intruders"
    _advice = "Or change the runs or sessions of the two sides."

    enroll_runs: Names | None = None
    probe_runs: Names | None = None
    enroll_sessions: Names | None = None
    probe_sessions: Names | None = None
    enroll_windows: PositiveInt | None = None
    probe_windows: PositiveInt | None = None
    n_folds: PositiveInt = 4
    folds: Names | None = None
    development: Share = 0.0
    seed: NonNegativeInt = 0
    background_subjects: Names | None = None
    select_on_probes: bool = False
    lengths: Lengths = LENGTHS
    session_counts: SessionCounts = SESSION_COUNTS
    skip_incomplete: bool = False

    def _fold(self, table: SampleTable, number: int) -> Fold:
        enroll, probe = self._side_rows(table)
        enroll = self._first_windows(table, "enroll", enroll)
        probe = self._first_windows(table, "probe", probe)
        background = self._background(table)
        people = [subject for subject in table.subjects if subject not in background]
        drawn = np.random.default_rng([self.seed, number // 2]).permutation(people)
        n_aside = max(2, round(self.development * len(people))) if self.development else 0
        if len(people) - n_aside < 2:
            raise InputError(
                f"Setting {n_aside} of {len(people)} people aside leaves no user and intruder.\n"
                "Add people to data.subjects, or lower protocol.development."
            )

        def fold_of(subjects: np.ndarray, half: int, also_enrolled: Sequence[str] = ()) -> Fold:
            users = [*np.array_split(subjects, 2)[half], *also_enrolled]
            return Fold(number, table.rows_of(users, enroll), table.rows_of(subjects, probe))

        # ``_finalize`` moves the background subjects from the enrollment to the background.
        fold = fold_of(drawn[n_aside:], number % 2, background)
        development_folds = tuple(fold_of(drawn[:n_aside], half) for half in (0, 1) if n_aside)
        return replace(fold, development_folds=development_folds)

    def tested_subjects(self, table: SampleTable) -> list[str]:
        return table.subjects

    def _check(self, table: SampleTable, fold: Fold) -> None:
        """Skip the check: intruders do not enroll, and ``_first_windows`` checks both sides."""

    def _first_windows(self, table: SampleTable, role: str, rows: np.ndarray) -> np.ndarray:
        owners, positions = table.subject[rows], table.place_in_person(rows)
        wanted = self.enroll_windows if role == "enroll" else self.probe_windows
        counts = {each: 1 + positions[owners == each].max(initial=-1) for each in table.subjects}
        if lacking := [subject for subject, count in counts.items() if count < (wanted or 1)]:
            advice = f"Set protocol.{role}_windows={min(counts.values())} or null."
            raise InputError(
                f"Subject {listing(lacking)} has too few windows to {role} with.\n{advice}"
            )
        return rows[positions < wanted] if wanted else rows
