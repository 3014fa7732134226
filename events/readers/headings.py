"""Finds a table's header among the rows above it, and a column among its names."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from events.parsing import unknown
from events.readers.cells import Row, fold, loosely, narrow, quoted
from events.readers.options import Options

SEARCHED_ROWS = 200
REFUSED_ROW = "refused_row"
REFUSED_SHEET = "Refused rows"

_BRACKETED = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")


class Header(NamedTuple):
    known: int  # How many of its names were asked for.
    width: int
    row: Row

    @property
    def place(self) -> str:
        return f"header on row {self.row.number}" if self.row.number else "no header"


def wanted_names(fields: Iterable[str], options: Options) -> set[str]:
    specs = [*options.map.values(), *(column for column, _ in options.only + options.skip)]
    parts = [part for spec in specs for part in (spec, *re.split(r"[+*/]", spec))]
    keys = [key for name in options.map for key in re.findall(r"\[(.+)\]", name)]
    return {fold(name) for name in (*fields, *parts, *keys) if not fold(name).isdigit()} - {""}


def find_header(rows: Sequence[Row], wanted: set[str], number: int | None) -> Header:
    """The row with the most of the names that we look for. Of two lines of headings, the lower."""
    if rows and rows[0].cells[0] == REFUSED_ROW:  # Our own file, whatever was true of the one that it came from.
        number = rows[0].number
    best = Header(0, 0, Row(0, ()))
    for row in rows:
        if number in (None, row.number) and not row.fault:
            names = {fold(name) for cell in row.cells if len(cell) < 300 for name in (cell, _bare(cell))}
            found = Header(len(names & wanted), sum(map(bool, row.cells)), row)
            under_best = row.number == best.row.number + 1 and found.known > 1 and found.width >= best.width
            if found.known > best.known or (found.known == best.known and (under_best or found.width > 2 * best.width)):
                best = found
    return best


def find_column(names: Sequence[str], name: str) -> int | None:
    """As it is written, else in any case and spacing, else without its unit. `#3` is the third column."""
    if (position := re.fullmatch(r"#(\d{1,5})", name, re.ASCII)) and name not in names:
        return int(position[1]) - 1 if 0 < int(position[1]) <= len(names) else None
    for theirs, ours in (
        (names, name),
        ([*map(loosely, names)], loosely(name)),
        ([*map(fold, names)], fold(name)),
        ([fold(_bare(each)) for each in names], fold(name)),
    ):
        found = [index for index, each in enumerate(theirs) if each and each == ours]
        if len(found) > 1:
            places = " and ".join(f"#{index + 1}" for index in found[:5])
            raise ValueError(f"columns {places} are all {quoted(name)}; choose one, as in --map FIELD=#{found[0] + 1}")
        if found:
            return found[0]
    return None


def need_column(names: Sequence[str], name: str) -> int:
    if (index := find_column(names, name.strip())) is None:
        raise ValueError(unknown("column", name.strip(), names))
    return index


def _bare(name: str) -> str:
    return _BRACKETED.sub("", narrow(name[:300]))
