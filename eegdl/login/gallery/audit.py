"""The log of decisions and changes. It holds no EEG, and no names of removed people."""

import time
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

import sqlalchemy as sa

from eegdl.login.gallery.schema import as_text, audit, people

# The outcome of an entry before which no failure counts.
UNLOCKED = "unlocked"

_NEW = audit.insert()
_FAILURES = (
    sa.select(audit.c.time, audit.c.outcome)
    .where(
        audit.c.application_id == sa.bindparam("application"),
        audit.c.outcome.in_([sa.literal(each) for each in ("no_match", "ambiguous", UNLOCKED)]),
        audit.c.time > sa.bindparam("since"),
    )
    .order_by(audit.c.time.desc())
)
_OF_PERSON = _FAILURES.where(
    audit.c.person_id == sa.bindparam("who"),
    audit.c.token.is_not(None) | (audit.c.action == "unlock"),
)
_OF_TOKEN = _FAILURES.where(
    audit.c.token == sa.bindparam("who"),
    (audit.c.action == "identify") | (audit.c.action == "unlock_token"),
)


class Limit(NamedTuple):
    """A rate limit on failed attempts.

    Attributes
    ----------
    attempts
        The number of failures that triggers a lockout.
    seconds
        Length of the sliding window in which failures are counted.
    """

    attempts: int = 5
    seconds: float = 300.0


@dataclass(frozen=True)
class Entry:
    """An entry of the audit log.

    `outcome` is `accepted`, `done`, or the cause of a refusal. `token` is the id of a token.
    """

    time: str
    action: str
    person: str | None
    outcome: str
    score: float | None
    token: int | None


class AuditLog:
    """One application's audit log, from which lockouts are also computed.

    Parameters
    ----------
    connection
        A connection with an open transaction.
    application_id
        Id of the application.
    """

    def __init__(self, connection: sa.Connection, application_id: int) -> None:
        self._connection, self._application = connection, application_id

    def record(
        self,
        action: str,
        outcome: str = "done",
        person: int | None = None,
        score: float | None = None,
        token: int | None = None,
    ) -> None:
        """Append an entry with the current time.

        Parameters
        ----------
        action
            What was requested, such as ``"verify"`` or ``"enroll"``.
        outcome
            ``"done"``, ``"accepted"``, or the cause of a refusal.
        person
            Id of the person concerned.
        score
            The decision's score.
        token
            Id of the token concerned.
        """
        where = {"application_id": self._application, "time": time.time(), "token": token}
        what = {"action": action, "outcome": outcome, "person_id": person, "score": score}
        self._connection.execute(_NEW, where | what)

    def last(self, count: int) -> list[Entry]:
        """The latest ``count`` entries, oldest first."""
        columns = audit.c.action, people.c.name, audit.c.outcome, audit.c.score, audit.c.token
        query = sa.select(audit.c.time, *columns).outerjoin(people)
        query = query.where(audit.c.application_id == self._application)
        rows = self._connection.execute(query.order_by(audit.c.id.desc()).limit(count)).all()
        return [Entry(as_text(when), *rest) for when, *rest in reversed(rows)]

    def person_lockout(self, person: int, limit: Limit) -> float:
        """How long HTTP clients must wait before they can claim a person again.

        Parameters
        ----------
        person
            Id of the person.
        limit
            The limit on failed attempts.

        Returns
        -------
        Seconds, or 0 if the person is not locked out.
        """
        return self._seconds_locked(_OF_PERSON, person, limit)

    def token_lockout(self, token: int, limit: Limit) -> float:
        """How long a token must wait before it can identify again.

        Parameters
        ----------
        token
            Id of the token.
        limit
            The limit on failed attempts.

        Returns
        -------
        Seconds, or 0 if the token is not locked out.
        """
        return self._seconds_locked(_OF_TOKEN, token, limit)

    def _seconds_locked(self, failures: sa.Select, who: int, limit: Limit) -> float:
        since = time.time() - limit.seconds
        values = {"application": self._application, "since": since, "who": who}
        rows = self._connection.execute(failures, values).all()
        times = [row.time for row in takewhile(lambda row: row.outcome != UNLOCKED, rows)]
        return times[limit.attempts - 1] - since if len(times) >= limit.attempts else 0.0
