"""Simple interest, actual/365, at the rate in force on the first of each month."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from ledger.core.money import Exact, money, scaled
from ledger.core.periods import month_of
from ledger.core.prose import counted, day_text, number_text
from ledger.core.rules import Rules

DEFAULT_RATE = "default_interest_rate"


class Accrual(NamedTuple):
    """Interest on one sum, from one day up to but not including another."""

    on_what: str
    principal_minor: Exact
    start: date
    stop: date
    rates: list[tuple[int, Decimal | None]]  # So many days at each rate in turn; None where it is not set.

    @property
    def exact_minor(self) -> Fraction:
        return Fraction(self.principal_minor) * sum(days * Fraction(rate or 0) for days, rate in self.rates) / 36_500

    def text(self, currency: str) -> str:
        rates = ", ".join(
            counted(days, "day") + (" with no rate set" if rate is None else f" at {number_text(rate)}%")
            for days, rate in self.rates
        )
        span = f"{day_text(self.start)} to {day_text(self.stop - timedelta(days=1))}"
        principal = money(scaled(self.principal_minor, 0), currency)
        return f"{principal} {self.on_what}, {span}: {rates} = {number_text(self.exact_minor / 100, 4)} {currency}"


class Rate(NamedTuple):
    """A parameter in per cent a year, as it applies to one party."""

    rules: Rules
    name: str
    party: str

    def accrue(self, on_what: str, principal_minor: Exact, start: date, stop: date) -> Iterator[Accrual]:
        if principal_minor and start < stop:
            runs = groupby(self._months(start, stop), key=lambda month: month[1])
            rates = [(sum(days for days, _ in months), rate) for rate, months in runs]
            yield Accrual(on_what, principal_minor, start, stop, rates)

    def _months(self, start: date, stop: date) -> Iterator[tuple[int, Decimal | None]]:
        while start < stop:
            end = min(stop, month_of(start).day_after)
            yield (end - start).days, rate_on(self.rules, self.name, start, self.party)
            start = end


def rate_on(rules: Rules, name: str, day: date, party: str) -> Decimal | None:
    first = day.replace(day=1)
    return rules.number(name, first, party) if rules.setting(name, first, party) else None


def total_minor(accruals: Iterable[Accrual]) -> int:
    """Rounded once."""
    return scaled(sum(accrual.exact_minor for accrual in accruals), 0)
