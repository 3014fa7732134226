"""Tables that follow from the record, and can be rebuilt from it.

A subject's id is its scheme and its key, joined by tabs.
"""

from sqlalchemy import Index
from sqlalchemy import text as sql
from sqlmodel import SQLModel

from ledger.store.tables import serial, text, whole

_CLUSTERED = {"sqlite_with_rowid": False}


def _where(condition: str) -> dict[str, object]:
    return {"sqlite_where": sql(condition), "postgresql_where": sql(condition)}


class SubjectRow(SQLModel, table=True):
    __tablename__ = "subjects"
    __table_args__ = (
        Index("ix_subjects_wake", "scheme", "wake_s", "wake_local_s", **_where("wake_s IS NOT NULL")),  # type: ignore[arg-type]
        Index("ix_subjects_remarks", "id", **_where("remarks IS NOT NULL")),  # type: ignore[arg-type]
    )

    id: str = text(primary_key=True)
    scheme: str = text()
    wake_s: int | None = whole()
    wake_local_s: int | None = whole()
    open_charges: int = whole()
    notes_sent: int = whole()
    watching: int = whole()
    remarks: str | None = text()
    state: str | None = text()
    open_tallies: str = text()  # The number of each tally, as often as the subject counts it.
    settled_tallies: str = text()
    events: str = text()  # The seq of each standing event in its file.
    shelf: int = whole()  # Where those two lists go on, or 0.


class ShelfRow(SQLModel, table=True):
    """An older part of a folded subject's lists, kept apart so that its own row does not grow with its history."""

    __tablename__ = "shelves"

    number: int = serial()
    scheme: str = text()
    earlier: int = whole()  # The next shelf, or 0.
    settled_tallies: str = text()
    events: str = text()


class WatchRow(SQLModel, table=True):
    __tablename__ = "watches"
    __table_args__ = _CLUSTERED

    target: str = text(primary_key=True)
    watcher: str = text(primary_key=True, index=True)


class NoteRow(SQLModel, table=True):
    __tablename__ = "notes"
    __table_args__ = _CLUSTERED

    recipient: str = text(primary_key=True)
    sender: str = text(primary_key=True, index=True)
    body: str = text()


class ChargeRow(SQLModel, table=True):
    """A posting that stands, and the entry that made it."""

    __tablename__ = "charges"
    __table_args__ = (
        Index("ix_charges_subject", "subject", "settled"),
        Index("ix_charges_period", "scheme", "period"),
        Index("ix_charges_date", "date", "id"),
    )

    id: str = text(primary_key=True)
    subject: str = text()
    settled: int = whole()
    entry: int = whole()
    scheme: str = text()
    book: str = text()
    measure: str = text()
    scope: str = text()
    period: str = text()
    date: str = text()
    payer: str = text()
    payee: str = text()
    amount_minor: int = whole()


class BalanceRow(SQLModel, table=True):
    __tablename__ = "balances"
    __table_args__ = _CLUSTERED

    scheme: str = text(primary_key=True)
    book: str = text(primary_key=True)
    period: str = text(primary_key=True)
    measure: str = text(primary_key=True)
    scope: str = text(primary_key=True)
    payer: str = text(primary_key=True)
    payee: str = text(primary_key=True)
    amount_minor: int = whole()


class TallyRow(SQLModel, table=True):
    __tablename__ = "tallies"
    __table_args__ = _CLUSTERED

    id: str = text(primary_key=True)  # The scheme and the Tally, joined by tabs.
    number: int = whole(index=True, unique=True)  # A short name for it, which keeps the subjects' rows small.
    count: int = whole()


DERIVED: tuple[type[SQLModel], ...] = (SubjectRow, ShelfRow, WatchRow, NoteRow, ChargeRow, BalanceRow, TallyRow)
