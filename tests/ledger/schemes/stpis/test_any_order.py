"""The engine agrees with a brute-force model, in any order of arrival, through corrections and repeated closes."""

from collections import Counter
from datetime import timedelta
from fractions import Fraction

import pytest
from pytest import approx

from ledger.core.chunks import chunks
from tests.ledger.schemes.stpis.generate import LAST_DAY, YEARS, Generator, label
from tests.ledger.schemes.stpis.model import Model
from tests.ledger.schemes.stpis.network import levels


def deliver(book, events, random, as_of):
    """Shuffled, in batches of any size, and a tenth of them twice."""
    events = events + random.sample(events, len(events) // 10)
    random.shuffle(events)
    for batch in chunks(events, random.choice([15, 40, 500])):
        book.take(*batch)
    book.take(as_of=as_of)


@pytest.mark.parametrize("seed", range(4))
def test_payments_levels_and_closes_agree_with_the_model(book, seed):
    generator, sent, billed = Generator(seed), [], Counter()
    events = list(generator.standing_data())
    for today in (str(LAST_DAY - timedelta(days=4)), str(LAST_DAY)):
        events += generator.activity(220)
        deliver(book, events, generator.random, today)
        sent, events = sent + events, []
        model = Model(sent, today)

        paid = Counter()
        for each in book.charges():
            paid[each.period, each.payer, each.payee, each.measure, each.date] += Fraction(each.amount_minor, 100)
        assert paid == model.charges()
        for dnsp, network in model.networks.items():
            for year in YEARS:
                expected, found = network.levels(year), levels(book, label(dnsp, year), dnsp)
                assert {name: found[name] for name in expected} == approx(expected, abs=1e-7)

        due = {}
        for period in sorted({label(dnsp, YEARS[0]) for dnsp in generator.networks}):
            run = book.documents("stpis", period, interim=True) if seed % 2 else []
            for document in run + book.documents("stpis", period):
                for line in document.lines:
                    billed[document.party, line.code, line.scope] += Fraction(line.amount_minor, 100)
            due |= model.bill(period)
        assert {key: amount for key, amount in billed.items() if amount} == due
