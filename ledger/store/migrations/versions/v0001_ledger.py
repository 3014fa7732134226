"""The record, its triggers, and the derived tables."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

WHOLE = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
APPEND_ONLY = ("batches", "events", "refusals", "entries", "closes", "documents")


def upgrade() -> None:
    _create_record()
    _create_derived()
    _forbid_changes()


def _create_record() -> None:
    _table("batches", "seq", "#seq #encoding recorded_at cause counts schemes previous hash")
    _table(
        "events",
        "seq",
        "#seq #batch id #revision type body source sender digest",
        sa.UniqueConstraint("id", "revision", name="uq_events_id_revision"),
    )
    _table("refusals", "seq", "#seq #batch fingerprint source sender reason body digest")
    _table(
        "entries",
        "seq",
        "#seq #batch scheme book ref subject measure scope period date payer payee #amount_minor currency "
        "#reverses? clause why digest",
    )
    _table("closes", "seq", "#seq #batch scheme period party? date #interim fixed digest")
    _table(
        "documents",
        "seq",
        "#seq #batch #close scheme #serial number party body digest",
        sa.UniqueConstraint("scheme", "serial", name="uq_documents_scheme_serial"),
    )
    op.create_index("ix_batches_recorded_at", "batches", ["recorded_at"])
    op.create_index("ix_refusals_fingerprint", "refusals", ["fingerprint"], unique=True)
    op.create_index("ix_entries_ref", "entries", ["ref"])
    op.create_index("ix_documents_close", "documents", ["close"])
    op.create_index("ix_documents_number", "documents", ["number"], unique=True)
    op.create_index("ix_documents_party", "documents", ["party", "seq"])


def _create_derived() -> None:
    _table(
        "subjects",
        "id",
        "id scheme #wake_s? #wake_local_s? #open_charges #notes_sent #watching remarks? state? "
        "open_tallies settled_tallies events",
    )
    _table("watches", "target watcher", "target watcher", sqlite_with_rowid=False)
    _table("notes", "recipient sender", "recipient sender body", sqlite_with_rowid=False)
    _table(
        "charges", "id", "id subject #settled #entry scheme book measure scope period date payer payee #amount_minor"
    )
    account = "scheme book period measure scope payer payee"
    _table("balances", account, f"{account} #amount_minor", sqlite_with_rowid=False)
    _table("tallies", "id", "id #number #count", sqlite_with_rowid=False)
    _partial_index("ix_subjects_wake", ["scheme", "wake_s", "wake_local_s"], "wake_s IS NOT NULL")
    _partial_index("ix_subjects_remarks", ["id"], "remarks IS NOT NULL")
    op.create_index("ix_tallies_number", "tallies", ["number"], unique=True)
    op.create_index("ix_watches_watcher", "watches", ["watcher"])
    op.create_index("ix_notes_sender", "notes", ["sender"])
    op.create_index("ix_charges_subject", "charges", ["subject", "settled"])
    op.create_index("ix_charges_period", "charges", ["scheme", "period"])
    op.create_index("ix_charges_date", "charges", ["date", "id"])


def _forbid_changes() -> None:
    if op.get_bind().dialect.name == "sqlite":
        for name in APPEND_ONLY:
            for change in ("update", "delete"):
                op.execute(
                    f"CREATE TRIGGER {name}_no_{change} BEFORE {change} ON {name} "
                    f"BEGIN SELECT RAISE(ABORT, '{name} is append-only'); END"
                )
        return
    op.execute(
        "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END $$"
    )
    for name in APPEND_ONLY:
        op.execute(
            f"CREATE TRIGGER {name}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {name} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )


def _table(name: str, key: str, columns: str, *constraints: sa.Constraint, **options: Any) -> None:
    """A column is text unless it starts with `#`, and is required unless it ends with `?`."""
    made = [
        sa.Column(each.strip("#?"), WHOLE if "#" in each else TEXT, nullable="?" in each, autoincrement=False)
        for each in columns.split()
    ]
    op.create_table(name, *made, sa.PrimaryKeyConstraint(*key.split()), *constraints, **options)


def _partial_index(name: str, columns: list[str], condition: str) -> None:
    op.create_index(name, "subjects", columns, sqlite_where=sa.text(condition), postgresql_where=sa.text(condition))
