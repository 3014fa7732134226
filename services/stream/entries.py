"""From a stream's entry to an event's text."""

import json

from faststream.redis import BinaryMessageFormatV1

from events.base import Raw, Refusal
from services.stream.consumer import StreamEntry

_FASTSTREAM_FIELD = b"__data__"


def unwrap(stream: str, entry: StreamEntry, field: bytes) -> Raw | Refusal:
    """The JSON is in `field`, or is the body of a FastStream message."""
    id, fields = entry
    where = f"{stream} {id.decode()}"
    if source := fields.get(b"source"):
        where = f"{_shown(source[:300])} ({where})"
    body = fields.get(field, fields.get(_FASTSTREAM_FIELD))
    if body is None:
        text = json.dumps({_shown(name): _shown(value) for name, value in fields.items()})
        return Refusal(text, where, f"the entry has no field named {field.decode()}")
    if body.startswith(BinaryMessageFormatV1.IDENTITY_HEADER):
        body, _ = BinaryMessageFormatV1.parse(body)
    try:
        return Raw(body.decode().removeprefix("\ufeff"), where)
    except UnicodeDecodeError as fault:
        return Refusal(_shown(body), where, f"not UTF-8, at byte {fault.start + 1}")


def _shown(data: bytes) -> str:
    return data.decode("utf-8", "backslashreplace")
