"""Waits out a Redis that is down, full or read-only."""

import asyncio
import logging
from collections.abc import Awaitable, Callable

from redis import RedisError

from services.workers import pause

log = logging.getLogger(__name__)

_BETWEEN_TRIES_S = 1.0


async def insist(work: Callable[[], Awaitable[object]], stop: asyncio.Event, waiting: str) -> bool:
    """Do the work again until Redis lets it finish. False if stopped first. `waiting` names it in the log."""
    while True:
        try:
            await work()
            return True
        except RedisError as fault:
            log.warning("Redis failed, and %s waits for it: %s", waiting, fault)
        await pause(stop, _BETWEEN_TRIES_S)
        if stop.is_set():
            return False
