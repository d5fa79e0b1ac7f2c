"""The answers of a login."""

from dataclasses import dataclass
from typing import Literal

from eegdl.errors import InputError

Cause = Literal[
    "no_match",
    "ambiguous",
    "unreadable",
    "missing_channels",
    "rate",
    "units",
    "nan",
    "flat",
    "clipped",
    "too_short",
    "unknown_person",
    "other_model",
    "not_ready",
    "locked",
    "bad_name",
    "already_enrolled",
    "cannot_enroll",
]


class Refused(InputError):
    """A request that was not carried out. ``cause`` is for programs, and the message for people."""

    def __init__(self, cause: Cause, message: str) -> None:
        super().__init__(message)
        self.cause = cause


@dataclass(frozen=True)
class Decision:
    """True only if it accepts. Otherwise ``cause`` says why not.

    ``person`` is who was accepted or claimed, and ``None`` for nobody. ``score`` is the mean of
    ``scores``, which has one for each window; ``n_left_out`` windows were flawed.
    """

    accepted: bool
    person: str | None
    cause: Cause | None
    message: str
    score: float | None = None
    threshold: float | None = None
    scores: tuple[float, ...] = ()
    n_left_out: int = 0
    retry_after: float | None = None

    def __bool__(self) -> bool:
        return self.accepted

    @property
    def is_error(self) -> bool:
        """Whether it refuses to compare, rather than finding a match or none."""
        return self.cause not in (None, "no_match", "ambiguous")

    @classmethod
    def refusing(cls, refusal: Refused, person: str | None = None) -> "Decision":
        return cls(False, person, refusal.cause, str(refusal))


def unknown_person() -> Refused:
    return Refused(
        "unknown_person", "Nobody is enrolled under this name.\nCheck it in the list of people."
    )
