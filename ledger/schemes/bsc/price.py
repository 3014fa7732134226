"""3.6.2.3: the Credit Assessment Price "when Supplier Charges are calculated".

That is the day of the month's first close, and the clock's date until then. One subject a month follows the
clock and the prices, so that a new price wakes only the charges of months that are still open.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from events import bsc
from ledger.core.billing import Closing
from ledger.core.books import Books
from ledger.core.clock import start_of
from ledger.core.codec import Codec
from ledger.core.findings import Assessment
from ledger.core.periods import Period
from ledger.core.prose import day_text
from ledger.core.subjects import Case, Closed, Key, latest
from ledger.schemes.bsc.annex import LONDON, exact_pounds, named_month

PRICES: Key = ("prices",)


class Quote(NamedTuple):
    price: Decimal | None = None
    closed_on: date | None = None
    first_price: date | None = None  # Where the only prices known are later than the clock.

    def text(self) -> str:
        """A close that leaves the amount as it was posts nothing, so the words from before it must stay true."""
        when = "in force when this was calculated (the month's first close fixes the price)"
        if self.closed_on:
            when = f"fixed by the close of {day_text(self.closed_on)}"
        return f"the Credit Assessment Price, {exact_pounds(self.price or 0)}, {when}"

    def missing(self, month: Period) -> str:
        when = self.closed_on or "the clock's date"
        reason = f"the MHHS charges of {month.label} wait for a Credit Assessment Price (bsc.price) in force on {when}"
        if self.first_price:
            reason += f"; the first is from {self.first_price}, which the clock has not reached (ingest --as-of)"
        return reason


_QUOTE = Codec(Quote)
_read = lru_cache(maxsize=256)(_QUOTE.load)


def quote_for(month: Period, case: Case, found: Assessment) -> Quote:
    """The note asks the month's subject for its price, and the file holds the answer."""
    found.notes["pricing", month.label] = ""
    return next(map(_read, case.file(file_for(month)).notes.values()), Quote())


def file_for(month: Period) -> Key:
    return ("price", month.label)


def missing(month: Period, books: Books) -> list[str]:
    """The month has a quote only if a charge has asked for one."""
    return [
        each.missing(month) for each in map(_read, books.file(file_for(month)).notes.values()) if each.price is None
    ]


def assess_pricing(case: Case) -> Assessment:
    label, found = case.key[1], Assessment()
    closes = case.closes(label)
    closed_on, price, first_price = closes[0].on if closes else None, _fixed(closes), None
    if price is None:
        prices, day = case.file(PRICES).of(bsc.Price), closed_on or case.clock.today(LONDON)
        price = _in_force(prices, day)
        if not closes and (later := [each.effective for each in prices if each.effective > day]):
            found.wake = start_of(min(later), LONDON)
            first_price = min(later) if price is None else None
    found.notes[file_for(named_month(label))] = _QUOTE.dump(Quote(price, closed_on, first_price))
    return found


def fix(closing: Closing, books: Books) -> dict[str, str]:
    """If the first close knew no price, and needed none, the next close that knows that day's price fixes it."""
    closes = [each for each in books.closes() if each.period == closing.period.label]
    price = _in_force(books.file(PRICES).of(bsc.Price), closes[0].on if closes else closing.on)
    return {"price": str(price)} if price is not None and _fixed(closes) is None else {}


def _fixed(closes: Iterable[Closed]) -> Decimal | None:
    return next((Decimal(each.fixed["price"]) for each in closes if "price" in each.fixed), None)


def _in_force(prices: Sequence[bsc.Price], day: date) -> Decimal | None:
    since = max((each.effective for each in prices if each.effective <= day), default=None)
    stated = latest((each for each in prices if each.effective == since), LONDON)
    return stated.price if stated else None
