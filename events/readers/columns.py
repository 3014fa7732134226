"""What is settled for a whole column: its date order, its decimal mark, and whether ids were saved as numbers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from typing import Generic, TypeVar
from zoneinfo import ZoneInfo

from events.readers import dates, numbers
from events.readers.cells import Exact, Stamp, is_empty, narrow, quoted
from events.readers.kinds import DATES, NUMBERS, Shape
from events.readers.options import DateOrder, DecimalMark, Options

T = TypeVar("T")

SAVED_AS_NUMBER = re.compile(r"-?(?:\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.0+)?", re.ASCII)
_ROUNDED = "may have been rounded by a spreadsheet, to fit its column"
_ROUND_ID = re.compile("[1-9][0-9]{5}0{6,}")  # What 2.00001E+11 becomes when it is shown in full again.
_TYPESET = re.compile("[\u2010-\u2014\u2018\u2019\u201c\u201d]")
_TIME_OF_DAY = re.compile(r"[1-9]\d?:|:\d?[1-9]|^\d{5}[.,]\d*[1-9]|\d ?[ap]\.?m\b|\d{8}T?\d{4}", re.IGNORECASE)


@dataclass
class Question(Generic[T]):
    """Such as "day first, or month first?", with the first cell to show each answer."""

    shown: dict[T, str] = field(default_factory=dict)
    open_at: str = ""  # The first cell that could be read either way.
    answer: T | None = None
    given: bool = False

    def note(self, possible: list[T], is_open: bool, cell: str, number: int) -> None:
        if len(possible) == 1 and possible[0] not in self.shown:
            self.shown[possible[0]] = f"{quoted(cell)} on row {number}"
        elif is_open and not self.open_at:
            self.open_at = f"{quoted(cell)} on row {number}"

    def settle(self, given: T | None, elsewhere: set[T], usual: T | None) -> None:
        """By the option, else the column, else the file's other columns, else custom."""
        self.given = given is not None
        answers: list[T | None] = [given] if self.given else [*(self.shown or elsewhere)] or [usual]
        self.answer = answers[0] if len(answers) == 1 else None

    def doubt(self, option: str, choices: Iterable[T]) -> str:
        mixed = " but ".join(f"{place} fits only {answer}" for answer, place in self.shown.items())
        cause = f"the column is mixed: {mixed}" if mixed else "it can be read in two ways, and no other cell settles it"
        return f"{cause}; correct it, or choose {' or '.join(f'{option} {choice}' for choice in choices)}"


