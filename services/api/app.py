"""Puts the routes together."""

from fastapi import FastAPI

from services.api import health
from services.api.context import Service
from services.api.errors import handle_errors


def create_app(service: Service) -> FastAPI:
    # FastAPI's own documentation pages are open to all, and load scripts from other hosts.
    app = FastAPI(title="Chargebook", version="1", openapi_url=None, redirect_slashes=False)
    app.state.service = service
    handle_errors(app)
    app.include_router(health.router)
    return app
