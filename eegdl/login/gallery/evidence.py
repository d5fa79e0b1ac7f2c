"""What a gallery keeps to check itself and to recognise replays. It goes with its person."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import sqlalchemy as sa

from eegdl.login.gallery.schema import comparisons, enrollments, fingerprints, people

# Of each person, the latest 2,048 codes of enrollments and 4,096 of probes are kept.
_MAX_BYTES = {"enrollment": 2**15, "probe": 2**16}
_MAX_COMPARISONS = 2000
_CODES = sa.select(fingerprints.c.kind, fingerprints.c.codes).where(
    fingerprints.c.person_id == sa.bindparam("person")
)
_NEW_CODES = fingerprints.update().where(
    fingerprints.c.person_id == sa.bindparam("person"), fingerprints.c.kind == sa.bindparam("which")
)


class Comparison(NamedTuple):
    """The scores of one person's enrollment against another's template.

    Attributes
    ----------
    other_id
        Id of the template's owner.
    threshold
        The model's threshold for that template, or 0 if it has none.
    scores
        A few windows' scores, as little-endian doubles.
    person_id
        Id of the person whose enrollment it is, once the comparison is stored.
    """

    other_id: int
    threshold: float
    scores: bytes
    person_id: int = -1

    def margins(self, threshold: float | None = None) -> np.ndarray:
        """The scores minus the application's ``threshold``, or else minus the model's."""
        lowest = self.threshold if threshold is None else threshold
        return np.frombuffer(self.scores, "<f8") - lowest

    def collides(self, threshold: float | None = None) -> bool:
        """Whether most of the windows are accepted."""
        return bool((self.margins(threshold) >= 0).mean() > 0.5)


class Evidence:
    """One application's comparisons, fingerprints and records of enrollments.

    Parameters
    ----------
    connection
        A connection with an open transaction.
    application_id
        Id of the application.
    """

    def __init__(self, connection: sa.Connection, application_id: int) -> None:
        self._connection = connection
        self._members = sa.select(people.c.id).filter_by(application_id=application_id)

    def weight(self, person: int) -> float | None:
        """The weight of a person's template against a further recording, if it is known."""
        return self._connection.scalar(sa.select(enrollments.c.weight).filter_by(person_id=person))

    def unusualness(self) -> list[float]:
        """How far each person's latest enrollment was from the model's training signals."""
        query = sa.select(enrollments.c.unusualness).where(self._is_member(enrollments))
        return list(self._connection.scalars(query))

    def comparisons(self) -> list[Comparison]:
        """The latest comparisons. Their number is bounded."""
        query = sa.select(*(comparisons.c[name] for name in Comparison._fields))
        query = query.where(self._is_member(comparisons)).order_by(comparisons.c.id.desc())
        return [Comparison(*row) for row in self._connection.execute(query.limit(_MAX_COMPARISONS))]

    def record_enrollment(
        self, person: int, weight: float, unusualness: float, found: Sequence[Comparison]
    ) -> None:
        """Replace what is known of a person's template. Each pair of people is compared once."""
        execute = self._connection.execute
        execute(enrollments.delete().filter_by(person_id=person))
        execute(
            enrollments.insert().values(person_id=person, weight=weight, unusualness=unusualness)
        )
        sides = comparisons.c.person_id == person, comparisons.c.other_id == person
        execute(comparisons.delete().where(sa.or_(*sides)))
        # Somebody may have been removed since they were compared.
        others = self._members.where(people.c.id.in_([each.other_id for each in found]))
        present = set(self._connection.scalars(others))
        if rows := [x._replace(person_id=person)._asdict() for x in found if x.other_id in present]:
            execute(comparisons.insert(), rows)

    def forget_enrollments(self) -> None:
        """Delete what depends on the application's model."""
        for table in (enrollments, comparisons):
            self._connection.execute(table.delete().where(self._is_member(table)))

    def codes(self, person: int) -> dict[str, bytes]:
        """A person's stored codes, by kind."""
        return {row.kind: row.codes for row in self._connection.execute(_CODES, {"person": person})}

    def all_codes(self, person: int) -> bytes:
        """A person's stored codes of all kinds."""
        return b"".join(self.codes(person).values())

    def add_codes(self, person: int, kind: Literal["enrollment", "probe"], codes: bytes) -> None:
        """Append to a person's codes of one kind, and drop the oldest beyond the bound."""
        codes = (self.codes(person).get(kind, b"") + codes)[-_MAX_BYTES[kind] :]
        values = {"person": person, "which": kind, "codes": codes}
        if not self._connection.execute(_NEW_CODES, values).rowcount:
            new = {"person_id": person, "kind": kind, "codes": codes}
            self._connection.execute(fingerprints.insert(), new)

    def _is_member(self, table: sa.Table) -> sa.ColumnElement[bool]:
        return table.c.person_id.in_(self._members)
