"""Estimate a gallery's FMR from its enrolled people, who are each other's impostors.

The estimate raises the threshold, or stops a login that no threshold could make safe.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Literal, NamedTuple

import numpy as np
import sqlalchemy as sa

from eegdl.errors import listing
from eegdl.login.gallery.schema import ApplicationRows, comparisons, enrollments, people

_MAX_COMPARISONS = 2000
_MIN_PAIRS_TO_RAISE = 3
# A collision this many standard deviations above the other pairs' windows is one person.
_ONE_PERSON = 3
# The FMR is clearly above the target if it is this many times as high, and unlikely to be chance.
_TOLERATED, _SIGNIFICANCE = 2, 0.1
# Such an FMR stops the login if it is above this rate, or if there are fewer pairs than this.
_HOPELESS, _MIN_PAIRS = 0.5, 10
# A larger share of unusual enrollments means another device. A lone enrollment has a higher limit.
_UNUSUAL_SHARE, _UNUSUAL_ALONE = 0.6, 1.2


class Comparison(NamedTuple):
    """The scores of one person's enrollment against another's template."""

    other_id: int  # The template's owner.
    threshold: float  # The model's threshold for that template, or 0 if it has none.
    scores: bytes  # Of a few windows, as little-endian doubles.
    person_id: int = -1  # Who enrolled. It is set when the comparison is stored.

    def margins(self, threshold: float | None = None) -> np.ndarray:
        """The scores minus the application's ``threshold``, or else minus the model's."""
        lowest = self.threshold if threshold is None else threshold
        return np.frombuffer(self.scores, "<f8") - lowest

    def collides(self, threshold: float | None = None) -> bool:
        """Whether most of the windows are accepted."""
        return bool((self.margins(threshold) >= 0).mean() > 0.5)


class Evidence(ApplicationRows):
    """What an application keeps to check itself: comparisons, and statistics of enrollments."""

    def weight(self, person: int) -> float | None:
        """The weight of a person's template when a visit is merged into it, if it is known."""
        return self._connection.scalar(sa.select(enrollments.c.weight).filter_by(person_id=person))

    def unusualness(self) -> list[float]:
        """How far each person's latest enrollment was from the model's training signals."""
        query = sa.select(enrollments.c.unusualness).where(self._is_member(enrollments))
        return list(self._connection.scalars(query))

    def comparisons(self) -> list[Comparison]:
        """The latest comparisons, newest first."""
        query = sa.select(*(comparisons.c[name] for name in Comparison._fields))
        query = query.where(self._is_member(comparisons)).order_by(comparisons.c.id.desc())
        return [Comparison(*row) for row in self._connection.execute(query.limit(_MAX_COMPARISONS))]

    def record_enrollment(
        self, person: int, weight: float, unusualness: float, found: Sequence[Comparison]
    ) -> None:
        """Replace a person's enrollment record and comparisons. Each pair is compared only once."""
        execute = self._connection.execute
        execute(enrollments.delete().filter_by(person_id=person))
        execute(
            enrollments.insert().values(person_id=person, weight=weight, unusualness=unusualness)
        )
        sides = comparisons.c.person_id == person, comparisons.c.other_id == person
        execute(comparisons.delete().where(sa.or_(*sides)))
        # Somebody may have been removed since they were compared.
        others = self._person_ids().where(people.c.id.in_([each.other_id for each in found]))
        present = set(self._connection.scalars(others))
        if rows := [x._replace(person_id=person)._asdict() for x in found if x.other_id in present]:
            execute(comparisons.insert(), rows)

    def forget_enrollments(self) -> None:
        """Delete what depends on the application's model."""
        for table in (enrollments, comparisons):
            self._connection.execute(table.delete().where(self._is_member(table)))

    def _is_member(self, table: sa.Table) -> sa.ColumnElement[bool]:
        return table.c.person_id.in_(self._person_ids())


def of_different_people(
    pairs: Sequence[Comparison], threshold: float | None = None
) -> list[Comparison]:
    """Drop the pairs that are one person under two names, which no threshold could separate."""
    apart = [each.margins(threshold) for each in pairs if not each.collides(threshold)]
    if len(apart) <= len(pairs) / 2:
        return [*pairs]
    windows = np.concatenate(apart)
    limit = windows.mean() + _ONE_PERSON * windows.std()
    return [
        each
        for each in pairs
        if not (each.collides(threshold) and each.margins(threshold).mean() > limit)
    ]


