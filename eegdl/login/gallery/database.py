"""Connections and transactions that behave alike on SQLite and PostgreSQL."""

import os
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DBAPIError, SQLAlchemyError

from eegdl.errors import InputError, import_extra
from eegdl.files import exclusive, with_home
from eegdl.login.gallery.schema import FORMAT_VERSION, VERSION_TABLE
from eegdl.progress import note

IN_MEMORY = ":memory:"

_TIMEOUT_SECONDS = 60
_WIPE_SECONDS = 2.0
# PostgreSQL advisory lock key. The value is arbitrary, but all processes must use the same one.
_MIGRATION_LOCK = 0xEE6D1


class Unavailable(InputError):
    """The database cannot be reached, read or written."""


class Database:
    """Open a gallery, and migrate it to the current format. ``where`` is as in ``Login``."""

    def __init__(self, where: str | Path | None = None, create: bool = False) -> None:
        url = _url_of(str(where or os.environ.get("EEGDL_GALLERY") or "gallery.db"))
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.file = Path(url.database or "") if self.is_sqlite and url.database else None
        self.name = str(self.file or url.set(query={})) if url.database else str(url.set(query={}))
        # Threads wait on this lock, because SQLite's own waiting sleeps and polls.
        self._write_lock = threading.Lock() if self.is_sqlite else nullcontext()
        self._wipe_pending = False
        if self.file and not self.file.exists():
            if not create:
                raise self._no_gallery()
            self.file.parent.mkdir(parents=True, exist_ok=True)
            self.file.touch(mode=0o600)
        self._engine = _sqlite(url) if self.is_sqlite else _postgresql(url)
        try:
            self._migrate(create)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """Open a read transaction, which sees one consistent state."""
        with self._connected() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection
            # After a rollback, psycopg would have to prepare its statements again.
            connection.commit()

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """Open an atomic write transaction, which is on disk when the block ends."""
        with self._write_lock, self._connected() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
            connection.commit()
        if self._wipe_pending:
            self._try_to_wipe()

    def wipe_deleted(self, wait: bool) -> None:
        """Truncate SQLite's write-ahead log, which still holds copies of deleted rows.

        An open read can block this. It is then retried after each later write. With ``wait``, it is
        first retried for two seconds, and a note is printed if it is still blocked.
        """
        deadline = time.monotonic() + _WIPE_SECONDS
        while self.is_sqlite and not self._try_to_wipe() and wait:
            if time.monotonic() > deadline:
                note(
                    f"Another program is reading {self.name}. The deleted bytes stay in its files "
                    "until that read has ended and somebody is enrolled or removed."
                )
                return
            time.sleep(0.01)

    def close(self) -> None:
        self._engine.dispose()

    def _try_to_wipe(self) -> bool:
        """Truncate the log without waiting for readers: waiting would block every decision."""
        with self._write_lock, self._connected() as connection:
            connection.exec_driver_sql("PRAGMA busy_timeout=0")
            try:
                checkpoint = connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
                self._wipe_pending = bool(checkpoint.one().busy)
            finally:
                connection.exec_driver_sql(f"PRAGMA busy_timeout={1000 * _TIMEOUT_SECONDS}")
            return not self._wipe_pending

    @contextmanager
    def _connected(self) -> Iterator[sa.Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except SQLAlchemyError as error:
            cause = str(error.orig if isinstance(error, DBAPIError) else error).splitlines()[0]
            raise Unavailable(
                f"The gallery {self.name} cannot be used ({cause}).\n"
                "Check its path or URL, its permissions and the free space."
            ) from error

    def _migrate(self, create: bool) -> None:
        with self.reading() as connection:
            has_version = sa.inspect(connection).has_table(VERSION_TABLE)
            query = sa.text(f"SELECT version_num FROM {VERSION_TABLE}")
            version = connection.scalar(query) if has_version else None
        if version == FORMAT_VERSION:
            return
        if version is None and not create:
            raise self._no_gallery()
        # Alembic takes a while to import, and is seldom needed.
        from eegdl.login.gallery import migrations

        if version is not None and version not in migrations.known_versions():
            raise InputError(
                f"{self.name} has format version {version}, and this eegdl reads up to "
                f"{FORMAT_VERSION}.\nUpgrade eegdl."
            )
        if self.file:
            self._enable_wal(self.file)
        with self.writing() as connection:
            if not self.is_sqlite:
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
            migrations.upgrade(connection)

    def _enable_wal(self, file: Path) -> None:
        # If two processes change the journal mode at once, SQLite fails one without waiting.
        with exclusive(file.with_name(f".{file.name}.lock")), self._connected() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode=WAL")

    def _no_gallery(self) -> InputError:
        return InputError(
            f"There is no gallery at {self.name}.\n"
            "Name another, or make one from a run with: eegdl init RUN"
        )


def _url_of(where: str) -> sa.URL:
    if not re.match(r"[\w+]+://", where):
        file = None if where == IN_MEMORY else str(with_home(where).absolute())
        return sa.URL.create("sqlite", database=file)
    try:
        url = sa.make_url(where)
    except (ArgumentError, ValueError):
        url = sa.URL.create("unreadable")
    if url.get_backend_name() == "sqlite":
        return _url_of(url.database or IN_MEMORY)
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    raise InputError(
        "A gallery is an SQLite file or a PostgreSQL database, and this URL names neither.\n"
        "Give a path, or a URL such as postgresql://user@host/database."
    )


def _sqlite(url: sa.URL) -> sa.Engine:
    # With no isolation level the driver never issues BEGIN itself, so that an explicit BEGIN
    # also covers a migration.
    options = {"isolation_level": None, "check_same_thread": False, "timeout": _TIMEOUT_SECONDS}
    engine = sa.create_engine(
        url,
        connect_args=options,
        hide_parameters=True,
        poolclass=sa.QueuePool,
        # An in-memory database exists only within its single connection.
        pool_size=16 if url.database else 1,
        max_overflow=-1 if url.database else 0,
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        for setting in ("foreign_keys=ON", "secure_delete=ON", "synchronous=FULL"):
            connection.execute(f"PRAGMA {setting}")

    return engine


def _postgresql(url: sa.URL) -> sa.Engine:
    import_extra("psycopg", "'psycopg[binary]'", "postgres")
    return sa.create_engine(
        url,
        connect_args={} if "connect_timeout" in url.query else {"connect_timeout": 10},
        hide_parameters=True,
        isolation_level="READ COMMITTED",
        pool_pre_ping=True,
        pool_timeout=_TIMEOUT_SECONDS,
    )
