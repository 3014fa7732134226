import pytest

from tests.ledger.schemes.cma.market import meter, read, registered, transaction
from tests.support.driver import event


@pytest.fixture
def watched(book):
    """A monthly meter last read on 2 April 2024, whose 41st Business Day is 31 May."""
    book.take(meter(frequency="monthly", last_read="2024-04-02"), registered())
    return book


def charged(book, as_of="2024-08-31"):
    book.take(as_of=as_of)
    return [f"{each.payer} {each.date:%m-%d}" for each in book.charges() if each.measure.startswith("R10")]


def test_the_charge_repeats_while_the_meter_is_not_read(watched):
    assert charged(watched) == ["LP1 05-31", "LP1 07-29"]
    assert [each.what for each in watched.due()] == ["Read meter M1 at SPID S1"]


def test_vacant_days_do_not_count(watched):
    watched.take(
        *(event("cma.vacancy", spid="S1", vacant=v, effective=e) for v, e in [(1, "2024-05-13"), (0, "2024-05-20")])
    )
    assert charged(watched) == ["LP1 06-07", "LP1 08-06"]
    assert "5 more did not count" in watched.explain(watched.charges()[0].id)


def test_a_temporary_transfer_does_not_end_a_disconnection(watched):
    days = {"TDISC": "2024-05-13", "TTRAN": "2024-05-15"}
    watched.take(*(transaction("T015.2", day, status=status, effective=day) for status, day in days.items()))
    assert (charged(watched), watched.due()) == ([], [])


def test_a_transfer_on_the_day_of_the_charge_leaves_it_with_the_old_provider(watched):
    watched.take(registered("LP2", "2024-05-31"))
    assert charged(watched) == ["LP1 05-31", "LP2 07-29"]


def test_a_read_taken_in_time_and_submitted_late_reverses_the_charge(watched):
    assert charged(watched, "2024-06-14") == ["LP1 05-31"]
    [missed] = watched.charges()
    late = read("C", "2024-05-30", "2024-06-17", lp="LP1")
    watched.take(late)
    assert watched.owed() == ["R9A LP1>CMA 2024-06-17 10.00"]
    assert f"Reversed £40.00 after event {late['id']}" in watched.explain(missed.id)


def test_a_read_on_the_forty_first_day_is_too_late(watched):
    watched.take(read("C", "2024-05-31", "2024-05-31", lp="LP1"))
    assert charged(watched, "2024-06-30") == ["LP1 05-31"]


def test_a_final_read_ends_the_watch_for_good(watched):
    watched.take(read("F", "2024-05-01", "2024-05-01"), read("I", "2024-05-02", "2024-05-02"))
    assert charged(watched) == []


def test_a_new_meter_inherits_through_a_chain_of_swaps_and_counts_from_receipt(watched):
    for old, new, effective, received in [
        ("M2", "M3", "2024-05-15", "2024-05-17"),
        ("M1", "M2", "2024-05-01", "2024-05-02"),
    ]:
        watched.take(transaction("T017.0", received, spid=None, meter=old, new_meter=new, effective=effective))
    assert charged(watched) == ["LP1 07-16"]


@pytest.mark.parametrize("standing", [{"domestic": True}, {"spid": None}, {"treatment": "TankeredEffluent"}])
def test_some_meters_are_not_watched(book, standing):
    book.take(meter(frequency="monthly", last_read="2024-04-02", **standing), registered())
    assert charged(book) == []


def test_the_count_starts_no_earlier_than_the_table_says(book):
    book.take(meter(frequency="monthly", last_read="2009-06-01"), registered(effective="2008-04-01"))
    assert charged(book, "2011-06-30") == ["LP1 06-02"]
