"""The ledger within one transaction: a View to read it, and a Session to change it."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime

from events.base import Event
from ledger.core.clock import Clock
from ledger.core.scheme import Scheme
from ledger.engine.books import SchemeBooks
from ledger.engine.desk import Desk, Filing
from ledger.engine.registry import Registry
from ledger.store.chain import Standing, read_head
from ledger.store.journal import Journal
from ledger.store.transaction import Transaction

Change = tuple[int, Event, bool]  # A stored event's seq, the event, and whether it is withdrawn.


class View:
    def __init__(self, tx: Transaction, schemes: Registry, now: datetime) -> None:
        self.tx = tx
        self.schemes = schemes
        self.now = now
        self.head = read_head(tx)
        self._books: dict[Scheme, SchemeBooks] = {}

    def books(self, scheme: Scheme) -> SchemeBooks:
        if scheme not in self._books:
            standing = self.head.schemes.get(scheme.name)
            clock = standing.clock if standing else Clock()
            self._books[scheme] = SchemeBooks(self.tx, scheme, self.schemes.contracts, clock)
        return self._books[scheme]

    def today(self, scheme: Scheme) -> date:
        """By the wall clock, in the scheme's zone."""
        return self.now.astimezone(scheme.zone).date()


class Session(View):
    def __init__(self, tx: Transaction, schemes: Registry, now: datetime, cause: str) -> None:
        super().__init__(tx, schemes, now)
        self.cause = cause
        self.journal = Journal(tx, self.head)
        self.desks: dict[Scheme, Desk] = {}

    def desk(self, scheme: Scheme) -> Desk:
        if scheme not in self.desks:
            self.desks[scheme] = Desk(self.books(scheme), self.journal)
        return self.desks[scheme]

    def file(self, changes: Iterable[Change], only: Scheme | None = None) -> None:
        """Put stored events in their files or take them out."""
        filings: defaultdict[Scheme, list[Filing]] = defaultdict(list)
        routes = self.schemes.routes
        for seq, event, withdrawn in changes:
            for scheme, keys in routes(event):
                for key in keys:
                    filings[scheme].append((key, seq, event, withdrawn))
        for scheme, each in filings.items():
            if only in (None, scheme):
                self.desk(scheme).file(each)

    def move_clock(self, scheme: Scheme, *moments: datetime) -> None:
        clock = self.books(scheme).clock
        for moment in moments:
            clock = clock.reaching(moment)
        self.set_clock(scheme, clock)

    def set_clock(self, scheme: Scheme, clock: Clock) -> None:
        self.desk(scheme).books.clock = clock
        self.journal.schemes[scheme.name] = Standing(clock, self.journal.schemes[scheme.name].edition)

    def settle(self) -> None:
        for desk in self.desks.values():
            desk.settle()

    def seal(self) -> None:
        """Settle, and end the batch. A session may go on to another in the same transaction."""
        self.settle()
        self.journal.seal(self.cause, self.now)
        self.head = self.journal.head
