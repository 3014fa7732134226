"""Each event as JSON Schema, and the streams as AsyncAPI. Both are made from the contracts that the code uses."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core.core_schema import DatetimeSchema

from events.parsing import unknown
from ledger.core.errors import NotFound
from ledger.engine.registry import Registry
from services.contracts import outgoing
from services.stream.broker import CLOSE_RESULTS, CLOSES, EVENTS, OUTGOING
from services.workers.close_requests import CloseRequest

Schema = dict[str, Any]


class _LocalTimes(GenerateJsonSchema):
    def datetime_schema(self, schema: DatetimeSchema) -> JsonSchemaValue:
        """The format `date-time` would demand an offset."""
        return {"type": "string", "pattern": r"^\d{4}-?\d\d-?\d\d", "examples": ["2024-05-31T17:30:00"]}


def event_types(schemes: Registry) -> list[str]:
    return [*schemes.contracts, *outgoing.CONTRACTS]


def event_schema(schemes: Registry, name: str) -> Schema:
    if name not in (known := event_types(schemes)):
        raise NotFound(unknown("event type", name, known))
    body = incoming_schema(schemes, name) if name in schemes.contracts else whole_schema(outgoing.CONTRACTS[name])
    return {"$schema": GenerateJsonSchema.schema_dialect, **body, "title": name}


def incoming_schema(schemes: Registry, name: str) -> Schema:
    """The event in full, or a void of it."""
    full = whole_schema(schemes.contracts[name], _LocalTimes)
    fields = full["properties"] = {**full["properties"], "type": {"const": name}}
    void = {"id": fields["id"], "type": fields["type"], "revision": {"type": "integer", "minimum": 2}}
    void["void"] = {"const": True}
    return {
        "title": name,
        "anyOf": [full, {"title": "Void", "type": "object", "properties": void, "required": [*void]}],
    }


def whole_schema(model: type[BaseModel], generator: type[GenerateJsonSchema] = GenerateJsonSchema) -> Schema:
    """With no references, so that it reads the same alone and inside another document."""
    schema = model.model_json_schema(schema_generator=generator)
    definitions = schema.pop("$defs", {})

    def inlined(part: Any) -> Any:
        if isinstance(part, list):
            return list(map(inlined, part))
        if not isinstance(part, dict):
            return part
        target = definitions[part["$ref"].rpartition("/")[2]] if "$ref" in part else {}
        return {key: inlined(value) for key, value in (target | part).items() if key != "$ref"}

    return dict(inlined(schema))


def asyncapi(schemes: Registry) -> Schema:
    taken = {name: incoming_schema(schemes, name) for name in schemes.contracts}
    sent = {name: whole_schema(contract) for name, contract in outgoing.CONTRACTS.items()}
    result = {"anyOf": [whole_schema(outgoing.CloseDone), whole_schema(outgoing.CloseRefused)]}
    channels = {
        "events": ("receive", _channel(EVENTS, "event", taken)),
        "closes": ("receive", _channel(CLOSES, "request", {"close": whole_schema(CloseRequest)})),
        "closeResults": ("send", _channel(CLOSE_RESULTS, "result", {"closeResult": result})),
        "outgoing": ("send", _channel(OUTGOING, "event", sent)),
    }
    return {
        "asyncapi": "3.0.0",
        "info": {"title": "Chargebook", "version": "1", "description": "Each channel is a Redis stream."},
        "defaultContentType": "application/json",
        "channels": {name: channel for name, (_, channel) in channels.items()},
        "operations": {
            name: {"action": action, "channel": {"$ref": f"#/channels/{name}"}}
            for name, (action, _) in channels.items()
        },
    }


def _channel(stream: str, field: str, payloads: Mapping[str, Schema]) -> Schema:
    return {
        "address": stream,
        "description": f"The payload is JSON text in the field `{field}` of a stream entry.",
        "messages": {name.replace(".", "_"): {"name": name, "payload": each} for name, each in payloads.items()},
    }
