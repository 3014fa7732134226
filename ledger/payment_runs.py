"""A payment run is an interim close: it issues what is payable so far, and leaves the period open."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from sqlmodel import col, select

from ledger.core.errors import NotFound
from ledger.core.prose import counted
from ledger.core.subjects import Closed
from ledger.documents import Document, documents
from ledger.engine.session import View
from ledger.store.tables import DocumentRow


class Payment(NamedTuple):
    document: str
    date: date
    payer: str
    payee: str
    code: str
    amount_minor: int  # Negative where an earlier run paid what no longer stands.
    currency: str
    working: tuple[str, ...]


def payments(issued: Iterable[Document]) -> list[Payment]:
    """In an interim close, a line's scope is the party that funds it. That party's own line is only their sum."""
    return [
        Payment(
            each.number, each.date, line.scope, each.party, line.code, -line.amount_minor, each.currency, line.working
        )
        for each in issued
        for line in each.lines
        if line.scope not in ("", each.party)
    ]


def runs(view: View, scheme: str, label: str) -> list[Closed]:
    """A period's closes that issued something, oldest first. A final close pays what is left, so it is one too."""
    books = view.books(chosen := view.schemes[scheme])
    chosen.billing.period(label, None, books)  # Refuses one that does not exist.
    query = select(col(DocumentRow.close)).where(DocumentRow.scheme == scheme).distinct()
    issuing = set(view.tx.all(query))
    return [each for each in books.closes() if each.period == label and each.number in issuing]


def paid_in(view: View, scheme: str, label: str, run: int) -> list[Payment]:
    """Runs are numbered from 1 within their period."""
    made = runs(view, scheme, label)
    if not 1 <= run <= len(made):
        raise NotFound(f"there is no run {run}: {scheme} {label} has had {counted(len(made), 'payment run')}")
    return payments(documents(view, close=made[run - 1].number))


def run_of(view: View, document: Document) -> int:
    [close] = view.tx.all(select(col(DocumentRow.close)).where(DocumentRow.number == document.number))
    return [each.number for each in runs(view, document.scheme, document.period)].index(close) + 1
