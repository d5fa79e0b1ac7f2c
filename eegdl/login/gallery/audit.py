"""Access tokens, and the audit log with its lockouts.

The log holds no EEG, and no names of removed people.
"""

import hashlib
import secrets
import time
from collections.abc import Collection
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

import sqlalchemy as sa

from eegdl.login.gallery.database import Database
from eegdl.login.gallery.schema import (
    ApplicationRows,
    applications,
    as_text,
    audit,
    people,
    tokens,
    valid_name,
)

# Failures before an entry with this outcome do not count.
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
_BEARER = (
    sa.select(tokens.c.id, applications.c.name, tokens.c.rights)
    .join(applications)
    .where(tokens.c.sha256 == sa.bindparam("sha256"))
)


class Limit(NamedTuple):
    """A lockout after ``attempts`` failures within a sliding window of ``seconds``."""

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


class AuditLog(ApplicationRows):
    """One application's audit log, from which lockouts are also computed."""

    def record(
        self,
        action: str,
        outcome: str = "done",
        person: int | None = None,
        score: float | None = None,
        token: int | None = None,
    ) -> None:
        """Append an entry with the current time. ``person`` and ``token`` are ids."""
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
        """Seconds until HTTP clients may claim this person again, or 0."""
        return self._seconds_locked(_OF_PERSON, person, limit)

    def token_lockout(self, token: int, limit: Limit) -> float:
        """Seconds until this token may identify again, or 0."""
        return self._seconds_locked(_OF_TOKEN, token, limit)

    def _seconds_locked(self, failures: sa.Select, who: int, limit: Limit) -> float:
        since = time.time() - limit.seconds
        values = {"application": self._application, "since": since, "who": who}
        rows = self._connection.execute(failures, values).all()
        times = [row.time for row in takewhile(lambda row: row.outcome != UNLOCKED, rows)]
        return times[limit.attempts - 1] - since if len(times) >= limit.attempts else 0.0


class Bearer(NamedTuple):
    """What a valid token grants."""

    token: int
    application: str
    rights: list[str]  # admin, verify or both.


class Tokens(ApplicationRows):
    """One application's tokens. A secret has 256 random bits, so an unsalted hash is safe."""

    def issue(self, rights: Collection[str], label: str | None = None) -> tuple[int, str]:
        """Create a token, and return its id and its secret, of which only a hash is stored."""
        secret = f"eegdl_{secrets.token_urlsafe(32)}"
        new = tokens.insert().values(
            application_id=self._application,
            sha256=_hashed(secret),
            rights=" ".join(sorted(set(rights))),
            time=time.time(),
            label=None if label is None else valid_name(label, "A token"),
        )
        return self._connection.execute(new.returning(tokens.c.id)).scalar_one(), secret

    def revoke(self, token: int) -> bool:
        """Delete the token with this id, and return whether it existed."""
        chosen = tokens.delete().filter_by(id=token, application_id=self._application)
        return self._connection.execute(chosen).rowcount > 0

    def described(self) -> list[dict[str, object]]:
        """The ``id``, ``rights``, ``label`` and ``issued`` time of each token, oldest first."""
        query = sa.select(tokens).filter_by(application_id=self._application).order_by(tokens.c.id)
        return [
            {
                "id": row.id,
                "rights": row.rights.split(),
                "label": row.label,
                "issued": as_text(row.time),
            }
            for row in self._connection.execute(query)
        ]


def bearer_of(database: Database, secret: str) -> Bearer | None:
    """What the token with this secret grants, or ``None`` if it is unknown or revoked."""
    with database.reading() as connection:
        row = connection.execute(_BEARER, {"sha256": _hashed(secret)}).first()
    return Bearer(row.id, row.name, row.rights.split()) if row else None


def _hashed(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
