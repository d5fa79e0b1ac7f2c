"""Helpers and fixtures for the login's tests. ``conftest.py`` loads the fixtures."""

import os
import signal
import sys
import uuid
from contextlib import closing
from functools import cache
from itertools import count
from types import SimpleNamespace

import pytest
import sqlalchemy as sa

import eegdl.__main__
import eegdl.train
from eegdl.login import Login
from eegdl.login.gallery.database import Database
from eegdl.login.gallery.schema import metadata
from eegdl.recordings import Simulated

SHORT_RUNS = ["data.n_sessions=1", "data.runs=[1,2]", "data.duration=20"]
# People 1 to 4 are new to the model. They enroll on run 1, and probe with run 2.
UNSEEN_SUBJECTS = [
    *SHORT_RUNS,
    *("protocol=unseen_subjects", "protocol.test_subjects=1-4", "protocol.lengths=[]"),
    *("data.subjects=1-28", "protocol.development=0.4"),
]
SEEN_SUBJECTS = [*SHORT_RUNS, "protocol=cross_run", "protocol.development=0", "data.subjects=1-4"]


@cache
def _simulated(person, run):
    return Simulated(person, run, n_sessions=1, duration=20).load()[0].signal


def eeg(person, run=2):
    """20 s of eight channels at 160 Hz, in µV."""
    return _simulated(person, run).copy()


def rows_in(gallery):
    """Every table's rows, as the database has them."""
    with closing(Database(gallery)) as database, database.reading() as connection:
        return {
            name.removeprefix("eegdl_"): connection.execute(table.select()).all()
            for name, table in metadata.tables.items()
        }


def enroll_until_killed(gallery, fatal_write, pipe):
    """Enroll in a child process, which dies after write ``fatal_write`` or after its reply."""
    login, writes = Login(gallery=gallery), count(1)

    @sa.event.listens_for(sa.Engine, "after_cursor_execute")
    def die(connection, cursor, statement, *_):
        if statement.startswith(("INSERT", "UPDATE", "DELETE")) and next(writes) == fatal_write:
            os.kill(os.getpid(), signal.SIGKILL)

    login.enroll("last", eeg(1, run=1), force=True)
    pipe.send("last")
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.fixture(scope="session")
def trained(tmp_path_factory, private_cache):
    """A function that trains once per set of arguments, and returns the run's folder."""

    @cache
    def run(*arguments):
        folder = tmp_path_factory.mktemp("trained")
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(sys, "argv", ["eegdl", *arguments, f"hydra.run.dir={folder}"])
            eegdl.train.main()
        return folder

    return run


@pytest.fixture(scope="session")
def matcher(trained):
    return trained("model=logcov", "model.normalize=true", *UNSEEN_SUBJECTS)


@pytest.fixture(scope="session")
def joint_matcher(trained):
    """With no background, scores are normalised among the enrolled people."""
    return trained(
        "model=logcov", "model.normalize=true", *SEEN_SUBJECTS, "protocol.development=0.3"
    )


@pytest.fixture
def login(matcher):
    """It allows replays, so that a test can send one signal in several forms."""
    with Login(matcher, ":memory:", refuse_replays=False) as opened:
        opened.enroll("anna", eeg(1, run=1))
        opened.enroll("ben", eeg(2, run=1))
        yield opened


@pytest.fixture
def shell(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("EEGDL_GALLERY", raising=False)
    monkeypatch.delenv("EEGDL_APP", raising=False)

    def run(line):
        capsys.readouterr()
        monkeypatch.setattr(sys, "argv", ["eegdl", *line.split()])
        try:
            status = eegdl.__main__.main() or 0
        except SystemExit as stop:
            status = stop.code
        return SimpleNamespace(status=status, **capsys.readouterr()._asdict())

    return run


@pytest.fixture(params=["sqlite", "postgresql"])
def gallery(request, tmp_path):
    """A path or URL for a new gallery."""
    if request.param == "sqlite":
        yield str(tmp_path / "gallery.db")
        return
    if not (server := os.environ.get("EEGDL_TEST_POSTGRES")):
        pytest.skip("set EEGDL_TEST_POSTGRES to the URL that scripts/postgres start prints")
    url, name = sa.make_url(server), f"test_{uuid.uuid4().hex}"
    engine = sa.create_engine(
        url.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT"
    )
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        yield url.set(database=name).render_as_string(hide_password=False)
        connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    engine.dispose()
