"""Every fault leaves the API in one shape."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from ledger.core.errors import NotFound, Refused, Unavailable
from services.access.callers import Forbidden
from services.formats import to_json

log = logging.getLogger(__name__)

_MOST_REASONS = 100
_CODES = {
    400: ("malformed", "The request cannot be read."),
    401: ("unauthenticated", "The token is missing, unknown or revoked."),
    403: ("forbidden", "The token's role or party does not allow this."),
    404: ("not_found", "Nothing that this token may see goes by that name."),
    409: ("refused", "The ledger as it stands does not allow this. Nothing changed."),
    413: ("too_large", "The request is over a limit."),
    422: ("invalid", "A parameter or a field is wrong."),
    503: ("unavailable", "The database or the broker failed. Send the same request again."),
}


class Fault(BaseModel):
    code: str = Field(examples=["not_found"])
    message: str
    reasons: list[str] = Field(description="Each thing that is wrong. The message joins them.")


class Error(BaseModel):
    error: Fault


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    return {status: {"model": Error, "description": _CODES[status][1]} for status in statuses}


def error(status: int, reasons: Sequence[str], headers: Mapping[str, str] | None = None) -> Response:
    code = _CODES[status][0] if status in _CODES else HTTPStatus(status).name.lower()
    if len(reasons) > _MOST_REASONS:
        reasons = [*reasons[:_MOST_REASONS], f"and {len(reasons) - _MOST_REASONS:,} more"]
    body = {"error": {"code": code, "message": "; ".join(reasons), "reasons": reasons}}
    return Response(to_json(body), status, headers, "application/json")


def handle_errors(app: FastAPI) -> None:
    for kind in (HTTPException, RequestValidationError, Refused, Unavailable, Exception):
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, fault: Exception) -> Response:
    match fault:
        case HTTPException():
            return error(fault.status_code, [fault.detail], fault.headers)
        case RequestValidationError():
            return error(422, list(map(_reason, fault.errors())))
        case Forbidden():
            return error(403, fault.reasons)
        case NotFound():
            return error(404, fault.reasons)
        case Refused():
            return error(422 if request.method == "GET" else 409, fault.reasons)
        case Unavailable():
            log.warning("%s", fault)  # It names the database, which is not for every caller to know.
            return error(503, ["the database or the broker is unavailable; try again"], {"Retry-After": "1"})
    return error(500, ["the service failed, and its log says why"])


def _reason(fault: Mapping[str, Any]) -> str:
    cause = "control characters are not allowed" if fault["type"] == "string_pattern_mismatch" else fault["msg"]
    return f"{fault['loc'][-1]}: {cause.removeprefix('Value error, ').replace('Input should be', 'expected')}"
