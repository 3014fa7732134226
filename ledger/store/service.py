"""Tables that the running service keeps beside the record. The hash chain does not cover them."""

from sqlmodel import SQLModel

from ledger.store.tables import serial, text, whole


class TokenRow(SQLModel, table=True):
    """Never deleted, so that a sender in the journal always means one token."""

    __tablename__ = "tokens"

    name: str = text(primary_key=True)
    role: str = text()
    party: str | None = text()
    hash: str = text(index=True, unique=True)
    created_at: str = text()
    revoked_at: str | None = text()


class CursorRow(SQLModel, table=True):
    """The last row of a table that the outbox has published."""

    __tablename__ = "cursors"

    name: str = text(primary_key=True)
    position: int = whole()


class WarningRow(SQLModel, table=True):
    """A deadline that was seen to be near."""

    __tablename__ = "warnings"

    seq: int = serial()
    deadline: str = text(index=True, unique=True)  # A hash of what makes it that deadline.
    body: str = text()  # JSON


SERVICE: tuple[type[SQLModel], ...] = (TokenRow, CursorRow, WarningRow)
