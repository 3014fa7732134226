from datetime import date, timedelta
from itertools import permutations

import pytest

from ledger import ingest, status
from ledger.core.errors import Refused
from tests.ledger.schemes.cma.market import meter, read, transaction
from tests.support.driver import NOW, event, parameter, revised, voided

LATE = ["R7A SW>CMA 2024-05-09 25.00"]


def late_read(**more):
    return read("X", "2024-04-30", "2024-05-09", **more)


def test_the_same_content_again_changes_nothing_however_it_is_written(any_book):
    any_book.take(meter(), first := late_read())
    before = any_book.status()
    receipt = any_book.offer(first, dict(reversed(first.items())) | {"revision": 1, "accredited": False})
    assert (receipt.accepted, receipt.duplicates, any_book.status()) == (0, 2, before)


def test_other_content_under_the_same_id_is_refused(any_book):
    any_book.take(meter(), first := late_read())
    assert "with another effective" in any_book.refusal(first | {"effective": "2024-05-08"})
    assert any_book.owed() == LATE


def test_a_bad_event_is_stored_apart_once_and_the_rest_of_its_batch_goes_through(any_book):
    batch = [meter(), "{\x00 not \ud800 json", late_read()]
    any_book.offer(*batch), any_book.offer(*batch)
    with any_book.ledger.read() as view:
        assert [(row.source, row.body) for row in status.refusals(view)] == [("line 2", r"{\x00 not \ud800 json")]
    assert (any_book.owed(), any_book.verify()) == (LATE, [])


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_the_highest_revision_stands_in_any_order_and_may_move_to_another_subject(book, order):
    book.take(meter(), meter("M2"))
    first = late_read()
    versions = [first, voided(first), first | {"revision": 3, "meter": "M2"}]
    for index in order:
        book.take(versions[index])
    [charge] = book.charges()
    assert "meter M2" in book.explain(charge.id)


def test_a_void_of_another_type_is_taken_for_a_mistaken_id(book):
    book.take(meter(), first := late_read())
    assert "is a T005.0 event" in book.refusal(voided(first) | {"type": "party"})
    assert book.owed() == LATE


def test_an_explanation_follows_a_correction_that_leaves_the_amount_alone(book):
    book.take(meter(), first := late_read())
    book.take(revised(first, effective="2024-04-29"))
    assert book.status().entries == 1
    assert "7 Business Days" in book.explain(book.charges()[0].id)


def test_time_cannot_run_ahead_of_the_wall_clock(book):
    book.take(transaction("T003.0", (NOW + timedelta(hours=23)).isoformat()))
    assert "more than a day ahead" in book.refusal(transaction("T003.0", (NOW + timedelta(hours=25)).isoformat()))
    with pytest.raises(Refused, match="after today"):
        ingest.advance(book.ledger, date(2026, 6, 18))


def test_as_of_today_is_now(book):
    book.take(as_of="2026-06-17")
    assert book.status().clocks["cma"] == NOW


def test_a_parameter_applies_from_its_day_until_it_is_voided(any_book):
    any_book.take(meter(), late_read(), read("X", "2024-05-30", "2024-06-10"))
    any_book.take(change := parameter("cma", "level_2", 30.5, "2024-06-01"))
    assert any_book.owed() == [*LATE, "R7A SW>CMA 2024-06-10 30.50"]
    any_book.take(voided(change))
    assert (any_book.owed(), any_book.verify()) == ([*LATE, "R7A SW>CMA 2024-06-10 25.00"], [])


def test_a_partys_own_parameter_leaves_the_others_alone(book):
    reads = [read("C", "2024-04-02", "2024-05-01", lp=lp) for lp in ("LP1", "LP2")]
    book.take(meter(), *reads, parameter("cma", "measures.R9A.within", 30, party="LP1"))
    assert book.owed() == ["R9A LP2>CMA 2024-05-01 10.00"]


def test_a_new_holiday_reverses_a_charge(book):
    book.take(meter(), late_read())
    book.take(event("holiday", scheme="cma", date="2024-05-07"))
    assert book.owed() == []


def test_a_suspension_keeps_measuring_and_stops_charging(book):
    book.take(
        meter(), late_read(), event("suspension", scheme="cma", measure="R7A", start="2024-05-09", end="2024-05-09")
    )
    assert book.owed() == []
    assert book.performance("cma", "2024-05")[0].details == {"tasks": 1, "failures": 1, "charges": 0}


@pytest.mark.parametrize(
    ("ruling", "reason"),
    [
        (parameter("cma", "level2", 1), "did you mean level_2"),
        (parameter("cma", "level_2", "lots"), "expected a number"),
        (parameter("cma", "level_2", -1), "expected 0 or more"),
        (parameter("cma", "measures.R9C.charge", "level_4"), "unknown value"),
        (parameter("cmaa", "level_2", 1), "unknown scheme"),
        (event("suspension", scheme="cma", measure="R11", start="2024-01-01"), "unknown measure"),
        (event("holiday", scheme="cma", date="2024-05-07", party="LP1"), "the same for every party"),
    ],
)
def test_a_ruling_that_the_scheme_cannot_take_is_refused(book, ruling, reason):
    assert reason in book.refusal(ruling)
