from datetime import date

import pytest

from ledger.core.calendars import Calendar
from tests.ledger.schemes.cma.market import meter, read, registered, transaction
from tests.support.driver import parameter

EFFECTIVE = "2024-04-30"
SCOTLAND = Calendar("GB", "SCT")


def on_day(number):
    return str(SCOTLAND.nth_after(date.fromisoformat(EFFECTIVE), number))


def sw(read_type, **more):
    return {"type": "T005.0", "meter": "M1", "read_type": read_type, **more}


def lp(read_type):
    return {"type": "T005.1", "meter": "M1", "read_type": read_type, "lp": "LP1"}


NEW = {"type": "T007.0", "connection": "new"}
TABLE_1 = [
    ("R2A", 5, 25, NEW, {}),
    ("R2A", 8, 25, NEW | {"accredited": True}, {}),
    ("R2B", 9, 15, NEW, {}),
    ("R2B", 12, 15, NEW | {"accredited": True}, {}),
    ("R6A", 2, 25, {"type": "T015.0", "status": "TDISC"}, {}),
    ("R6B", 6, 15, {"type": "T015.0", "status": "REC"}, {}),
    ("R7A", 5, 25, sw("X"), {}),
    ("R7A", 8, 25, {"type": "T017.0", "meter": "M1", "new_meter": "M2", "accredited": True}, {}),
    ("R7A", 13, 25, sw("I", accredited=True), {"treatment": "PrivateWater"}),
    ("R7B", 13, 15, sw("O"), {}),
    ("R7B", 16, 15, sw("Y", accredited=True), {}),
    ("R7B", 21, 15, sw("F"), {"treatment": "PrivateEffluent"}),
    ("R7C", 13, 10, sw("C"), {}),
    ("R7D", 60, 15, sw("C"), {"domestic": True}),
    ("R8A", 160, 40, sw("U"), {}),
    ("R8B", 40, 40, sw("U"), {"frequency": "monthly"}),
    ("R9A", 10, 10, lp("R"), {}),
    ("R9B", 15, 10, lp("U"), {}),
    ("R9C", 60, 15, lp("C"), {}),
    ("R9D", 5, 25, lp("T"), {}),
    ("R9E", 10, 15, lp("S"), {}),
]


@pytest.mark.parametrize(("measure", "within", "pounds", "fields", "standing"), TABLE_1)
def test_each_limit_passes_on_its_last_day_and_fails_on_the_next(book, measure, within, pounds, fields, standing):
    sent = [transaction(received=on_day(day), effective=EFFECTIVE, **fields) for day in (within, within + 1)]
    book.take(meter(**standing), registered(effective=EFFECTIVE), *sent)
    charges = [each for each in book.charges() if each.measure == measure]
    assert {str(each.date) for each in charges} == {on_day(within + 1)}
    assert sum(each.amount_minor for each in charges) == 100 * pounds


def test_an_explanation_reads_like_an_analysts_note(book):
    late = read("F", "2024-04-30", "2024-05-09")
    book.take(meter(), late)
    assert book.explain(book.charges()[0].id).splitlines()[:3] == [
        "R7A  £25.00  SW to CMA  CSD0002 Table 1, R7A",
        f"  F read of meter M1, effective Tue 30 Apr 2024, received Thu 9 May 2024 10:00 (event {late['id']})",
        "  6 Business Days, 5 allowed; not counted: Mon 6 May (bank holiday)",
    ]


def test_an_extremely_late_read_pays_by_multiples_and_credits_the_provider_of_the_day(book):
    book.take(meter(frequency="monthly"), registered(), registered("LP2", on_day(81)), read("F", EFFECTIVE, on_day(81)))
    assert book.owed("R8") == [f"R8B SW>CMA {on_day(81)} 50.00", f"R8B SW>LP2 {on_day(81)} 30.00"]


def test_there_is_no_swlp_charge_without_a_provider(book):
    book.take(meter(frequency="monthly"), read("F", EFFECTIVE, on_day(41)))
    assert book.owed("R8") == [f"R8B SW>CMA {on_day(41)} 25.00"]


def test_a_read_waits_for_its_meter_and_is_judged_by_the_standing_data_of_its_day(book):
    late = read("F", EFFECTIVE, on_day(6), spid=None)
    book.take(late, meter(treatment="PrivateWater", effective="2024-05-01"))
    assert [(each.kind, each.event) for each in book.remarks()] == [("waiting", late["id"])]
    book.take(meter())
    assert (book.remarks(), book.owed()) == ([], ["R7A SW>CMA 2024-05-09 25.00"])


def test_a_connection_takes_its_type_from_the_latest_notification(book):
    book.take(transaction("T007.0", on_day(6), effective=EFFECTIVE))
    assert book.status().waiting == 1
    book.take(transaction("T002.1", "2024-04-02", connection="new"))
    assert book.owed() == ["R2A SW>CMA 2024-05-09 25.00"]
    book.take(transaction("T002.1", "2024-04-29", connection="gap_site"))
    assert book.owed() == []


def test_an_s_read_after_a_provider_of_last_resort_is_left_out(book):
    book.take(meter(), registered(effective=EFFECTIVE, polr=True), read("S", EFFECTIVE, on_day(30), lp="LP1"))
    assert book.owed() == []


def test_r9c_can_be_switched_to_the_whole_level_2(book):
    switch = parameter("cma", "measures.R9C.charge", "level_2")
    book.take(meter(), read("C", EFFECTIVE, on_day(61), lp="LP1"), switch)
    assert book.owed("R9C") == [f"R9C LP1>CMA {on_day(61)} 25.00"]
