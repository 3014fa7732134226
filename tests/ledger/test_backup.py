import gzip

import pytest

from ledger.backup import backup, restore
from ledger.core.errors import Refused
from ledger.store.database import sqlite_url
from services.access import tokens
from services.access.callers import Role
from tests.support.driver import Driver, event, voided
from tests.support.http import new_spid


def fill(book):
    mistake, qr = new_spid("S2"), event("cma.settlement", party="LP1", period="2024-25-Q1", amount=10**6)
    book.take(new_spid(), mistake, qr, event("party", party="LP1", name="Ünö \u2028 Ltd"), as_of="2024-06-01")
    book.take(voided(mistake), new_spid("S3", at="2024-06-28T10:00:00"))
    book.offer("not JSON")
    book.documents("cma", "2024-25-Q1")


@pytest.fixture
def saved(book, tmp_path):
    fill(book)
    backup(book.ledger, tmp_path / "saved.gz")
    return tmp_path / "saved.gz"


@pytest.fixture
def empty(tmp_path):
    with Driver(sqlite_url(tmp_path / "new.db")) as driver:
        yield driver


@pytest.mark.parametrize("order", [(0, 1), (1, 0)], ids=["to postgresql", "to sqlite"])
def test_a_backup_moves_a_ledger_between_databases(order, postgres_url, tmp_path):
    urls = [sqlite_url(tmp_path / "ledger.db"), postgres_url]
    with Driver(urls[order[0]]) as old, Driver(urls[order[1]]) as new:
        fill(old)
        token, caller = tokens.create(old.ledger, Role.FEED)
        backup(old.ledger, tmp_path / "saved.gz")
        restore(new.ledger, tmp_path / "saved.gz")
        assert (new.status(), new.charges(), new.due()) == (old.status(), old.charges(), old.due())
        assert new.liabilities() == old.liabilities() and new.due()
        assert tokens.identify(new.ledger, token) == caller
        new.take(new_spid("S4"), as_of="2024-08-01")
        assert new.verify() == []


def test_a_backup_neither_waits_for_a_writer_nor_sees_its_work(any_book, empty, tmp_path):
    fill(any_book)
    before = any_book.status()
    with any_book.ledger.write("clock") as session:
        session.move_clock(session.schemes["cma"], session.now)
        session.seal()
        backup(any_book.ledger, tmp_path / "saved.gz")
    restore(empty.ledger, tmp_path / "saved.gz")
    assert empty.status() == before != any_book.status()


def test_nothing_is_overwritten(book, saved):
    with pytest.raises(Refused, match="overwrites nothing"):
        restore(book.ledger, saved)
    with pytest.raises(Refused, match="replaces nothing"):
        backup(book.ledger, saved)
    assert saved.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(
    ("spoil", "says"),
    [
        (lambda packed: packed[:-20], "not a whole Chargebook backup"),
        (lambda packed: b"id,type\n", "not a whole Chargebook backup"),
        (lambda packed: gzip.compress(b"[]\n"), "not a whole Chargebook backup"),
        (lambda packed: gzip.compress(gzip.decompress(packed).replace(b"LP1", b"LP2")), "was altered"),
        (lambda packed: gzip.compress(gzip.decompress(packed).split(b"\n")[0]), "does not end at the head"),
    ],
)
def test_a_damaged_backup_is_refused_and_leaves_nothing(saved, empty, spoil, says):
    saved.write_bytes(spoil(saved.read_bytes()))
    with pytest.raises(Refused, match=says):
        restore(empty.ledger, saved)
    assert empty.status().batches == 0


def test_an_empty_home_is_not_passed_off_as_a_backup(cli, tmp_path):
    assert "holds no ledger" in cli("backup", tmp_path / "saved.gz").err
    assert [each.name for each in tmp_path.iterdir()] == ["home"]
