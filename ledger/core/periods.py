"""Months, quarters and years, and their labels."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from events.fields import FIRST_YEAR, LAST_YEAR
from ledger.core.errors import Refused


class Period(NamedTuple):
    label: str
    start: date
    end: date  # The last day.

    def covers(self, day: date) -> bool:
        return self.start <= day <= self.end

    @property
    def day_before(self) -> date:
        return self.start - timedelta(days=1)

    @property
    def day_after(self) -> date:
        return self.end + timedelta(days=1)

    def months(self) -> list["Period"]:
        months = [month_of(self.start)]
        while months[-1].end < self.end:
            months.append(month_of(months[-1].day_after))
        return months


@lru_cache(maxsize=8192)
def month_of(day: date) -> Period:
    return _span(f"{day.year}-{day.month:02}", day.year, day.month, 1)


@lru_cache(maxsize=8192)
def year_of(day: date, first_month: int) -> Period:
    """`2024-25`, or `2024` for a year that starts in January."""
    first = day.year - (day.month < first_month)
    label = str(first) if first_month == 1 else f"{first}-{(first + 1) % 100:02}"
    return _span(label, first, first_month, 12)


@lru_cache(maxsize=8192)
def quarter_of(day: date, first_month: int) -> Period:
    year = year_of(day, first_month)
    before = (day.month - first_month) % 12 // 3
    return _span(f"{year.label}-Q{before + 1}", year.start.year, first_month + 3 * before, 3)


def month_named(label: str) -> Period:
    return _named(label, "month", month_of, 1)


def year_named(label: str, first_month: int) -> Period:
    return _named(label, "year", lambda day: year_of(day, first_month), first_month)


def quarter_named(label: str, first_month: int) -> Period:
    return _named(label, "quarter", lambda day: quarter_of(day, first_month), first_month)


def _named(label: str, noun: str, period_of: Callable[[date], Period], first_month: int) -> Period:
    if re.match(r"\d{4}", label, re.ASCII) and FIRST_YEAR <= (year := int(label[:4])) <= LAST_YEAR:
        for month in range(first_month, first_month + 12):
            if (period := period_of(_first_day(year, month))).label == label:
                return period
    raise Refused(f"{label!r} is not a {noun} such as {period_of(date(2024, max(first_month, 5), 1)).label}")


def _span(label: str, year: int, month: int, months: int) -> Period:
    return Period(label, _first_day(year, month), _first_day(year, month + months) - timedelta(days=1))


def _first_day(year: int, month: int) -> date:
    return date(year + (month - 1) // 12, (month - 1) % 12 + 1, 1)
