"""One application in a gallery. Every query is restricted to that application."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from eegdl.errors import InputError, listing
from eegdl.login.gallery.audit import AuditLog, Tokens
from eegdl.login.gallery.database import Database
from eegdl.login.gallery.people import Jobs, People
from eegdl.login.gallery.schema import applications, fits, models, valid_name
from eegdl.login.gallery.self_check import Evidence, Impostors, SelfCheck, self_check

DEFAULT_NAME = "default"

_STATE = sa.select(applications).where(applications.c.name == sa.bindparam("name"))
# On PostgreSQL this row lock serializes one application's writers. SQLite serializes all writers.
_LOCKED_STATE = _STATE.with_for_update(key_share=True)


class StoredModel(NamedTuple):
    """The contents of a saved model's ``model.json`` and ``model.safetensors``."""

    description: str
    tensors: bytes


class Transaction:
    """One application's data within a database transaction. ``state`` is the application's row."""

    def __init__(self, connection: sa.Connection, state: sa.Row) -> None:
        self._connection, self._id = connection, state.id
        self.model: str = state.model  # Its fingerprint.
        self.threshold: float | None = state.threshold  # None selects the model's.
        self.revision: int = state.revision  # Counts changes to the model and the templates.
        self.refuse_replays = state.refuse_replays is not False  # NULL, the default, refuses.
        self.self_check = SelfCheck(**json.loads(state.self_check or "{}"))
        self.people = People(connection, state.id)
        self.jobs = Jobs(connection, state.id)
        self.audit = AuditLog(connection, state.id)
        self.tokens = Tokens(connection, state.id)
        self.evidence = Evidence(connection, state.id)

    def stored_model(self) -> StoredModel:
        query = sa.select(models.c.description, models.c.tensors)
        row = self._connection.execute(query.filter_by(application_id=self._id)).one()
        return StoredModel(*row)

    def set_model(self, fingerprint: str, model: StoredModel) -> None:
        """Replace the model, and clear the threshold and the joint fit."""
        self._connection.execute(models.delete().filter_by(application_id=self._id))
        self._connection.execute(models.insert(), {"application_id": self._id, **model._asdict()})
        self._update(model=fingerprint, threshold=None)
        self.model, self.threshold = fingerprint, None
        self.evidence.forget_enrollments()
        self.revise(None)

    def set_threshold(self, threshold: float | None) -> None:
        """Store the application's threshold. ``None`` selects the model's."""
        self._update(threshold=threshold)
        self.threshold = threshold
        self.check_again(self.self_check.target_fmr)

    def set_refuse_replays(self, refuse_replays: bool) -> None:
        """Store whether replays are refused, and log a change."""
        if refuse_replays != self.refuse_replays:
            self._update(refuse_replays=refuse_replays)
            self.refuse_replays = refuse_replays
            self.audit.record("replays", "refused" if refuse_replays else "allowed")

    def check_again(self, target_fmr: float) -> None:
        """Recompute ``self_check`` after a change, and log a change of its state."""
        evidence, state = self.evidence, self.self_check.state
        found = evidence.comparisons(), evidence.unusualness()
        self.self_check = self_check(*found, target_fmr, self.threshold)
        stored = {k: v for k, v in asdict(self.self_check).items() if k != "collisions"}
        self._update(self_check=json.dumps(stored))
        if self.self_check.state != state:
            self.audit.record("check", self.self_check.state)

    def self_check_with_names(self) -> SelfCheck:
        """``self_check`` with its ``collisions``, and the current rise of the threshold."""
        names = {each.id: each.name for each in self.people.everybody()}
        comparisons, target = self.evidence.comparisons(), self.self_check.target_fmr
        check = self.self_check
        if check.is_trusted and self.threshold is None:
            raised_by = Impostors.of(comparisons, target).rise()
            check = replace(check, state="raised" if raised_by else "ok", raised_by=raised_by)
        found = (each for each in reversed(comparisons) if each.collides(self.threshold))
        pairs = tuple((names[each.other_id], names[each.person_id]) for each in found)
        return replace(check, collisions=pairs)

    def stored_fit(self) -> bytes | None:
        """Read the fitted state of a joint model, or ``None`` if there is none."""
        return self._connection.scalar(sa.select(fits.c.tensors).filter_by(application_id=self._id))

    def revise(self, fit: bytes | None) -> None:
        """Increase the revision after the templates change, and store a joint model's new fit."""
        self._connection.execute(fits.delete().filter_by(application_id=self._id))
        if fit is not None:
            self._connection.execute(fits.insert(), {"application_id": self._id, "tensors": fit})
        self.revision += 1
        self._update(revision=self.revision)

    def _update(self, **values: object) -> None:
        self._connection.execute(applications.update().filter_by(id=self._id), values)


class Application:
    """One model with its own people, tokens and audit log. It need not exist in the gallery yet."""

    def __init__(self, database: Database, name: str) -> None:
        self.database = database
        self.name = valid_name(name, "An application")
        if "/" in self.name:
            raise InputError(f"An application cannot be called {name}.\nLeave out the slash.")

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        """Open a read transaction, which sees one consistent state."""
        with self.database.reading() as connection:
            yield self._transaction(connection, _STATE)

    @contextmanager
    def writing(self, create: bool = False) -> Iterator[Transaction]:
        """Open a write transaction. The application's writers run one at a time.

        ``create`` adds the application if it is new. Its ``model`` is then empty, and must be set
        before the transaction ends.
        """
        with self.database.writing() as connection:
            if create:
                insert = sqlite.insert if self.database.is_sqlite else postgresql.insert
                new = insert(applications).values(name=self.name, model="", revision=0)
                connection.execute(new.on_conflict_do_nothing())
            yield self._transaction(connection, _LOCKED_STATE)

    def _transaction(self, connection: sa.Connection, query: sa.Select) -> Transaction:
        if not (state := connection.execute(query, {"name": self.name}).first()):
            raise InputError(
                f"{self.database.name} has no application {self.name}; it has "
                f"{listing(_names(connection)) or 'none'}.\n"
                "Name one of those, or add it with: eegdl init RUN --app NAME"
            )
        return Transaction(connection, state)


def all_applications(database: Database) -> list[Application]:
    """The applications in a gallery, sorted by name."""
    with database.reading() as connection:
        return [Application(database, name) for name in _names(connection)]


def _names(connection: sa.Connection) -> list[str]:
    return sorted(connection.scalars(sa.select(applications.c.name)))
