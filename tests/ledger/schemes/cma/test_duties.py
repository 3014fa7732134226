from datetime import datetime

import pytest

from ledger.schemes.cma.table import LONDON
from tests.ledger.schemes.cma.market import transaction


def notified(received="2024-05-01"):
    return transaction("T002.0", received, lp="LP1")


@pytest.mark.parametrize(
    ("answered", "owed"),
    [
        ("2024-05-09T17:59:59", []),
        ("2024-05-09T16:59:59Z", []),
        ("2024-05-09T17:00:00Z", ["R1A LP1>CMA 2024-05-10 25.00"]),
        ("2024-05-16T17:59:59", ["R1A LP1>CMA 2024-05-10 25.00"]),
        ("2024-05-17T07:00:00", ["R1A LP1>CMA 2024-05-10 25.00", "R1B LP1>CMA 2024-05-17 15.00"]),
        ("2024-05-01T09:59:59", ["R1A LP1>CMA 2024-05-10 25.00", "R1B LP1>CMA 2024-05-17 15.00"]),
    ],
)
def test_a_provider_has_five_business_days_ending_at_six_oclock(book, answered, owed):
    book.take(notified(), transaction("T003.0", answered), as_of="2024-06-30")
    assert book.owed() == owed


def test_a_deadline_is_shown_until_it_passes_and_is_then_charged_with_no_event(book):
    book.take(notified(), as_of="2024-05-08")
    first, second = book.due()
    assert (first.measure, first.at, first.cost_minor) == ("R1A", datetime(2024, 5, 9, 18, tzinfo=LONDON), 2500)
    assert book.due(within_days=1) == [first]
    assert book.owed() == []
    book.take(as_of="2024-05-09")
    assert book.owed() == ["R1A LP1>CMA 2024-05-10 25.00"]
    assert book.due() == [second]


@pytest.mark.parametrize(("received", "charges"), [("2024-04-02", 0), ("2024-05-09", 0), ("2024-05-10", 2)])
def test_a_deregistration_by_day_five_lifts_the_duty(book, received, charges):
    book.take(notified(), transaction("T015.2", received, status="DEREG", effective=received), as_of="2024-06-30")
    assert len(book.owed()) == charges


def test_a_rejected_answer_is_no_answer(book):
    book.take(notified(), transaction("T009.2", "2024-05-02", rejected=True), as_of="2024-05-10")
    assert book.owed() == ["R1A LP1>CMA 2024-05-10 25.00"]


@pytest.mark.parametrize(
    ("fields", "answer", "owed"),
    [
        ({"connection": "gap_site"}, "T007.0", []),
        ({"connection": "gap_site"}, "T007.1", ["R3A SW>CMA 2024-05-24 40.00"]),
        ({"connection": "change_of_use", "service": "sewerage"}, "T007.1", []),
        ({"connection": "change_of_use", "service": "sewerage"}, "T007.0", ["R5A SW>CMA 2024-05-24 40.00"]),
        ({"connection": "gap_site", "service": "sewerage", "water_spid": "W1"}, "T007.0", []),
        ({"connection": "new"}, "T007.1", []),
    ],
)
def test_scottish_water_completes_a_gap_site_within_fifteen_days(book, fields, answer, owed):
    completed = transaction(answer, "2024-05-23", effective="2024-05-23")
    book.take(transaction("T002.1", "2024-05-01", **fields), completed, as_of="2024-06-30")
    assert book.owed() == owed
