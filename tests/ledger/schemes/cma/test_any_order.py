from collections import Counter
from datetime import datetime
from random import Random

import pytest

from ledger.store.database import sqlite_url
from tests.ledger.schemes.cma.generate import Generator, standing
from tests.ledger.schemes.cma.model import Model
from tests.support.driver import Driver


def in_batches(book, events, random, largest):
    while events:
        size = random.randint(1, largest)
        book.take(*events[:size])
        events = events[size:]


@pytest.mark.parametrize("seed", range(12))
def test_any_order_batching_and_repetition_gives_the_charges_of_the_plain_model(seed, book, tmp_path):
    random = Random(seed)
    generator = Generator(random)
    events = [*generator.standing_data(), *generator.activity(45)]
    in_batches(book, sorted(events, key=lambda each: each.get("at", "")), random, largest=2)
    book.take(as_of="2025-09-30")

    found = Counter()
    for charge in book.charges():
        found[charge.measure, charge.payer, charge.payee, charge.date] += charge.amount_minor
    assert found == Model(standing(events), datetime(2025, 9, 30, 23, 59, 59)).charges

    repeated = events + random.sample(events, 15)
    random.shuffle(repeated)
    with Driver(sqlite_url(tmp_path / "other.db")) as other:
        in_batches(other, repeated, random, largest=12)
        other.take(as_of="2025-09-30")
        assert other.charges() == book.charges()
        assert other.due() == book.due()
        assert other.performance("cma", "2024-25-Q2") == book.performance("cma", "2024-25-Q2")
        [(journal,)] = other.sql("SELECT SUM(amount_minor) FROM entries")
        [(balances,)] = other.sql("SELECT SUM(amount_minor) FROM balances")
        assert journal == balances == found.total()
