"""Estimate a gallery's own FMR, and stop a login that no threshold could save."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from eegdl.errors import listing
from eegdl.login.gallery.evidence import Comparison
from eegdl.login.gallery.impostors import Impostors, of_different_people

# The FMR is clearly above the target if it is this many times as high, and unlikely to be chance.
_TOLERATED, _SIGNIFICANCE = 2, 0.1
# Above this FMR, or with fewer pairs, no threshold that the gallery could set is then reliable.
_HOPELESS, _MIN_PAIRS = 0.5, 10
# The share of unusual enrollments that shows another device. One alone must be further out.
_UNUSUAL_SHARE, _UNUSUAL_ALONE = 0.6, 1.2


@dataclass(frozen=True)
class SelfCheck:
    """What the enrolled people show about the login.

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
        return (
            found
            + {
                "ok": "",
                "raised": f" The threshold has been raised by {self.raised_by:.3g}.",
                "above_target": " The threshold was set by hand, and stays. Raise it.",
                "stopped": " Nobody is accepted.\nTrain on more people, recorded with this device.",
            }[self.state]
        )


def self_check(
    comparisons: Sequence[Comparison],
    unusualness: Sequence[float],
    target: float,
    threshold: float | None,
) -> SelfCheck:
    """Estimate the FMR, and decide what follows from it.

    Parameters
    ----------
    comparisons
        One for each pair of people.
    unusualness
        Of each enrollment. One person in twenty is above 1 on the model's own device.
    target
        The model's target FMR.
    threshold
        The application's own threshold, if it has one. It is never overruled.
    """
    pairs = of_different_people(comparisons, threshold)
    rates = np.sort([(each.margins(threshold) >= 0).mean() for each in pairs])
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
    raised_by = Impostors.of(comparisons, target).rise()
    return SelfCheck(*found, "raised" if raised_by else "ok", raised_by)


def _is_clearly_above(rates: np.ndarray, target: float) -> bool:
    if not len(rates) or rates.mean() <= _TOLERATED * target:
        return False
    from scipy.special import gammainc

    # A pair's windows succeed or fail together, so each pair counts as one Poisson trial.
    return bool(gammainc(rates.sum(), target * len(rates)) < _SIGNIFICANCE)
