"""Notes each deadline that comes near, once, for the outbox to publish."""

import asyncio
import time
from hashlib import blake2b

from ledger.book import Ledger
from ledger.core.clock import instant_seconds
from ledger.deadlines import Due, due
from ledger.store.journal import recorded
from ledger.store.service import WarningRow
from services import views
from services.formats import to_json
from services.workers import Worker, pause, persist

_SHORTEST_REST_S, _LONGEST_REST_S = 5.0, 600.0
_REST_PER_WORK = 50  # Looking means assessing every subject that is nearly due, so a large market is looked at less.


def deadline_watch(ledger: Ledger, within_days: int) -> Worker:
    async def run(stop: asyncio.Event) -> None:
        while not stop.is_set():
            started = time.monotonic()
            await persist(lambda: note_near_deadlines(ledger, within_days), stop)
            rest_s = _REST_PER_WORK * (time.monotonic() - started)
            await pause(stop, min(max(rest_s, _SHORTEST_REST_S), _LONGEST_REST_S))

    return run


def note_near_deadlines(ledger: Ledger, within_days: int) -> None:
    with ledger.read() as view:
        near = {_identity(each): each for each in due(view, within_days=within_days)}
        for (known,) in view.tx.fetch(WarningRow, "deadline", "deadline", list(near)):
            del near[known]
    if not near:
        return
    with ledger.database.write() as tx:
        for (known,) in tx.fetch(
            WarningRow, "deadline", "deadline", list(near)
        ):  # Another process may have been first.
            del near[known]
        [(last,)], now = tx.run("SELECT MAX(seq) FROM warnings"), recorded(ledger.now())
        bodies = {key: to_json({"recorded_at": now, "deadline": views.deadline(each)}) for key, each in near.items()}
        tx.insert(WarningRow, [(seq, *each) for seq, each in enumerate(bodies.items(), (last or 0) + 1)])


def _identity(each: Due) -> str:
    """A deadline that moves, or passes to another party, is a new one."""
    deadline = each.deadline
    terms = [each.scheme, deadline.measure, deadline.party, instant_seconds(deadline.at), deadline.what]
    return blake2b(to_json(terms).encode(), digest_size=12).hexdigest()
