"""The log for April 2024 is due on Thursday 30 May: 6 and 27 May are bank holidays."""

from datetime import UTC, datetime

import pytest

from tests.ledger.schemes.bsc.market import levels, log, registration, setting, suspension, waiting
from tests.support.driver import event

APRIL = registration("2024-04", "2024-04")


@pytest.mark.parametrize(
    ("at", "owed", "level"),
    [
        ("2024-05-30T23:59:59", [], ("20", "yes")),
        ("2024-05-30T23:00:00Z", ["2024-05-31 57.86"], ("21", "no")),
        ("2024-06-02T12:00:00", ["2024-05-31 57.86"], ("21", "no")),
        ("2024-06-04T09:00:00", ["2024-05-31 57.86", "2024-06-04 115.72"], ("23", "no")),
    ],
)
def test_each_business_day_after_the_20th_is_charged_in_its_own_month(book, at, owed, level):
    book.take(APRIL, log("2024-04", at), log("2024-04", "2024-06-28T09:00:00"), as_of="2024-07-31")
    assert book.owed() == [f"SP02 AAAA>PAB {each}" for each in owed]
    assert (levels(book, "2024-04"), book.due()) == ({"AAAA SP02": level}, [])


def test_the_clock_charges_a_missing_log_and_one_that_was_in_time_reverses_it(book):
    book.take(APRIL, as_of="2024-05-30")
    assert (book.owed(), levels(book, "2024-04")) == ([], {"AAAA SP02": ("20", None)})
    book.take(as_of="2024-05-31")
    assert book.owed() == ["SP02 AAAA>PAB 2024-05-31 57.86"]
    [charge] = book.charges()
    assert "by Thu 30 May 2024" in book.explain(charge.id)
    assert "Not counted: Mon 6 May 2024" in book.explain(charge.id)
    book.take(log("2024-04", "2024-05-29T10:00:00"))
    assert book.owed() == []


def test_due_shows_the_deadline_and_then_the_next_day_that_will_be_charged(book):
    book.take(APRIL, as_of="2024-05-10")
    [coming] = book.due()
    book.take(as_of="2024-05-31")
    [overdue] = book.due()
    assert [(f"{each.at:%d %b %H:%M}", each.cost_minor) for each in (coming, overdue)] == [
        ("31 May 00:00", 5786),
        ("03 Jun 00:00", 5786),
    ]
    assert "which was due on Thu 30 May 2024" in overdue.what


def test_an_open_registration_makes_a_log_due_each_month_until_it_is_ended(book):
    book.take(registration("2024-04"), as_of="2024-03-15")
    assert book.due() == []
    book.take(as_of="2024-06-01")
    assert [each.what.split()[2] for each in book.due()] == ["2024-04", "2024-05", "2024-06"]
    book.take(registration("2024-04", "2024-04"), registration("2024-06"))
    assert [each.what.split()[2] for each in book.due()] == ["2024-04", "2024-06"]


def test_a_log_waits_for_its_registration(book):
    book.take(log("2024-04", "2024-05-31T10:00:00"))
    assert book.owed() == []
    assert "bsc.registration" in waiting(book)[0]
    book.take(APRIL)
    assert (book.owed(), waiting(book)) == (["SP02 AAAA>PAB 2024-05-31 57.86"], [])


def test_days_in_a_year_with_no_index_wait_and_earlier_ones_do_not(book):
    book.now = datetime(2090, 6, 1, tzinfo=UTC)
    index = event("bsc.rpi", month="2089-01", index="333.2")
    book.take(index, registration("2090-02", "2090-02"), as_of="2090-04-04")
    assert book.owed() == ["SP02 AAAA>PAB 2090-03-31 153.00"]
    assert waiting(book) == ["the charges of 2090-04 wait for the RPI of January 2090 (bsc.rpi)"]
    assert "RPI of January 2090" in book.due()[0].what


@pytest.mark.parametrize(
    ("ruling", "owed"),
    [
        (suspension("2024-05-31", "2024-06-03", measure="SP02"), ["2024-06-04 57.86"]),
        (suspension("2024-06-04"), ["2024-05-31 57.86", "2024-06-03 57.86"]),
        (event("holiday", scheme="bsc", date="2024-05-15"), ["2024-06-04 115.72"]),
        (setting("commencement.SP02.date", "2024-02-02"), []),
        (setting("commencement.SP02.date", "2024-02-01"), ["2024-05-31 57.86", "2024-06-04 115.72"]),
    ],
)
def test_the_operators_rulings_change_the_days_charged(book, ruling, owed):
    book.take(APRIL, as_of="2024-06-04")
    book.take(ruling)
    assert book.owed() == [f"SP02 AAAA>PAB {each}" for each in owed]
