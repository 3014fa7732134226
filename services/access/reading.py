"""The ledger as one caller may see it. Routes and pages read parties' data through here and nowhere else."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from sqlmodel import col, select

from ledger.book import Ledger
from ledger.charges import charges
from ledger.core.books import Posted
from ledger.core.errors import NotFound
from ledger.core.reports import Level
from ledger.deadlines import Due, due
from ledger.documents import Document, documents
from ledger.engine.session import View
from ledger.explain import Explanation, explain
from ledger.kept_liabilities import kept_liabilities
from ledger.liabilities import Liability
from ledger.receivables.queries import Dispute, queries
from ledger.receivables.statement import Statement, statement
from ledger.store.tables import DocumentRow
from services.access.callers import Caller, Role


class Reader:
    """Asking for another party by name is Forbidden. By id it is NotFound, so that ids cannot be probed."""

    def __init__(self, view: View, caller: Caller) -> None:
        caller.require(Role.OPERATOR, Role.PARTY)
        self.view = view  # Unfiltered: whatever else is read from it must go by `caller.narrow` or `caller.sees`.
        self.caller = caller

    def charges(
        self,
        *,
        scheme: str | None = None,
        party: str | None = None,
        period: str | None = None,
        after: tuple[date, str] | None = None,
        page: int = 5000,
        newest_first: bool = False,
    ) -> Iterator[Posted]:
        party = self.caller.narrow(party)
        return charges(
            self.view, scheme=scheme, party=party, period=period, after=after, page=page, newest_first=newest_first
        )

    def liabilities(self, *, scheme: str | None = None, party: str | None = None) -> list[Liability]:
        return kept_liabilities(self.view, scheme=scheme, party=self.caller.narrow(party))

    def deadlines(
        self, *, scheme: str | None = None, party: str | None = None, within_days: int | None = None
    ) -> list[Due]:
        return due(self.view, scheme=scheme, party=self.caller.narrow(party), within_days=within_days)

    def performance(self, scheme: str, period: str, *, party: str | None = None) -> list[Level]:
        party, chosen = self.caller.narrow(party), self.view.schemes[scheme]
        return [each for each in chosen.performance(period, self.view.books(chosen)) if party in (None, each.party)]

    def documents(self, *, scheme: str | None = None, party: str | None = None) -> list[Document]:
        return documents(self.view, scheme=scheme, party=self.caller.narrow(party))

    def documents_after(
        self, seq: int, most: int, *, scheme: str | None = None, party: str | None = None
    ) -> list[tuple[int, Document]]:
        """A page of them, each with its place in the order of issue."""
        query = select(DocumentRow).where(DocumentRow.seq > seq).order_by(col(DocumentRow.seq)).limit(most)
        if (party := self.caller.narrow(party)) is not None:
            query = query.where(DocumentRow.party == party)
        if scheme is not None:
            query = query.where(DocumentRow.scheme == self.view.schemes[scheme].name)
        return [(row.seq, Document.model_validate_json(row.body)) for row in self.view.tx.all(query)]

    def document(self, number: str) -> Document:
        for found in documents(self.view, number=number.upper(), party=self.caller.narrow(None)):
            return found
        raise NotFound(f"no document has the number {number!r}")

    def statement(self, scheme: str, party: str, on: date | None = None) -> Statement:
        self.caller.narrow(party)
        return statement(self.view, scheme, party, on)

    def queries(self, *, scheme: str | None = None, party: str | None = None) -> list[Dispute]:
        return queries(self.view, scheme=scheme, party=self.caller.narrow(party))

    def explanation(self, id: str) -> Explanation:
        try:
            if self.caller.sees(*(found := explain(self.view, id)).parties):
                return found
        except NotFound:
            pass
        raise NotFound(f"no charge or document has the id {id!r}")


@contextmanager
def reading(ledger: Ledger, caller: Caller) -> Iterator[Reader]:
    with ledger.read() as view:
        yield Reader(view, caller)
