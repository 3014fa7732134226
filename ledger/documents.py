"""Issued documents. A document holds everything that it says, so that it never changes."""

import datetime as dt
from typing import Literal

from pydantic import BaseModel, ConfigDict
from sqlmodel import col, select

from ledger.engine.session import View
from ledger.store.tables import DocumentRow


class DocumentLine(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    code: str
    scope: str
    amount_minor: int  # What is due, less what earlier documents billed.
    due_minor: int
    clause: str
    working: tuple[str, ...]


class Document(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    number: str
    scheme: str
    period: str
    date: dt.date
    issuer: str
    party: str
    currency: str
    lines: tuple[DocumentLine, ...]
    chain_head: str  # The hash of the last batch before it, as the party's witness of the ledger.

    @property
    def total_minor(self) -> int:
        return sum(line.amount_minor for line in self.lines)

    @property
    def kind(self) -> Literal["invoice", "credit_note", "statement"]:
        total = self.total_minor
        return "invoice" if total > 0 else "credit_note" if total < 0 else "statement"


def documents(
    view: View,
    *,
    scheme: str | None = None,
    party: str | None = None,
    number: str | None = None,
    close: int | None = None,
) -> list[Document]:
    """In the order of issue."""
    wanted = {"scheme": scheme and view.schemes[scheme].name, "party": party, "number": number, "close": close}
    query = select(DocumentRow).filter_by(**{name: value for name, value in wanted.items() if value is not None})
    return [Document.model_validate_json(row.body) for row in view.tx.all(query.order_by(col(DocumentRow.seq)))]
