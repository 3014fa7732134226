"""The event consumer: from the stream to the ledger."""

import asyncio
import logging
from collections.abc import Callable, Sequence
from functools import partial

from events.base import Raw, Refusal
from ledger.book import Ledger
from ledger.core.errors import Unavailable
from ledger.engine.intake import Receipt
from ledger.ingest import Check, batches, ingest
from services.access.callers import Forbidden
from services.settings import Settings
from services.stream.broker import EVENTS
from services.stream.consumer import Consumer, StreamEntry
from services.stream.entries import unwrap
from services.workers import Worker, pause, persist

log = logging.getLogger(__name__)

# A batch costs much the same for one event as for fifty. Without a rest after a short one,
# a trickle would keep the process and the write lock as busy as a flood does.
_GATHER_S = 0.05


def event_consumer(
    ledger: Ledger, url: str, settings: Settings, committed: Callable[[Receipt], None] = lambda receipt: None
) -> Worker:
    async def run(stop: asyncio.Event) -> None:
        async def handle(entries: Sequence[StreamEntry]) -> bool:
            parts = list(batches([unwrap(EVENTS, entry, b"event") for entry in entries], settings.batch_size))
            backlog, make_way = len(entries) == settings.batch_size, consumer.way_maker()
            for part in parts:
                winding_up = make_way if backlog and part is parts[-1] else _nothing
                if (receipt := await persist(partial(take, ledger, part, winding_up=winding_up), stop)) is None:
                    return False
                if receipt.refused:
                    log.warning("refused %d events; the first is %s: %s", len(receipt.refused), *receipt.refused[0][1:])
                committed(receipt)
            if not backlog:
                await pause(stop, _GATHER_S)
            return True

        consumer = Consumer(
            url, EVENTS, handle, batch_size=settings.batch_size, reclaim_after_s=settings.reclaim_after_s
        )
        await consumer.run(stop)

    return run


def _nothing() -> None:
    pass


def take(
    ledger: Ledger,
    batch: Sequence[Raw | Refusal],
    sender: str = "stream",
    check: Check | None = None,
    winding_up: Callable[[], object] = _nothing,
) -> Receipt:
    """If an event breaks its whole batch, halve the batch until it is found, and set it aside."""
    try:
        return ingest(ledger, batch, sender, check=check, winding_up=winding_up)
    except (Unavailable, Forbidden):
        raise
    except OSError as fault:  # No event is to blame.
        raise Unavailable(f"a batch could not be taken: {fault!r}") from fault
    except Exception as fault:
        if not batch:
            raise
        if len(batch) == 1:
            text, where = batch[0][:2]
            log.exception("%s could not be taken", where)
            return ingest(ledger, [Refusal(text, where, f"could not be taken: {fault!r}")], sender)
    receipt = take(ledger, batch[: len(batch) // 2], sender, check)
    receipt.add(take(ledger, batch[len(batch) // 2 :], sender, check))
    return receipt
