"""Real processes under load, hurt in mid-stream. Each must recover by itself and end as an undisturbed run does."""

import os
import signal
import sys
from datetime import date
from itertools import chain

import psutil
import pytest
from redis import ConnectionError, Redis

from ledger.documents import documents
from ledger.store.database import sqlite_url
from services.demo.markets.cma import Market
from services.stream.broker import CLOSE_RESULTS, CLOSES, EVENTS
from services.stream.embedded import embedded_server
from tests.support.driver import Driver
from tests.support.local_postgres import local_postgres
from tests.support.processes import eventually, running
from tests.support.servers import short_folder
from tests.support.streams import pending, send

_market = Market(300, date(2024, 4, 1), date(2024, 12, 31))
MARKET = list(chain(_market.opening(), _market.days()))
AFTER_Q1 = next(index for index, event in enumerate(MARKET) if event.get("at", "") > "2024-07-05")
CLOSE_Q1 = {"request": '{"scheme": "cma", "period": "2024-25-Q1", "on": "2024-07-10"}'}


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    with Driver(sqlite_url(tmp_path_factory.mktemp("undisturbed") / "ledger.db")) as book:
        book.take(*MARKET)
        assert len(book.charges()) > 50
        return book.charges()


class Service:
    def __init__(self, book, redis_url, undisturbed):
        self.book, self.redis_url, self.undisturbed = book, redis_url, undisturbed

    def worker(self, *kinds):
        settings = {"database_url": self.book.url, "redis_url": self.redis_url, "home": os.environ["CHARGEBOOK_HOME"]}
        return running("worker", *kinds, batch_size=20, reclaim_after_s=1, **settings)

    def reach_mid_stream(self, redis, events):
        """Sends the events. Returns when some are in the ledger, and a consumer holds a batch that is not."""
        start = self.book.status().events
        send(redis, events[:40])
        eventually(lambda: self.book.status().events > start)
        with self.book.ledger.database.write():
            send(redis, events[40:])
            eventually(lambda: pending(redis))

    def ends_undisturbed(self, redis):
        eventually(lambda: self.book.status().events == len(MARKET) and not pending(redis))
        assert self.book.charges() == self.undisturbed
        assert self.book.verify() == []

    def issued(self):
        with self.book.ledger.read() as view:
            return [(each.number, each.party) for each in documents(view)]


@pytest.fixture
def service(any_book, redis_url, undisturbed):
    return Service(any_book, redis_url, undisturbed)


@pytest.fixture
def on_sqlite(book, redis_url, undisturbed):
    return Service(book, redis_url, undisturbed)


def test_a_consumer_killed_in_mid_stream_loses_nothing_and_charges_nothing_twice(service, redis):
    for part in (MARKET[:AFTER_Q1], MARKET[AFTER_Q1:]):
        with service.worker() as consumer:
            service.reach_mid_stream(redis, part)
            consumer.send_signal(signal.SIGKILL)
    assert service.book.status().events < len(MARKET)
    with service.worker():
        service.ends_undisturbed(redis)


def test_two_consumers_and_a_close_worker_that_is_killed(service, redis):
    with service.worker(), service.worker():
        send(redis, MARKET[:AFTER_Q1])
        eventually(lambda: service.book.status().events == AFTER_Q1)
        with service.worker("close") as closer, service.book.ledger.database.write():
            redis.xadd(CLOSES, CLOSE_Q1)
            eventually(lambda: any(group["pending"] for group in redis.xinfo_groups(CLOSES)))
            send(redis, MARKET[AFTER_Q1:-100])
            closer.send_signal(signal.SIGKILL)
        with service.worker("close"):
            send(redis, MARKET[-100:])
            eventually(lambda: redis.xlen(CLOSE_RESULTS))
            service.ends_undisturbed(redis)
    numbers, parties = zip(*service.issued(), strict=True)
    assert numbers == tuple(f"CMA-{serial:06}" for serial in range(1, len(set(parties)) + 1))


def test_redis_killed_and_restarted(book, undisturbed):
    def back():
        try:
            return redis.ping()
        except ConnectionError:
            return False

    with short_folder() as folder, embedded_server(folder) as url, Redis.from_url(url) as redis:
        service = Service(book, url, undisturbed)
        with service.worker():
            service.reach_mid_stream(redis, MARKET)
            os.kill(redis.info()["process_id"], signal.SIGKILL)
            eventually(back)
            service.ends_undisturbed(redis)


def test_redis_wiped_and_the_producer_replaying(on_sqlite, redis):
    with on_sqlite.worker():
        on_sqlite.reach_mid_stream(redis, MARKET)
        redis.flushall()
        send(redis, MARKET)
        on_sqlite.ends_undisturbed(redis)


def test_postgresql_crashed_and_restarted(redis, redis_url, undisturbed):
    with short_folder() as folder, local_postgres(folder) as server, Driver(server.url) as book:
        service = Service(book, redis_url, undisturbed)
        with service.worker():
            service.reach_mid_stream(redis, MARKET)
            server.crash_and_restart()
            service.ends_undisturbed(redis)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit another process's files")
def test_a_disk_that_takes_no_more(on_sqlite, redis):
    """A limit on the size of the consumer's files stands in for a full disk, which would need root to mount."""
    with on_sqlite.worker() as consumer:
        process = psutil.Process(consumer.pid)
        before = process.rlimit(psutil.RLIMIT_FSIZE)
        on_sqlite.reach_mid_stream(redis, MARKET)
        process.rlimit(psutil.RLIMIT_FSIZE, (4096, before[1]))
        eventually(
            lambda: any(
                each["time_since_delivered"] > 1500 for each in redis.xpending_range(EVENTS, "chargebook", "-", "+", 1)
            )
        )
        assert on_sqlite.book.status().events < len(MARKET)
        process.rlimit(psutil.RLIMIT_FSIZE, before)
        on_sqlite.ends_undisturbed(redis)


def test_poison_among_good_entries(service, redis):
    poison = [
        b"\xff\xfe",
        b"[" * 100_000,
        b'{"id": "\\u0000"}',
        b'{"id": "p", "type": "T003.0", "revision": 1e400}',
        b"\0",
    ]
    with service.worker():
        for index, entry in enumerate(poison):
            send(redis, MARKET[index :: len(poison)])
            redis.xadd(EVENTS, {"event": entry})
        service.ends_undisturbed(redis)
        eventually(lambda: service.book.status().refused == len(poison))
