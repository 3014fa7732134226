"""Records as JSON and as CSV."""

import csv
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, TextIO

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def plain(value: object) -> str:
    """Exact numbers and dates as text."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no plain form")


def to_json(value: object, indent: int | None = None) -> str:
    return json.dumps(value, default=plain, indent=indent)


def cell_text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case Decimal() | date():
            return plain(value)
        case list() | tuple():
            return "; ".join(map(cell_text, value))
    return str(value)


def spreadsheet_text(value: object) -> str:
    """A spreadsheet would run text that starts like a formula, so an apostrophe goes before it."""
    text = cell_text(value)
    return f"'{text}" if not isinstance(value, int | Decimal) and _FORMULA.match(text) else text


def write_csv(out: TextIO, columns: Sequence[str], records: Iterable[Mapping[str, Any]]) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(spreadsheet_text, columns))
    writer.writerows([spreadsheet_text(record.get(column)) for column in columns] for record in records)
