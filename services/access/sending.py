"""What a caller may send, and what it may learn of the events that it sent."""

from collections.abc import Sequence

from events.base import Arrival, Raw, Refusal
from ledger.book import Ledger
from ledger.core.errors import NotFound
from ledger.engine.intake import Receipt
from ledger.engine.session import Session
from ledger.outcomes import Outcome, outcome
from ledger.store.tables import EventRow
from services.access.callers import Caller, Forbidden, Role
from services.workers.events import take


def send(ledger: Ledger, caller: Caller, batch: Sequence[Raw]) -> Receipt:
    """Durable when it returns."""
    caller.require(Role.OPERATOR, Role.FEED)
    return take(ledger, batch, caller.sender, None if caller.role is Role.OPERATOR else _only_market_events)


def outcome_for(ledger: Ledger, caller: Caller, id: str) -> Outcome:
    """A feed sees only an event whose every revision it sent."""
    caller.require(Role.OPERATOR, Role.FEED)
    with ledger.read() as view:
        found = outcome(view, id)
    if found and (caller.role is Role.OPERATOR or all(each.sender == caller.sender for each in found.revisions)):
        return found
    raise NotFound(f"no event has the id {id!r}; a refused event is listed in the answer to its request")


def _only_market_events(session: Session, items: Sequence[Arrival | Refusal]) -> None:
    """Under the write lock, so that no operator's event can take an id between the check and the write."""
    market = session.schemes.market_types
    arrivals = [item for item in items if isinstance(item, Arrival)]
    stored = session.tx.fetch(EventRow, "id, type", "id", {each.event.id for each in arrivals})
    reserved = {id for id, kind in stored if kind not in market}
    reasons = []
    for arrival in arrivals:
        event, where = arrival.event, arrival.where
        if event.type not in market:
            reasons.append(f"{where}: a feed posts market events only, and {event.type} is an operator's")
        elif event.id in reserved:
            reasons.append(f"{where}: the id {event.id} belongs to an operator's event")
    if reasons:
        raise Forbidden(*reasons)
