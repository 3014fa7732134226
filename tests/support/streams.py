"""Workers in a thread of the test's own process, and what is on their streams."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from redis import ResponseError

from services.formats import to_json
from services.stream.broker import EVENTS
from services.workers import supervise


@contextmanager
def working(*workers):
    loop, stop = asyncio.new_event_loop(), asyncio.Event()
    with ThreadPoolExecutor(1) as thread:
        done = thread.submit(loop.run_until_complete, supervise(dict(enumerate(workers)), stop))
        try:
            yield done
        finally:
            loop.call_soon_threadsafe(stop.set)
            done.result()
            loop.close()


@contextmanager
def at_memory_limit(redis):
    redis.config_set("maxmemory", 1)
    try:
        yield
    finally:
        redis.config_set("maxmemory", 0)


def send(redis, events):
    with redis.pipeline(transaction=False) as pipeline:
        for event in events:
            pipeline.xadd(EVENTS, {"event": to_json(event)})
        return pipeline.execute()


def pending(redis):
    try:
        return sum(group["pending"] for group in redis.xinfo_groups(EVENTS))
    except ResponseError:  # No stream yet.
        return 0
