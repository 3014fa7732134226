"""Signing in and out. The cookie holds the token itself, so revoking the token ends every session that used it."""

import re

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from services.access.callers import Role
from services.access.tokens import identify
from services.api.context import Running
from services.web.route import Form, page_router
from services.web.templating import render
from services.web.visit import COOKIE

router = page_router()

# A path on this host. A browser would read `//` or `/\` as the start of another.
_OWN_PAGE = re.compile(r"/(?!/)[\w/.?=&%+~-]*", re.ASCII)


@router.get("/sign-in")
def sign_in_form(then: str = "/") -> Response:
    return render("sign_in.html", then=then, fault=None)


@router.post("/sign-in")
def sign_in(request: Request, service: Running, form: Form) -> Response:
    token, then = form.get("token", "").strip(), form.get("then", "/")
    if (caller := identify(service.ledger, token)) is None:
        return render("sign_in.html", 403, then=then, fault="That token is unknown or has been revoked.")
    if caller.role is Role.FEED:
        return render("sign_in.html", 403, then=then, fault="That is a feed token, which only posts events.")
    response = RedirectResponse(then if _OWN_PAGE.fullmatch(then) else "/", 303)
    # Behind a proxy that ends TLS, only the browser's Origin may say that there was any.
    secure = request.url.scheme == "https" or request.headers.get("origin", "").startswith("https:")
    response.set_cookie(COOKIE, token, secure=secure, httponly=True, samesite="lax")
    return response


@router.post("/sign-out")
def sign_out() -> Response:
    response = RedirectResponse("/sign-in", 303)
    response.delete_cookie(COOKIE, httponly=True)
    return response