@dataclass
class Column:
    name: str
    order: Question[DateOrder] = field(default_factory=Question)
    mark: Question[DecimalMark] = field(default_factory=Question)
    epoch: datetime = dates.EXCEL_EPOCH
    zone: tzinfo | None = None  # Of times that name none.
    filled: bool = False
    timed: bool = False  # Whether any cell has a time of day other than midnight.
    all_numbers: bool = True  # Text that a program took for numbers, so that 12 may have become 12.0.
    spans_only: bool = True  # Whether every number is a length of time such as 1:30.
    doubts: dict[str, str] = field(default_factory=dict)  # Each reason to look again, and the first such cell.
    stamps_swappable: bool | None = None  # Whether every true date cell has a day that could be a month.

    @property
    def words(self) -> list[str]:
        return re.findall(r"[a-z]+|%", narrow(self.name).lower().replace("per cent", "%"))

    def observe(self, cell: str, shape: Shape, number: int) -> None:
        if is_empty(cell):
            return
        self.filled = True
        self.spans_only = self.spans_only and ":" in cell
        if shape is Shape.MOMENT and not self.timed:
            self.timed = bool(_TIME_OF_DAY.search(cell))
        if shape is Shape.TEXT:
            self._observe_text(cell, number)
        elif shape in DATES and type(cell) is Stamp:
            if cell[4:5] == "-":
                self.stamps_swappable = self.stamps_swappable is not False and cell[8:10] <= "12"
        elif shape in DATES and cell[4:5] + cell[7:8] != "--":
            possible = dates.orders(narrow(cell))
            self.order.note(possible, len(possible) == 2 and dates.is_open_to_order(narrow(cell)), cell, number)
        elif shape in NUMBERS and type(cell) is not Exact and not cell.isdigit():
            self._observe_number(cell, shape, number)

    def _observe_text(self, cell: str, number: int) -> None:
        self.all_numbers = self.all_numbers and bool(SAVED_AS_NUMBER.fullmatch(cell))
        if type(cell) is Stamp:
            self._doubt("is a date, and a spreadsheet may have made it from an id", cell, number)
        elif cell.endswith("00000") and _ROUND_ID.fullmatch(cell):
            self._doubt(_ROUNDED, cell, number)
        elif not cell.isascii() and _TYPESET.search(cell):
            self._doubt("has a curly quote or a long dash, so it will not match a plain one", cell, number)

    def _doubt(self, reason: str, cell: str, number: int) -> None:
        self.doubts.setdefault(reason, f"{quoted(cell)} on row {number}")

    def _observe_number(self, cell: str, shape: Shape, number: int) -> None:
        if not (found := numbers.written(narrow(cell))):
            return
        possible = found.marks
        if shape is Shape.COUNT and len(possible) == 1 and found.value(possible[0]).denominator != 1:
            return  # It will be refused, and says nothing of the others.
        if shape is Shape.COUNT and found.is_open_to_mark and "," in found.digits and found.digits[-3:] != "000":
            possible = [DecimalMark.POINT]
        self.mark.note(possible, found.is_open_to_mark, cell, number)
        if found.exponent and int(found.exponent[1:]) >= max(11, len(found.digits)):
            self._doubt(_ROUNDED, cell, number)


def settle(columns: Iterable[Column], options: Options, usual_mark: DecimalMark | None, epoch: datetime) -> None:
    columns = list(columns)
    for column in columns:
        heading = re.search(r"\b(dd?[/.-]mm?|mm?[/.-]dd?)[/.-]yy", column.name.lower())
        if heading and not column.order.shown:
            column.order.shown[DateOrder.DAY_FIRST if heading[1][0] == "d" else DateOrder.MONTH_FIRST] = "the heading"
    orders = {order for column in columns if len(column.order.shown) == 1 for order in column.order.shown}
    marks = {mark for column in columns if len(column.mark.shown) == 1 for mark in column.mark.shown}
    for column in columns:
        column.order.settle(options.dates, set(orders), DateOrder.DAY_FIRST)
        column.mark.settle(options.decimal, set(marks), usual_mark)
        column.epoch = epoch
        named = next((dates.ZONES[word] for word in column.words if word in dates.ZONES), None)
        column.zone = ZoneInfo(options.timezone) if options.timezone else named


def cautions(columns: Iterable[Column]) -> Iterable[tuple[Column, str]]:
    """What was settled on less than proof, or against these markets' custom."""
    columns = list(columns)
    proven = any(column.order.shown for column in columns)
    for column in columns:
        order, mark = column.order, column.mark
        if order.answer is DateOrder.MONTH_FIRST and not order.given and (order.shown or order.open_at):
            proof = next(iter(order.shown.values()), "another column")
            yield column, f"read month first because of {proof}; if that is a slip, use --dates day-first"
        elif order.open_at and not (order.given or proven):
            yield column, f"{order.open_at} is read day first, as no date settles it; else use --dates month-first"
        if column.stamps_swappable and order.shown and not order.open_at:
            yield (
                column,
                "every date above the 12th is text, so a spreadsheet may have swapped day and month in the rest",
            )
        if mark.answer is DecimalMark.COMMA and mark.open_at and not mark.given:
            proof = next(iter(mark.shown.values()), "another column")
            yield column, f"{mark.open_at} is read with a decimal comma because of {proof}; else use --decimal point"
        elif mark.answer and "," in mark.open_at and not (mark.given or any(each.mark.shown for each in columns)):
            yield column, f"{mark.open_at} is read as thousands, as no number settles it; else use --decimal comma"
        yield from ((column, f"{place} {reason}") for reason, place in column.doubts.items())