class Impostors(NamedTuple):
    """The impostor scores among the enrolled people, relative to the model's threshold.

    A few dozen pairs cannot show a rate of one in a thousand, so the tail is extrapolated from a
    normal distribution. A long probe averages out the variance within a pair, but not that between
    pairs.
    """

    target_fmr: float = 0.01
    n_pairs: int = 0
    mean: float = 0.0
    between: float = 0.0  # Variance of the pairs' means.
    within: float = 0.0  # Mean variance within a pair.
    # The margin that ``target_fmr`` of the windows reach. It caps the rise, since the normal tail
    # overshoots for a bounded score such as a distance.
    excess: float = 0.0

    @classmethod
    def of(cls, pairs: Sequence[Comparison], target_fmr: float) -> "Impostors":
        margins = [each.margins() for each in of_different_people(pairs)]
        if len(margins) < _MIN_PAIRS_TO_RAISE:
            return cls(target_fmr)
        means = np.array([each.mean() for each in margins])
        between = means.var(ddof=1)
        within = np.mean([each.var() for each in margins])
        excess = np.quantile(np.concatenate(margins), 1 - target_fmr)
        return cls(target_fmr, len(means), *map(float, (means.mean(), between, within, excess)))

    def rise(self, n_candidates: int = 1, n_windows: int = 1, stricter_by: float = 0.0) -> float:
        """What to add to the threshold. ``stricter_by`` is the run's own Bonferroni correction."""
        if self.excess <= 0:
            return 0.0
        from scipy.special import stdtrit  # Slow to import, and most galleries never need it.

        # Student's prediction interval, with a Bonferroni correction.
        variance = (self.between + self.within / n_windows) * (1 + 1 / self.n_pairs)
        quantile = float(stdtrit(self.n_pairs - 1, self.target_fmr / n_candidates))
        bound = self.mean - quantile * sqrt(variance)
        return min(max(bound - stricter_by, 0.0), self.excess)


@dataclass(frozen=True)
class SelfCheck:
    """The FMR estimated among the enrolled people, and the login's resulting state.

    Attributes
    ----------
    target_fmr
        The false match rate that the model's threshold was set for.
    n_pairs
        Number of pairs of people that were compared.
    fmr
        The share of their windows that the threshold accepts before it is raised, or ``None``.
    state
        ``"ok"``; ``"raised"`` if the threshold has been raised; ``"above_target"`` if it should
        be, but was set by hand; ``"stopped"`` or ``"other_device"`` if nobody is accepted.
    raised_by
        What is added to the model's threshold to verify one window.
    collisions
        The pairs of names that are mostly accepted as each other.
    """

    target_fmr: float = 0.01
    n_pairs: int = 0
    fmr: float | None = None
    state: Literal["ok", "raised", "above_target", "stopped", "other_device"] = "ok"
    raised_by: float = 0.0
    collisions: tuple[tuple[str, str], ...] = ()

    @property
    def is_trusted(self) -> bool:
        return self.state not in ("stopped", "other_device")

    @property
    def alarms(self) -> list[str]:
        """What an operator should act on, with the names of the entries that collide."""
        pairs = listing(("{} with {}".format(*each) for each in self.collisions), 6)
        colliding = (
            f"These entries collide: {pairs}. If one person has several names, remove all but one. "
            "Otherwise enroll them again."
        )
        return [self.summary] * (self.state != "ok") + [colliding] * bool(self.collisions)

    @property
    def summary(self) -> str:
        """The result in words. It names nobody, so that a client may see it."""
        if self.state == "other_device":
            return (
                "Nobody is accepted, since most enrollments are unlike the model's training "
                "signals.\nTrain on recordings of this device. If they are, enroll more people."
            )
        if self.fmr is None:
            return "The gallery cannot estimate its FMR until two people have been compared."
        found = (
            f"The gallery's own FMR is {100 * self.fmr:.2g} % over {self.n_pairs} pair(s) of "
            f"people, and the target is {100 * self.target_fmr:.2g} %."
        )
        consequences = {
            "ok": "",
            "raised": f" The threshold has been raised by {self.raised_by:.3g}.",
            "above_target": " The threshold was set by hand, and stays. Raise it.",
            "stopped": " Nobody is accepted.\nTrain on more people, recorded with this device.",
        }
        return found + consequences[self.state]


def self_check(
    pairs: Sequence[Comparison],
    unusualness: Sequence[float],
    target: float,
    threshold: float | None,
) -> SelfCheck:
    """Estimate the FMR from one comparison per pair of people, and decide the login's state.

    ``unusualness`` has one value per enrollment. On the model's own device, one in twenty is
    above 1. ``threshold`` is the application's own, if it has one, and is never overruled.
    """
    different = of_different_people(pairs, threshold)
    rates = np.sort([(each.margins(threshold) >= 0).mean() for each in different])
    found = target, len(rates), float(rates.mean()) if len(rates) else None
    is_unusual = np.array(unusualness) > (1 if len(unusualness) > 1 else _UNUSUAL_ALONE)
    if threshold is None and is_unusual.sum() > _UNUSUAL_SHARE * len(unusualness):
        return SelfCheck(*found, "other_device")
    # One pair of people who resemble each other is no reason to stop.
    is_above = _is_clearly_above(rates[:-1], target)
    if threshold is not None:
        return SelfCheck(*found, "above_target" if is_above else "ok")
    if is_above and (rates.mean() > _HOPELESS or len(rates) < _MIN_PAIRS):
        return SelfCheck(*found, "stopped")
    raised_by = Impostors.of(pairs, target).rise()
    return SelfCheck(*found, "raised" if raised_by else "ok", raised_by)


def _is_clearly_above(rates: np.ndarray, target: float) -> bool:
    if not len(rates) or rates.mean() <= _TOLERATED * target:
        return False
    from scipy.special import gammainc

    # A pair's windows succeed or fail together, so each pair counts as one Poisson trial.
    return bool(gammainc(rates.sum(), target * len(rates)) < _SIGNIFICANCE)
