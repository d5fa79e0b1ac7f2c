"""Each test runs on SQLite and on PostgreSQL."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import sqlalchemy as sa
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from eegdl.errors import InputError
from eegdl.login import Login, Refused
from eegdl.login.gallery import migrations
from eegdl.login.gallery.database import Database
from eegdl.login.gallery.schema import FORMAT_VERSION, VERSION_TABLE, metadata
from eegdl.login.packing import from_bytes
from tests.helpers import write_edf
from tests.logins import eeg, rows_in


def test_the_migrations_produce_the_current_schema(gallery):
    with closing(Database(gallery, create=True)) as database, database.reading() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        assert compare_metadata(context, metadata) == []
        assert context.get_current_revision() == FORMAT_VERSION == migrations.known_versions()[0]


def test_a_gallery_of_a_later_release_asks_for_an_upgrade(gallery):
    with closing(Database(gallery, create=True)) as database, database.writing() as connection:
        connection.exec_driver_sql(f"UPDATE {VERSION_TABLE} SET version_num = '99'")
    with pytest.raises(InputError, match="Upgrade eegdl"):
        Database(gallery)


def copy_to_postgresql(file, url):
    """Make a PostgreSQL gallery with the rows of an SQLite one, in the same format version."""
    source = sa.create_engine(f"sqlite:///{file}")
    target = sa.create_engine(sa.make_url(url).set(drivername="postgresql+psycopg"))
    with source.connect() as old, target.begin() as new:
        config = migrations._config()
        config.attributes["connection"] = new
        command.upgrade(config, old.scalar(sa.text(f"SELECT version_num FROM {VERSION_TABLE}")))
        (tables := sa.MetaData()).reflect(new)
        for table in (each for each in tables.sorted_tables if each.name != VERSION_TABLE):
            for row in old.execute(sa.text(f"SELECT * FROM {table.name}")).mappings():
                new.execute(table.insert(), dict(row))
            sequence = f"pg_get_serial_sequence('{table.name}', 'id')"
            new.execute(sa.text(f"SELECT setval({sequence}, max(id)) FROM {table.name}"))
    source.dispose()
    target.dispose()


@pytest.mark.parametrize(
    "stored", sorted(Path(__file__).parent.glob("stored/*.db")), ids=lambda p: p.name
)
def test_galleries_stored_by_earlier_releases_give_their_scores_again(stored, gallery, tmp_path):
    if gallery.startswith("postgresql"):
        copy_to_postgresql(shutil.copy(stored, tmp_path), gallery)
    else:
        shutil.copy(stored, gallery)
    rows = rows_in(gallery)
    logged = [row for row in rows["audit"] if row.action == "verify"]
    assert len(logged) == len(rows["applications"]) > 1
    for application, entry in zip(rows["applications"], logged, strict=True):
        with Login(None, gallery, application.name) as login:
            channels = ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"]
            assert login.people == ["anna", "ben"]
            decision = login.verify("anna", eeg(1), channels=channels)
            assert decision.score == pytest.approx(entry.score, rel=1e-3)
            if application.name == rows["applications"][0].name:
                n_pairs = login.self_check.n_pairs
                login.enroll("cem", eeg(3, run=1), channels=channels)
                assert login.self_check.n_pairs == n_pairs + 2


def test_a_gallery_outlives_its_run_and_its_process(matcher, gallery, tmp_path):
    with pytest.raises(InputError, match="There is no gallery"):
        Login(gallery=gallery)
    with Login(
        run := shutil.copytree(matcher, tmp_path / "run"), gallery, refuse_replays=False
    ) as login:
        login.enroll("Zoë'; DROP TABLE eegdl_people; --", eeg(1, run=1))
        before = login.identify(eeg(1))
    shutil.rmtree(run)
    with Login(gallery=gallery) as login:
        assert login.identify(eeg(1)) == before
        assert login.verify("Zoe\u0308'; DROP TABLE eegdl_people; --", eeg(1))


def test_a_template_is_replaced_only_on_request(matcher, gallery):
    with Login(matcher, gallery) as login, Login(matcher, gallery) as other:
        login.enroll("anna", eeg(1, run=1))
        with pytest.raises(Refused, match="already enrolled"):
            login.enroll("anna", eeg(3, run=1))
        assert other.verify("anna", eeg(1))
        login.enroll("anna", eeg(3, run=1), replace=True)
        assert [bool(other.verify("anna", eeg(person))) for person in (1, 3)] == [False, True]


def test_applications_share_nothing(matcher, joint_matcher, gallery):
    with (
        Login(matcher, gallery, "door") as door,
        Login(joint_matcher, gallery, "lab", threshold=0) as lab,
    ):
        door.enroll("anna", eeg(1, run=1))
        lab.enroll("anna", eeg(3, run=1))
        lab.enroll("ben", eeg(2, run=1))
        assert door.verify("ben", eeg(2)).cause == "unknown_person"
        assert door.identify(eeg(3)).person is None
        lab.remove("anna")
        assert door.verify("anna", eeg(1))
    with pytest.raises(InputError, match="no application dor; it has door, lab"):
        Login(None, gallery, "dor")


def test_a_template_of_another_model_is_refused(matcher, joint_matcher, gallery):
    with Login(joint_matcher, gallery, threshold=0) as running:
        running.enroll("anna", eeg(1, run=1))
        running.enroll("ben", eeg(2, run=1))
        with pytest.raises(Refused, match="has another model"):
            Login(matcher, gallery)
        assert running.verify("anna", eeg(1)).score is not None
        Login(matcher, gallery, threshold=-1e9, replace_model=True).close()
        for decision in (running.verify("anna", eeg(1)), running.identify(eeg(1))):
            assert (decision.accepted, decision.cause, decision.score) == (
                False,
                "other_model",
                None,
            )
        running.enroll("ben", eeg(2, run=1))
        assert running.identify(eeg(1)).person == "ben"


@pytest.mark.parametrize("model", ["matcher", "joint_matcher"])
def test_removal_erases_all_of_a_persons_data(model, gallery, request):
    with Login(request.getfixturevalue(model), gallery, threshold=0) as login:
        for person, name in enumerate(("ben", "Annabelle", "cem"), 1):
            login.enroll(name, eeg(person, run=1), force=True)
        score = login.verify("Annabelle", eeg(2)).score
        before = rows_in(gallery)
        login.remove("Annabelle")
        assert login.verify("Annabelle", eeg(2)).cause == "unknown_person"
        assert login.people == ["ben", "cem"]
        with pytest.raises(Refused, match="Nobody is enrolled under this name"):
            login.remove("Annabelle")
        files = list(Path(gallery).parent.glob("gallery.db*")) if gallery.endswith(".db") else []
        on_disk = b"".join(path.read_bytes() for path in files)
    after = rows_in(gallery)
    values = [value for rows in after.values() for row in rows for value in row]
    stored = on_disk + b"".join(v if isinstance(v, bytes) else repr(v).encode() for v in values)
    kept, gone = (row.tensors[-48:] for row in before["templates"][:2])
    assert kept in stored
    assert b"Annabelle" not in stored
    assert gone not in stored
    assert score not in values
    assert all(row.tensors[-48:] not in stored for row in before["fits"])
    assert [row.outcome for row in after["audit"]][-3:] == ["accepted", "done", "unknown_person"]


@pytest.mark.parametrize(("model", "keeps_eeg"), [("mcl", False), ("dtw", True)])
def test_eeg_is_kept_only_where_it_is_the_template_and_the_runs_people_are_not(
    model, keeps_eeg, train, tmp_path, capsys
):
    for person, name in enumerate(("Annabelle", "Benedikt"), 1):
        for run in (1, 2):
            write_edf(tmp_path / f"eeg/{name}/{run}.edf", eeg(person, run)[:4])
    settings = [f"model={model}", "data=folder", f"data.root={tmp_path}/eeg", "protocol=cross_run"]
    with Login(train(*settings).folder, gallery := tmp_path / "gallery.db", threshold=0) as login:
        login.enroll("cem", eeg(3, run=1)[:4])
        assert login.people == ["cem"]
    assert ("templates hold EEG" in capsys.readouterr().err) == keeps_eeg
    rows = rows_in(gallery)
    (template,) = from_bytes(rows["templates"][0].tensors, "cpu").values()
    assert (template.shape[-1] == 320) == keeps_eeg
    assert not from_bytes(rows["models"][0].tensors, "cpu")["model.scorer.templates"].numel()
    assert not any(word in gallery.read_bytes() for word in (b"Annabelle", bytes(tmp_path)))
    assert gallery.stat().st_mode & 0o077 == 0


def test_a_damaged_template_is_an_error_and_can_be_removed(matcher, tmp_path):
    with Login(matcher, gallery := tmp_path / "gallery.db") as login:
        login.enroll("anna", eeg(1, run=1))
        with closing(sqlite3.connect(gallery)) as connection, connection:
            connection.execute("UPDATE eegdl_templates SET tensors = ?", [np.ones(9).tobytes()])
        with pytest.raises(InputError, match="template in the gallery is damaged"):
            login.verify("anna", eeg(1))
        login.remove("anna")
        assert login.people == []


def test_the_damaged_templates_of_a_joint_model_can_be_removed(joint_matcher, tmp_path):
    with Login(joint_matcher, gallery := tmp_path / "gallery.db", threshold=0) as login:
        for person in (1, 2):
            login.enroll(str(person), eeg(person, run=1))
        with closing(sqlite3.connect(gallery)) as connection, connection:
            connection.execute("UPDATE eegdl_templates SET tensors = x'00'")
        login.remove("1")
        assert login.people == ["2"]


def test_erasure_blocked_by_a_reader_is_reported_and_retried(matcher, tmp_path, capsys):
    def is_on_disk():
        return any(b"Annabelle" in path.read_bytes() for path in tmp_path.glob("gallery.db*"))

    with Login(matcher, gallery := tmp_path / "gallery.db") as login:
        login.enroll("Annabelle", eeg(1, run=1))
        with closing(sqlite3.connect(gallery)) as backup:
            backup.executescript("BEGIN; SELECT * FROM eegdl_people")
            login.remove("Annabelle")
            assert "Another program is reading" in capsys.readouterr().err
            assert is_on_disk()
        assert login.verify("Annabelle", eeg(1)).cause == "unknown_person"
        assert not is_on_disk()


def test_a_file_that_is_not_a_gallery_is_refused_and_left_unchanged(tmp_path):
    (notes := tmp_path / "notes.txt").write_text("not a database\n" * 99)
    with pytest.raises(InputError, match="not a database"):
        Database(notes, create=True)
    assert notes.read_text() == "not a database\n" * 99
    with pytest.raises(InputError, match="names neither") as refusal:
        Database(f"mysql://anna:hunter2@/gallery?unix_socket={tmp_path}/none")
    assert "hunter2" not in str(refusal.value)


def test_an_unreachable_server_is_named_without_its_password(tmp_path):
    with pytest.raises(InputError, match="cannot be used") as refusal:
        Database(f"postgresql://anna:hunter2@/gallery?host={tmp_path}&password=hunter2")
    assert "hunter2" not in str(refusal.value)
