"""A table as it lies in a file: its names, and the rows of data under them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import zip_longest

from events.readers import furniture
from events.readers.cells import Row, is_empty
from events.readers.dates import EXCEL_EPOCH
from events.readers.headings import Header
from events.readers.options import DecimalMark

Rows = Callable[[], Iterator[Row]]


@dataclass
class Grid:
    prefix: str  # With a row's number, its place.
    names: Sequence[str]
    rows: Rows  # As wide as `names`, unless they have a fault.
    head: list[Sequence[str]] = field(default_factory=list)  # The header and its units, as written. None in JSON.
    skipped: list[tuple[int, str]] = field(default_factory=list)
    doubt: str = ""  # Why the header may not be one.
    separator: str = ""
    epoch: datetime = EXCEL_EPOCH
    short_rows: bool = False  # Whether its writer leaves off the empty cells at the end of a row.
    usual_mark: DecimalMark | None = DecimalMark.POINT  # Where no number settles it.


def lay_out(
    prefix: str, rows: Rows, sample: Sequence[Row], header: Header, separator: str = "", width: int = 0
) -> Grid:
    """`sample` is the first rows that are not empty."""
    top, head = header.row.number, [header.row.cells]
    skipped = [(row.number, "above the header") for row in sample if row.number < top]
    below = [row for row in sample if row.number > top]
    names = [" ".join(name.split()) for name in header.row.cells]
    if top and below and furniture.is_units(below[0].cells):
        units = below.pop(0)
        top, head = units.number, [*head, units.cells]
        skipped.append((top, "units"))
        pairs = zip_longest(names, units.cells, fillvalue="")
        names = [name if is_empty(unit) or not name else f"{name} ({unit.strip('()[]')})" for name, unit in pairs]
    lengths = Counter(len(row.cells) for row in below if sum(map(bool, row.cells)) > 1)
    usual = max(lengths, key=lambda length: (lengths[length], -length), default=0)
    named = max((index + 1 for index, name in enumerate(names) if name), default=usual)
    names += [""] * (max(width, named) - len(names))
    short_rows = 4 * sum(count for length, count in lengths.items() if length < named) >= lengths.total() > 0

    def data() -> Iterator[Row]:
        for row in rows():
            count = len(row.cells)
            if row.number <= top or not (row.fault or any(row.cells)):
                continue
            if row.fault:
                yield row
            elif separator and (count > max(len(names), usual) or any(row.cells[len(names) :])):
                cause = f"a value that holds {separator!r} needs quotation marks"
                yield row._replace(fault=f"the row has {count} cells and the header has {len(names)}; {cause}")
            elif separator and count < named and not short_rows:
                yield row._replace(fault=f"the row has only {count} of the header's {named} cells")
            else:
                yield row if count == len(names) else Row(row.number, [*row.cells, *[""] * len(names)][: len(names)])

    doubt = "" if header.known else "no row holds the names of the fields or of the mapped columns"
    mark = None if separator == ";" else DecimalMark.POINT  # Semicolons are a sign of decimal commas.
    short_rows = short_rows and bool(separator)
    return Grid(prefix, names, data, head, skipped, doubt, separator, short_rows=short_rows, usual_mark=mark)
