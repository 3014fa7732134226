import gc

import pytest

from events.base import Event
from ledger.store.database import sqlite_url
from services.demo.markets import samples
from tests.support.driver import NOW, Driver


@pytest.fixture
def garbage():
    """Whatever only the collector of cycles could free."""
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    yield gc.garbage
    gc.set_debug(0)
    gc.garbage.clear()


def test_a_batch_is_freed_without_the_collector_as_a_tuned_process_seldom_runs_it(garbage, tmp_path):
    with Driver(sqlite_url(tmp_path / "ledger.db")) as book:
        for sample in samples(NOW.date()):
            book.take(*sample.events)
    gc.collect()
    assert {each.type for each in garbage if isinstance(each, Event)} == set()
