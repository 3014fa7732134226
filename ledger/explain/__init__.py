"""Why a charge or a document is what it is."""

from sqlmodel import col, select

from ledger.core.errors import NotFound
from ledger.documents import documents
from ledger.engine.session import View
from ledger.explain.charge import of_charge
from ledger.explain.document import of_issued
from ledger.explain.explanation import Explanation
from ledger.store.tables import EntryRow

__all__ = ["Explanation", "explain"]


def explain(view: View, id: str) -> Explanation:
    for document in documents(view, number=id.upper()):
        return of_issued(view, document)
    if entries := view.tx.all(select(EntryRow).where(EntryRow.ref == id.lower()).order_by(col(EntryRow.seq))):
        return of_charge(view, entries)
    raise NotFound(f"no charge or document has the id {id!r}")
