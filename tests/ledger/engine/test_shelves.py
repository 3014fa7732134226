"""A meter with years of reads: its row stays short, and nothing that is shelved is lost."""

import pytest

from events import cma
from ledger.engine import cabinet
from ledger.verify import rebuild
from tests.ledger.schemes.cma.market import meter, read, registered, transaction
from tests.support.driver import parameter, revised, voided

MONTHS = [f"{year}-{month:02}" for year in (2022, 2023, 2024) for month in range(1, 13)]


@pytest.fixture
def reads():
    return [read("C", f"{month}-03", f"{month}-04") for month in MONTHS]


@pytest.fixture
def book(any_book, reads):
    any_book.take(meter(frequency="monthly", id="standing"), registered("LP1", "2021-01-04"))
    for each in reads:
        any_book.take(each)
    return any_book


def tasks(book):
    return dict(book.sql("SELECT id, count FROM tallies WHERE count <> 0"))


def test_the_row_does_not_grow_with_the_history(book):
    [(length,)] = book.sql("SELECT MAX(LENGTH(state || events || settled_tallies)) FROM subjects")
    assert length < 300
    assert len(book.sql("SELECT * FROM shelves")) > 2
    assert book.verify() == []


def test_a_shelved_read_can_be_revised(book, reads):
    before = tasks(book)
    book.take(revised(reads[1], at="2022-02-28T10:00:00"))
    assert book.owed() == ["R7C SW>CMA 2022-02-28 10.00"]
    book.take(revised(revised(reads[1])))
    assert (book.owed(), tasks(book), book.verify()) == ([], before, [])


def test_a_new_rule_and_a_rebuild_count_each_shelved_task_once(book):
    before = tasks(book)
    book.take(parameter("cma", "level_1", 11))
    assert tasks(book) == before
    rebuild(book.ledger)
    assert (tasks(book), len(book.sql("SELECT * FROM shelves")), book.verify()) == (before, 1, [])


def test_voiding_everything_leaves_no_shelf_behind(book, reads):
    book.take(*map(voided, [meter(id="standing"), *reads]))
    assert (book.sql("SELECT * FROM shelves"), tasks(book), book.verify()) == ([], {}, [])


@pytest.mark.parametrize("damage", ["DELETE FROM shelves WHERE earlier = 0", "UPDATE shelves SET earlier = number"])
def test_verify_finds_a_damaged_shelf(book, damage):
    book.sql(damage)
    assert book.verify() == ["the file, remarks or wake-up of cma meter M1 differ from a replay's"]


def test_a_swap_inherits_shelved_standing_data_and_parses_none_of_the_old_reads(book, monkeypatch):
    parsed, load = [], cabinet.load
    monkeypatch.setattr(cabinet, "load", lambda *given: parsed.append(event := load(*given)) or event)
    book.take(transaction("T017.0", "2025-01-07", meter="M1", new_meter="M2", effective="2025-01-06"))
    assert {type(each) for each in parsed} == {cma.Meter, cma.Registration}
    assert [(each.measure, each.what) for each in book.due()] == [("R10B", "Read meter M2 at SPID S1")]
    assert book.verify() == []
