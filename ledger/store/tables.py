"""The record: tables that are only ever appended to, and that the hash chain covers.

Dates and times are ISO text and flags are 0 or 1, so that a row hashes alike on both databases.
A new column here needs a new chain encoding, and every change needs a migration.
"""

import json
from typing import Any

from sqlalchemy import BigInteger, Index, Integer, Table, Text, UniqueConstraint
from sqlmodel import Field, SQLModel

# SQLite makes only an INTEGER primary key the row's own id. PostgreSQL must sort text as Python does.
WHOLE: Any = BigInteger().with_variant(Integer(), "sqlite")
TEXT: Any = Text().with_variant(Text(collation="C"), "postgresql")


def text(**options: Any) -> Any:
    return Field(sa_type=TEXT, **options)


def whole(**options: Any) -> Any:
    return Field(sa_type=WHOLE, **options)


def serial() -> Any:
    """Numbered by the one writer, without gaps, in the order of commit."""
    return whole(primary_key=True, sa_column_kwargs={"autoincrement": False})


def table(model: type[SQLModel]) -> Table:
    return SQLModel.metadata.tables[str(model.__tablename__)]


class BatchRow(SQLModel, table=True):
    """A link of the chain."""

    __tablename__ = "batches"

    seq: int = serial()
    encoding: int = whole()
    recorded_at: str = text(index=True)
    cause: str = text()
    counts: str = text()  # JSON: the rows in each chained table, this batch's included.
    schemes: str = text()  # JSON: each scheme's clock, and the edition of its rules.
    previous: str = text()
    hash: str = text()

    def count_of(self, model: type[SQLModel]) -> int:
        return int(json.loads(self.counts).get(model.__tablename__, 0))


class EventRow(SQLModel, table=True):
    __tablename__ = "events"
    __table_args__ = (UniqueConstraint("id", "revision", name="uq_events_id_revision"),)

    seq: int = serial()
    batch: int = whole()
    id: str = text()
    revision: int = whole()
    type: str = text()
    body: str = text()  # As it was received.
    source: str = text()
    sender: str = text()
    digest: str = text()


class RefusalRow(SQLModel, table=True):
    __tablename__ = "refusals"

    seq: int = serial()
    batch: int = whole()
    fingerprint: str = text(index=True, unique=True)  # So that a redelivery is not listed twice.
    source: str = text()
    sender: str = text()
    reason: str = text()
    body: str = text()
    digest: str = text()


class EntryRow(SQLModel, table=True):
    """Both sides of one double entry: in `book`, the payer's account is debited and the payee's credited."""

    __tablename__ = "entries"

    seq: int = serial()
    batch: int = whole()
    scheme: str = text()
    book: str = text()
    ref: str = text(index=True)  # A charge's id or a document's number.
    subject: str = text()  # The subject that bears the charge; empty for a document's line.
    measure: str = text()
    scope: str = text()
    period: str = text()
    date: str = text()
    payer: str = text()
    payee: str = text()
    amount_minor: int = whole()
    currency: str = text()
    reverses: int | None = whole()
    clause: str = text()
    why: str = text()
    digest: str = text()


class CloseRow(SQLModel, table=True):
    __tablename__ = "closes"

    seq: int = serial()
    batch: int = whole()
    scheme: str = text()
    period: str = text()
    party: str | None = text()
    date: str = text()
    interim: int = whole()
    fixed: str = text()  # JSON
    digest: str = text()


class DocumentRow(SQLModel, table=True):
    __tablename__ = "documents"
    __table_args__ = (
        UniqueConstraint("scheme", "serial", name="uq_documents_scheme_serial"),
        Index("ix_documents_party", "party", "seq"),
    )

    seq: int = serial()
    batch: int = whole()
    close: int = whole(index=True)
    scheme: str = text()
    serial: int = whole()
    number: str = text(index=True, unique=True)
    party: str = text()
    body: str = text()  # JSON: all that the document says.
    digest: str = text()


CHAINED: tuple[type[SQLModel], ...] = (EventRow, RefusalRow, EntryRow, CloseRow, DocumentRow)
