"""What every page has in common: its headers, its refusal of other sites' forms, and its faults as pages."""

import logging
from collections.abc import Callable, Coroutine, Iterable, Sequence
from typing import Annotated, Any
from urllib.parse import parse_qsl

from fastapi import APIRouter, Depends, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from fastapi.routing import APIRoute
from starlette.types import Receive, Scope, Send

from ledger.core.errors import NotFound, Refused, Unavailable
from services.access.callers import Forbidden
from services.web.templating import address, render

log = logging.getLogger(__name__)

_LARGEST_FORM = 8192
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
    " connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",  # With none at all, a browser would hide our own forms' Origin from us.
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class SignedOut(Exception):
    """The request has no cookie with a token that stands."""


class PageRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def answer(request: Request) -> Response:
            try:
                if request.method != "GET" and not _from_here(request):
                    raise Forbidden("this form was not sent from one of Chargebook's own pages")
                _check_text([*request.path_params.values(), *request.query_params.values()])
                response = await handle(request)
            except (SignedOut, Refused, Unavailable, RequestValidationError) as fault:
                response = _fault_page(request, fault)
            for name, value in _HEADERS.items():
                response.headers.setdefault(name, value)
            return response

        return answer


async def nothing_there(scope: Scope, receive: Receive, send: Send) -> None:
    """For an address with no route: a page for a browser, and the API's own error for anyone else."""
    request = Request(scope)
    if scope["path"].startswith("/v1/") or "text/html" not in request.headers.get("accept", ""):
        raise NotFound("no route has this path; /openapi.json lists them")
    page = _fault_page(request, NotFound("there is no page at this address"))
    page.headers.update(_HEADERS)
    await page(scope, receive, send)


def page_router() -> APIRouter:
    return APIRouter(route_class=PageRoute)


async def _form(request: Request) -> dict[str, str]:
    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > _LARGEST_FORM:
            raise Refused(f"a form holds at most {_LARGEST_FORM:,} bytes")
    return dict(parse_qsl(body.decode(errors="replace")))


Form = Annotated[dict[str, str], Depends(_form)]


def _check_text(values: Iterable[str]) -> None:
    if any("\0" in value for value in values):  # PostgreSQL would not take it even to compare it.
        raise Refused("the address holds a NUL character")


def _from_here(request: Request) -> bool:
    """A page cannot set these headers. SameSite is not enough: another port or subdomain is the same site."""
    if site := request.headers.get("sec-fetch-site"):
        return site == "same-origin"
    host = request.headers.get("host")
    return request.headers.get("origin") in (f"http://{host}", f"https://{host}")


def _fault_page(request: Request, fault: Exception) -> Response:
    def page(status: int, title: str, reasons: Sequence[str]) -> Response:
        return render("fault.html", status, title=title, reasons=reasons)

    match fault:
        case SignedOut():
            asked = address(request.url.path, **request.query_params) if request.method == "GET" else "/"
            return RedirectResponse(address("/sign-in", then=asked != "/" and asked), 303)
        case Forbidden():
            return page(403, "Not allowed", fault.reasons)
        case NotFound():
            return page(404, "Not found", fault.reasons)
        case Refused():
            return page(400, "That cannot be shown", fault.reasons)
        case RequestValidationError():
            return page(400, "That cannot be shown", [f"{each['loc'][-1]}: {each['msg']}" for each in fault.errors()])
    log.warning("%s", fault)  # It names the database, which is not for every reader to know.
    return page(503, "The ledger is not answering", ["the database is unavailable; try again in a moment"])
