"""Documents and statements as files to save, for the API and the pages alike."""

from fastapi import Response

from ledger.receivables.statement import Statement
from services.access.reading import Reader
from services.documents import MEDIA_TYPES, render


def document_download(reader: Reader, number: str, form: str) -> Response:
    document = reader.document(number)
    return _download(render(reader.view, document, form), document.number, form)


def statement_download(statement: Statement) -> Response:
    from services.documents.statement_pdf import statement_pdf

    return _download(statement_pdf(statement), f"{statement.scheme.upper()}-statement-{statement.account.on}", "pdf")


def _download(content: bytes, name: str, form: str) -> Response:
    """No user's text is ever part of `name`."""
    return Response(content, 200, {"Content-Disposition": f'attachment; filename="{name}.{form}"'}, MEDIA_TYPES[form])
