"""The results of a login request: decisions and refusals."""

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
    "not_eeg",
    "other_device",
    "replay",
    "untrusted",
    "too_short",
    "unknown_person",
    "other_model",
    "not_ready",
    "locked",
    "bad_name",
    "already_enrolled",
    "cannot_enroll",
    "mismatch",
    "duplicate",
    "headset",
]


class Refused(InputError):
    """A request that was not carried out.

    Parameters
    ----------
    cause
        Machine-readable reason, such as ``"too_short"``. Kept as the attribute ``cause``.
    message
        Human-readable reason, and how to fix it.
    """

    def __init__(self, cause: Cause, message: str) -> None:
        super().__init__(message)
        self.cause = cause


@dataclass(frozen=True)
class Decision:
    """The result of a verification or an identification. It is true only if it accepts.

    Attributes
    ----------
    accepted
        Whether the person is accepted.
    person
        The claimed or identified person, or ``None`` if there is none.
    cause
        Why the signal was not accepted, or ``None`` if it was.
    message
        The outcome in words.
    score
        The mean of ``scores``, weighted by quality if the model has one, or ``None``.
    threshold
        The lowest ``score`` that would be accepted, or ``None`` if nothing was scored.
    scores
        One score per window. Higher means more alike.
    n_left_out
        Number of flawed windows that were not scored.
    retry_after
        Seconds until the next attempt is allowed, if ``cause`` is ``"locked"``.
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
        """Whether the request was refused, as opposed to accepted or rejected on its score."""
        return self.cause not in (None, "no_match", "ambiguous")

    @classmethod
    def refusing(cls, refusal: Refused, person: str | None = None) -> "Decision":
        """Turn a refusal into a decision that does not accept ``person``, and has no score."""
        return cls(False, person, refusal.cause, str(refusal))


def unknown_person() -> Refused:
    return Refused(
        "unknown_person", "Nobody is enrolled under this name.\nCheck it in the list of people."
    )


def replay() -> Refused:
    """The refusal for a signal that was part of the person's enrollments or accepted probes."""
    return Refused(
        "replay",
        "This signal has been sent before.\nMake a new recording. To try files more than once, "
        "use eegdl init --no-refuse-replays, or refuse_replays=False in Python.",
    )
