"""Works out a period's bill in a scratch ledger, whether or not the real one could close that period now."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from events.base import Arrival, Refusal
from events.parsing import load
from ledger.close import record_close
from ledger.core.billing import Bill, Closing
from ledger.core.books import Balance
from ledger.core.chunks import chunks
from ledger.core.errors import Refused
from ledger.core.scheme import Scheme
from ledger.engine.intake import admit
from ledger.engine.refile import standing_events
from ledger.engine.session import Session, View
from ledger.ingest import day_end
from ledger.replay import scratch


class Rehearsal(NamedTuple):
    accrued: Sequence[Balance]  # For every period.
    bill: Bill | None
    obstacles: Sequence[str]  # Why there is no bill.


def rehearse(
    view: View, scheme: Scheme, label: str, party: str | None = None, changes: Sequence[Arrival | Refusal] = ()
) -> Rehearsal:
    """On the facts as they now stand, and any `changes`. It is for `party` alone if that party closes alone."""
    real, today = view.books(scheme), view.now.astimezone(scheme.zone).date()
    party = party if any(each == party for _, each in scheme.billing.periods(real)) else None
    closing = Closing(scheme.billing.period(label, party, real), today, party)
    with scratch(view) as session:
        _copy_facts(view, scheme, session)
        if refused := admit(session, changes, "").refused:
            raise Refused(*(f"{each.where}: {each.reason}" for each in refused))
        session.move_clock(scheme, day_end(session, scheme, closing.period.end))
        _close_earlier(view, scheme, session, closing)
        books = session.books(scheme)
        if failures := [remark.reason for remark in books.remarks() if remark.kind == "failed"]:
            raise Refused(*failures)
        try:
            _close(session, scheme, closing)
            return Rehearsal(books.accrued(), scheme.billing.bill(closing, books), ())
        except Refused as refusal:
            return Rehearsal(books.accrued(), None, refusal.reasons)


def _copy_facts(view: View, scheme: Scheme, into: Session) -> None:
    for rows in chunks(standing_events(view, scheme), 10_000):
        admit(into, [Arrival(load(body, view.schemes.contracts), body, "") for _, body in rows], "", vet=False)
        into.desk(scheme).put_off()
    into.set_clock(scheme, view.books(scheme).clock)


def _close_earlier(view: View, scheme: Scheme, session: Session, closing: Closing) -> None:
    """Real closes keep the inputs that they fixed. Later periods stay open, as their closes could bar this one."""
    real = view.books(scheme)
    for close in real.closes():
        period = scheme.billing.period(close.period, close.party, real)
        if period.start <= closing.period.start:
            record_close(session, scheme, Closing(period, close.on, close.party, close.interim), close.fixed)
    session.settle()
    books = session.books(scheme)
    closed = {(close.period, close.party) for close in books.closes() if not close.interim}
    for period, party in scheme.billing.periods(books):
        if period.end < closing.period.start and not closed & {(period.label, party), (period.label, None)}:
            with suppress(Refused):  # If the period in question needs this one closed, its own refusal says so.
                _close(session, scheme, Closing(period, closing.on, party))


def _close(session: Session, scheme: Scheme, closing: Closing) -> None:
    record_close(session, scheme, closing, scheme.billing.fix(closing, session.books(scheme)))
    session.settle()
