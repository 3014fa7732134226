import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from hashlib import blake2b, sha256

import pytest

from ledger.book import Ledger
from ledger.core.errors import Refused, Unavailable
from ledger.store.chain import Rows
from ledger.store.database import sqlite_url
from ledger.store.derived import TallyRow
from ledger.store.tables import CHAINED, EntryRow
from ledger.store.transaction import columns
from tests.ledger.schemes.cma.market import meter, read, settlement
from tests.support.driver import Driver

RECORD = ("batches", "events", "refusals", "entries", "closes", "documents")


@pytest.fixture
def book(any_book):
    any_book.take(meter(), settlement("SW", 1, "1000000"))
    any_book.offer(read("X", "2024-04-02", "2024-05-09"), 'not JSON: £ " \\ \u2028')
    any_book.close("cma", "2024-25-Q1")
    return any_book


def tamper(book, table, statement):
    if book.ledger.database.is_sqlite:
        book.sql(f"DROP TRIGGER {table}_no_update"), book.sql(f"DROP TRIGGER {table}_no_delete")
    else:
        book.sql(f"DROP TRIGGER {table}_append_only ON {table}")
    book.sql(statement)


def test_the_record_cannot_be_updated_or_deleted(book):
    changes = ["UPDATE {} SET seq = seq + 100", "DELETE FROM {}"] + ["TRUNCATE {}"] * (
        not book.ledger.database.is_sqlite
    )
    for table in RECORD:
        for change in changes:
            with pytest.raises((Refused, Unavailable), match=f"{table} is append-only"):
                book.sql(change.format(table))
    assert book.verify() == []


@pytest.mark.parametrize(
    ("table", "statement", "fault"),
    [
        ("entries", "UPDATE entries SET amount_minor = 1 WHERE seq = 2", "entry 2 ("),
        ("entries", "DELETE FROM entries WHERE seq = 1", "row 1 is missing from entries"),
        ("events", "UPDATE events SET body = '{}' WHERE seq = 3", "(row 3) was altered"),
        ("documents", "UPDATE documents SET party = 'LP9'", "document CMA-000001 (row 1) was altered"),
        ("batches", "UPDATE batches SET recorded_at = '2020' WHERE seq = 2", "batch 2 does not match its hash"),
        ("batches", "DELETE FROM batches WHERE seq = 2", "batch 2 is missing"),
        ("batches", "DELETE FROM batches WHERE seq = 4", "belongs to no batch"),
    ],
)
def test_verify_names_what_was_altered_with_the_triggers_dropped(book, table, statement, fault):
    tamper(book, table, statement)
    assert fault in book.verify()[0]


def test_an_alteration_with_a_matching_digest_breaks_the_chain(book):
    [row] = book.sql("SELECT * FROM entries WHERE seq = 1")
    forged = dict(zip(columns(EntryRow)[:-1], row[:-1], strict=True)) | {"payer": "LP9"}
    [digest] = Rows().take([tuple(forged.values())])
    tamper(book, "entries", f"UPDATE entries SET payer = 'LP9', digest = '{digest}' WHERE seq = 1")
    assert book.verify() == ["batch 2 does not match its hash: it or one of its rows was altered"]


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        ("UPDATE balances SET amount_minor = amount_minor + 1 WHERE measure = 'R7A'", "R7A SW CMA differs"),
        ("UPDATE charges SET payer = 'LP9'", "differs from its entries"),
        ("UPDATE tallies SET count = 5", "differs from a replay's"),
        ("UPDATE subjects SET events = ''", "the file, remarks or wake-up of cma meter M1"),
        ("UPDATE subjects SET wake_s = NULL", "the file, remarks or wake-up of cma meter M1"),
        ("DELETE FROM watches", "cma meter M1 does not watch cma point S1"),
    ],
)
def test_verify_finds_a_fault_in_what_is_derived(book, statement, fault):
    book.sql(statement)
    assert fault in book.verify()[0]


def test_the_chain_can_be_checked_from_its_description_alone(book):
    def encoded(row):
        return json.dumps(row, ensure_ascii=False, separators=(",", ":")).encode()

    previous = "0" * 64
    for *header, link in book.sql("SELECT * FROM batches ORDER BY seq"):
        tables = [
            book.sql(f"SELECT * FROM {each.__tablename__} WHERE batch = ? ORDER BY seq", header[0]) for each in CHAINED
        ]
        assert all(blake2b(encoded(row[:-1]), digest_size=6).hexdigest() == row[-1] for rows in tables for row in rows)
        hashes = [sha256(b"".join(encoded(row[:-1]) for row in rows)).hexdigest() for rows in tables]
        assert (header[-1], link) == (previous, sha256(encoded(header + hashes)).hexdigest())
        previous = link
    assert previous == book.status().chain_head


def test_every_character_is_encoded_as_described():
    row = ["".join(map(chr, [*range(0xD800), *range(0xE000, 0x10100)])), None, -(2**63)]
    encoded = json.dumps(row, ensure_ascii=False, separators=(",", ":")).encode()
    assert Rows().take([row]) == [blake2b(encoded, digest_size=6).hexdigest()]


def test_writers_side_by_side_lose_nothing_and_charge_nothing_twice(database_url):
    events = [
        each for n in range(20) for each in (read("X", "2024-04-30", "2024-05-09", meter=f"M{n}"), meter(f"M{n}"))
    ]

    def write(share):
        with Driver(database_url) as writer:
            return sum(writer.offer(each).accepted for each in share)

    with ThreadPoolExecutor(3) as pool:
        assert sum(pool.map(write, [events, events[::-1], events[1::2]])) == 40
    with Driver(database_url) as book:
        assert (len(book.charges()), book.status().entries, book.verify()) == (20, 20, [])


def test_a_write_that_fails_lets_go_of_the_lock_while_its_exception_is_still_held(tmp_path):
    database = Ledger(sqlite_url(tmp_path / "ledger.db")).database
    with pytest.raises(ZeroDivisionError) as held, database.write() as tx:
        tx.add(TallyRow, [("cma\tnever", 1, 1)])
        raise ZeroDivisionError
    with closing(sqlite3.connect(database.url.database, timeout=0)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert other.execute("SELECT * FROM tallies WHERE id LIKE '%never'").fetchall() == []
    assert held.traceback
