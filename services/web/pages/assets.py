"""The stylesheet, the script and the icon. They are open to all, as the sign-in page needs them."""

from hashlib import sha256
from importlib.resources import files

from fastapi import Request, Response

from ledger.core.errors import NotFound
from services.web.route import page_router

router = page_router()

_TYPES = {"pages.css": "text/css", "live.js": "text/javascript", "icon.svg": "image/svg+xml"}


@router.get("/static/{name}")
def asset(request: Request, name: str) -> Response:
    if name not in _TYPES:
        raise NotFound(f"there is no file {name!r}")
    content = files("services.web").joinpath("static", name).read_bytes()
    headers = {"ETag": f'"{sha256(content).hexdigest()[:16]}"', "Cache-Control": "no-cache"}
    if request.headers.get("if-none-match") == headers["ETag"]:
        return Response(None, 304, headers)
    return Response(content, 200, headers, _TYPES[name])
