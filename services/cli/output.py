"""What commands print. Data goes to standard output; progress and faults go to standard error."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from itertools import chain
from typing import TYPE_CHECKING

from services.formats import cell_text, to_json, write_csv

if TYPE_CHECKING:
    from services.views import Record

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_WIDEST_CELL = 160


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


def say(text: str = "") -> None:
    print(_harmless(text))


def warn(text: str) -> None:
    print(_harmless(text), file=sys.stderr)


def show(records: Iterable[Record], form: Format, empty: str) -> None:
    """A list of records with the same fields. JSON and CSV are written as they come."""
    rest = iter(records)
    first = next(rest, None)
    if first is None:
        if form is not Format.CSV:
            say("[]" if form is Format.JSON else empty)
    elif form is Format.JSON:
        sys.stdout.writelines(chain(["[", to_json(first)], (",\n " + to_json(each) for each in rest), ["]\n"]))
    elif form is Format.CSV:
        write_csv(sys.stdout, list(first), chain([first], rest))
    else:
        _table([first, *rest])


def show_columns(columns: Sequence[str], rows: Iterable[Sequence[object]], form: Format, empty: str) -> None:
    """For a file that another system imports: as CSV it has its heading even when it has no rows."""
    records = (dict(zip(columns, row, strict=True)) for row in rows)
    if form is Format.CSV:
        write_csv(sys.stdout, columns, records)
    else:
        show(records, form, empty)


def show_one(record: Record, form: Format, text: str, rows: Iterable[Record] | None = None) -> None:
    """One answer: as JSON, as `text` for people, or as CSV of `rows`."""
    if form is Format.CSV:
        show([record] if rows is None else rows, form, "")
    else:
        say(to_json(record, indent=2) if form is Format.JSON else text)


def evened(records: Sequence[Record]) -> list[Record]:
    """With every field that any of them has."""
    blank = dict.fromkeys(name for record in records for name in record)
    return [blank | record for record in records]


@contextmanager
def progress(doing: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """Yields a function that is told of each step's size. Nothing is drawn except on a terminal."""
    if not sys.stderr.isatty():
        yield lambda done: None
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    count = TextColumn("{task.completed:,.0f}" + (f" of {total:,}" if total else ""))
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), count, TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(_harmless(doing), total=total)
        yield lambda done: bar.advance(task, done)


def _table(records: Sequence[Record]) -> None:
    """Plain columns that are never wrapped or cut to the terminal, so that an id can be copied whole."""
    columns = []
    for name in records[0]:
        cells = [name.replace("_", " ").capitalize(), *(_cell(record[name]) for record in records)]
        if any(cells[1:]):
            numeric = any(type(record[name]) in (int, Decimal) for record in records)
            width = max(map(len, cells))
            columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
    for row in zip(*columns, strict=True):
        print("  ".join(row).rstrip())


def _cell(value: object) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}"
    text = f"{value:,f}" if isinstance(value, Decimal) else _harmless(cell_text(value)).replace("\n", " ")
    return text if len(text) <= _WIDEST_CELL else text[: _WIDEST_CELL - 3] + "..."


def _harmless(text: str) -> str:
    """Users' text must not reach a terminal as escape codes."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)
