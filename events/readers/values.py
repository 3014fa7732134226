"""One cell as the value of one field, in the form that its contract takes."""

import re
from dataclasses import dataclass, field
from datetime import datetime, time
from fnmatch import fnmatchcase
from fractions import Fraction
from functools import cached_property

from events.fields import Unit
from events.parsing import decode
from events.readers import dates, numbers
from events.readers.cells import Exact, Nested, Unsaved, fold, is_empty, loosely, narrow, quoted, tidy
from events.readers.clocks import clock_change
from events.readers.columns import SAVED_AS_NUMBER, Column
from events.readers.kinds import Kind, Shape
from events.readers.options import DateOrder, DecimalMark
from events.readers.text import NAME_THE_ENCODING, UNDECODED

ROUNDED_ID = re.compile(r"\d(?:[.,]\d+[eE]\+?|[eE]\+)\d+")

_FLAGS = dict.fromkeys(["y", "yes", "true", "t", "1", "1.0", "on", "✓", "✔"], True)
_FLAGS |= dict.fromkeys(["n", "no", "false", "f", "0", "0.0", "off"], False)
_ERROR = re.compile(r"#(?:N/A|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!|NAME\?|##+)")
_SCALED = re.compile(r"[£$€] ?(?:k|m|bn)\b|(?<![\d,.])000s?\b|\b(?:thousands|millions?)\b", re.IGNORECASE)
_SPAN = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?", re.ASCII)


