"""Takes the batches of a user's files, for good or as a rehearsal."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import partial

from events.base import Arrival, Refusal
from events.readers.clocks import clock_change, near_a_change
from events.readers.report import Flags
from ledger.book import Ledger
from ledger.engine.intake import Receipt, admit
from ledger.engine.session import Session

Batch = Sequence[Arrival | Refusal]
Loader = Callable[[Batch, Flags], Receipt]


@contextmanager
def loader(ledger: Ledger, sender: str, *, dry_run: bool = False) -> Iterator[Loader]:
    """Each batch is a transaction. A dry run is one, rolled back, so that each batch sees those before it."""

    def commit(batch: Batch, flags: Flags) -> Receipt:
        with ledger.write("events") as session:
            return _take(session, sender, batch, flags)

    if dry_run:
        with ledger.write("events", commit=False) as session:
            yield partial(_take, session, sender)
    else:
        yield commit


def _take(session: Session, sender: str, batch: Batch, flags: Flags) -> Receipt:
    receipt = admit(session, batch, sender)
    for item in batch:
        if isinstance(item, Arrival):
            for name, value in vars(item.event).items():
                if type(value) is datetime and near_a_change(value) and (doubt := _doubt(session, item, value)):
                    flags.add(item.where, f"{name}: {doubt}")
    return receipt


def _doubt(session: Session, item: Arrival, moment: datetime) -> str | None:
    """Only the ledger knows which zone an event's times are local to."""
    if not (scheme := session.schemes.owner(item.event)):
        return None
    has_its_own = scheme.zone_of and item.event.type in session.schemes.market_types
    zone = scheme.zone_of(item.event, session.books(scheme).file) if scheme.zone_of and has_its_own else scheme.zone
    if zone is None:
        usual = clock_change(moment, scheme.zone)
        return usual and f"its time zone is not in the ledger yet; {usual}"
    return clock_change(moment, zone)
