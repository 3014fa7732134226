"""How long GET /v1/liabilities takes on a large ledger, while the same `serve` takes events from the stream."""

import http.client
import os
import statistics
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import date, timedelta
from itertools import chain
from random import Random

from redis import Redis

from ledger.book import Ledger
from ledger.engine.refile import chunks
from ledger.ingest import ingest, tick
from ledger.store.database import sqlite_url
from services.access import tokens
from services.access.callers import Role
from services.demo.markets.cma import Market
from services.workers.backlog import backlog
from services.workers.outbox import unpublished
from tests.support import servers
from tests.support.driver import raws
from tests.support.http import bearer, started
from tests.support.processes import eventually
from tests.support.streams import send

SUPPLY_POINTS = int(os.environ.get("POINTS", "170000"))
DATABASES = os.environ.get("DATABASES", "sqlite postgresql").split()
SECONDS = int(os.environ.get("DURATION", "30"))
EVENTS_A_SECOND, REQUESTS_A_SECOND = 500, 20


def main():
    for kind in DATABASES:
        with ExitStack() as stack:
            folder, redis_url = stack.enter_context(servers.short_folder()), stack.enter_context(servers.redis_server())
            url = sqlite_url(folder / "ledger.db")
            if kind == "postgresql":
                url = stack.enter_context(servers.postgres_database(stack.enter_context(servers.postgres_server())))
            ledger = stack.enter_context(Ledger(url))
            kept_back = fill(ledger)
            _, connect = stack.enter_context(started(folder / "log", "serve", database_url=url, redis_url=redis_url))
            with connect() as client:
                client.get("/readyz").raise_for_status()
            eventually(lambda ledger=ledger: caught_up(ledger), 600)
            times_ms, seconds = measure(ledger, client.base_url.port, redis_url, kept_back)
            with ledger.read() as view:
                events = view.head.counts["events"]
            cuts = statistics.quantiles(times_ms, n=100)
            print(
                f"{kind:<11} {events:,} events, {len(kept_back) / seconds:.0f} arriving a second, "
                f"{backlog(redis_url).events} behind at the end; {len(times_ms)} requests: "
                f"p50 {cuts[49]:.1f} ms, p95 {cuts[94]:.1f} ms, p99 {cuts[98]:.1f} ms",
                flush=True,
            )


def fill(ledger):
    """A year up to yesterday, but for its last events, which are returned."""
    market = Market(SUPPLY_POINTS, date.today() - timedelta(days=366), date.today() - timedelta(days=1))
    last = deque()
    for batch in chunks(chain(market.opening(), market.days()), 5000):
        last += batch
        ingest(ledger, raws([last.popleft() for _ in range(len(last) - SECONDS * EVENTS_A_SECOND)]))
    tick(ledger)
    return list(last)


def caught_up(ledger):
    with ledger.read() as view:
        return not unpublished(view)


def measure(ledger, port, redis_url, events):
    """A thread sends the events five at a time, so that the consumer is busy whenever a request comes."""
    headers = bearer(tokens.create(ledger, Role.OPERATOR)[0])
    connection, times_ms = http.client.HTTPConnection("127.0.0.1", port), []

    def produce():
        with Redis.from_url(redis_url) as redis:
            for index, few in enumerate(chunks(events, 5)):
                time.sleep(max(0, began + 5 * index / EVENTS_A_SECOND - time.perf_counter()))
                send(redis, few)

    with ThreadPoolExecutor(1) as thread:
        began, pauses = time.perf_counter(), Random(1)
        producing = thread.submit(produce)
        while not producing.done():
            time.sleep(pauses.uniform(0, 2 / REQUESTS_A_SECOND))
            asked = time.perf_counter()
            connection.request("GET", "/v1/liabilities", headers=headers)
            answer = connection.getresponse()
            assert b"accrued" in answer.read() and answer.status == 200
            times_ms.append(1000 * (time.perf_counter() - asked))
        producing.result()
    return times_ms, time.perf_counter() - began
