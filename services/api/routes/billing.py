"""Closes, the documents that they issue, and what is owed on them."""

from enum import StrEnum
from typing import Annotated, Literal

from anyio import to_thread
from fastapi import APIRouter, Query, Request, Response
from pydantic import Field, StrictBool

from events.fields import Day
from services import views
from services.access.reading import reading
from services.api.bodies import body_text, read_object
from services.api.context import Operator, OperatorOrParty, Running
from services.api.downloads import document_download, statement_download
from services.api.errors import documented
from services.api.paging import Paging, answer, serial
from services.api.routes.parameters import InPath, PartyFilter, SchemeFilter
from services.contracts import shapes
from services.documents import MEDIA_TYPES, records
from services.workers.close_requests import CloseRequest, close_record

router = APIRouter(prefix="/v1", tags=["Billing"])

FileForm = StrEnum("FileForm", list(MEDIA_TYPES))  # type: ignore[misc]


class Close(CloseRequest):
    dry_run: StrictBool = Field(default=False, description="Show the documents, and write nothing.")


@router.post("/closes", response_model=shapes.Closed, responses=documented(400, 409, 413))
async def close_period(request: Request, service: Running, _: Operator) -> Response:
    """Close a period and issue its documents. Closing it again issues only the differences.

    A close that lacks an input is refused with 409, which names everything that is missing.
    """
    asked = read_object(await body_text(request), Close)

    def write() -> Response:
        result = asked.carry_out(service.ledger, dry_run=asked.dry_run)
        if not asked.dry_run:
            service.issued(result.documents)
        return answer(close_record(result) | {"dry_run": asked.dry_run})

    return await to_thread.run_sync(write, limiter=service.writers)


@router.get("/documents", response_model=shapes.Page[shapes.Document])
def list_documents(
    service: Running, caller: OperatorOrParty, paging: Paging, scheme: SchemeFilter = None, party: PartyFilter = None
) -> Response:
    """Issued documents, in the order of issue."""
    [after] = paging.after(serial) or [0]
    with reading(service.ledger, caller) as reader:
        found = reader.documents_after(after, paging.limit + 1, scheme=scheme, party=party)
    return paging.page(found, lambda each: (str(each[0]),), lambda each: views.document(each[1]))


@router.get("/documents/{number}", response_model=shapes.Document)
def get_document(service: Running, caller: OperatorOrParty, number: InPath) -> Response:
    with reading(service.ledger, caller) as reader:
        return answer(views.document(reader.document(number)))


@router.get(
    "/documents/{number}/{form}",
    response_class=Response,
    responses={200: {"content": {kind.partition(";")[0]: {} for kind in MEDIA_TYPES.values()}}},
)
def download_document(service: Running, caller: OperatorOrParty, number: InPath, form: FileForm) -> Response:
    """A document as a file, with every charge behind it."""
    with reading(service.ledger, caller) as reader:
        return document_download(reader, number, form)


@router.get(
    "/statements/{scheme}/{party:path}",
    response_model=shapes.Statement,
    responses={200: {"content": {MEDIA_TYPES["pdf"]: {}}}},
)
def get_statement(
    service: Running,
    caller: OperatorOrParty,
    scheme: InPath,
    party: InPath,
    on: Annotated[Day | None, Query(description="Default: today.")] = None,
    form: Annotated[Literal["json", "pdf"], Query(alias="format")] = "json",
) -> Response:
    """What a party owes on a day: unpaid invoices, and the interest that they have earned."""
    with reading(service.ledger, caller) as reader:
        found = reader.statement(scheme, party, on)
    return answer(records.statement(found)) if form == "json" else statement_download(found)


@router.get("/queries", response_model=shapes.Page[shapes.Query])
def list_queries(
    service: Running, caller: OperatorOrParty, paging: Paging, scheme: SchemeFilter = None, party: PartyFilter = None
) -> Response:
    """Queries of documents, oldest first, each with its outcome."""
    with reading(service.ledger, caller) as reader:
        found = reader.queries(scheme=scheme, party=party)
    return paging.page_of_all(found, lambda each: f"{each.query.date}\t{each.query.id}", records.query)
