"""How far the consumers are behind the stream."""

from typing import Any, NamedTuple

from services.stream.broker import EVENTS, GROUP, connect
from services.stream.groups import entry_id


class Backlog(NamedTuple):
    events: int  # On the stream, and not yet in the ledger.
    oldest_s: float  # How long the first of them has waited.


def backlog(url: str) -> Backlog:
    """Raises Unavailable if Redis does not answer."""
    with connect(url) as redis:
        if not redis.exists(EVENTS):
            return Backlog(0, 0)
        groups: Any = redis.xinfo_groups(EVENTS)
        length: Any = redis.xlen(EVENTS)
        events, first = length, "-"
        for group in groups:
            if group["name"] == GROUP.encode():
                pending: Any = redis.xpending(EVENTS, GROUP)
                # Redis gives no lag after a deletion. The stream is trimmed as it is taken, so its length is close.
                events = length if group["lag"] is None else min(length, group["lag"] + pending["pending"])
                first = pending["min"] or b"(" + group["last-delivered-id"]
        oldest: Any = redis.xrange(EVENTS, first, count=1)
        now: Any = redis.time()
    if not oldest:
        return Backlog(0, 0)
    return Backlog(events, max(0, now[0] + now[1] / 1e6 - entry_id(oldest[0][0])[0] / 1000))
