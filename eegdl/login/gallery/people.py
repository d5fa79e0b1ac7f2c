"""People, their templates and replay codes, and the recordings and jobs that enroll them."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import sqlalchemy as sa

from eegdl.login.gallery.schema import (
    ApplicationRows,
    audit,
    fingerprints,
    jobs,
    people,
    recordings,
    templates,
)

Status = Literal["queued", "running", "done", "failed"]

_IN_APP = people.c.application_id == sa.bindparam("application")
_ID_OF = sa.select(people.c.id).where(_IN_APP, people.c.name == sa.bindparam("name"))
_IS_UNFINISHED = jobs.c.status.in_(["queued", "running"])
_CODES = sa.select(fingerprints.c.kind, fingerprints.c.codes).where(
    fingerprints.c.person_id == sa.bindparam("person")
)
_NEW_CODES = fingerprints.update().where(
    fingerprints.c.person_id == sa.bindparam("person"), fingerprints.c.kind == sa.bindparam("which")
)
# Of each person, the latest 2,048 replay codes of enrollments and 4,096 of probes are kept.
_MAX_CODE_BYTES = {"enrollment": 2**15, "probe": 2**16}


class Member(NamedTuple):
    """A person in an application. The last three fields are ``None`` without a template."""

    id: int
    name: str
    template_id: int | None
    model: str | None  # Fingerprint of the model that made the template.
    time: float | None  # When the template was stored, in seconds since 1970.

    def status(self, current_model: str) -> str:
        """``added``, ``enrolled`` or ``outdated``, given the current model's fingerprint."""
        return {None: "added", current_model: "enrolled"}.get(self.model, "outdated")


class People(ApplicationRows):
    """One application's people. Ids passed to its methods must come from the same application."""

    def everybody(self) -> list[Member]:
        """All people, in the order in which they were added."""
        columns = people.c.id, people.c.name, templates.c.id, templates.c.model, templates.c.time
        query = sa.select(*columns).outerjoin(templates).where(_IN_APP).order_by(people.c.id)
        rows = self._connection.execute(query, {"application": self._application})
        return [Member(*row) for row in rows]

    def id_of(self, name: str) -> int | None:
        return self._connection.scalar(_ID_OF, {"application": self._application, "name": name})

    def add(self, name: str) -> int:
        """Add a person if the name is new, and return their id in either case."""
        new = people.insert().values(application_id=self._application, name=name)
        return self.id_of(name) or self._connection.execute(new.returning(people.c.id)).scalar_one()

    def erase(self, person: int) -> None:
        """Delete all of a person's data. Their log entries remain, without name and score."""
        self._connection.execute(audit.update().filter_by(person_id=person), {"score": None})
        self._connection.execute(people.delete().filter_by(id=person))

    def template(self, template_id: int | None) -> bytes:
        query = sa.select(templates.c.tensors).filter_by(id=template_id)
        return self._connection.execute(query).scalar_one()

    def has_template(self, name: str, model: str) -> bool:
        """Whether the named person has a template from the model with this fingerprint."""
        query = sa.select(templates.c.id).filter_by(person_id=self.id_of(name), model=model)
        return self._connection.scalar(query) is not None

    def set_template(self, person: int, model: str, tensors: bytes) -> None:
        """Replace a person's template with one made by the model with this fingerprint."""
        self._connection.execute(templates.delete().filter_by(person_id=person))
        values = {"person_id": person, "model": model, "time": time.time(), "tensors": tensors}
        self._connection.execute(templates.insert(), values)

    def add_recording(self, person: int, n_windows: int, tensors: bytes) -> None:
        """Save a recording's embeddings for a person's next enrollment."""
        values = {"person_id": person, "n_windows": n_windows, "tensors": tensors}
        self._connection.execute(recordings.insert(), values)

    def recordings(self, person: int) -> dict[int, bytes]:
        """A person's saved embeddings by recording id, oldest first."""
        query = sa.select(recordings.c.id, recordings.c.tensors).filter_by(person_id=person)
        return {row.id: row.tensors for row in self._connection.execute(query.order_by("id"))}

    def pending_windows(self) -> dict[int, int]:
        """The number of saved windows by person id, for the people who have any."""
        total = sa.func.sum(recordings.c.n_windows).label("total")
        query = sa.select(people.c.id, total).join(recordings).where(_IN_APP).group_by(people.c.id)
        rows = self._connection.execute(query, {"application": self._application})
        return {row.id: row.total for row in rows}

    def drop_recordings(self, ids: Sequence[int] | None = None) -> int:
        """Delete these saved recordings, or all of the application's. Return their number."""
        members = self._person_ids()
        chosen = recordings.c.person_id.in_(members) if ids is None else recordings.c.id.in_(ids)
        return self._connection.execute(recordings.delete().where(chosen)).rowcount

    def all_codes(self, person: int) -> bytes:
        """A person's replay codes, of enrollments and of probes."""
        return b"".join(self._codes(person).values())

    def add_codes(self, person: int, kind: Literal["enrollment", "probe"], codes: bytes) -> None:
        """Append to a person's codes of one kind, and drop the oldest beyond the bound."""
        codes = (self._codes(person).get(kind, b"") + codes)[-_MAX_CODE_BYTES[kind] :]
        values = {"person": person, "which": kind, "codes": codes}
        if not self._connection.execute(_NEW_CODES, values).rowcount:
            new = {"person_id": person, "kind": kind, "codes": codes}
            self._connection.execute(fingerprints.insert(), new)

    def _codes(self, person: int) -> dict[str, bytes]:
        return {row.kind: row.codes for row in self._connection.execute(_CODES, {"person": person})}


@dataclass(frozen=True)
class Job:
    """A background enrollment. `message` says why it has failed, or gives its warnings."""

    id: int
    person: str
    status: Status
    message: str


class Jobs(ApplicationRows):
    """One application's enrollment jobs."""

    def add(self, person: int, adds: bool = False) -> Job:
        """Queue a job for a person, or return their job that is already queued.

        With ``adds``, the job extends the person's template instead of replacing it.
        """
        is_queued = jobs.c.person_id == person, jobs.c.status == "queued"
        if not self._connection.execute(jobs.update().where(*is_queued), {"adds": adds}).rowcount:
            values = {"person_id": person, "status": "queued", "message": "", "adds": adds}
            self._connection.execute(jobs.insert(), values)
        return self._where(jobs.c.person_id == person)[-1]

    def adds(self, job: int) -> bool:
        """Whether the job extends a template."""
        return bool(self._connection.scalar(sa.select(jobs.c.adds).filter_by(id=job)))

    def get(self, job: int) -> Job | None:
        return next(iter(self._where(jobs.c.id == job)), None)

    def unfinished(self) -> list[Job]:
        """The queued and running jobs, oldest first."""
        return self._where(_IS_UNFINISHED)

    def mark(self, job: int, status: Status, message: str = "") -> bool:
        """Set an unfinished job's status. Return false if it is finished or does not exist."""
        change = jobs.update().where(jobs.c.id == job, _IS_UNFINISHED)
        return self._connection.execute(change, {"status": status, "message": message}).rowcount > 0

    def _where(self, *conditions: sa.ColumnElement[bool]) -> list[Job]:
        query = sa.select(jobs.c.id, people.c.name, jobs.c.status, jobs.c.message).join(people)
        query = query.where(people.c.application_id == self._application, *conditions)
        return [Job(*row) for row in self._connection.execute(query.order_by(jobs.c.id))]
