"""The Annex's fixed terms, and what its rules share."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import lru_cache
from zoneinfo import ZoneInfo

from ledger.core.calendars import Calendar
from ledger.core.money import Exact, money
from ledger.core.periods import Period, month_named, month_of
from ledger.core.prose import number_text
from ledger.core.rules import Rules
from ledger.core.subjects import File, Key

LONDON = ZoneInfo("Europe/London")
APRIL = 4
MEASURED_RUNS = ("SF", "R1", "R2", "R3", "RF")

Open = Callable[[Key], File]  # A subject's `case.file`, or a report's `books.file`.

named_month = lru_cache(maxsize=2048)(month_named)


def calendar(rules: Rules, party: str) -> Calendar:
    """England and Wales have the same bank holidays."""
    return rules.calendar("GB", "ENG", party)


def optional(rules: Rules, name: str, month: Period, party: str | None = None) -> Decimal | None:
    """A level or a rate that the Annex gives for only some runs."""
    return rules.number(name, month.start, party) if rules.setting(name, month.start, party) else None


def commenced(rules: Rules, charges: str, month: Period, party: str) -> bool:
    """3.9. The Annex does not give its Implementation Dates, so charges apply until an operator does.

    Such a date bears on the months before it, so the last one set stands whatever its effective day.
    """
    name = f"commencement.{charges}"
    if not rules.setting(f"{name}.date", date.max, party):
        return True
    implemented = rules.get(date, f"{name}.date", date.max, party)
    first = implemented if implemented.day == 1 else month_of(implemented).day_after
    months_since = 12 * (month.start.year - first.year) + month.start.month - first.month
    return months_since >= rules.get(int, f"{name}.months_after", date.max, party)


def pounds(amount_minor: int) -> str:
    return money(amount_minor, "GBP")


@lru_cache(maxsize=256)
def exact_pounds(amount: Exact) -> str:
    """For a figure that no ruling rounds, such as a cap or a price."""
    whole, _, places = number_text(amount).partition(".")
    return f"£{whole}.{places:0<2}"


def mwh(energy: Exact) -> str:
    return f"{number_text(energy)} MWh"
