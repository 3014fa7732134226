"""From JSON text to an event, or to the reason that it is not one."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from events.base import Arrival, Event, Raw, Refusal, Void

Contracts = Mapping[str, type[Event]]

LONGEST_EVENT_CHARS = 32_000_000  # An interruption that lists two million customers fits.
DEEPEST_NESTING = 32  # No contract needs more than two levels.
TOO_DEEP = f"the JSON is nested too deeply: the limit is {DEEPEST_NESTING} levels"

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')
_BRACKET = re.compile(r"[][{}]")


def by_type(contracts: Iterable[type[Event]]) -> dict[str, type[Event]]:
    return {name: contract for contract in contracts for name in contract.types()}


def parse(raw: Raw, contracts: Contracts) -> Arrival | Refusal:
    try:
        return Arrival(load(raw.text, contracts), raw.text, raw.where)
    except ValueError as fault:
        return Refusal(raw.text, raw.where, str(fault))


def load(text: str, contracts: Contracts) -> Event:
    """Raises ValueError, which names every fault."""
    fields = decode(text)
    if not isinstance(fields, dict):
        raise ValueError("expected a JSON object")
    kind = fields.get("type")
    contract = contracts.get(kind) if isinstance(kind, str) else None
    if contract is None:
        raise ValueError("type: missing" if kind is None else unknown("type", str(kind), contracts))
    try:
        if "void" in fields and _envelope(fields).void:
            contract = Void
        event: Event = contract.__pydantic_validator__.validate_python(fields)
    except ValidationError as faults:
        raise ValueError(describe(faults, contract.model_fields)) from None
    return event


def decode(text: str) -> object:
    """JSON with exact decimals. A null field is an absent one."""
    if len(text) > LONGEST_EVENT_CHARS:
        raise ValueError(f"longer than the limit of {LONGEST_EVENT_CHARS:,} characters")
    if (brackets := text.count("{") + text.count("[")) > DEEPEST_NESTING:
        _check_depth(text)
    try:
        # Most events are flat. With only the commas that its fields need, one cannot have given a field twice.
        if brackets == 1 and text[0] == "{" and "null" not in text:
            fields, end = _PLAIN_DECODER.raw_decode(text)
            if end == len(text) and text.count(",") == len(fields) - 1:
                return fields
        return _DECODER.decode(text)
    except json.JSONDecodeError as fault:
        raise ValueError(f"not valid JSON at character {fault.pos + 1}: {fault.msg}") from None
    except ArithmeticError:
        raise ValueError("a number is too large") from None


def _check_depth(text: str) -> None:
    depth = 0
    for bracket in _BRACKET.finditer(_STRING.sub("", text)):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > DEEPEST_NESTING:
            raise ValueError(TOO_DEEP)


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Say that a name is not known, and offer the nearest ones."""
    spellings = {each.lower(): each for each in known}
    nearest = [spellings[match] for match in get_close_matches(name[:100].lower(), spellings, n=3)]
    if nearest:
        return f"unknown {what} {_shown(name)}; did you mean {' or '.join(nearest)}?"
    choices = f"; expected one of {', '.join(spellings.values())}" if 0 < len(spellings) <= 16 else ""
    return f"unknown {what} {_shown(name)}{choices}"


def describe(faults: ValidationError, fields: Iterable[str]) -> str:
    return "; ".join(_describe(fault, fields) for fault in faults.errors()[:20])


def _describe(fault: ErrorDetails, fields: Iterable[str]) -> str:
    place = ".".join(str(part)[:60] for part in fault["loc"])
    if fault["type"] == "extra_forbidden":
        return unknown("field", place, fields)
    if fault["type"] == "missing":
        return f"{place}: missing"
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should be", "expected")
    if fault["type"] == "string_pattern_mismatch":
        cause = "control characters are not allowed"
    return f"{place}: {cause} (got {_shown(fault['input'])})" if place else cause


def _shown(value: object) -> str:
    text = str(value) if isinstance(value, Decimal) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _envelope(fields: dict[str, Any]) -> Event:
    return Event.model_validate({"id": "-", "type": "-", "void": fields["void"]})


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise ValueError(f"the field {_shown(name)} is given twice")
    if None in fields.values():
        return {name: value for name, value in pairs if value is not None}
    return fields


def _not_a_number(word: str) -> None:
    raise ValueError(f"{word} is not a number")


_PLAIN_DECODER = json.JSONDecoder(parse_float=Decimal, parse_constant=_not_a_number)
_DECODER = json.JSONDecoder(parse_float=Decimal, parse_constant=_not_a_number, object_pairs_hook=_object)
