"""3.8: each Base Sum follows January's Retail Price Index, for the twelve months from that April."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from events import bsc
from ledger.core.findings import Assessment, Remark
from ledger.core.money import rounded
from ledger.core.periods import Period, year_of
from ledger.core.rules import Rules
from ledger.core.subjects import Key, latest
from ledger.schemes.bsc.annex import APRIL, LONDON, Open, exact_pounds, optional

_BASE_YEAR = 2000


class Index(NamedTuple):
    year: int
    january: Decimal
    base: Decimal

    def adjusted(self, base_sum: Decimal) -> Decimal:
        return _adjusted(base_sum, self.january, self.base)

    def working(self, base_sum: Decimal) -> str:
        return (
            f"{exact_pounds(base_sum)} × RPI {self.january} (January {self.year}) / {self.base} "
            f"(January {_BASE_YEAR}) = {exact_pounds(self.adjusted(base_sum))} (3.8)"
        )


def index_for(month: Period, rules: Rules, file: Open) -> Index | None:
    """None until the year's index is known: an old one is never used in its place."""
    january, base = (_january(key, month, rules, file) for key in files_for(month))
    return Index(_year(month), january, base) if january and base else None


@lru_cache(maxsize=256)
def files_for(month: Period) -> tuple[Key, Key]:
    return ("rpi", f"{_year(month)}-01"), ("rpi", f"{_BASE_YEAR}-01")


def missing(month: Period) -> str:
    return f"the charges of {month.label} wait for the RPI of January {_year(month)} (bsc.rpi)"


def await_index(found: Assessment, month: Period, gsp: str, event: str) -> None:
    """The note tells the month's close that the group has charges to come."""
    found.remarks.append(Remark("waiting", event, missing(month)))
    found.notes["unindexed", month.label, gsp] = ""


def _year(month: Period) -> int:
    """Before April 2001, the Base Sums stand as printed."""
    return max(year_of(month.start, APRIL).start.year, _BASE_YEAR)


def _january(key: Key, month: Period, rules: Rules, file: Open) -> Decimal | None:
    stated = latest(file(key).of(bsc.Rpi), LONDON)
    return stated.index if stated else _packaged(rules, key[1][:4], month)


@lru_cache(maxsize=256)
def _packaged(rules: Rules, year: str, month: Period) -> Decimal | None:
    return optional(rules, f"rpi.{year}", month)


@lru_cache(maxsize=1024)
def _adjusted(base_sum: Decimal, january: Decimal, base: Decimal) -> Decimal:
    return rounded(Fraction(base_sum) * Fraction(january) / Fraction(base), 2)
