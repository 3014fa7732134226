"""Issued documents as files. Each is made from the stored record alone, so it can be made again at any time."""

import io
from collections.abc import Sequence

from ledger.core.errors import Refused
from ledger.documents import Document
from ledger.documents.backing import Backed, backing_sheets
from ledger.engine.session import View
from services.documents import records, tables
from services.formats import to_json, write_csv
from services.workbooks import Sheet, workbook

MEDIA_TYPES = {
    "pdf": "application/pdf",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def render(view: View, document: Document, form: str) -> bytes:
    """`form` is one of MEDIA_TYPES."""
    return render_backed(document, backing_sheets(view, [document])[document.number], form)


def render_backed(document: Document, backing: Sequence[Backed], form: str) -> bytes:
    match form:
        case "pdf":
            from services.documents.pdf import document_pdf

            return document_pdf(document, backing)
        case "csv":
            text = io.StringIO()
            write_csv(text, tables.COLUMNS, tables.rows(document, backing))
            return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel garbles accented letters.
        case "json":
            return f"{to_json(records.backed_document(document, backing), indent=2)}\n".encode()
        case "xlsx":
            rows = ([row.get(name) for name in tables.COLUMNS] for row in tables.rows(document, backing))
            return workbook([Sheet(document.number, tables.COLUMNS, rows)])
    raise Refused(f"a document can be had as {', '.join(MEDIA_TYPES)}, not as {form!r}")
