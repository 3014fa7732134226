"""Sections 3 and 4: the cap on CMA charges, and the limit on SWLP credits, over the Year to date."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from events.cma import Settlement
from ledger.core.books import Balance, Books
from ledger.core.money import to_minor
from ledger.core.periods import Period, quarter_of, year_of
from ledger.core.rules import Rules
from ledger.core.subjects import latest_by
from ledger.schemes.cma.table import APRIL, CMA, LONDON


class Charged(NamedTuple):
    """PSC for each party, in minor units."""

    cma: Counter[str]
    swlp_paid: Counter[str]
    swlp_earned: Counter[str]

    @property
    def parties(self) -> list[str]:
        return sorted({*self.cma, *self.swlp_paid, *self.swlp_earned})


def charged(balances: Iterable[Balance]) -> Charged:
    sums = Charged(Counter(), Counter(), Counter())
    for balance in balances:
        if balance.payee == CMA:
            sums.cma[balance.payer] += balance.amount_minor
        else:
            sums.swlp_paid[balance.payer] += balance.amount_minor
            sums.swlp_earned[balance.payee] += balance.amount_minor
    return sums


def year_quarters(quarter: Period) -> list[Period]:
    return [quarter_of(month.start, APRIL) for month in year_of(quarter.start, APRIL).months()[::3]]


def year_to_date(quarter: Period) -> list[Period]:
    return [each for each in year_quarters(quarter) if each.start <= quarter.start]


def fixed_settlements(books: Books) -> dict[tuple[str, str], Decimal]:
    """3.5 and 4.5: by quarter and party, each QR that a close has established."""
    fixed = {name: amount for close in books.closes() for name, amount in close.fixed.items()}
    return {(name.partition(" ")[0], name.partition(" ")[2]): Decimal(amount) for name, amount in fixed.items()}


def stated_settlements(books: Books) -> dict[tuple[str, str], Decimal]:
    facts = [fact for file in books.files(("settlement",)).values() for fact in file.of(Settlement)]
    return {key: fact.amount for key, fact in latest_by(facts, lambda fact: (fact.period, fact.party), LONDON).items()}


class Cap(NamedTuple):
    percent: Decimal
    qr: Decimal
    amount_minor: int


def cap(party: str, quarters: Sequence[Period], qr: Mapping[tuple[str, str], Decimal], rules: Rules) -> Cap:
    """3.3(i), 3.4(i), 4.3(i), 4.4(i): 0.15% × ΣQR."""
    percent = rules.number("cap_percent", quarters[-1].end, party)
    total = sum((qr[quarter.label, party] for quarter in quarters), Decimal(0))
    return Cap(percent, total, to_minor(Fraction(percent * total) / 100))


def credit_follows_cap(party: str, quarter: Period, rules: Rules) -> bool:
    """4.3(ii) and 4.4(ii) limit a credit by uncapped CMA charges. 4.1 has the Year land on 4.2, by capped ones."""
    return quarter.label.endswith("Q4") and rules.get(str, "final_credit_limit", quarter.end, party) == "4.2"
