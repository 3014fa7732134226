from datetime import timedelta

import pytest

from ledger.ingest import tick
from ledger.store.database import sqlite_url
from services.demo.markets import samples
from tests.support.driver import NOW, Driver


@pytest.fixture(scope="session")
def market(tmp_path_factory):
    """Every scheme's sample market, with its documents issued. Tests share it, and leave its money alone."""
    with Driver(sqlite_url(tmp_path_factory.mktemp("market") / "ledger.db")) as book:
        for sample in samples(NOW.date() - timedelta(days=1)):
            book.take(*sample.events)
            for period in sample.closes:
                book.documents(sample.scheme, period)
        tick(book.ledger)
        yield book
