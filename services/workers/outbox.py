"""The outbox relay: from the journal to the outgoing stream.

Rows are numbered without gaps in the order of commit, so the journal is its own transactional outbox
and needs only a cursor. The cursor moves after Redis has the events: a crash repeats some, and loses none.
"""

import asyncio
from functools import partial
from typing import Any

from redis.asyncio import Redis

from ledger.book import Ledger
from ledger.engine.session import View
from services.formats import to_json
from services.settings import Settings
from services.stream.broker import OUTGOING
from services.stream.groups import entry_id, first_needed, trim_before
from services.workers import Worker, pause, persist
from services.workers.insisting import insist
from services.workers.outgoing import SOURCES, Span

_POLL_S = 0.5
_MOST_ROWS = 1000


def outbox_relay(ledger: Ledger, url: str, settings: Settings) -> Worker:
    async def run(stop: asyncio.Event) -> None:
        async with Redis.from_url(url, socket_timeout=30) as redis:
            while not stop.is_set() and (found := await persist(partial(_next_events, ledger), stop)):
                events, reached = found
                if not await insist(partial(_publish, redis, events, settings.outgoing_kept), stop, "the outbox"):
                    return
                if reached:
                    await persist(partial(_advance, ledger, reached), stop)
                if len(events) < _MOST_ROWS // 2:  # Each round takes a turn at the write lock, so let some gather.
                    await pause(stop, _POLL_S)

    return run


def unpublished(view: View) -> int:
    return sum(last - after for after, last in _spans(view).values())


def _spans(view: View) -> dict[str, Span]:
    cursors: dict[str, int] = dict(view.tx.run("SELECT name, position FROM cursors"))
    lasts = {name: view.tx.run(f"SELECT MAX(seq) FROM {name}")[0][0] or 0 for name in SOURCES}
    return {name: (cursors.get(name, 0), last) for name, last in lasts.items() if last > cursors.get(name, 0)}


def _next_events(ledger: Ledger) -> tuple[list[dict[Any, Any]], dict[str, int]]:
    """The fields of the next stream entries, and where they leave the cursors."""
    entries: list[dict[Any, Any]] = []
    reached = {}
    with ledger.read() as view:
        for name, (after, last) in _spans(view).items():
            reached[name] = min(last, after + _MOST_ROWS)
            events = SOURCES[name](view, (after, reached[name]))
            entries += [{"type": event["type"], "event": to_json(event)} for event in events]
            if name == "entries" and reached[name] < last:
                break  # A document must not overtake the charges that it bills.
    return entries, reached


async def _publish(redis: Redis, entries: list[dict[Any, Any]], kept: int) -> None:
    """All or none, or each new try would fill Redis with the first few again."""
    try:
        async with redis.pipeline(transaction=True) as pipeline:
            for fields in entries:
                pipeline.xadd(OUTGOING, fields)
            await pipeline.execute()
    finally:  # A Redis that is full takes nothing until this has made room.
        await _trim(redis, kept)


async def _trim(redis: Redis, kept: int) -> None:
    """Old entries make room, but never one that a consumer group has still to acknowledge."""
    if (length := await redis.xlen(OUTGOING)) > kept:
        oldest: Any = await redis.xrange(OUTGOING, count=min(length - kept, 2 * _MOST_ROWS) + 1)
        needed = await first_needed(redis, OUTGOING)
        await trim_before(redis, OUTGOING, min([entry_id(oldest[-1][0]), *needed.values()]))


def _advance(ledger: Ledger, reached: dict[str, int]) -> None:
    with ledger.database.write() as tx:
        for name, position in reached.items():
            tx.run(
                "INSERT INTO cursors VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET position = excluded.position"
                " WHERE cursors.position < excluded.position",
                name,
                position,
            )
