"""The ledger's state, and the descriptions of what goes in and out."""

from typing import Any

from fastapi import APIRouter, Request, Response

from ledger.status import status
from services.api.context import AnyCaller, Operator, Running
from services.api.paging import answer
from services.api.routes.parameters import InPath
from services.contracts import schemas, shapes

router = APIRouter(tags=["About"])


@router.get("/v1/status", response_model=shapes.Status)
def get_status(service: Running, _: Operator) -> Response:
    """Counts, clocks and the head of the hash chain."""
    with service.ledger.read() as view:
        return answer(status(view)._asdict())


@router.get("/v1/schemas/{type}", response_model=dict[str, Any])
def get_event_schema(service: Running, _: AnyCaller, type: InPath) -> Response:
    """The JSON Schema of one type of event, incoming or outgoing."""
    return answer(schemas.event_schema(service.ledger.schemes, type))


@router.get("/asyncapi.json", response_model=dict[str, Any])
def get_asyncapi(service: Running, _: AnyCaller) -> Response:
    """The streams, in both directions."""
    return answer(schemas.asyncapi(service.ledger.schemes))


@router.get("/openapi.json", response_model=dict[str, Any])
def get_openapi(request: Request, _: AnyCaller) -> Response:
    """This description."""
    return answer(request.app.openapi())
