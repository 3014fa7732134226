"""Refused rows as a file of their own, in their own columns, to be corrected and loaded again."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from events.readers import writing
from events.readers.cells import Exact, Row
from events.readers.grid import Grid
from events.readers.headings import REFUSED_ROW, REFUSED_SHEET
from events.readers.options import DateOrder, DecimalMark, Options
from events.readers.report import Unreadable
from events.readers.source import open_source
from events.readers.table import Table

# A few rows may not show what the whole file did, so what was settled goes with them.
HEADINGS = [REFUSED_ROW, "refused_because", "refused_read_as"]
_NO_MARK = "mark-unsettled"
_FROM_1904, _MAC_EPOCH = "from-1904", datetime(1904, 1, 1)


def check_destination(path: Path) -> None:
    """Raises Unreadable. Only an earlier file of refused rows is replaced, so a slip cannot cost the user's data."""
    if not os.access(path.parent, os.W_OK):
        raise Unreadable(f"--refused {path}: its folder does not exist, or cannot be written to")
    if path.exists() and not (path.is_file() and _is_ours(path)):
        raise Unreadable(f"--refused {path}: it already exists and holds something else, so it was left as it is")


def write_rows(path: Path, table: Table, reasons: Mapping[int, str]) -> None:
    writing.write_table(path, _to_correct(table, reasons), REFUSED_SHEET)


def write_objects(path: Path, rows: Iterable[Row], reasons: Mapping[int, str]) -> None:
    """JSON Lines, with each reason as a comment."""
    with writing.replacing(path) as draft, draft.open("w", encoding="utf-8") as out:
        for row in rows:
            if row.number in reasons:
                for line in (f"# {REFUSED_ROW} {row.number}: {reasons[row.number]}", row.text):
                    print(writing.writable(re.sub(r"[\r\n]+ *", " ", line)), file=out)


def _is_ours(path: Path) -> bool:
    with ExitStack() as stack:
        source = open_source(path, stack)
        if not source.is_archive:
            return not source.head or REFUSED_ROW.encode() in source.head[:60].replace(b"\0", b"")
        from events.readers.workbook import Workbook

        return list(Workbook(source, stack).sheets) == [REFUSED_SHEET]


def _to_correct(table: Table, reasons: Mapping[int, str]) -> Iterator[Sequence[str]]:
    orders = {each.order.answer for each in table.columns if each.order.shown or each.order.open_at}
    marks = {each.mark.answer for each in table.columns if each.mark.shown or each.mark.open_at}
    settled = " ".join(str(answer) for answers in (orders, marks) if len(answers) == 1 for answer in answers if answer)
    settled += f" {_FROM_1904}" * (table.grid.epoch == _MAC_EPOCH)
    settled += f" {_NO_MARK}" * (None in marks or len(marks) > 1)
    point = "," if marks == {DecimalMark.COMMA} else "."
    header, *units = table.grid.head
    yield [*HEADINGS, *(header or [""] * len(table.columns))]
    yield from ([""] * len(HEADINGS) + list(cells) for cells in units)
    for row in table.grid.rows():
        if row.number in reasons:
            cells = (cell.replace(".", point) if type(cell) is Exact else cell for cell in row.cells)
            yield [str(row.number), reasons[row.number], settled, *cells]


def taken_back(grid: Grid, options: Options) -> tuple[Grid, Options]:
    """A file of refused rows without our own columns. Any other grid as it is."""
    if list(grid.names[: (ours := len(HEADINGS))]) != HEADINGS:
        return grid, options
    words = {word for row in grid.rows() for cell in row.cells[ours - 1 : ours] for word in cell.split()}
    dates, decimal = (next((each for each in choices if each in words), None) for choices in (DateOrder, DecimalMark))
    theirs = replace(
        grid,
        names=grid.names[ours:],
        head=[cells[ours:] for cells in grid.head],
        rows=lambda: (row._replace(cells=row.cells[ours:]) for row in grid.rows()),
        doubt="",
        usual_mark=None if _NO_MARK in words else grid.usual_mark,
        epoch=_MAC_EPOCH if _FROM_1904 in words else grid.epoch,
    )
    return theirs, options.model_copy(update={"dates": options.dates or dates, "decimal": options.decimal or decimal})
