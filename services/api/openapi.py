"""What FastAPI cannot see for itself: the bodies that are read by hand."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from ledger.engine.registry import Registry
from services.api.limits import MOST_EVENTS
from services.api.routes.billing import Close
from services.contracts.schemas import incoming_schema, whole_schema

_ABOUT = "Amounts are exact decimal strings. Lists come in pages, and every fault has the shape Error."


def describe(app: FastAPI, schemes: Registry) -> dict[str, Any]:
    found = get_openapi(title=app.title, version=app.version, description=_ABOUT, routes=app.routes)
    events = {f"Event.{name}": incoming_schema(schemes, name) for name in schemes.contracts}
    found["components"]["schemas"] |= events
    other = {"description": "Any other item does not fail the request: it is kept and listed as refused."}
    items = {"anyOf": [*({"$ref": f"#/components/schemas/{name}"} for name in events), other]}
    bodies = {
        "/v1/events": {"type": "array", "maxItems": MOST_EVENTS, "items": items},
        "/v1/closes": whole_schema(Close),
    }
    for path, schema in bodies.items():
        found["paths"][path]["post"]["requestBody"] = {
            "required": True,
            "content": {"application/json": {"schema": schema}},
        }
    return found
