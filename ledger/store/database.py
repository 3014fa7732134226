"""Connections to SQLite or PostgreSQL, with the same promises on both.

A reader sees one moment and blocks nobody. Writers take turns, and a commit is on disk when it returns.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from sqlalchemy import URL, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from ledger.core.errors import Refused, Unavailable
from ledger.store.transaction import PostgresTransaction, Row, Transaction

_WRITER_LOCK = 0x43484152_47454B31  # Any number that no other application on the database uses.
_LONGEST_WAIT_S = 600

_SQLITE_SETUP = (
    "PRAGMA synchronous = FULL",
    "PRAGMA cache_size = -49152",
    "PRAGMA wal_autocheckpoint = 25000",  # Pages that many batches touch are then copied back once.
    "PRAGMA journal_size_limit = 134217728",
)
_POSTGRES_SETUP = (
    "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'",
    "SET jit = off",
)

_patience_s: ContextVar[float | None] = ContextVar("patience_s", default=None)


@contextmanager
def patience(seconds: float) -> Iterator[None]:
    """Within the block, a writer that waits this long for its turn gives up with Unavailable."""
    before = _patience_s.set(seconds)
    try:
        yield
    finally:
        _patience_s.reset(before)


class Database:
    def __init__(self, url: str) -> None:
        self.url = _driver_url(url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self._turn = threading.Lock()  # SQLite only polls for its lock, so one busy thread could starve the rest.
        options = (
            {"timeout": _LONGEST_WAIT_S, "check_same_thread": False}
            if self.is_sqlite
            # A plan prepared while a table was small would go on scanning it when it is large.
            else {"prepare_threshold": None, "connect_timeout": 10}
        )
        # Transactions are begun by hand below, as neither driver's own BEGIN takes the locks we need.
        self._engine = create_engine(
            self.url, connect_args=options, isolation_level="AUTOCOMMIT", pool_pre_ping=True, max_overflow=50
        )
        event.listen(self._engine, "connect", self._set_up)

    def __str__(self) -> str:
        if self.is_sqlite:
            return f"sqlite:///{self.url.database}"
        return self.url.set(drivername=self.url.get_backend_name(), query={}).render_as_string(hide_password=True)

    @contextmanager
    def read(self) -> Iterator[Transaction]:
        begin = "BEGIN" if self.is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
        with self._connected(begin) as tx:
            yield tx
            tx.run("ROLLBACK")

    def ask(self, query: str, *values: object) -> list[Row]:
        """One query sees one moment by itself, which saves the round trips of a transaction."""
        with self._connected() as tx:
            return tx.run(query, *values)

    @contextmanager
    def write(self, *, commit: bool = True) -> Iterator[Transaction]:
        wait_s = _patience_s.get()
        if self.is_sqlite:
            begin = [f"PRAGMA busy_timeout = {1000 * (wait_s or _LONGEST_WAIT_S):.0f}", "BEGIN IMMEDIATE"]
        else:
            limit = f"SET LOCAL lock_timeout = {1000 * wait_s:.0f};" if wait_s else ""
            begin = [f"BEGIN ISOLATION LEVEL READ COMMITTED; {limit}", f"SELECT pg_advisory_xact_lock({_WRITER_LOCK})"]
        if not self._turn.acquire(timeout=wait_s or -1):
            raise Unavailable(f"the database {self} is locked by another writer in this process")
        try:
            with self._connected(*begin) as tx:
                yield tx
                tx.run("COMMIT" if commit else "ROLLBACK")
        finally:
            self._turn.release()

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _connected(self, *begin: str) -> Iterator[Transaction]:
        driver = self._engine.dialect.loaded_dbapi
        try:
            with self._engine.connect() as connection:
                tx = Transaction(connection) if self.is_sqlite else PostgresTransaction(connection)
                try:
                    for statement in begin:
                        tx.run(statement)
                    yield tx
                except BaseException:
                    tx.abandon()
                    raise
        except (DBAPIError, driver.Error) as fault:
            cause = str(getattr(fault, "orig", fault)).strip().partition("\n")[0]
            if isinstance(fault, driver.DataError | driver.IntegrityError):  # Trying again would not help.
                raise Refused(f"the database would not take a value: {cause}") from fault
            raise Unavailable(f"the database {self} failed: {cause}") from fault

    def _set_up(self, connection: Any, _: object) -> None:
        for statement in _SQLITE_SETUP if self.is_sqlite else _POSTGRES_SETUP:
            connection.execute(statement)
        if self.is_sqlite:
            _use_write_ahead_log(connection)


def _use_write_ahead_log(connection: Any) -> None:
    """Two processes that open a new file at once can each block the switch, and SQLite then does not wait."""
    for tries_left in reversed(range(100)):
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except connection.OperationalError as fault:
            if "locked" not in str(fault) or not tries_left:
                raise
            threading.Event().wait(0.05)


def _driver_url(text: str) -> URL:
    expected = "the database URL must be postgresql://... or sqlite:///FILE"
    try:
        url = make_url(text.replace("postgres://", "postgresql://", 1))
    except (ArgumentError, ValueError):
        raise Refused(expected) from None
    if url.get_backend_name() == "postgresql":
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise Refused(expected)
    return url.set(drivername="sqlite")


def sqlite_url(path: Path) -> str:
    return URL.create("sqlite", database=str(path)).render_as_string()
