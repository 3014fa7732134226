"""Tokens, and what the outbox has published."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

WHOLE = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "tokens",
        sa.Column("name", TEXT, primary_key=True),
        sa.Column("role", TEXT, nullable=False),
        sa.Column("party", TEXT),
        sa.Column("hash", TEXT, nullable=False, index=True, unique=True),
        sa.Column("created_at", TEXT, nullable=False),
        sa.Column("revoked_at", TEXT),
    )
    op.create_table("cursors", sa.Column("name", TEXT, primary_key=True), sa.Column("position", WHOLE, nullable=False))
    op.create_table(
        "warnings",
        sa.Column("seq", WHOLE, primary_key=True, autoincrement=False),
        sa.Column("deadline", TEXT, nullable=False, index=True, unique=True),
        sa.Column("body", TEXT, nullable=False),
    )
