"""A ledger: a database, the schemes that it knows, and a wall clock."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from decimal import localcontext
from typing import Self

from ledger.core.money import EXACT
from ledger.core.scheme import Scheme
from ledger.engine.refile import outdated, refile
from ledger.engine.registry import Registry
from ledger.engine.session import Session, View
from ledger.schemes import installed
from ledger.store.database import Database
from ledger.store.schema import migrate


def wall_clock() -> datetime:
    return datetime.now().astimezone()


class Ledger:
    """Threads may share one. Opening it migrates the database, and reassesses schemes whose rules changed."""

    def __init__(
        self, url: str, schemes: Iterable[Scheme] | None = None, now: Callable[[], datetime] = wall_clock
    ) -> None:
        self.schemes = Registry(installed() if schemes is None else schemes)
        self.now = now
        self.database = Database(url)
        migrate(self.database)
        with self.read() as view:
            upgraded = view.head.seq and outdated(view)
        if upgraded:
            with self.write("upgrade"):
                pass

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.database.close()

    @contextmanager
    def read(self) -> Iterator[View]:
        with localcontext(EXACT), self.database.read() as tx:
            yield View(tx, self.schemes, self.now())

    @contextmanager
    def write(self, cause: str, *, commit: bool = True) -> Iterator[Session]:
        """Whatever the block files, and any clock that it moves, is assessed, sealed and committed as one."""
        with localcontext(EXACT), self.database.write(commit=commit) as tx:
            session = Session(tx, self.schemes, self.now(), cause)
            for scheme in outdated(session):
                refile(session, scheme, "an upgrade of the rules")
            session.settle()
            yield session
            session.seal()
