"""Shelves, for the older part of a subject's lists, and a shorter folded state for meters."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

WHOLE = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.add_column("subjects", sa.Column("shelf", WHOLE, nullable=False, server_default="0"))
    # Each meter is then worked out from its whole file when next it is assessed. No result changes.
    op.execute("UPDATE subjects SET state = NULL WHERE scheme = 'cma'")
    op.create_table(
        "shelves",
        sa.Column("number", WHOLE, primary_key=True, autoincrement=False),
        sa.Column("scheme", TEXT, nullable=False),
        sa.Column("earlier", WHOLE, nullable=False),
        sa.Column("settled_tallies", TEXT, nullable=False),
        sa.Column("events", TEXT, nullable=False),
    )
