"""Events in, and what became of them."""

from anyio import to_thread
from fastapi import APIRouter, Request, Response

from ledger import status
from services import views
from services.access.sending import outcome_for, send
from services.api.bodies import body_text, split_events
from services.api.context import Operator, OperatorOrFeed, Running
from services.api.errors import documented
from services.api.paging import Paging, answer, serial
from services.api.routes.parameters import InPath, SchemeFilter
from services.contracts import shapes

router = APIRouter(prefix="/v1", tags=["Events"])


@router.post("/events", response_model=shapes.Receipt, responses=documented(400, 409, 413))
async def post_events(request: Request, service: Running, caller: OperatorOrFeed) -> Response:
    """Take a list of events. After a 200 all are durable: accepted, duplicates, or kept as refused.

    Sending a request again is safe. If a feed sends an operator's event, nothing in the request is taken.
    """
    text = await body_text(request)

    def write() -> Response:
        batch = split_events(text)
        receipt = send(service.ledger, caller, batch)
        service.metrics.count(receipt, "http")
        places = {each.where: index for index, each in enumerate(batch)}
        refused = [{"index": places[each.where], **views.refusal(each)} for each in receipt.refused]
        return answer(views.receipt(receipt) | {"refused": refused})

    return await to_thread.run_sync(write, limiter=service.writers)


@router.get("/events/{id:path}", response_model=shapes.Outcome)
def get_event(service: Running, caller: OperatorOrFeed, id: InPath) -> Response:
    """What became of an event, with each revision and its sender. A feed sees only what it sent."""
    found = outcome_for(service.ledger, caller, id)
    return answer(found._asdict() | {"revisions": [each._asdict() for each in found.revisions]})


@router.get("/refusals", response_model=shapes.Page[shapes.StoredRefusal])
def list_refusals(service: Running, _: Operator, paging: Paging) -> Response:
    """Events that were refused, from any source, oldest first."""
    [after] = paging.after(serial) or [0]
    with service.ledger.read() as view:
        rows = status.refusals(view, after=after, most=paging.limit + 1)
    return paging.page(
        rows, lambda row: (str(row.seq),), lambda row: views.stored_refusal(row) | {"sender": row.sender}
    )


@router.get("/waiting", response_model=shapes.Page[shapes.Remark])
def list_waiting(service: Running, _: Operator, paging: Paging, scheme: SchemeFilter = None) -> Response:
    """Events that wait for another fact, or that were flagged."""
    with service.ledger.read() as view:
        found = status.remarks(view, scheme)
    return paging.page_of_all(found, lambda each: f"{each[0]}\t{each[1].event}", lambda each: views.remark(*each))
