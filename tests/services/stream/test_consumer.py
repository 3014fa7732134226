import asyncio
import json
import threading

import pytest
from faststream.redis import RedisBroker

from ledger import status
from ledger.core.errors import Unavailable
from services.settings import Settings
from services.stream.broker import EVENTS, GROUP
from services.stream.consumer import Consumer
from services.workers.events import event_consumer
from tests.ledger.schemes.cma.market import meter, read, settlement
from tests.support.driver import event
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


def test_a_handler_that_fails_ends_the_worker_and_leaves_its_batch(redis, redis_url):
    async def broken(entries):
        raise RuntimeError("broken")

    send(redis, parties(2))
    consumer = Consumer(redis_url, EVENTS, broken, batch_size=10, reclaim_after_s=1)
    with pytest.raises(Unavailable, match="broken"), working(consumer.run) as done:
        eventually(done.done)
    assert (pending(redis), redis.xlen(EVENTS)) == (2, 2)
