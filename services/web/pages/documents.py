"""Issued documents, and their files and statements."""

from fastapi import Response
from sqlmodel import col, select

from ledger.documents import Document
from ledger.store.tables import DocumentRow
from services.api.downloads import document_download, statement_download
from services.web.paging import PAGE_SIZE, Page, Start, first_of
from services.web.route import page_router
from services.web.visit import SignedIn, Visit

router = page_router()


@router.get("/documents")
def documents_page(visitor: SignedIn, scheme: str = "", party: str = "", start: Start = 0) -> Response:
    with visitor.visit() as visit:
        found = latest_documents(visit, scheme or None, party.strip() or None, start)
        return visit.page("documents.html", documents=found, scheme=scheme, party=party, start=start)


@router.get("/documents/{number}")
def document_page(visitor: SignedIn, number: str) -> Response:
    with visitor.visit() as visit:
        return visit.page("document.html", live=False, document=visit.reader.document(number))


@router.get("/documents/{number}/{form}")
def document_file(visitor: SignedIn, number: str, form: str) -> Response:
    with visitor.visit() as visit:
        return document_download(visit.reader, number, form)


@router.get("/schemes/{name}/statement")
def statement_file(visitor: SignedIn, name: str, party: str = "") -> Response:
    with visitor.visit() as visit:
        return statement_download(visit.reader.statement(name, visit.one_party(party)))


def latest_documents(
    visit: Visit, scheme: str | None = None, party: str | None = None, before: int = 0, size: int = PAGE_SIZE
) -> Page[Document]:
    """A year's close can credit thousands of customers, so only one page of bodies is read."""
    wanted = {"scheme": scheme and visit.view.schemes[scheme].name, "party": visit.caller.narrow(party)}
    query = select(DocumentRow).filter_by(**{name: value for name, value in wanted.items() if value})
    query = query.where(DocumentRow.seq < before) if before else query
    rows = first_of(
        visit.view.tx.all(query.order_by(col(DocumentRow.seq).desc()).limit(size + 1)), lambda row: row.seq, size
    )
    return Page([Document.model_validate_json(row.body) for row in rows.items], rows.next)
