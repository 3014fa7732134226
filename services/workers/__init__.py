"""Long-running workers, and what runs them together."""

import asyncio
import logging
import signal
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from enum import StrEnum
from typing import TypeVar

from ledger.core.errors import Unavailable

log = logging.getLogger(__name__)

T = TypeVar("T")
Worker = Callable[[asyncio.Event], Awaitable[None]]  # Runs until the event is set.

_LONGEST_BACKOFF_S = 5.0
_PATIENCE_S = 10.0  # With a writer that holds the lock. A worker then says so, and sees whether it should stop.


class Kind(StrEnum):
    EVENTS = "events"
    CLOCK = "clock"
    CLOSE = "close"
    OUTBOX = "outbox"


async def supervise(workers: Mapping[str, Worker], stop: asyncio.Event, faults: list[str] | None = None) -> None:
    """If one worker ends, all do: a process that has lost one must not look healthy. `faults` is told at once."""
    ended = [] if faults is None else faults

    async def run(name: str, worker: Worker) -> None:
        try:
            await worker(stop)
            if not stop.is_set():
                ended.append(f"the {name} worker ended")
        except Exception as fault:
            log.exception("the %s worker failed", name)
            ended.append(f"the {name} worker failed: {fault}")
        stop.set()

    await asyncio.gather(*(run(name, worker) for name, worker in workers.items()))
    if ended:
        raise Unavailable("; ".join(ended))


def run_until_signalled(workers: Mapping[str, Worker], faults: list[str] | None = None) -> None:
    """SIGTERM and Ctrl-C let the work in hand finish."""

    async def main() -> None:
        stop = asyncio.Event()
        for each in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(each, stop.set)
        await supervise(workers, stop, faults)
        log.info("stopped cleanly")

    asyncio.run(main())


async def pause(stop: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        await asyncio.wait_for(stop.wait(), seconds)


async def persist(work: Callable[[], T], stop: asyncio.Event) -> T | None:
    """Do blocking work in a thread, for as long as it takes the database to come back. None if stopped first."""
    from ledger.store.database import patience  # The command imports this module, and must start quickly.

    backoff_s = 0.1
    while True:
        try:
            with patience(_PATIENCE_S):
                return await asyncio.to_thread(work)
        except Unavailable as fault:
            log.warning("%s; trying again in %.1f s", fault, backoff_s)
        await pause(stop, backoff_s)
        if stop.is_set():
            return None
        backoff_s = min(2 * backoff_s, _LONGEST_BACKOFF_S)
