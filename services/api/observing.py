"""A log line and a measurement for each request."""

import logging
import time

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from services.metrics import Metrics

log = logging.getLogger(__name__)

_POLLED = {"/healthz", "/readyz", "/metrics"}
_METHODS = {"GET", "HEAD", "POST"}
# A party's figures must not stay in a shared cache, nor a user's text be sniffed into a page.
_USUAL_HEADERS = {b"cache-control": b"no-store", b"x-content-type-options": b"nosniff"}


class Observed:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, status = time.perf_counter(), 500

        async def noting(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, given = message["status"], dict(message["headers"])
                message["headers"] = [*message["headers"], *(h for h in _USUAL_HEADERS.items() if h[0] not in given)]
            await send(message)

        try:
            return await self._app(scope, receive, noting)
        finally:
            self._record(scope, status, time.perf_counter() - started)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        # Labels come from the routes, never from the request, so that a caller cannot make up new series.
        method, path = scope["method"], scope["path"]
        route = getattr(scope.get("route"), "path", "unknown")
        self._metrics.requests.labels(method if method in _METHODS else "other", route, status).observe(seconds)
        if path not in _POLLED or status != 200:
            caller = scope.get("state", {}).get("caller")
            fields = {"method": method, "path": path, "status": status, "duration_ms": round(seconds * 1000, 1)}
            log.info("%s %s %d", method, path, status, extra={"fields": fields | {"caller": caller and caller.name}})
