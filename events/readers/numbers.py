"""Numbers as people write them, read exactly."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from events.fields import Unit
from events.readers.cells import Exact
from events.readers.options import DecimalMark

_CURRENCY = r"(?:[£€]|(?:a|au|nz)?\$|gbp|aud|nzd|eur)"
_WRITTEN = re.compile(
    rf"(?P<open>\()? ?(?P<sign>[-+])? ?{_CURRENCY}? ?(?P<later>[-+])?(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)"
    rf"(?P<exponent>e[-+]?\d{{1,3}})? ?(?P<trailing>-)? ?(?:{_CURRENCY}|(?P<unit>%|[a-z][a-z. ]*))?(?(open)\))",
    re.ASCII,
)
_FORMS = {
    DecimalMark.POINT: re.compile(r"(?:\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\1\d{3})*)(?:\.\d*)?"),
    DecimalMark.COMMA: re.compile(r"(?:\d*|[1-9]\d{0,2}([.' ])\d{3}(?:\1\d{3})*)(?:,\d*)?"),
}
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "\u2019": "'"})

_PER_CENT = ("%", "percent", "pct", "percentage")
_SIZES: dict[Unit, dict[tuple[str, ...], Fraction]] = {
    Unit.PER_CENT: {_PER_CENT: Fraction(1)},
    Unit.FRACTION: {_PER_CENT: Fraction(1, 100)},
    Unit.MINUTES: {
        ("s", "sec", "secs", "second", "seconds"): Fraction(1, 60),
        ("min", "mins", "minute", "minutes"): Fraction(1),
        ("h", "hh", "hr", "hrs", "hour", "hours"): Fraction(60),
        ("day", "days"): Fraction(1440),
    },
    Unit.MWH: {("kwh",): Fraction(1, 1000), ("mwh",): Fraction(1), ("gwh",): Fraction(1000)},
}


class Written(NamedTuple):
    """A number's parts, before its decimal mark is known."""

    negative: bool
    digits: str
    exponent: str
    unit: str
    marks: list[DecimalMark]  # Those with which the digits make sense.

    @property
    def is_open_to_mark(self) -> bool:
        return len(self.marks) == 2 and ("." in self.digits or "," in self.digits)

    def value(self, mark: DecimalMark) -> Fraction:
        point = "." if mark is DecimalMark.POINT else ","
        plain = "".join(char for char in self.digits if char.isdigit() or char == point).replace(",", ".")
        return Fraction(Decimal(f"{'-' * self.negative}{plain}{self.exponent}"))


def written(cell: str) -> Written | None:
    match = _WRITTEN.fullmatch(cell.lower().translate(_LOOKALIKES)) if len(cell) <= 80 else None
    if not match or sum(map(bool, (match["open"], match["sign"], match["later"], match["trailing"]))) > 1:
        return None
    if match["trailing"] and match["unit"]:  # "5-day" is not negative.
        return None
    marks = [mark for mark, form in _FORMS.items() if form.fullmatch(match["digits"])]
    if type(cell) is Exact:
        marks = [DecimalMark.POINT]
    elif match["exponent"] and len(marks) == 2:  # No one groups thousands before an exponent.
        marks = [DecimalMark.COMMA if "," in match["digits"] else DecimalMark.POINT]
    negative = bool(match["open"]) or "-" in (match["sign"], match["later"], match["trailing"])
    unit = (match["unit"] or "").replace("per cent", "%").rstrip(". ")
    return Written(negative, match["digits"], match["exponent"] or "", unit, marks) if marks else None


def size(word: str, unit: Unit | None) -> Fraction | None:
    """How many of `unit` the word stands for."""
    return next((each for words, each in (_SIZES[unit] if unit else {}).items() if word in words), None)


def plain(number: Fraction) -> str:
    """Exact, unless it never ends (a second is 0.01666... minutes): then to 20 places."""
    if number.denominator == 1:
        return str(number.numerator)
    places = next((n for n in (6, 30, 1100) if 10**n % number.denominator == 0), 20)
    digits = f"{abs(round(number * 10**places)):0{places + 1}}"
    return f"{'-' * (number < 0)}{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")
