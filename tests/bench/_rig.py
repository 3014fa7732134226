"""Real servers and real processes for the benchmarks of the Scottish market."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

import psutil
from redis import Redis
from sqlalchemy import make_url

from events.base import Raw
from ledger.core.chunks import chunks
from ledger.store.database import sqlite_url
from services.formats import to_json
from services.stream.broker import EVENTS, GROUP, publish_events
from tests.support import servers
from tests.support.processes import COMMAND, environment

SUPPLY_POINTS = int(os.environ.get("POINTS", "150000"))
DATABASES = os.environ.get("DATABASES", "sqlite postgresql").split()
WORKER = [*COMMAND, "worker"]


class Run(NamedTuple):
    events_a_second: float
    peak_mb: float

    def __str__(self):
        return f"{self.events_a_second:8,.0f} events a second, {self.peak_mb:4,.0f} MB at the peak"


class Rig(NamedTuple):
    redis: Redis
    redis_url: str

    def stock(self, name, events):
        """Keep events under a name, ready to be put on the stream. Returns how many."""
        self.redis.delete(EVENTS)
        for batch in chunks(events, 5000):
            publish_events(self.redis, [Raw(to_json(event), "") for event in batch])
        self.redis.rename(EVENTS, name)
        return self.redis.xlen(name)

    def consume(self, name, database_url, commands=(WORKER,), most=None):
        """Timed from the first delivery to the last acknowledgement, so that starting Python is left out."""
        self.redis.copy(name, EVENTS, replace=True)
        self.redis.xgroup_create(EVENTS, GROUP, "0")
        total = min(self.redis.xlen(EVENTS), most or sys.maxsize)
        started, peak = None, 0
        with ExitStack() as stack:
            processes = [stack.enter_context(self.process(command, database_url)) for command in commands]
            while True:
                assert all(process.poll() is None for process in processes), "a consumer died"
                peak = max(peak, *(process.memory_info().rss for process in processes))
                [group] = self.redis.xinfo_groups(EVENTS)
                if group["entries-read"]:
                    started = started or time.perf_counter()
                    if (done := group["entries-read"] - group["pending"]) >= total:
                        return Run(done / (time.perf_counter() - started), peak / 1e6)
                time.sleep(0.05 if started else 0.005)

    @contextmanager
    def process(self, command, database_url):
        settings = environment(database_url=database_url, redis_url=self.redis_url)
        process = psutil.Popen(command, env=settings, stderr=subprocess.DEVNULL)
        try:
            yield process
        finally:
            process.terminate()
            process.wait()


@contextmanager
def rig():
    with servers.redis_server() as url, Redis.from_url(url) as redis:
        yield Rig(redis, url)


@contextmanager
def database(kind):
    if kind == "sqlite":
        with servers.short_folder() as folder:
            yield sqlite_url(folder / "ledger.db")
    else:
        with servers.postgres_server() as server, servers.postgres_database(server) as url:
            yield url


@contextmanager
def copy_of(database_url):
    """Of a database that nothing has open."""
    url = make_url(database_url)
    if url.get_backend_name() == "sqlite":
        with servers.short_folder() as folder:
            copy = shutil.copy(url.database, folder)
            os.sync()
            yield sqlite_url(copy)
    else:
        server = url.set(database="postgres").render_as_string(hide_password=False)
        with servers.postgres_database(server, template=url.database) as copy:
            yield copy
