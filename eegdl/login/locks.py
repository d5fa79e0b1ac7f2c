"""Lift the lock that failed attempts have put on a person or on a token."""

from eegdl.errors import InputError
from eegdl.login.decision import unknown_person
from eegdl.login.gallery.application import Application
from eegdl.login.gallery.audit import UNLOCKED
from eegdl.login.gallery.schema import valid_name


def unlock_person(application: Application, name: str, token: int | None = None) -> None:
    """Forget a person's failed attempts. ``token`` is the requesting client's, for the log."""
    with application.writing() as transaction:
        if (person := transaction.people.id_of(valid_name(name, "A person"))) is None:
            raise unknown_person()
        transaction.audit.record("unlock", UNLOCKED, person, token=token)


class UnknownToken(InputError):
    """The application has no token with this id."""


def unlock_token(application: Application, token: int) -> None:
    """Forget the failed identifications of the token with this id."""
    with application.writing() as transaction:
        if token not in (each["id"] for each in transaction.tokens.described()):
            raise UnknownToken(
                f"{application.name} has no token {token}.\nSee its ids with: eegdl list"
            )
        transaction.audit.record("unlock_token", UNLOCKED, token=token)
