"""The close worker: closes a period when a message asks for it, or on a schedule."""

import asyncio
import logging
from collections.abc import Sequence
from functools import partial
from typing import Any

from redis.asyncio import Redis

from ledger.book import Ledger
from ledger.close import close, unclosed
from ledger.core.errors import Refused
from ledger.core.prose import counted
from services.formats import to_json
from services.settings import Settings
from services.stream.broker import CLOSE_RESULTS, CLOSES, EVENTS, GROUP
from services.stream.consumer import Consumer, StreamEntry
from services.stream.groups import EntryId, entry_id, first_needed
from services.workers import Worker, pause, persist
from services.workers.close_requests import Issued, answer
from services.workers.insisting import insist

log = logging.getLogger(__name__)

_RESULTS_KEPT = 1000
_SCHEDULE_S = 60.0


def close_worker(ledger: Ledger, url: str, settings: Settings, issued: Issued = lambda documents: None) -> Worker:
    async def run(stop: asyncio.Event) -> None:
        async def handle(entries: Sequence[StreamEntry]) -> bool:
            for entry in entries:
                if not await _events_taken(redis, stop):
                    return False
                if (result := await persist(partial(answer, ledger, entry, issued), stop)) is None:
                    return False
                fields: Any = {"request": entry[0], "result": to_json(result)}
                tell = partial(redis.xadd, CLOSE_RESULTS, fields, maxlen=_RESULTS_KEPT)
                if not await insist(tell, stop, "the answer to a close"):
                    return False
            return True

        async with Redis.from_url(url, socket_timeout=30) as redis:
            await Consumer(url, CLOSES, handle, batch_size=1, reclaim_after_s=settings.reclaim_after_s).run(stop)

    return run


def close_schedule(ledger: Ledger, url: str, after_days: int, issued: Issued = lambda documents: None) -> Worker:
    """A close that is refused is tried again, as the input that it lacks may come."""
    said: dict[str, str] = {}

    def close_what_is_due() -> None:
        for scheme, period, party in unclosed(ledger, after_days):
            name = " ".join(filter(None, (scheme.name, period.label, party)))
            try:
                documents = close(ledger, scheme.name, period.label, party=party, only_first=True)
                log.info("closed %s on schedule: %s", name, counted(len(documents), "document"))
                issued(documents)
            except Refused as refusal:
                if said.get(name) != str(refusal):
                    log.warning("%s is due to close, and cannot yet: %s", name, refusal)
                said[name] = str(refusal)

    async def run(stop: asyncio.Event) -> None:
        async with Redis.from_url(url, socket_timeout=30) as redis:
            while await _events_taken(redis, stop):
                await persist(close_what_is_due, stop)
                await pause(stop, _SCHEDULE_S)

    return run


async def _events_taken(redis: Redis, stop: asyncio.Event) -> bool:
    """Wait until every event that is on the stream now is in the ledger, so that a close does not overtake it."""
    newest: EntryId | None = None

    async def wait() -> None:
        nonlocal newest
        while not stop.is_set() and (last := await _last_event(redis)):
            newest = newest or last
            if (await first_needed(redis, EVENTS)).get(GROUP, newest) > newest:
                return
            await pause(stop, 0.05)

    return await insist(wait, stop, "a close") and not stop.is_set()


async def _last_event(redis: Redis) -> EntryId | None:
    last: Any = await redis.xrevrange(EVENTS, count=1)
    return entry_id(last[0][0]) if last else None
