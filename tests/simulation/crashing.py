"""A service that dies at random, just before or after a commit or an acknowledgement, and is started again."""

import asyncio
from collections import Counter
from contextlib import contextmanager
from unittest.mock import patch

from ledger.store.transaction import Transaction
from services.stream.broker import EVENTS, GROUP
from services.stream.consumer import Consumer
from services.stream.entries import unwrap
from services.workers.events import take
from tests.support.driver import Driver

_CHANCE = 0.08


class Crash(BaseException):
    """No `except Exception` stops it, as none would stop SIGKILL."""


class Service:
    def __init__(self, database_url, redis_url, random):
        self._database_url, self._redis_url, self._random = database_url, redis_url, random
        self.book, self.crashes = Driver(database_url), Counter()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.book.__exit__()

    def persist(self, work):
        """Do the work, and do it again on a ledger that is opened afresh each time that it crashes."""
        while True:
            try:
                with self._risky_commits():
                    return work(self.book.ledger)
            except Crash:
                self.book.__exit__()
                self.book = Driver(self._database_url)

    def consume(self):
        """Until the stream has nothing more to give."""

        def run(ledger):
            async def handle(entries):
                take(ledger, [unwrap(EVENTS, entry, b"event") for entry in entries])
                return True

            size = self._random.choice([10, 60, 400])
            consumer = _Stepped(self._redis_url, EVENTS, handle, batch_size=size, reclaim_after_s=0)
            asyncio.run(consumer.drain(self._risk))

        self.persist(run)

    @contextmanager
    def _risk(self, step):
        self._roll(f"before {step}")
        yield
        self._roll(f"after {step}")

    def _roll(self, point):
        if self._random.random() < _CHANCE:
            self.crashes[point] += 1
            raise Crash(point)

    def _risky_commits(self):
        run = Transaction.run

        def risky(tx, statement, *values):
            if statement != "COMMIT":
                return run(tx, statement, *values)
            with self._risk("a commit"):
                return run(tx, statement)

        return patch.object(Transaction, "run", risky)


class _Stepped(Consumer):
    """The real consumer's steps on a real server, without its timers, so that a seed always takes the same course."""

    async def _begin(self, entries, stop):
        await self._take(entries)

    async def drain(self, risk):
        acknowledge = self._redis.xack

        async def risky(*arguments):
            with risk("an acknowledgement"):
                return await acknowledge(*arguments)

        self._redis.xack = risky
        try:
            await self._create_group()
            await self._reclaim(0, asyncio.Event())
            while read := await self._redis.xreadgroup(GROUP, self._name, {EVENTS: ">"}, count=self._batch_size):
                await self._trim()  # Its timer may fire with a batch in hand.
                await self._take(read[0][1])
            if self._fault:
                raise self._fault
        finally:
            await self._redis.aclose()
