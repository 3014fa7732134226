"""JSON files: one object a line, a list of objects, or objects one after another."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal

from events.parsing import TOO_DEEP, decode
from events.readers.cells import Exact, Nested, Row, tidy
from events.readers.text import LONGEST_LINE_CHARS, NAME_THE_ENCODING, UNDECODED, Text

_PREAMBLE = re.compile(r"(?:\s+|(?://|#|```).*)*+")
_BETWEEN = re.compile(r"(?:[\s,\ufeff]+|(?://|#|```).*)*+")
_LIST = re.compile(r'\[(?=\s*[{\]])|\{\s*"(?:events|data|items|rows|records|results|value)"\s*:\s*\[(?=\s*[{\]])')
_SPREAD = re.compile(r"\{[^\n]*(?<![}\s])[ \t]*\n\s*\"|\{\s*\n")
_SKIMMER = json.JSONDecoder(parse_float=str, parse_int=str)


def is_json(head: str, suffix: str) -> bool:
    if suffix in (".json", ".jsonl", ".ndjson"):
        return True
    start = _after(_PREAMBLE, head, 0)
    return bool(_LIST.match(head, start) or re.compile(r'\{\s*["}]').match(head, start))


def is_document(head: str) -> bool:
    """As against JSON Lines, where a broken line costs only itself."""
    start = _after(_PREAMBLE, head, 0)
    return bool(_LIST.match(head, start) or _SPREAD.match(head, start))


def json_lines(text: Text) -> Iterator[Row]:
    for line in text.lines():
        body = line.text.strip()
        if body and not body.startswith(("//", "#")):
            body = body[:-1] if body.endswith("},") else body
            yield line if body == line.text else line._replace(text=body)


def json_items(text: Text) -> Iterator[Row]:
    """Holds one item at a time. Nothing after a broken one can be trusted, so that ends the file."""
    chunks = text.chunks()
    buffer, number, closers = next(chunks, ""), 0, ""
    at, more = 0, True
    while True:
        start, fault = _after(_BETWEEN, buffer, at), ""
        settled = not more or len(buffer) - start > 200  # An opening or a number may go on in the next chunk.
        if settled and start == len(buffer):
            if closers:
                yield Row(number + 1, (), fault="the JSON ends before its list does; the file may be cut short")
            return
        if settled and not closers and (opening := _LIST.match(buffer, start)):
            at, closers = opening.end(), "]" if opening[0] == "[" else "]}"
            continue
        if settled and closers and buffer[start] == closers[0]:
            at, closers = start + 1, closers[1:]
            continue
        if settled and closers == "}" and (key := re.compile(r'"[^"]*"\s*:\s*').match(buffer, start)):
            start = key.end()  # The envelope's own fields, such as a count.
        try:
            end = _SKIMMER.raw_decode(buffer, start)[1] if settled else 0
        except json.JSONDecodeError as error:
            end, fault = 0, f"not valid JSON: {error.msg.removesuffix(' at')} at character {error.pos - start + 1}"
            more = more and (len(buffer) - error.pos < 200 or error.msg.startswith("Unterminated"))
        except RecursionError:
            end, fault, more = 0, TOO_DEEP, False
        if end:
            if closers != "}":
                yield Row(number := number + 1, (), text=buffer[start:end])
            at = end
        elif more and len(buffer) - start <= LONGEST_LINE_CHARS:
            fresh = "".join(next(chunks, "") for _ in range(1 + (len(buffer) - at >> 20)))
            buffer, at, more = buffer[at:] + fresh, 0, bool(fresh)
        else:
            fault = f"longer than the limit of {LONGEST_LINE_CHARS:,} characters" if more else fault
            yield Row(number + 1, (), fault=f"{fault}; nothing after it was read", text=buffer[start : start + 2000])
            return


def as_cells(row: Row) -> Row:
    """An object as a row of a table, with its keys for column names."""
    if row.fault:
        return row
    try:
        fields = decode(row.text)
        if not isinstance(fields, dict):
            raise ValueError("expected a JSON object")
        return row._replace(names=tuple(map(tidy, fields)), cells=[*map(_cell, fields.values())])
    except ValueError as fault:
        return row._replace(fault=f"the line {NAME_THE_ENCODING}" if UNDECODED.search(row.text) else str(fault))


def _cell(value: object) -> str:
    match value:
        case str():
            return tidy(value)
        case int() | Decimal() if not isinstance(value, bool):
            return Exact(value)
    return Nested(json.dumps(value, default=str, ensure_ascii=False))


def _after(pattern: re.Pattern[str], text: str, start: int) -> int:
    match = pattern.match(text, start)
    return match.end() if match else start
