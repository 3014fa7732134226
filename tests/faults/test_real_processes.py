"""Real processes under load, hurt in mid-stream. Each must recover by itself and end as an undisturbed run does."""

import os
import signal
from contextlib import ExitStack, nullcontext

import psutil
import pytest
from redis import OutOfMemoryError, Redis

from services.stream.broker import CLOSE_RESULTS, CLOSES, EVENTS
from services.stream.embedded import answers, embedded_server
from tests.faults.rig import MARKET, Service
from tests.support.driver import Driver
from tests.support.local_postgres import local_postgres
from tests.support.processes import eventually
from tests.support.servers import redis_server, short_folder
from tests.support.streams import at_memory_limit, send

AFTER_Q1 = next(index for index, event in enumerate(MARKET) if event.get("at", "") > "2024-07-05")
CLOSE_Q1 = {"request": '{"scheme": "cma", "period": "2024-25-Q1", "on": "2024-07-10"}'}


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
        service.take(redis, MARKET[:AFTER_Q1])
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


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_redis_killed_and_restarted(book, undisturbed, ending):
    with short_folder() as folder, embedded_server(folder) as url, Redis.from_url(url) as redis:
        service = Service(book, url, undisturbed)
        with service.worker():
            service.reach_mid_stream(redis, MARKET)
            os.kill(server := redis.info()["process_id"], ending)
            eventually(lambda: not psutil.pid_exists(server))
            eventually(lambda: answers(folder))
            service.ends_undisturbed(redis)


@pytest.mark.parametrize("restarted", [False, True])
def test_redis_at_its_memory_limit(book, undisturbed, restarted):
    """A backlog has filled it, so only a consumer can make room."""
    with redis_server() as url, Redis.from_url(url) as redis:
        service = Service(book, url, undisturbed)
        with service.worker() as consumer, ExitStack() as full:
            service.take(redis, MARKET[:40])
            with book.ledger.database.write():
                send(redis, MARKET[40:-40])
                full.enter_context(at_memory_limit(redis))
                with pytest.raises(OutOfMemoryError):
                    send(redis, MARKET[-40:])
                if restarted:
                    consumer.kill()
            with service.worker() if restarted else nullcontext():
                eventually(lambda: not redis.xlen(EVENTS))
                full.close()
                send(redis, MARKET[-40:])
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
