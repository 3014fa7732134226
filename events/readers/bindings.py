"""One field, or one of its named values, read from one or more columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from fractions import Fraction
from typing import Any

from events.readers import dates, numbers
from events.readers.cells import is_empty, narrow, quoted
from events.readers.kinds import NUMBERS, Shape
from events.readers.values import Reader

JOINABLE = (Shape.MOMENT, Shape.TEXT, Shape.LIST, *NUMBERS)


@dataclass
class Binding:
    name: str
    sources: list[tuple[int, Reader]]  # Each column's index, and its reader.
    key: str | None = None  # Of a named value that has a column to itself.
    keys: tuple[int, Reader] | None = None  # The column that names the value on each row.

    @property
    def columns(self) -> list[tuple[int, Reader]]:
        return [*self.sources, self.keys] if self.keys else self.sources

    @property
    def label(self) -> str:
        return "+".join(quoted(reader.column.name) for _, reader in self.sources)

    def read(self, cells: Sequence[str]) -> object:
        """None if the cells are empty. Raises ValueError, naming the column and the cell."""
        value = _read(self.sources[0], cells) if len(self.sources) == 1 else self._joined(cells)
        key = _read(self.keys, cells) if self.keys else self.key
        if self.keys and key is None and value is not None:
            raise ValueError(f"column {quoted(self.keys[1].column.name)}: empty, so the row's value has no name")
        return value if key is None or value is None else {key: value}

    def _joined(self, cells: Sequence[str]) -> object:
        shape = self.sources[0][1].kind.shape
        if shape is Shape.MOMENT:
            return self._moment(*(cells[index] for index, _ in self.sources))
        values: list[Any] = [_read(source, cells) for source in self.sources]
        if not (given := [value for value in values if value is not None]):
            return None
        if shape is Shape.TEXT:
            return "/".join(value or "" for value in values)
        return (
            [item for items in given for item in items]
            if shape is Shape.LIST
            else numbers.plain(sum(map(Fraction, given), Fraction()))
        )

    def _moment(self, day: str, clock: str) -> str | None:
        (_, days), (_, clocks) = self.sources
        if is_empty(day) and is_empty(clock):
            return None
        reader, cell = days, day
        try:
            start = days.moment(_filled(day))
            reader, cell = clocks, clock
            if not (read := dates.read_time(_filled(clock if clock.isascii() else narrow(clock)))):
                if len(clock) < 8:
                    raise ValueError("not a time of day; write one such as 17:30")
                whole = clocks.moment(clock)
                if whole.year > 1904 and whole.date() != start.date():  # An earlier year stands for no date at all.
                    raise ValueError(f"its date is not that of the column before, {start.date()}; map just one of them")
                read = (whole - datetime.combine(whole, time(), whole.tzinfo), whole.tzinfo)
            moment = datetime.combine(start, time(), read[1]) + (read[0] if start.year < 9999 else timedelta())
            return (clocks if clocks.column.zone else days).placed(moment)
        except ValueError as fault:
            raise _placed(reader, cell, fault) from None


def _filled(cell: str) -> str:
    if is_empty(cell):
        raise ValueError("a date and a time are both needed")
    return cell


def _read(source: tuple[int, Reader], cells: Sequence[str]) -> object:
    index, reader = source
    try:
        return reader.read(cells[index])
    except ValueError as fault:
        raise _placed(reader, cells[index], fault) from None


def _placed(reader: Reader, cell: str, fault: ValueError) -> ValueError:
    return ValueError(f"column {quoted(reader.column.name)} ({reader.name}) has {quoted(cell)}: {fault}")
