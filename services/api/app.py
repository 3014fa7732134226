"""Puts the routes together."""

from functools import cache

from fastapi import FastAPI

from services import web
from services.api import health
from services.api.context import Service
from services.api.errors import documented, handle_errors
from services.api.limits import BodyLimit
from services.api.observing import Observed
from services.api.openapi import describe
from services.api.routes import about, billing, events, reports
from services.web.route import nothing_there


def probe_app(service: Service) -> FastAPI:
    """Health and metrics alone, for a worker that runs apart."""
    # FastAPI's own documentation pages are open to all, and load scripts from other hosts.
    app = FastAPI(title="Chargebook", version="1", openapi_url=None, redirect_slashes=False)
    app.state.service = service
    handle_errors(app)
    app.add_middleware(BodyLimit)
    app.add_middleware(Observed, metrics=service.metrics)
    app.include_router(health.router)
    return app


def create_app(service: Service) -> FastAPI:
    app, faults = probe_app(service), documented(401, 403, 404, 422, 503)
    for routes in (events, reports, billing, about):
        app.include_router(routes.router, responses=faults)
    app.include_router(web.router)
    app.router.default = nothing_there
    app.openapi = cache(lambda: describe(app, service.ledger.schemes))  # type: ignore[method-assign]
    return app
