"""Metrics, and the two probes, which need no token and so say nothing of the ledger."""

from typing import Literal

from fastapi import APIRouter, HTTPException, Response
from pydantic import BaseModel

from services.api.context import Operator, Running
from services.api.errors import documented
from services.stream.broker import connect

router = APIRouter(tags=["Operations"], responses=documented(503))


class Health(BaseModel):
    status: Literal["ok"] = "ok"


@router.get("/healthz")
async def health(service: Running) -> Health:
    """Fails once a worker of this process has died."""
    if service.faults:
        raise HTTPException(503, "a worker has died, and the process is stopping")
    return Health()


@router.get("/readyz")
def readiness(service: Running) -> Health:
    """Fails also while the database or Redis does not answer."""
    if service.faults:
        raise HTTPException(503, "a worker has died, and the process is stopping")
    with service.ledger.read():
        pass
    if service.redis_url:
        with connect(service.redis_url):
            pass
    return Health()


@router.get(
    "/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}, **documented(401, 403)}
)
def metrics(service: Running, _: Operator) -> Response:
    """For Prometheus."""
    return Response(service.metrics.text(), media_type="text/plain; version=0.0.4")
