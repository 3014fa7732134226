"""Which events cost a meter its whole history, and that the rest give the same answers without it."""

from dataclasses import replace

import pytest

from ledger.schemes import cma
from ledger.store.database import sqlite_url
from tests.ledger.schemes.cma.market import meter, read, registered, transaction
from tests.support.driver import Driver, event, voided

SWAP = transaction("T017.0", "2024-09-04", meter="M2", new_meter="M3", effective="2024-09-02")


def vacancy(effective):
    return event("cma.vacancy", spid="S1", vacant=True, effective=effective)


@pytest.fixture
def watched(tmp_path):
    """A ledger, and the meters that its rule was shown whole."""
    seen_whole = set()

    def assess_meter(case):
        if case.carried is None:
            seen_whole.add(case.key[1])
        return cma.assess_meter(case)

    scheme = replace(cma.SCHEME, assessors={**cma.SCHEME.assessors, "meter": assess_meter})
    with Driver(sqlite_url(tmp_path / "ledger.db"), [scheme]) as book:
        yield book, seen_whole


@pytest.mark.parametrize(
    ("news", "reworked"),
    [
        (read("C", "2024-09-02", "2024-09-04", "M2"), set()),
        (read("F", "2024-09-02", "2024-09-04", "M2"), set()),
        (SWAP, {"M3"}),
        (vacancy("2024-09-02"), set()),
        (registered("LP2", "2024-09-02"), set()),
        (vacancy("2024-06-03"), {"M2"}),
        (read("C", "2024-06-03", "2024-09-04", "M2"), set()),  # It undoes the last charge.
        (read("C", "2024-04-15", "2024-09-04", "M2"), {"M2"}),
        (registered("LP2", "2024-06-03"), {"M2"}),
        (meter("M1", "biannual", effective="2024-04-15"), {"M1", "M2"}),
    ],
)
def test_only_news_of_the_settled_past_reworks_a_meter(news, reworked, watched):
    book, seen_whole = watched
    book.take(meter(frequency="monthly", last_read="2024-04-02"), registered())
    book.take(transaction("T017.0", "2024-05-02", meter="M1", new_meter="M2", effective="2024-05-01"))
    book.take(read("C", "2024-08-01", "2024-08-02", "M2"))
    seen_whole.clear()
    book.take(news, as_of="2024-12-31")
    assert seen_whole == reworked
    assert book.verify() == []


def test_a_read_that_a_later_one_overtook_needs_no_rework(watched):
    book, seen_whole = watched
    book.take(meter(frequency="monthly", last_read="2024-06-03"), registered())
    book.take(read("C", "2024-07-26", "2024-07-29"))  # On the 39th of 40 Business Days.
    seen_whole.clear()
    book.take(read("C", "2024-07-01", "2024-07-30"))
    assert seen_whole == set()
    assert book.verify() == []


def test_withdrawing_a_fact_of_the_settled_past_reworks_a_meter(watched):
    book, seen_whole = watched
    book.take(meter(frequency="monthly", last_read="2024-04-02"), registered(), empty := vacancy("2024-04-15"))
    book.take(read("C", "2024-08-01", "2024-08-02"), read("C", "2024-08-15", "2024-08-16"))
    assert book.owed() == []
    seen_whole.clear()
    book.take(voided(empty))
    assert seen_whole == {"M1"}
    assert (len(book.owed()), book.verify()) == (2, [])
