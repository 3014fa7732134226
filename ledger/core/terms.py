"""A scheme's terms of business, where they go beyond the parameters that every scheme has."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from ledger.core.billing import Closing
from ledger.core.books import Books
from ledger.core.calendars import Calendar
from ledger.core.periods import Period
from ledger.core.rules import Rules


class Redetermination(NamedTuple):
    """Interest on the difference that closing a period again makes, for the whole months since it ended."""

    rate: str  # The name of a parameter.
    clause: str
    codes: Collection[str]


class LateReports(NamedTuple):
    """Interest on charges that could be calculated only when a late report came."""

    rate: str
    clause: str
    codes: Collection[str]
    # For a period and the day that its report came: when the default is deemed to begin and to end.
    default: Callable[[Period, date, Rules], tuple[date, date]]


class Outages(NamedTuple):
    """Nothing is invoiced while the monitoring system is down, and interest runs as if it had been."""

    rate: str
    clause: str
    invoice_day: Callable[[Period], date]  # When a period would have been invoiced.


def _english_calendar(closing: Closing, books: Books) -> Calendar:
    return books.rules.calendar("GB", "ENG")


def _no_fund(code: str, scope: str) -> str:
    return ""


@dataclass(frozen=True, kw_only=True)
class Terms:
    # The business days in which a query must be raised.
    calendar: Callable[[Closing, Books], Calendar] = _english_calendar
    # The line codes whose amounts include their VAT. It is added to all others.
    vat_included: Collection[str] = ()
    # The line codes that change what the party may charge its customers.
    # With `revenue_lines_owed` off, they are not cash.
    in_revenue: Collection[str] = ()
    # The line codes that the operator issues on behalf of the party that their scope names.
    for_scope: Collection[str] = ()
    # The fund that a line is collected for or paid from, if any. No more is paid out of a fund than it holds.
    fund: Callable[[str, str], str] = _no_fund
    redetermination: Redetermination | None = None
    late_reports: LateReports | None = None
    outages: Outages | None = None
