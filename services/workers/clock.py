"""The clock worker: a missed deadline posts its charge with no further event."""

import asyncio

from ledger.book import Ledger
from ledger.ingest import tick
from services.workers import Worker, pause, persist

_TICK_S = 1.0


def clock_worker(ledger: Ledger) -> Worker:
    async def run(stop: asyncio.Event) -> None:
        while not stop.is_set():
            await persist(lambda: tick(ledger), stop)
            await pause(stop, _TICK_S)

    return run
