"""Access tokens for HTTP clients. A token has 256 random bits, so an unsalted hash is safe."""

import hashlib
import secrets
import time
from collections.abc import Collection
from typing import NamedTuple

import sqlalchemy as sa

from eegdl.login.gallery.database import Database
from eegdl.login.gallery.names import valid_name
from eegdl.login.gallery.schema import applications, as_text, tokens

_BEARER = (
    sa.select(tokens.c.id, applications.c.name, tokens.c.rights)
    .join(applications)
    .where(tokens.c.sha256 == sa.bindparam("sha256"))
)


class Bearer(NamedTuple):
    """What a valid token grants.

    Attributes
    ----------
    token
        Id of the token.
    application
        Name of the application that it belongs to.
    rights
        ``"admin"``, ``"verify"`` or both.
    """

    token: int
    application: str
    rights: list[str]


class Tokens:
    """One application's tokens.

    Parameters
    ----------
    connection
        A connection with an open transaction.
    application_id
        Id of the application.
    """

    def __init__(self, connection: sa.Connection, application_id: int) -> None:
        self._connection, self._application = connection, application_id

    def issue(self, rights: Collection[str], label: str | None = None) -> tuple[int, str]:
        """Create a token.

        Parameters
        ----------
        rights
            ``"admin"``, ``"verify"`` or both.
        label
            What the token is for, such as ``"front door"``.

        Returns
        -------
        The token's id and its secret. Only a hash is stored, so the secret cannot be recovered.
        """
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
    """Look up a token by its secret.

    Parameters
    ----------
    database
        The gallery.
    secret
        The secret that a client has sent.

    Returns
    -------
    What the token grants, or ``None`` if it is unknown or revoked.
    """
    with database.reading() as connection:
        row = connection.execute(_BEARER, {"sha256": _hashed(secret)}).first()
    return Bearer(row.id, row.name, row.rights.split()) if row else None


def _hashed(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
