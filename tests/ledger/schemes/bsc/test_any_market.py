"""The engine agrees with a brute-force model, in any order of arrival, through corrections and repeated closes."""

from collections import Counter
from fractions import Fraction

import pytest

from ledger.core.chunks import chunks
from ledger.store.database import sqlite_url
from ledger.verify import rebuild
from tests.ledger.schemes.bsc.generate import MONTHS, Generator
from tests.ledger.schemes.bsc.model import Model
from tests.support.driver import Driver


def deliver(book, events, random, as_of):
    """Shuffled, in batches of any size, and a tenth of them twice."""
    events = events + random.sample(events, len(events) // 10)
    random.shuffle(events)
    for batch in chunks(events, random.choice([3, 20, 500])):
        book.take(*batch)
    book.take(as_of=as_of)


def charges(book):
    sums = Counter()
    for each in book.charges():
        sums[each.period, each.scope, each.payer, each.measure] += Fraction(each.amount_minor, 100)
    return sums


@pytest.mark.parametrize("seed", range(6))
def test_charges_closes_and_liabilities_agree_with_the_model(book, seed):
    generator, fixed, billed = Generator(seed), {}, {month: Counter() for month in MONTHS}
    sent = list(generator.standing_data())
    book.take(*sent)
    for today, on in (("2024-05-06", "2024-05-15"), ("2024-05-20", "2024-05-29")):
        events = list(generator.activity(120))
        deliver(book, events, generator.random, today)
        sent += events
        model = Model(sent, today, fixed)
        assert charges(book) == model.charges()
        for month in MONTHS:
            fixed.setdefault(month, model.price(on))
            for document in book.documents("bsc", month, on):
                for line in document.lines:
                    billed[month][document.party, line.code, line.scope] += Fraction(line.amount_minor, 100)
            due = {key: amount for key, amount in model.bill(month).items() if key[0] != "PAB"}
            assert {key: amount for key, amount in billed[month].items() if amount} == due
            assert book.documents("bsc", month, on) == []

        lines = [(key, amount) for month in MONTHS for key, amount in billed[month].items()]
        positions = {party: each.position for party, each in book.liabilities().items()}
        retained = positions.pop("PAB").credits_minor if "PAB" in positions else 0
        assert 100 * sum(amount for _, amount in lines) == retained
        for party, position in positions.items():
            assert position.credits_minor == -100 * sum(x for key, x in lines if key[0] == party and x < 0)
            assert position.after_caps_minor <= position.accrued_minor
        uncapped = charges(book)
        for month in MONTHS:
            for (party, code, scope), amount in billed[month].items():
                if code == "CHARGES":
                    assert amount <= sum(x for key, x in uncapped.items() if key[:3] == (month, scope, party))


@pytest.mark.parametrize("seed", range(2))
def test_nothing_that_is_kept_or_reported_depends_on_the_order_of_arrival(book, tmp_path, seed):
    def everything(ledger):
        notes = ledger.sql("SELECT recipient, sender, body FROM notes ORDER BY 1, 2")
        return notes, sorted(ledger.charges()), [ledger.performance("bsc", month) for month in MONTHS], ledger.due()

    generator = Generator(100 + seed)
    events = [*generator.standing_data(), *generator.activity(200)]
    deliver(book, events, generator.random, "2024-05-06")
    with Driver(sqlite_url(tmp_path / "in_order.db")) as in_order:
        in_order.take(*events, as_of="2024-05-06")
        assert everything(book) == everything(in_order)
        rebuild(book.ledger)
        assert everything(book) == everything(in_order)
