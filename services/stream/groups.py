"""How far a stream's consumer groups have come."""

from typing import Any

from redis.asyncio import Redis

EntryId = tuple[int, int]  # The two numbers of an entry's id, which sort as its text does not.


async def first_needed(redis: Redis, stream: str) -> dict[str, EntryId]:
    """By group, the first entry that it has still to acknowledge."""
    firsts = {}
    # Read in this order, an entry that is delivered between the two calls is still counted as needed.
    for group in await redis.xinfo_groups(stream):
        time_ms, sequence = entry_id(group["last-delivered-id"])
        pending: Any = await redis.xpending(stream, group["name"])
        held = [entry_id(pending["min"])] if pending["pending"] else []
        firsts[group["name"].decode("utf-8", "backslashreplace")] = min([(time_ms, sequence + 1), *held])
    return firsts


async def trim_before(redis: Redis, stream: str, first: EntryId) -> None:
    await redis.xtrim(stream, minid="{}-{}".format(*first), approximate=False)


def entry_id(text: bytes) -> EntryId:
    time_ms, _, sequence = text.partition(b"-")
    return int(time_ms), int(sequence)
