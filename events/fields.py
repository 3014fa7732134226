"""The kinds of value that contracts are built from."""

import re
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints

FIRST_YEAR, LAST_YEAR = 1970, 2099
LARGEST_NUMBER = Decimal(10) ** 15
MOST_DECIMAL_PLACES = 30

_ONE_LINE = r"^[^\x00-\x1f\x7f-\x9f]*$"


class Unit(Enum):
    """Marks what a number counts, so that a table may give it in a kindred unit. Unmarked, it takes none."""

    PER_CENT = "per cent"  # 2.5% is 2.5.
    FRACTION = "a fraction"  # 2.5% is 0.025.
    MINUTES = "minutes"  # 1.5 h and 1:30:00 are 90.
    MWH = "MWh"  # 500 kWh is 0.5.


class Spelt:
    """Marks text with the codes that it usually holds, which a table may write in any case and spacing.

    `Spelt("urban", "short_rural", also={"Rural Short": "short_rural"})`. Other text is passed on as it is.
    """

    def __init__(self, *codes: str, also: dict[str, str] | None = None) -> None:
        self.codes = {code: code for code in codes} | (also or {})


def _in_range(value: date) -> None:
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise ValueError(f"the year must be from {FIRST_YEAR} to {LAST_YEAR}")


def read_day(value: object) -> date:
    """Only ISO text is a date: left alone, Pydantic would take a number for seconds since 1970."""
    try:
        day = value if type(value) is date else date.fromisoformat(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise ValueError("expected a date such as 2024-05-31") from None
    _in_range(day)
    return day


def read_moment(value: object) -> datetime:
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise ValueError("expected a time such as 2024-05-31T17:30:00") from None
    _in_range(moment)
    return moment


def bounded(value: Decimal) -> Decimal:
    """Keep exact arithmetic cheap: 1e999999 is a short text and an enormous fraction."""
    if value.copy_abs() >= LARGEST_NUMBER:
        raise ValueError("the number is too large")
    if abs(int(value.as_tuple().exponent)) > MOST_DECIMAL_PLACES:
        raise ValueError(f"at most {MOST_DECIMAL_PLACES} decimal places are read")
    return value


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("expected a whole number")
    return bounded(value) if isinstance(value, Decimal) else value


def _month(label: str) -> str:
    if not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", label, re.ASCII):
        raise ValueError("expected a month such as 2024-05")
    _in_range(date(int(label[:4]) or 1, 1, 1))
    return label


def read_year(label: str) -> str:
    match = re.fullmatch(r"(\d{4})(?:-(\d\d))?", label, re.ASCII)
    if not match or (match[2] and int(match[2]) != (int(match[1]) + 1) % 100):
        raise ValueError("expected a year such as 2024-25")
    _in_range(date(int(match[1]) or 1, 1, 1))
    return label


def read_split_year(label: str) -> str:
    if "-" not in read_year(label):
        raise ValueError("expected a year such as 2024-25")
    return label


def read_quarter(label: str) -> str:
    if not re.fullmatch(r"\d{4}-\d\d-Q[1-4]", label, re.ASCII):
        raise ValueError("expected a quarter such as 2024-25-Q1")
    read_year(label[:7])
    return label


# Names become parts of keys, so they hold no control characters and fit a database index.
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100, pattern=_ONE_LINE)]
Line = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200, pattern=_ONE_LINE)]
Text = Annotated[str, StringConstraints(max_length=2000, pattern=r"^[^\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]*$")]

Day = Annotated[date, BeforeValidator(read_day)]
Moment = Annotated[datetime, BeforeValidator(read_moment)]
Month = Annotated[str, AfterValidator(_month)]
Quarter = Annotated[str, AfterValidator(read_quarter)]
Year = Annotated[str, AfterValidator(read_year)]  # 2024-25, or 2024
SplitYear = Annotated[str, AfterValidator(read_split_year)]  # 2024-25 only

Number = Annotated[Decimal, AfterValidator(bounded)]
Quantity = Annotated[Decimal, Field(ge=0), AfterValidator(bounded)]
PerCent = Annotated[Number, Unit.PER_CENT]
Proportion = Annotated[Number, Unit.FRACTION]
Count = Annotated[int, Field(ge=0, lt=2**31), BeforeValidator(_not_a_flag)]
