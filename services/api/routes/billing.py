"""Closes, and the documents that they issue."""

from anyio import to_thread
from fastapi import APIRouter, HTTPException, Request, Response
from pydantic import Field, StrictBool

from ledger.close import close
from services import views
from services.access.reading import reading
from services.api.bodies import body_text, read_object
from services.api.context import Operator, OperatorOrParty, Running
from services.api.errors import documented
from services.api.paging import Paging, answer, serial
from services.api.routes.parameters import InPath, PartyFilter, SchemeFilter
from services.contracts import shapes
from services.workers.closes import CloseRequest

router = APIRouter(prefix="/v1", tags=["Billing"])


class Close(CloseRequest):
    dry_run: StrictBool = Field(default=False, description="Show the documents, and write nothing.")


@router.post("/closes", response_model=shapes.Closed, responses=documented(400, 409, 413))
async def close_period(request: Request, service: Running, _: Operator) -> Response:
    """Close a period and issue its documents. Closing it again issues only the differences.

    A close that lacks an input is refused with 409, which names everything that is missing.
    """
    if request.query_params:  # Ignoring ?dry_run=true would issue documents that can never be taken back.
        raise HTTPException(422, "a close takes no query parameters: put its fields, and dry_run, in the body")
    asked = read_object(await body_text(request), Close)

    def write() -> Response:
        issued = close(
            service.ledger, asked.scheme, asked.period, on=asked.on, party=asked.party, dry_run=asked.dry_run
        )
        return answer({"documents": list(map(views.document, issued)), "dry_run": asked.dry_run})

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
