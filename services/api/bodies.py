"""Request bodies. FastAPI's own reading would put numbers through floats, and come before the token is checked."""

import json
import re
from typing import TypeVar

from fastapi import HTTPException, Request
from pydantic import BaseModel, ValidationError
from starlette.requests import ClientDisconnect

from events.base import Raw
from events.parsing import decode, describe
from services.api.limits import DEEPEST_NESTING, MOST_EVENTS

M = TypeVar("M", bound=BaseModel)

_SCANNER = json.JSONDecoder(parse_float=str, parse_int=str)  # It only finds where a value ends.
_OPENING = re.compile(r"[ \t\r\n]*\[[ \t\r\n]*(\])?")
_AFTER_ITEM = re.compile(r"[ \t\r\n]*(?:,[ \t\r\n]*|(\]))")


async def body_text(request: Request) -> str:
    try:
        return (await request.body()).decode("utf-8-sig")
    except UnicodeDecodeError as fault:
        raise HTTPException(400, f"the body is not UTF-8, at byte {fault.start + 1}") from None
    except ClientDisconnect:
        raise HTTPException(400, "the body was cut short") from None


def read_object(text: str, model: type[M]) -> M:
    try:
        return model.model_validate(decode(text))
    except ValidationError as faults:
        raise HTTPException(422, describe(faults, model.model_fields)) from None
    except ValueError as fault:
        raise HTTPException(400, str(fault)) from None


def split_events(text: str) -> list[Raw]:
    """Each item of a JSON list, as it was written."""
    if not (mark := _OPENING.match(text)):
        raise HTTPException(400, "the body must be a JSON list of events, even for one event")
    items: list[Raw] = []
    while not mark[1]:
        if len(items) == MOST_EVENTS:
            raise HTTPException(413, f"more than the limit of {MOST_EVENTS:,} events in one request")
        where = f"item {len(items) + 1}"
        end = _end_of_value(text, mark.end(), where)
        items.append(Raw(text[mark.end() : end], where))
        if not (mark := _AFTER_ITEM.match(text, end)):
            raise HTTPException(400, f"not valid JSON at character {end + 1}: expected , or ] after {where}")
    if text[mark.end() :].strip():
        raise HTTPException(400, f"not valid JSON at character {mark.end() + 1}: text follows the list")
    return items


def _end_of_value(text: str, start: int, where: str) -> int:
    try:
        value, end = _SCANNER.raw_decode(text, start)
        if text.count("{", start, end) + text.count("[", start, end) <= DEEPEST_NESTING or _shallow(value):
            return end
    except json.JSONDecodeError as fault:
        raise HTTPException(400, f"{where}: not valid JSON at character {fault.pos + 1}: {fault.msg}") from None
    except RecursionError:
        pass
    raise HTTPException(413, f"{where}: nested deeper than the limit of {DEEPEST_NESTING} levels")


def _shallow(value: object) -> bool:
    level = [value]
    for _ in range(DEEPEST_NESTING):
        holders = (each.values() if isinstance(each, dict) else each for each in level if isinstance(each, dict | list))
        level = [inner for holder in holders for inner in holder if isinstance(inner, dict | list)]
    return not level
