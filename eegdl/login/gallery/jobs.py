"""Enrollments that are done in the background."""

from dataclasses import dataclass
from typing import Literal

import sqlalchemy as sa

from eegdl.login.gallery.schema import jobs, people

Status = Literal["queued", "running", "done", "failed"]

_IS_UNFINISHED = jobs.c.status.in_(["queued", "running"])


@dataclass(frozen=True)
class Job:
    """A background enrollment. `message` says why it has failed, or gives its warnings."""

    id: int
    person: str
    status: Status
    message: str


class Jobs:
    """One application's enrollment jobs.

    Parameters
    ----------
    connection
        A connection with an open transaction.
    application_id
        Id of the application.
    """

    def __init__(self, connection: sa.Connection, application_id: int) -> None:
        self._connection, self._application = connection, application_id

    def add(self, person: int, adds: bool = False) -> Job:
        """Queue a job for the person with this id, or return their job that is already queued.

        With ``adds``, the job extends the person's template instead of replacing it.
        """
        is_queued = jobs.c.person_id == person, jobs.c.status == "queued"
        if not self._connection.execute(jobs.update().where(*is_queued), {"adds": adds}).rowcount:
            values = {"person_id": person, "status": "queued", "message": "", "adds": adds}
            self._connection.execute(jobs.insert(), values)
        return self._where(jobs.c.person_id == person)[-1]

    def adds(self, job: int) -> bool:
        """Whether the job with this id extends a template."""
        return bool(self._connection.scalar(sa.select(jobs.c.adds).filter_by(id=job)))

    def get(self, job: int) -> Job | None:
        """The job with this id, or ``None``."""
        return next(iter(self._where(jobs.c.id == job)), None)

    def unfinished(self) -> list[Job]:
        """The queued and running jobs, oldest first."""
        return self._where(_IS_UNFINISHED)

    def mark(self, job: int, status: Status, message: str = "") -> bool:
        """Set the status of an unfinished job. A finished job is never changed.

        Parameters
        ----------
        job
            Id of the job.
        status
            The new status.
        message
            Why the job has failed.

        Returns
        -------
        Whether the job existed and was unfinished.
        """
        change = jobs.update().where(jobs.c.id == job, _IS_UNFINISHED)
        return self._connection.execute(change, {"status": status, "message": message}).rowcount > 0

    def _where(self, *conditions: sa.ColumnElement[bool]) -> list[Job]:
        query = sa.select(jobs.c.id, people.c.name, jobs.c.status, jobs.c.message).join(people)
        query = query.where(people.c.application_id == self._application, *conditions)
        return [Job(*row) for row in self._connection.execute(query.order_by(jobs.c.id))]
