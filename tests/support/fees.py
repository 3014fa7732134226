"""The smallest scheme with pots, so that tests of closes and receivables can state their amounts outright.

A fee is paid to the Board, which passes it to another party out of the fund of the fee's group.
"""

from collections import Counter
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Literal
from zoneinfo import ZoneInfo

import pytest

import ledger.core
from events.base import Event
from ledger.core.billing import Bill, Billing, Line
from ledger.core.catalogue import Catalogue
from ledger.core.findings import Assessment, Charge
from ledger.core.money import to_major, to_minor
from ledger.core.periods import month_named
from ledger.core.scheme import Measure, Scheme
from ledger.core.terms import Terms
from ledger.receivables.statement import statement
from ledger.store.database import sqlite_url
from services.documents import records
from tests.support.driver import Driver, event, parameter


class Fee(Event):
    type: Literal["fee"]
    party: str
    to: str
    month: str
    group: str
    amount: Decimal


def _assess(case):
    return Assessment([_charge(fee) for fee in case.own.of(Fee)])


def _charge(fee):
    terms = (fee.party, fee.to, to_minor(fee.amount), month_named(fee.month).start, fee.month)
    return Charge(fee.id, "FEE", *terms, "Fees 1", lambda: [f"Stated by event {fee.id}"], fee.group)


def _bill(closing, books):
    due = Counter()
    for each in books.accrued([closing.period.label]):
        due[each.payer, "FEE", each.scope] += each.amount_minor
        due[each.payee, "SHARE", each.scope] -= each.amount_minor
    lines = [Line(party, code, amount, "Fees 2", ["As stated"], group) for (party, code, group), amount in due.items()]
    return Bill(lines, [closing.period.label])


FEES = Scheme(
    name="fees",
    title="Fees",
    currency="GBP",
    zone=ZoneInfo("Europe/London"),
    operator="BOARD",
    contracts=[Fee],
    parameters=Catalogue(Path(ledger.core.__file__).with_name("parameters.toml")),
    measures=[Measure("FEE", "Fees 1", "A fee")],
    route=lambda fee: [("party", fee.party)],
    assessors={"party": _assess},
    billing=Billing(period=lambda label, party, books: month_named(label), periods=lambda books: [], bill=_bill),
    terms=Terms(vat_included=["SHARE"], fund=lambda code, scope: scope),
    performance=lambda period, books: [],
)


def fee(amount, party="A", to="Z", month="2024-05", group="north"):
    return event("fee", party=party, to=to, month=month, group=group, amount=str(amount))


def payment(amount, day, party="A", scheme="fees", **more):
    return event("payment", scheme=scheme, party=party, amount=str(amount), date=day, **more)


def payout(amount, day, party="Z", scheme="fees", **more):
    return event("payout", scheme=scheme, party=party, amount=str(amount), date=day, **more)


def setting(name, value, effective="2000-01-01", **more):
    return parameter("fees", name, value, effective, **more)


def statement_of(book, party, on, scheme="fees"):
    with book.ledger.read() as view:
        return records.statement(statement(view, scheme, party, date.fromisoformat(on)))


def sums(book, party, on, *names, scheme="fees"):
    found = statement_of(book, party, on, scheme)
    return tuple(str(found[name]) for name in names or ("outstanding", "interest"))


class Market(Driver):
    def __init__(self, url, scheme=FEES):
        super().__init__(url, [scheme])

    def bill(self, month="2024-05", on="2024-06-20"):
        """By party. Invoices of 20 June fall due on 5 July."""
        return {each.party: each for each in self.documents("fees", month, on)}

    def unpaid(self, on, party="A"):
        return [str(each["unpaid"]) for each in statement_of(self, party, on)["invoices"]]


def lines(document):
    return {f"{line.code} {line.scope}": str(to_major(line.amount_minor)) for line in document.lines}


@pytest.fixture
def market(tmp_path):
    """Whatever a test does to it, a replay must agree."""
    with Market(sqlite_url(tmp_path / "fees.db")) as driver:
        yield driver
        assert driver.verify() == []
