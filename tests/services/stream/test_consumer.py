import asyncio
import errno
import json
import re
import threading
from contextlib import ExitStack

import pytest
from faststream.redis import RedisBroker

from ledger import status
from ledger.core.errors import Unavailable
from services.settings import Settings
from services.stream.broker import EVENTS, GROUP
from services.stream.consumer import Consumer
from services.workers.events import event_consumer, take
from tests.ledger.schemes.cma.market import meter, read, settlement
from tests.support.driver import Driver, event, raws
from tests.support.processes import eventually
from tests.support.streams import pending, send, working


def parties(count):
    return [event("party", party=f"P{n}", name="A party") for n in range(count)]


@pytest.fixture
def consumer(book, redis_url):
    return event_consumer(book.ledger, redis_url, Settings(batch_size=10, reclaim_after_s=0.2))


def test_the_backlog_is_read_in_bounded_batches_and_then_trimmed(book, redis, consumer):
    send(redis, parties(35))
    with working(consumer):
        eventually(lambda: redis.xlen(EVENTS) == 0)
    assert (book.status().events, book.status().batches) == (35, 4)


def test_each_entry_stands_alone_and_keeps_its_decimals(book, redis, redis_url, consumer):
    async def publish_with_faststream():
        async with RedisBroker(redis_url, logger=None) as broker:
            await broker.publish(meter(), stream=EVENTS)

    bad_bytes = redis.xadd(EVENTS, {"event": b'{"id": "\xff"}'})
    redis.xadd(EVENTS, {"data": "{}"})
    redis.xadd(EVENTS, {"event": json.dumps(settlement("SW", 1, "?")).replace('"?"', "3333.3333333333333333")})
    send(redis, [read("X", "2024-04-30", "2024-05-09")])
    asyncio.run(publish_with_faststream())
    with working(consumer):
        eventually(lambda: redis.xlen(EVENTS) == 0)
    with book.ledger.read() as view:
        first, second = status.refusals(view)
    assert (first.source, first.reason) == (f"{EVENTS} {bad_bytes.decode()}", "not UTF-8, at byte 9")
    assert second.reason == "the entry has no field named event"
    assert book.close("cma", "2024-25-Q1") == {"SW CMA": "5.00"}
    assert "3333.3333333333333333" in book.sql("SELECT fixed FROM closes")[0][0]


def test_nothing_is_acknowledged_or_trimmed_before_the_commit(book, redis, consumer):
    send(redis, parties(5))
    with working(consumer):
        with book.ledger.database.write():
            send(redis, parties(3))
            eventually(lambda: pending(redis))
            threading.Event().wait(1.2)  # Long enough for a round of trimming.
            assert pending(redis) and redis.xlen(EVENTS) + book.status().events >= 8
        eventually(lambda: redis.xlen(EVENTS) == 0)
    assert book.status().events == 8


def test_what_a_dead_consumer_left_is_reclaimed_by_one_that_is_running(book, redis, consumer):
    with working(consumer):
        send(redis, parties(1))
        eventually(lambda: book.status().events)
        with redis.pipeline() as at_once:
            for each in parties(25):
                at_once.xadd(EVENTS, {"event": json.dumps(each)})
            [[_, taken]] = at_once.xreadgroup(GROUP, "dead", {EVENTS: ">"}).execute()[-1]
        assert len(taken) == 25
        eventually(lambda: book.status().events == 26 and not pending(redis))


def test_what_another_group_has_not_read_is_not_trimmed(book, redis, consumer):
    redis.xgroup_create(EVENTS, "archive", "0", mkstream=True)
    send(redis, parties(6))
    redis.xack(EVENTS, "archive", *(id for id, _ in redis.xreadgroup("archive", "a", {EVENTS: ">"}, 4)[0][1][:2]))
    with working(consumer):
        eventually(lambda: book.status().events == 6)
    assert redis.xlen(EVENTS) == 4


def test_a_lost_group_is_made_again_from_the_start(book, redis, consumer):
    with working(consumer):
        send(redis, parties(1))
        eventually(lambda: book.status().events)
        redis.flushall()
        send(redis, parties(2))
        eventually(lambda: book.status().events == 3)


def test_a_group_that_is_lost_while_a_consumer_starts_skips_nothing(book, redis, consumer, caplog):
    caplog.set_level("INFO")
    redis.xgroup_create(EVENTS, GROUP, "0", mkstream=True)
    send(redis, events := parties(25))
    redis.xreadgroup(GROUP, "dead", {EVENTS: ">"}, count=5)
    with ExitStack() as busy:
        busy.enter_context(book.ledger.database.write())
        with working(consumer):
            eventually(lambda: "took over" in caplog.text)
            redis.flushall()
            send(redis, events)
            busy.close()
            eventually(lambda: not redis.xlen(EVENTS))
    assert book.status().events == 25


def test_another_groups_progress_trims_nothing_while_ours_is_missing(redis, redis_url):
    send(redis, parties(3))
    redis.xgroup_create(EVENTS, "audit", "$")

    async def trim():
        consumer = Consumer(redis_url, EVENTS, None, batch_size=10, reclaim_after_s=1)
        await consumer._trim()
        await consumer._redis.aclose()

    asyncio.run(trim())
    assert redis.xlen(EVENTS) == 3


def test_a_redis_that_takes_no_writes_is_not_asked_without_pause(book, redis, consumer, caplog):
    def reads_refused_after(warnings):
        eventually(lambda: caplog.text.count("NOREPLICAS") >= warnings)
        return redis.info("commandstats")["cmdstat_xreadgroup"]["rejected_calls"]

    with working(consumer):
        send(redis, parties(1))
        eventually(lambda: not redis.xlen(EVENTS))
        redis.config_set("min-replicas-to-write", 1)
        try:
            assert reads_refused_after(2) == reads_refused_after(3)
        finally:
            redis.config_set("min-replicas-to-write", 0)
        send(redis, parties(1))
        eventually(lambda: book.status().events == 2)


def test_a_worker_that_waits_for_the_write_lock_says_so_and_can_stop(any_book, redis, redis_url, caplog, monkeypatch):
    monkeypatch.setattr("services.workers._PATIENCE_S", 0.05)
    send(redis, parties(2))
    with Driver(any_book.url) as other:
        for holder in (other, any_book):
            caplog.clear()
            with holder.ledger.database.write(), working(event_consumer(any_book.ledger, redis_url, Settings())):
                eventually(lambda: re.search("lock.*trying again", caplog.text))
    assert (any_book.status().events, pending(redis)) == (0, 2)
    with working(event_consumer(any_book.ledger, redis_url, Settings())):
        eventually(lambda: any_book.status().events == 2)


def test_a_fault_of_the_machine_sets_no_event_aside(book):
    def out_of_files(session, items):
        raise OSError(errno.EMFILE, "Too many open files")

    with pytest.raises(Unavailable, match="Too many open files"):
        take(book.ledger, raws(parties(2)), check=out_of_files)
    assert (book.status().events, book.status().refused) == (0, 0)


def test_a_handler_that_fails_ends_the_worker_and_leaves_its_batch(redis, redis_url):
    async def broken(entries):
        raise RuntimeError("broken")

    send(redis, parties(2))
    consumer = Consumer(redis_url, EVENTS, broken, batch_size=10, reclaim_after_s=1)
    with pytest.raises(Unavailable, match="broken"), working(consumer.run) as done:
        eventually(done.done)
    assert (pending(redis), redis.xlen(EVENTS)) == (2, 2)
