import pytest

from ledger.store.database import sqlite_url
from tests.faults.rig import MARKET, Service
from tests.support.driver import Driver


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    with Driver(sqlite_url(tmp_path_factory.mktemp("undisturbed") / "ledger.db")) as book:
        book.take(*MARKET)
        assert len(book.charges()) > 50
        return book.charges()


@pytest.fixture
def service(any_book, redis_url, undisturbed):
    return Service(any_book, redis_url, undisturbed)


@pytest.fixture
def on_sqlite(book, redis_url, undisturbed):
    return Service(book, redis_url, undisturbed)
