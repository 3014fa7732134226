"""Takes events into the ledger, and moves its clocks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import TypeVar

from events.base import Arrival, Raw, Refusal
from events.parsing import parse
from ledger.book import Ledger
from ledger.core.clock import end_of
from ledger.core.errors import Refused
from ledger.core.scheme import Scheme
from ledger.engine.intake import Receipt, admit
from ledger.engine.session import Session
from ledger.store import subjects

# Sees a batch under the write lock, and raises to refuse all of it.
Check = Callable[[Session, Sequence[Arrival | Refusal]], None]

Item = TypeVar("Item", bound=Raw | Arrival | Refusal)

_LONGEST_UNRECORDED_S = 60
_MOST_BATCH_CHARS = 2_000_000  # A long event can touch many subjects, so a count alone would not bound memory.


def batches(items: Iterable[Item], most: int) -> Iterator[list[Item]]:
    """In sizes that suit one transaction."""
    batch: list[Item] = []
    chars = 0
    for item in items:
        batch.append(item)
        chars += len(item.text)
        if len(batch) == most or chars >= _MOST_BATCH_CHARS:
            yield batch
            batch, chars = [], 0
    if batch:
        yield batch


def ingest(
    ledger: Ledger,
    batch: Iterable[Raw | Refusal],
    sender: str = "",
    *,
    dry_run: bool = False,
    check: Check | None = None,
    winding_up: Callable[[], object] = lambda: None,
) -> Receipt:
    """One transaction. When it returns, the events and all that follows from them are durable.

    `winding_up` is called, perhaps more than once, when little is left but to wait for the database.
    """
    contracts = ledger.schemes.contracts
    items = [parse(item, contracts) if isinstance(item, Raw) else item for item in batch]
    with ledger.write("events", commit=not dry_run) as session:
        if check:
            check(session, items)
        session.tx.winding_up = winding_up
        return admit(session, items, sender)


def check_as_of(ledger: Ledger, day: date) -> None:
    if day > (today := ledger.now().date()):
        raise Refused(f"the clock cannot move to {day}, which is after today, {today}")


def advance(ledger: Ledger, day: date) -> None:
    """Move every scheme's clock to the end of `day` or, for today, to now."""
    check_as_of(ledger, day)
    with ledger.write(f"as of {day}") as session:
        for scheme in ledger.schemes:
            session.move_clock(scheme, session.now if day == session.now.date() else day_end(session, scheme, day))


def day_end(session: Session, scheme: Scheme, day: date) -> datetime:
    """The end of a day, or now if that is sooner."""
    return end_of(day) if day < session.now.astimezone(scheme.zone).date() else session.now


def tick(ledger: Ledger) -> bool:
    """Move every clock to now, if a subject has fallen due or a minute has passed. Returns whether it did."""
    with ledger.read() as view:
        clocks = {scheme: view.books(scheme).clock for scheme in ledger.schemes}
        if not any(
            (moved := clock.reaching(view.now)).instant_s - clock.instant_s >= _LONGEST_UNRECORDED_S
            or subjects.due(view.tx, scheme.name, moved, 1)
            for scheme, clock in clocks.items()
        ):
            return False
    with ledger.write("clock") as session:
        for scheme in ledger.schemes:
            session.move_clock(scheme, session.now)
    return True
