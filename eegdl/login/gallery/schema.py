"""The tables and their values. Changing a table needs a migration and a new ``FORMAT_VERSION``."""

import unicodedata
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from eegdl.errors import InputError

# The newest migration's revision.
FORMAT_VERSION = "2"
VERSION_TABLE = "eegdl_version"
_MAX_NAME = 200

metadata = sa.MetaData()


def _table(name: str, *columns: Any) -> sa.Table:
    """A table whose ids are never reused, so a cached id cannot refer to another row."""
    identity = sa.Column("id", sa.Integer, primary_key=True)
    return sa.Table(f"eegdl_{name}", metadata, identity, *columns, sqlite_autoincrement=True)


def _required(name: str, kind: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False, **options)


def _owner(name: str, table: sa.Table, **options: Any) -> sa.Column[int]:
    return sa.Column(name, sa.ForeignKey(table.c.id, ondelete="CASCADE"), nullable=False, **options)


# ``model`` is a fingerprint wherever it appears. ``revision`` counts changes to who is enrolled.
applications = _table(
    "applications",
    _required("name", sa.Text, unique=True),
    _required("model", sa.Text),
    sa.Column("threshold", sa.Double),
    _required("revision", sa.Integer),
    sa.Column("refuse_replays", sa.Boolean),
    # The result of the gallery's check of itself, as JSON.
    sa.Column("self_check", sa.Text),
)
# The saved model, without its run's people.
models = _table(
    "models",
    _owner("application_id", applications, unique=True),
    _required("description", sa.Text),
    _required("tensors", sa.LargeBinary),
)
# The state of a joint model, which is fitted on all enrolled people at once.
fits = _table(
    "fits",
    _owner("application_id", applications, unique=True),
    _required("tensors", sa.LargeBinary),
)
people = _table(
    "people",
    _owner("application_id", applications),
    _required("name", sa.Text),
    sa.UniqueConstraint("application_id", "name"),
)
templates = _table(
    "templates",
    _owner("person_id", people, unique=True),
    _required("model", sa.Text),
    _required("time", sa.Double),
    _required("tensors", sa.LargeBinary),
)
# Statistics of the recordings behind a template. A template of version 1 has no row.
enrollments = _table(
    "enrollments",
    _owner("person_id", people, unique=True),
    _required("weight", sa.Double),
    _required("unusualness", sa.Double),
)
# One person's enrollment scored against another's template, with that template's threshold.
comparisons = _table(
    "comparisons",
    _owner("person_id", people, index=True),
    _owner("other_id", people, index=True),
    _required("threshold", sa.Double),
    _required("scores", sa.LargeBinary),
)
# Codes that recognise a replay. ``kind`` is enrollment or probe.
fingerprints = _table(
    "fingerprints",
    _owner("person_id", people),
    _required("kind", sa.Text),
    _required("codes", sa.LargeBinary),
    sa.UniqueConstraint("person_id", "kind"),
)
# Embeddings that wait for an enrollment job.
recordings = _table(
    "recordings",
    _owner("person_id", people, index=True),
    _required("n_windows", sa.Integer),
    _required("tensors", sa.LargeBinary),
)
jobs = _table(
    "jobs",
    _owner("person_id", people, index=True),
    _required("status", sa.Text),
    _required("message", sa.Text),
    sa.Column("adds", sa.Boolean),
)
tokens = _table(
    "tokens",
    _owner("application_id", applications),
    _required("sha256", sa.Text, unique=True),
    _required("rights", sa.Text),
    _required("time", sa.Double),
    sa.Column("label", sa.Text),
)
audit = _table(
    "audit",
    _owner("application_id", applications),
    _required("time", sa.Double),
    _required("action", sa.Text),
    _required("outcome", sa.Text),
    sa.Column("person_id", sa.ForeignKey(people.c.id, ondelete="SET NULL"), index=True),
    sa.Column("score", sa.Double),
    sa.Column("token", sa.Integer),
    sa.Index("ix_eegdl_audit_recent", "application_id", "outcome", "time"),
)


class ApplicationRows:
    """Base of the classes that query one application's rows, within an open transaction."""

    def __init__(self, connection: sa.Connection, application_id: int) -> None:
        self._connection, self._application = connection, application_id

    def _person_ids(self) -> sa.Select:
        return sa.select(people.c.id).filter_by(application_id=self._application)


def as_text(time: float) -> str:
    """Format a stored time, in seconds since 1970, as ISO 8601 in UTC."""
    return datetime.fromtimestamp(time, UTC).isoformat(timespec="seconds")


def valid_name(name: str | int, kind: str) -> str:
    """Check a name, and return it in Unicode NFC, so that all encodings of a letter are equal.

    ``kind`` starts the error message, as in ``"A person"``.
    """
    text = unicodedata.normalize("NFC", str(name)) if isinstance(name, str | int) else ""
    if not (text and text.isprintable() and text == text.strip() and len(text) <= _MAX_NAME):
        raise InputError(
            f"{kind} cannot be called {name!r:.60}.\nUse 1 to {_MAX_NAME} printable characters, "
            "with no space at either end."
        )
    return text
