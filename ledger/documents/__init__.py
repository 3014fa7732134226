"""Issued documents, read back from the record."""

from collections import defaultdict
from collections.abc import Collection

from sqlmodel import col, select

from events.common import Party
from ledger.core.documents import Addressee, Document, DocumentLine
from ledger.core.subjects import latest
from ledger.engine.books import SchemeBooks
from ledger.engine.registry import party_key
from ledger.engine.session import View
from ledger.store.tables import DocumentRow

__all__ = ["Document", "DocumentLine", "addressee", "by_party", "documents"]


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
    query = select(DocumentRow.body).filter_by(**{name: value for name, value in wanted.items() if value is not None})
    return list(map(Document.model_validate_json, view.tx.all(query.order_by(col(DocumentRow.seq)))))


def by_party(books: SchemeBooks, parties: Collection[str] | None = None) -> dict[str, list[Document]]:
    """One scheme's documents to these parties, or to all, in the order of issue."""
    name, columns = books.scheme.name, "seq, scheme, party, body"
    if parties is None:
        rows = books.tx.run(f"SELECT {columns} FROM documents WHERE scheme = ?", name)
    else:
        rows = books.tx.fetch(DocumentRow, columns, "party", parties)
    found: defaultdict[str, list[Document]] = defaultdict(list)
    for _, scheme, party, body in sorted(rows):
        if scheme == name:
            found[party].append(Document.model_validate_json(body))
    return dict(found)


def addressee(books: SchemeBooks, party: str) -> Addressee:
    """As it stands now. A party that has given no name goes by its id."""
    if stated := latest(books.file(party_key(party)).of(Party), books.scheme.zone):
        return Addressee(name=stated.name, address=stated.address or "", vat_number=stated.vat_number or "")
    return Addressee(name=party)
