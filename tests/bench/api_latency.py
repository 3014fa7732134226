"""Two latencies of one `serve` on a large ledger, while it takes events from the stream at a steady rate.

The load runs twice. First GET /v1/liabilities is asked at random moments, and timed. Then it is asked again and
again, to see when each marked event shows in it. That time includes the wait for the next request and its answer.
Both are then done again with the API and the workers as two processes.
"""

import http.client
import json
import os
import statistics
import time
from bisect import bisect_left
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from datetime import date, timedelta
from decimal import Decimal
from itertools import chain
from random import Random
from typing import NamedTuple

from redis import Redis

from ledger.book import Ledger
from ledger.core.chunks import chunks
from ledger.ingest import ingest, tick
from services.access import tokens
from services.access.callers import Role
from services.demo.markets.cma import Market
from services.tuning import tune_for_batches
from services.workers import Kind
from services.workers.outbox import unpublished
from tests.bench._rig import DATABASES, database
from tests.ledger.schemes.cma.market import meter, read
from tests.support import servers
from tests.support.driver import raws
from tests.support.http import bearer, started
from tests.support.processes import eventually
from tests.support.streams import send

SUPPLY_POINTS = int(os.environ.get("POINTS", "200000"))
SECONDS = int(os.environ.get("DURATION", "20"))  # Of each run of the load.
EVENTS_A_SECOND, REQUESTS_A_SECOND, POLLS_A_SECOND = 500, 20, 50
GROUP = 10  # Events are published so many at a time, and one of them is marked.
GROUPS, RUNS = SECONDS * EVENTS_A_SECOND // GROUP, 4
MARKED_PARTY, MARKED_CHARGE = "MARKED", Decimal(10)


class Answer(NamedTuple):
    asked: float
    answered: float
    marked: int  # How many marked events it counts.


def main():
    tune_for_batches()
    for kind in DATABASES:
        with database(kind) as url, Ledger(url) as ledger:
            groups = fill(ledger)
            measure(kind, url, ledger, groups[: 2 * GROUPS], apart=False)
            measure(kind, url, ledger, groups[2 * GROUPS :], apart=True)


def measure(kind, url, ledger, groups, apart):
    layout = "API and workers apart" if apart else "one process"
    with ledger.read() as view:
        print(f"{kind}, {view.head.counts['events']:,} events before the load, {layout}", flush=True)
    with (
        servers.short_folder() as folder,
        servers.redis_server() as redis_url,
        Redis.from_url(redis_url) as redis,
        service(folder, apart, home=folder, database_url=url, redis_url=redis_url) as port,
    ):
        eventually(lambda: caught_up(ledger), 600)
        headers = bearer(tokens.create(ledger, Role.OPERATOR)[0])

        published, answers = run(redis, groups[:GROUPS], port, headers, REQUESTS_A_SECOND)
        report("GET /v1/liabilities", [each.answered - each.asked for each in answers], published)

        before = answers[-1].marked
        published, answers = run(redis, groups[GROUPS:], port, headers, POLLS_A_SECOND)
        counts = [each.marked - before for each in answers]
        waits = [answers[bisect_left(counts, n)].answered - sent for n, sent in enumerate(published, 1)]
        report("published to visible", waits, published)


@contextmanager
def service(folder, apart, **settings):
    """Yields the API's port."""
    with ExitStack() as stack:
        for command in (["worker", *Kind], ["api"]) if apart else (["serve"],):
            _, connect = stack.enter_context(started(folder / f"{command[0]}.log", *command, **settings))
            client = stack.enter_context(connect())
            client.get("/readyz").raise_for_status()
        yield client.base_url.port


def fill(ledger):
    """A year up to yesterday, but for its last events. They are returned in groups, each ending in a marked one."""
    today, last = date.today(), deque()
    market = Market(SUPPLY_POINTS, today - timedelta(days=366), today - timedelta(days=1))
    for batch in chunks(chain(market.opening(), market.days()), 5000):
        last += batch
        ingest(ledger, raws([last.popleft() for _ in range(len(last) - RUNS * GROUPS * (GROUP - 1))]))
    assert len(last) == RUNS * GROUPS * (GROUP - 1), "the market is too small: raise POINTS or lower DURATION"

    names = [f"MARKED-{n}" for n in range(RUNS * GROUPS)]
    ingest(ledger, raws([meter(name, spid=name, domestic=True) for name in names]))
    tick(ledger)
    effective, received = (str(today - timedelta(days=days)) for days in (31, 1))  # Late for R9A, and not for R9C.
    marked = (read("C", effective, received, meter=name, spid=name, lp=MARKED_PARTY) for name in names)
    return [[*few, one] for few, one in zip(chunks(last, GROUP - 1), marked, strict=True)]


def caught_up(ledger):
    with ledger.read() as view:
        return not unpublished(view)


def run(redis, groups, port, headers, requests_a_second):
    """When each group was published, and every answer until the last of them showed."""

    def produce():
        began, published = time.perf_counter(), []
        for index, group in enumerate(groups):
            time.sleep(max(0, began + GROUP * index / EVENTS_A_SECOND - time.perf_counter()))
            published.append(time.perf_counter())
            send(redis, group)
        return published

    with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection, ThreadPoolExecutor(1) as thread:
        wanted = ask(connection, headers).marked + len(groups)
        producing, answers, pauses = thread.submit(produce), [], Random(1)
        given_up = time.perf_counter() + SECONDS + 120
        while not answers or answers[-1].marked < wanted:
            assert time.perf_counter() < given_up, "the marked events never all showed"
            time.sleep(pauses.uniform(0, 2 / requests_a_second))
            answers.append(ask(connection, headers))
        assert answers[-1].marked == wanted, "a marked event did not cost what was expected"
        return producing.result(), answers


def ask(connection, headers):
    asked = time.perf_counter()
    connection.request("GET", "/v1/liabilities", headers=headers)
    body = connection.getresponse().read()
    answered = time.perf_counter()
    accrued = sum(Decimal(each["accrued"]) for each in json.loads(body)["items"] if each["party"] == MARKED_PARTY)
    return Answer(asked, answered, int(accrued / MARKED_CHARGE))


def report(name, seconds, published):
    cuts = statistics.quantiles([1000 * each for each in seconds], n=100, method="inclusive")
    rate = GROUP * (len(published) - 1) / (published[-1] - published[0])
    print(
        f"  {name:<21} p50 {cuts[49]:6.1f} ms, p95 {cuts[94]:6.1f} ms, p99 {cuts[98]:6.1f} ms"
        f" ({len(seconds):,} samples, at {rate:.0f} events a second)",
        flush=True,
    )
