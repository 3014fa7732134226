"""What one request may ask of the service. Each limit is well above real use."""

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from services.api.errors import error

LARGEST_EVENTS_BODY = 32 * 2**20  # The longest event that a file may hold fits.
LARGEST_OTHER_BODY = 64 * 2**10
MOST_EVENTS = 100_000
DEEPEST_NESTING = 16
LARGEST_PAGE = 10_000
USUAL_PAGE = 1000


class BodyLimit:
    """Refuses by the declared length before reading anything, and otherwise as soon as the limit is passed."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        left = limit = LARGEST_EVENTS_BODY if scope["path"] == "/v1/events" else LARGEST_OTHER_BODY
        reason = f"the body is over the limit of {limit:,} bytes"
        declared = Headers(scope=scope).get("content-length", "")
        if declared.isdecimal() and (len(declared) > 20 or int(declared) > limit):
            return await error(413, [reason])(scope, receive, send)

        async def counted() -> Message:
            nonlocal left
            message = await receive()
            if (left := left - len(message.get("body", b""))) < 0:
                raise HTTPException(413, reason)
            return message

        return await self._app(scope, counted, send)
