"""Seeded runs of events, corrections, closes and payments, against sums that the test keeps for itself."""

from collections import Counter
from datetime import date, timedelta
from fractions import Fraction
from random import Random

import pytest

from ledger.core.documents import INTEREST
from ledger.core.money import scaled, to_minor
from ledger.receivables.funds import funds
from ledger.receivables.recording import pay_out, waive
from tests.ledger.schemes.bsc.market import funding, group_take, price, run, setting, take
from tests.support import fees
from tests.support.driver import revised, voided
from tests.support.fees import payment, statement_of

SUPPLIERS, GROUPS, MONTHS = ("AAAA", "BBBB", "CCCC"), ("_A", "_B"), ("2024-04", "2024-05")
PARTIES = (*SUPPLIERS, "GEN1")


class Story:
    def __init__(self, book, seed):
        self.book, self.random, self.today = book, Random(seed), date(2024, 6, 1)
        self.standing, self.issued, self.paid_out = {}, [], Counter()
        takes = [
            (supplier, {"gsp": gsp, "month": month}) for supplier in SUPPLIERS for gsp in GROUPS for month in MONTHS
        ]
        book.take(
            *(
                take(supplier, self.random.randint(1, 900), self.random.randint(0, 900), **more)
                for supplier, more in takes
            ),
            *(funding(party, month=month) for party in ("AAAA", "GEN1") for month in MONTHS),
            *(group_take(gsp=gsp, national_mwh=self.random.choice([100, 100_000])) for gsp in GROUPS),
            price(90),
            setting("default_interest_rate", "7.25"),
            setting("base_rate", "5.25"),
        )

    def state(self, event):
        self.standing[event["id"]] = event
        self.book.take(event)

    def new_run(self):
        pick = self.random.choice
        volumes = {id: self.random.randint(1, 900) for id in (17, 18, 144, 124)}
        day = f"{pick(MONTHS)}-{self.random.randint(1, 28):02}"
        return run(volumes, "RF", day, pick(SUPPLIERS), gsp=pick(GROUPS))

    def report(self):
        self.state(self.new_run())

    def pay(self):
        named = self.random.choice([None, None, *(each.number for each in self.issued[-2:])])
        amount, day = f"{self.random.randint(1, 200_000)}e-2", self.today - timedelta(days=self.random.randint(0, 20))
        self.state(payment(amount, day, self.random.choice(SUPPLIERS), "bsc", invoice=named))

    def correct(self):
        if self.standing:
            old = self.standing.pop(self.random.choice(sorted(self.standing)))
            if self.random.random() < 0.4:
                self.book.take(voided(old))
            else:
                change = {"amount": "77.77"} if old["type"] == "payment" else {"volumes": self.new_run()["volumes"]}
                self.state(revised(old, **change))

    def change_terms(self):
        name, value = self.random.choice(
            [("vat_rate", "20"), ("vat_rate", "17.5"), ("netting", True), ("netting", False)]
        )
        self.book.take(setting(name, value, self.today))

    def waive_one(self):
        if charges := self.book.charges():
            waive(self.book.ledger, self.random.choice(charges).id, "Agreed")

    def close(self, month=None):
        issued = self.book.documents("bsc", month or self.random.choice(MONTHS), self.today.isoformat())
        self.issued += issued
        return issued

    def close_last_month(self):
        """Only a period's first close bills late-payment interest."""
        self.close(f"{self.today.replace(day=1) - timedelta(days=1):%Y-%m}")

    def distribute(self):
        for fund in pay_out(self.book.ledger, "bsc", self.today):
            paying = sum(claim.payable_minor for claim in fund.claims)
            assert paying <= max(0, fund.held_minor)
            self.paid_out.update({claim.party: claim.payable_minor for claim in fund.claims})

    def play(self, steps):
        acts = [self.report, self.close, self.pay, self.correct] * 3 + [
            self.change_terms,
            self.waive_one,
            self.close_last_month,
            self.close_last_month,
            self.distribute,
        ]
        for _ in range(steps):
            self.today += timedelta(days=self.random.randint(0, 9))
            self.random.choice(acts)()

    def assert_balanced(self):
        expected = Counter(self.paid_out)
        for document in self.issued:
            expected[document.party] += document.payable_minor
        for each in self.standing.values():
            if each["type"] == "payment":
                expected[each["party"]] -= to_minor(Fraction(each["amount"]))
        ledger = {party: each.invoiced_minor - each.paid_minor for party, each in self.book.liabilities().items()}
        for party in PARTIES:
            shown = to_minor(statement_of(self.book, party, self.today.isoformat(), "bsc")["balance"])
            assert expected[party] == ledger.get(party, 0) == shown


def principal(documents, sign=1):
    return {
        (each.party, line.code, line.scope): (sign * line.amount_minor, sign * line.vat_minor)
        for each in documents
        for line in each.lines
        if line.code != INTEREST
    }


@pytest.mark.parametrize("seed", range(6))
def test_documents_less_payments_are_the_balance_and_a_reversal_matches_to_the_penny(book, seed):
    story = Story(book, seed)
    for _ in range(3):
        story.play(12)
        story.assert_balanced()
    mistake = story.new_run() | {"settlement_date": "2023-01-01"}
    month = mistake["run_date"][:7]
    story.close(month)
    book.take(mistake, setting("vat_rate", "20", story.today, at="2024-01-01T00:00:00"))
    wrong = story.close(month)
    story.today += timedelta(days=40)
    book.take(voided(mistake), setting("vat_rate", "5", story.today))
    assert principal(story.close(month)) == principal(wrong, -1) != {}
    story.assert_balanced()
    assert [each.number for each in story.issued] == [f"BSC-{n + 1:06}" for n in range(len(story.issued))]


@pytest.mark.parametrize("seed", range(6))
def test_interest_and_payouts_agree_with_a_count_of_each_day(market, seed):
    random, start = Random(seed), date(2024, 6, 1)
    rates = {date(2024, 1, 1): 7, start + timedelta(days=random.randint(20, 120)): 11}
    market.take(*(fees.fee(random.randint(1, 999), month=f"2024-0{month}") for month in range(1, 6)))
    invoices = [market.bill(f"2024-0{n}", str(start + timedelta(days=random.randint(0, 90))))["A"] for n in range(1, 6)]
    payments = [(start + timedelta(days=random.randint(0, 180)), random.randint(1, 400)) for _ in range(8)]
    market.take(*(payment(amount, day) for day, amount in payments))
    market.take(*(fees.setting("default_interest_rate", rate, day) for day, rate in rates.items()))
    interest = Fraction(0)
    for day in (start + timedelta(days=n) for n in range(200)):
        due = sum(each.payable_minor for each in invoices if each.pay_by <= day)
        overdue = max(0, due - 100 * sum(amount for paid, amount in payments if paid <= day))
        interest += Fraction(overdue * rates[max(each for each in rates if each <= day.replace(day=1))], 36_500)
    end = start + timedelta(days=200)
    assert to_minor(statement_of(market, "A", str(end))["interest"]) == scaled(interest, 0)
    with market.ledger.read() as view:
        [claim] = [claim for fund in funds(view.books(fees.FEES), end) for claim in fund.claims]
    assert claim.payable_minor == min(claim.owed_minor, 100 * sum(amount for _, amount in payments))
