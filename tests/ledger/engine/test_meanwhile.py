"""A large batch's events are written from another thread while its rules run."""

import threading

import pytest

from ledger.core.errors import Refused
from ledger.engine.assess import WORTH_A_THREAD
from ledger.engine.meanwhile import meanwhile
from ledger.store.journal import Journal
from tests.support.http import new_spid

MANY = [new_spid(f"S{n}") for n in range(WORTH_A_THREAD)]


@pytest.fixture
def faults_aside(monkeypatch):
    """For each flush outside the test's thread, its fault or None."""
    faults, flush, own = [], Journal.flush, threading.current_thread()

    def noting(journal):
        fault = None
        try:
            flush(journal)
        except Exception as caught:
            fault = caught
            raise
        finally:
            if threading.current_thread() is not own:
                faults.append(fault)

    monkeypatch.setattr(Journal, "flush", noting)
    return faults


def test_a_large_batch_is_stored_and_charged_whole(any_book, faults_aside):
    any_book.take(*MANY)
    assert faults_aside == [None]
    any_book.take(as_of="2024-07-31")
    assert len(any_book.owed("R1A")) == len(MANY)
    assert any_book.verify() == []


def test_a_write_that_fails_in_the_other_thread_fails_the_whole_batch(any_book, faults_aside):
    any_book.sql("CREATE UNIQUE INDEX one_of_each ON events (type)")
    with pytest.raises(Refused, match="the database would not take a value"):
        any_book.offer(*MANY)
    assert len(faults_aside) == 1
    assert faults_aside != [None]
    assert any_book.sql("SELECT COUNT(*) FROM events") == any_book.sql("SELECT COUNT(*) FROM subjects") == [(0,)]

    any_book.sql("DROP INDEX one_of_each")
    assert any_book.offer(*MANY).accepted == len(MANY)
    assert any_book.verify() == []


def test_the_fault_of_a_chore_is_raised_after_the_block():
    with pytest.raises(ZeroDivisionError), meanwhile(lambda: 1 / 0):
        pass


def test_a_block_that_fails_waits_for_its_chore():
    """Otherwise the connection would be closed under it."""
    done = threading.Event()
    with pytest.raises(KeyError), meanwhile(lambda: done.wait(0.05) or done.set()):
        raise KeyError
    assert done.is_set()
