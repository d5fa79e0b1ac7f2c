"""Format version 2 only adds columns and tables, so every row of version 1 stays as it is."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.add_column("eegdl_applications", sa.Column("refuse_replays", sa.Boolean))
    op.add_column("eegdl_applications", sa.Column("self_check", sa.Text))
    op.add_column("eegdl_jobs", sa.Column("adds", sa.Boolean))
    op.add_column("eegdl_tokens", sa.Column("label", sa.Text))
    unique = sa.UniqueConstraint
    _create("enrollments", {"weight": sa.Double, "unusualness": sa.Double}, unique("person_id"))
    _create("comparisons", {"threshold": sa.Double, "scores": sa.LargeBinary}, _person("other_id"))
    _create("fingerprints", {"kind": sa.Text, "codes": sa.LargeBinary}, unique("person_id", "kind"))
    for column in ("person_id", "other_id"):
        op.create_index(f"ix_eegdl_comparisons_{column}", "eegdl_comparisons", [column])


def _create(name: str, required: dict[str, Any], other: Any) -> None:
    op.create_table(
        f"eegdl_{name}",
        sa.Column("id", sa.Integer, primary_key=True),
        _person("person_id"),
        other,
        *(sa.Column(column, kind, nullable=False) for column, kind in required.items()),
        sqlite_autoincrement=True,
    )


def _person(name: str) -> sa.Column[int]:
    owner = sa.ForeignKey("eegdl_people.id", ondelete="CASCADE")
    return sa.Column(name, sa.Integer, owner, nullable=False)
