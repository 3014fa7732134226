"""A document as one table, for CSV and for a workbook. Its `record` column says what each row is."""

from collections.abc import Iterator, Sequence

from ledger.core.money import to_major
from ledger.documents import Document
from ledger.documents.backing import Backed
from ledger.explain.document import working
from services import views
from services.formats import cell_text
from services.views import Record

COLUMNS = (
    *("number", "record", "item", "scope", "id", "date"),
    *("payer", "payee", "amount", "vat", "status", "clause", "text"),
)

_TOTALS = ("total", "vat", "vat_included", "payable")


def rows(document: Document, backing: Sequence[Backed]) -> Iterator[Record]:
    return ({"number": document.number} | row for row in _rows(document, backing))


def _rows(document: Document, backing: Sequence[Backed]) -> Iterator[Record]:
    whole = views.document(document)
    for name, value in whole.items():
        if name not in ("number", "lines", *_TOTALS) and value:
            yield {"record": "heading", "item": name, "text": cell_text(value)}
    for line in document.lines:
        yield {
            "record": "line",
            "item": line.code,
            "scope": line.scope,
            "date": document.date,
            "amount": to_major(line.amount_minor),
            "vat": to_major(line.vat_minor),
            "clause": line.clause,
            "text": list(working(line, document.currency)),
        }
    for name in _TOTALS:
        yield {"record": "total", "item": name, "amount": whole[name]}
    for each in backing:
        yield {
            "record": "charge",
            "item": each.measure,
            "scope": each.scope,
            "id": each.id,
            "date": each.date,
            "payer": each.payer,
            "payee": each.payee,
            "amount": to_major(each.amount_minor),
            "status": each.status,
            "clause": each.clause,
            "text": each.why,
        }
