"""The clock worker: a missed deadline posts its charge with no further event."""

import asyncio

from ledger.book import Ledger
from ledger.ingest import tick
from services.workers import Worker, pause, persist

_TICK_S = 1.0
_UNTOUCHED_S = 0.1


def clock_worker(ledger: Ledger) -> Worker:
    async def run(stop: asyncio.Event) -> None:
        while await persist(lambda: _untouched(ledger), stop) and not stop.is_set():
            await pause(stop, _UNTOUCHED_S)
        while not stop.is_set():
            await persist(lambda: tick(ledger), stop)
            await pause(stop, _TICK_S)

    return run


def _untouched(ledger: Ledger) -> bool:
    """A restore needs an empty database, so a service that was started on one must not be the first to write."""
    with ledger.read() as view:
        return not view.head.seq and not view.tx.run("SELECT 1 FROM tokens LIMIT 1")
