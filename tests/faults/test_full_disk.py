"""A disk fills under each thing that writes. Given room again, the service must recover by itself."""

import os
import re
import subprocess
import sys
from collections import deque
from contextlib import contextmanager, suppress

import psutil
import pytest
from redis import ConnectionError, Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from ledger.store.database import sqlite_url
from services.stream.broker import EVENTS, GROUP
from services.stream.embedded import embedded_server
from tests.faults.rig import MARKET, Service
from tests.support.driver import Driver
from tests.support.local_postgres import local_postgres
from tests.support.processes import eventually
from tests.support.servers import short_folder
from tests.support.streams import send


@pytest.fixture
def disk():
    """A small file system of the test's own."""
    with short_folder() as folder:
        mount = ["mount", "-t", "tmpfs", "-o", "size=128m,mode=700", "tmpfs", folder]
        if sys.platform != "linux" or os.getuid() or subprocess.run(mount, capture_output=True).returncode:
            pytest.skip("mounting a small disk needs root on Linux")
        try:
            yield folder
        finally:
            subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def full(disk):
    ballast = disk / "ballast"
    with ballast.open("wb", buffering=0) as file, suppress(OSError):
        while True:
            file.write(bytes(2**20))
    try:
        yield
    finally:
        ballast.unlink()


def stuck(redis):
    """A batch has long been held, and not acknowledged."""
    return any(each["time_since_delivered"] > 1500 for each in redis.xpending_range(EVENTS, GROUP, "-", "+", 1))


@pytest.fixture(params=["sqlite", "postgresql"])
def url_on_disk(request, disk):
    if request.param == "sqlite":
        yield sqlite_url(disk / "ledger.db")
    else:
        with local_postgres(disk) as server:
            yield server.url


def test_the_disk_of_the_database_fills(url_on_disk, disk, redis, redis_url, undisturbed, tmp_path):
    with Driver(url_on_disk) as book, (log := tmp_path / "worker.log").open("wb") as written:
        service = Service(book, redis_url, undisturbed)
        with service.worker(log=written):
            service.take(redis, MARKET[:40])
            with full(disk):
                send(redis, MARKET[40:])
                eventually(lambda: re.search("disk is full|No space left", log.read_text()))
                assert book.status().events < len(MARKET)
            service.ends_undisturbed(redis)
        assert book.status().refused == 0


def test_the_disk_of_the_embedded_redis_fills(book, disk, undisturbed):
    """Redis exits rather than answer for what it cannot write. Only what it did not answer for is sent again."""
    unanswered = deque(MARKET[40:])

    def send_until_refused():
        with suppress(ConnectionError):
            while unanswered:
                send(redis, [unanswered[0]])
                unanswered.popleft()

    with embedded_server(disk) as url, Redis.from_url(url, retry=Retry(NoBackoff(), 0)) as redis:
        service = Service(book, url, undisturbed)
        with service.worker():
            service.take(redis, MARKET[:40])
            with full(disk):
                send_until_refused()
                assert unanswered
            eventually(lambda: send_until_refused() or not unanswered)
            service.ends_undisturbed(redis)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit another process's files")
def test_the_consumer_may_write_no_more(on_sqlite, redis):
    """A limit on the size of its files, which needs no root."""
    with on_sqlite.worker() as consumer:
        process = psutil.Process(consumer.pid)
        before = process.rlimit(psutil.RLIMIT_FSIZE)
        on_sqlite.reach_mid_stream(redis, MARKET)
        process.rlimit(psutil.RLIMIT_FSIZE, (4096, before[1]))
        eventually(lambda: stuck(redis))
        assert on_sqlite.book.status().events < len(MARKET)
        process.rlimit(psutil.RLIMIT_FSIZE, before)
        on_sqlite.ends_undisturbed(redis)
