"""Reads a stream in batches, and acknowledges a batch only when its handler has returned.

FastStream does the reading. The rest makes up for what it leaves to its user: it would start a new
group at the stream's end, never look at pending entries again, swallow a handler's exception, stop
for good if the group were lost, not start while Redis is full, and spin while Redis refuses to read.
"""

import asyncio
import logging
import os
import socket
from collections.abc import Awaitable, Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from faststream import AckPolicy, StreamMessage
from faststream.redis import RedisBroker, StreamSub
from redis import OutOfMemoryError, RedisError, ResponseError
from redis.asyncio import Redis

from services.stream.broker import GROUP
from services.stream.groups import first_needed, trim_before
from services.workers import pause

log = logging.getLogger(__name__)

StreamEntry = tuple[bytes, Mapping[bytes, bytes]]
# Returns whether the entries are done with. It may give up only because the process is stopping.
Handler = Callable[[Sequence[StreamEntry]], Awaitable[bool]]

_UPKEEP_S = 1.0
_LAST_TRIM_S = 5.0


class Consumer:
    def __init__(self, url: str, stream: str, handler: Handler, *, batch_size: int, reclaim_after_s: float) -> None:
        self._url, self._stream, self._handler = url, stream, handler
        self._batch_size, self._reclaim_after_ms = batch_size, int(reclaim_after_s * 1000)
        self._name = f"{socket.gethostname()}-{os.getpid()}"
        self._redis: Redis = Redis.from_url(url, socket_timeout=30)
        self._busy = asyncio.Lock()
        self._fault: Exception | None = None
        self._in_hand: set[bytes] = set()
        self._last: asyncio.Task[None] | None = None
        self._way = asyncio.Event()

    def way_maker(self) -> Callable[[], object]:
        """For a handler that has just begun. Called from any thread, the result lets the next batch begin too."""
        return partial(asyncio.get_running_loop().call_soon_threadsafe, self._way.set)

    async def run(self, stop: asyncio.Event) -> None:
        broker = RedisBroker(self._url, logger=None, apply_types=False)  # type: ignore[arg-type]
        reading = StreamSub(
            self._stream, group=GROUP, consumer=self._name, batch=True, max_records=self._batch_size,
            polling_interval=250, declare=False,
        )  # fmt: skip
        subscriber = broker.subscriber(stream=reading, parser=_parse, decoder=_decode, ack_policy=AckPolicy.MANUAL)

        @subscriber
        async def on_batch(entries: Sequence[StreamEntry]) -> None:
            await self._begin(entries, stop)

        # Handling an entry twice changes nothing, so a new consumer need not wait to see whether its owner lives.
        idle_ms = 0
        try:
            while not stop.is_set():
                try:
                    has_room = await self._create_group()
                    await self._reclaim(idle_ms, stop)
                    if not subscriber.running:
                        subscriber.last_id = "0"  # Where it creates the group, if that has just been lost again.
                        await (broker.start() if has_room else self._drain(stop))
                    await self._trim()
                    idle_ms = self._reclaim_after_ms
                except (RedisError, TimeoutError) as fault:
                    log.warning("Redis failed, and will be tried again: %s", fault)
                    if isinstance(fault, ResponseError) and subscriber.running and not self._busy.locked():
                        await subscriber.stop()
                if self._fault:
                    raise self._fault
                await pause(stop, _UPKEEP_S)
        finally:
            async with self._busy:
                if self._last:
                    await self._last
                with suppress(RedisError, TimeoutError):
                    await broker.stop()
                    await asyncio.wait_for(self._trim(), _LAST_TRIM_S)
                await self._redis.aclose()

    async def _begin(self, entries: Sequence[StreamEntry], stop: asyncio.Event) -> None:
        """Returns when the batch before is done, and this one is done or has made way."""
        ids = {id for id, _ in entries}
        self._in_hand |= ids

        def done(_: object) -> None:
            self._in_hand -= ids
            way.set()

        async with self._busy:
            if not stop.is_set():
                way = self._way = asyncio.Event()
                before, self._last = self._last, asyncio.create_task(self._take(entries))
                self._last.add_done_callback(done)
                if before:
                    await before
                await way.wait()

    async def _take(self, entries: Sequence[StreamEntry]) -> None:
        try:
            if await self._handler(entries):
                await self._redis.xack(self._stream, GROUP, *(id for id, _ in entries))
        except RedisError as fault:
            log.warning("a batch was not acknowledged, and will be taken again: %s", fault)
        except Exception as fault:
            self._fault = fault

    async def _create_group(self) -> bool:
        """False if Redis is at its memory limit. It then refuses this even if the group is there."""
        try:
            await self._redis.xgroup_create(self._stream, GROUP, id="0", mkstream=True)
        except OutOfMemoryError:
            log.warning("Redis is at its memory limit, and takes no more for %s", self._stream)
            return False
        except ResponseError as fault:
            if "BUSYGROUP" not in str(fault):
                raise
        return True

    async def _drain(self, stop: asyncio.Event) -> None:
        """Make room. FastStream cannot start until there is some, as it too would create the group."""
        while not (stop.is_set() or self._fault):
            read: Any = await self._redis.xreadgroup(GROUP, self._name, {self._stream: ">"}, count=self._batch_size)
            if not read:
                return
            await self._begin(read[0][1], stop)
            await self._trim()

    async def _reclaim(self, idle_ms: int, stop: asyncio.Event) -> None:
        """Take over what was delivered and never acknowledged."""
        start = b"0-0"
        while not (stop.is_set() or self._fault):
            claimed: Any = await self._redis.xautoclaim(
                self._stream, GROUP, self._name, idle_ms, start, count=self._batch_size
            )
            start, entries = claimed[0], [entry for entry in claimed[1] if entry[0] not in self._in_hand]
            if entries:
                log.info("took over %d entries of %s that were never acknowledged", len(entries), self._stream)
                await self._begin(entries, stop)
            if start == b"0-0":
                return

    async def _trim(self) -> None:
        """Our own group needs everything while it is missing, however far others have read."""
        if GROUP in (needed := await first_needed(self._redis, self._stream)):
            await trim_before(self._redis, self._stream, min(needed.values()))


async def _parse(batch: Mapping[str, Any]) -> StreamMessage[Any]:
    """FastStream's own parser would turn decimals into floats, and fail a whole batch for one bad entry."""
    return StreamMessage(raw_message=batch, body=b"")


async def _decode(message: StreamMessage[Any]) -> Any:
    return list(zip(message.raw_message["message_ids"], message.raw_message["data"], strict=True))