@dataclass
class Reader:
    """Reads one column's cells for one field. Raises ValueError."""

    name: str  # Of the field.
    kind: Kind
    column: Column
    words: dict[str, str] = field(default_factory=dict)  # The file's own, and ours.
    factor: Fraction | None = None
    cautions: list[str] = field(default_factory=list)  # Of the row being read.

    def read(self, cell: str) -> object:
        """None for an empty cell."""
        if self.words and (ours := self._translated(cell)) is not None:
            return literal(self.name, self.kind, ours)
        if cell in self.kind.codes:
            return self.kind.codes[cell]
        return None if is_empty(cell) else self.value(cell)

    def value(self, cell: str) -> object:
        if type(cell) is Unsaved:
            raise ValueError("the formula has no saved result; open the workbook in a spreadsheet and save it")
        if cell[0] == "#" and _ERROR.fullmatch(cell):
            raise ValueError("it is a spreadsheet's error, not a value")
        if not cell.isascii() and UNDECODED.search(cell):
            raise ValueError(f"it {NAME_THE_ENCODING}")
        if "\ufffd" in cell:
            raise ValueError("a character was lost when it was saved in another encoding; type it again")
        match self.kind.shape:
            case Shape.TEXT | Shape.CODE | Shape.ANY:
                return self._text(cell)
            case Shape.SCHEME:
                return loosely(cell).rstrip(".")
            case Shape.FLAG:
                return self._flag(cell)
            case Shape.COUNT | Shape.NUMBER:
                return self._number(narrow(cell))
            case Shape.MOMENT:
                return self.placed(self.moment(cell))
            case Shape.DAY:
                return self._day(cell)
            case Shape.MONTH:
                return dates.read_month(narrow(cell)) or self._day(cell)[:7]
            case Shape.YEAR:
                return dates.read_year(narrow(cell))
            case Shape.QUARTER:
                return dates.read_quarter(narrow(cell))
            case Shape.LIST:
                return self._list(cell)
            case Shape.TABLE:
                return self._table(cell)

    def moment(self, cell: str) -> datetime:
        order = self.column.order
        if order.answer is None and dates.orders(narrow(cell)):
            raise ValueError(order.doubt("--dates", DateOrder))
        try:
            return dates.read_moment(narrow(cell), order.answer or DateOrder.DAY_FIRST, self.column.epoch)
        except OverflowError:
            raise ValueError("there is no such day") from None

    def placed(self, moment: datetime) -> str:
        if (zone := self.column.zone) and not moment.tzinfo and 1 < moment.year < 9999:
            self.cautions += filter(None, [clock_change(moment, zone)])
            moment = moment.replace(tzinfo=zone)
        return moment.isoformat()

    @cached_property
    def scale(self) -> Fraction | None:
        """What a bare number in the column is multiplied by, if the mapping or the heading says."""
        if self.factor is not None:
            return self.factor
        if _SCALED.search(self.column.name):
            raise ValueError(f"the heading gives a scale; state it, as in --map '{self.name}={self.column.name}*1000'")
        words = [word for word in self.column.words if word != "s" or " (s)" in self.column.name.lower()]
        sizes = [size for word in words if word != "day" and (size := numbers.size(word, self.kind.unit))]
        if len(set(sizes)) > 1:
            raise ValueError(f"the heading names two units; state one, as in --map '{self.name}={self.column.name}*1'")
        return sizes[0] if sizes else None

    def _translated(self, cell: str) -> str | None:
        text = loosely(cell)
        if text in self.words:
            return self.words[text]
        return next((ours for theirs, ours in self.words.items() if cell and matches(text, theirs)), None)

    def _text(self, cell: str) -> object:
        if self.kind.codes and (code := self.kind.folded.get(fold(cell))) is not None:
            return code
        if self.kind.shape is Shape.ANY:
            return decode(cell) if cell[0] in "[{" else str(cell)
        if type(cell) is Nested:
            raise ValueError("expected text")
        if ROUNDED_ID.fullmatch(cell):
            raise ValueError(
                "a spreadsheet has turned it into a number in scientific notation, and its last digits are lost; "
                "format the column as text and export it again from its source"
            )
        if (type(cell) is Exact or (self.column.all_numbers and self.column.filled)) and SAVED_AS_NUMBER.fullmatch(
            cell
        ):
            return cell.partition(".")[0].replace(",", "")
        return str(cell)

    def _flag(self, cell: str) -> bool:
        if (flag := _FLAGS.get(loosely(cell).rstrip("."))) is not None:
            return flag
        word, name = fold(cell), fold(self.name)
        if word not in (name, f"un{name}", f"not{name}", f"non{name}"):
            raise ValueError(f"expected yes or no; say what it means, as in --value '{self.name}:{cell[:60]}=yes'")
        return word == name

    def _number(self, cell: str) -> object:
        if len(cell) < 16 and cell.isascii() and cell.isdigit() and self.scale in (None, 1):  # Most cells.
            return int(cell) if self.kind.shape is Shape.COUNT else str(int(cell))
        if self.kind.unit is Unit.MINUTES and (span := _SPAN.fullmatch(cell)):
            if not span[3] and self.scale != 60 and self.factor is None:
                advice = f"--map '{self.name}={self.column.name}*60' for hours, or *1 for minutes"
                raise ValueError(f"it could be hours and minutes, or minutes and seconds; use {advice}")
            units = int(span[1]) + Fraction(int(span[2]), 60) + Fraction(span[3] or 0) / 3600
            return numbers.plain(units * (60 if span[3] else self.scale or 1))
        if not (found := numbers.written(cell)):
            raise ValueError("not a number")
        number = found.value(self._mark(cell, found)) * self._size(found.unit)
        if self.kind.shape is Shape.COUNT and number.denominator != 1:
            raise ValueError("expected a whole number")
        return int(number) if self.kind.shape is Shape.COUNT else numbers.plain(number)

    def _mark(self, cell: str, found: numbers.Written) -> DecimalMark:
        mark = self.column.mark
        if type(cell) is Exact or (len(found.marks) == 2 and not found.is_open_to_mark):
            return DecimalMark.POINT
        if mark.answer in found.marks:
            return mark.answer
        if mark.given:
            raise ValueError(f"not a number with a decimal {mark.answer}; see --decimal")
        if not mark.shown and len(found.marks) == 1:
            return found.marks[0]
        if self.kind.shape is Shape.COUNT and not mark.shown:
            whole = [each for each in found.marks if found.value(each).denominator == 1]
            if len(whole) == 1:
                return whole[0]
        raise ValueError(mark.doubt("--decimal", DecimalMark))

    def _size(self, unit: str) -> Fraction:
        if size := numbers.size(unit, self.kind.unit):
            return size
        if unit and (unit == "%" or self.kind.unit or not {*unit.split()} <= {*self.column.words, self.name}):
            raise ValueError(f"{self.name} is not measured in {unit}; write the number alone")
        return self.scale or Fraction(1)

    def _day(self, cell: str) -> str:
        moment = self.moment(cell)
        if moment.tzinfo and moment.time() != time():
            raise ValueError("a time with an offset may fall on either of two local days; write the date alone")
        return moment.date().isoformat()

    def _list(self, cell: str) -> object:
        if type(cell) is Nested:
            return decode(cell)
        if ROUNDED_ID.fullmatch(cell):
            self._text(cell)
        reader = _standalone(self.name, self.kind.parts[0])
        return [reader.value(item) for item in re.findall(r"""[^\s,;|"'[\]]+""", cell)]

    def _table(self, cell: str) -> dict[object, object]:
        if cell[0] == "{" and isinstance(decoded := decode(cell), dict):
            pairs = [(key, Exact(each) if not isinstance(each, str) else each) for key, each in decoded.items()]
        else:
            pairs = [pair.partition("=")[::2] for pair in re.split(r"[;\n]", cell) if pair.strip()]
        keys, values = (_standalone(self.name, kind) for kind in self.kind.parts)
        table = {keys.read(tidy(key)): values.read(tidy(value)) for key, value in pairs}
        if len(table) < len(pairs) or None in table or None in table.values():
            raise ValueError("expected each name once with its value, such as A=1.5; B=2")
        return table


def literal(name: str, kind: Kind, text: str) -> object:
    """A value given in an option. None for no text."""
    try:
        return _standalone(name, kind).value(tidy(text)) if tidy(text) else None
    except ValueError as fault:
        raise ValueError(f"{quoted(text)} is no value for {name}: {fault}") from None


def matches(text: str, pattern: str) -> bool:
    """Only `*` is special."""
    return fnmatchcase(text, re.sub(r"[?[]", r"[\g<0>]", pattern))


def _standalone(name: str, kind: Kind) -> Reader:
    column = Column("")
    column.order.answer, column.mark.answer = DateOrder.DAY_FIRST, DecimalMark.POINT
    return Reader(name, kind, column)
