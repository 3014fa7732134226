"""A read-only connection through the driver alone, for a command that is over before SQLAlchemy would be imported."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from ledger.core.errors import Unavailable

# Only URLs that the driver and SQLAlchemy read alike.
_SQLITE = re.compile(r"sqlite:///(?P<file>[^?%]+)")
_POSTGRES = re.compile(
    r"postgres(ql)?://((?P<user>[\w.-]+)(?P<password>:[^@/?#]*)?@)?(?P<place>[\w.-]*(:\d+)?/[\w.-]+)(\?[^@]*)?", re.A
)
_LONGEST_WAIT_S = 2  # A `Database` is tried next, and is more patient.


class Reader(Protocol):
    """A `Transaction` is one too."""

    def run(self, statement: str, /) -> list[tuple[Any, ...]]: ...


class Bare(NamedTuple):
    name: str  # As a `Database` gives it, without the password.
    connection: Any

    def run(self, statement: str, /) -> list[tuple[Any, ...]]:
        return list(self.connection.execute(statement))


@contextmanager
def read(where: Path | str) -> Iterator[Bare]:
    """One moment of a SQLite file, or of the database at a URL. It creates nothing, and any fault is Unavailable."""
    if isinstance(where, str) and (url := _SQLITE.fullmatch(where)):
        where = Path(url["file"])
    with _sqlite(where) if isinstance(where, Path) else _postgres(where) as bare:
        yield bare


@contextmanager
def _sqlite(file: Path) -> Iterator[Bare]:
    # With mode=ro, closing would leave the write-ahead log's files behind.
    address = f"{file.absolute().as_uri()}?mode=rw"
    try:
        with closing(sqlite3.connect(address, timeout=_LONGEST_WAIT_S, isolation_level=None, uri=True)) as connection:
            connection.execute("PRAGMA query_only = ON")
            connection.execute("BEGIN")
            yield Bare(f"sqlite:///{file}", connection)
    except sqlite3.Error as fault:
        raise Unavailable(str(fault)) from fault


@contextmanager
def _postgres(text: str) -> Iterator[Bare]:
    if not (url := _POSTGRES.fullmatch(text)):
        raise Unavailable("the database URL is not in a plain form")

    import psycopg

    login = f"{url['user']}{':***' if url['password'] else ''}@" if url["user"] else ""
    try:
        with closing(psycopg.connect(text, autocommit=True, connect_timeout=_LONGEST_WAIT_S)) as connection:
            connection.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield Bare(f"postgresql://{login}{url['place']}", connection)
            connection.execute("ROLLBACK")
    except (psycopg.Error, UnicodeError) as fault:
        raise Unavailable(str(fault)) from fault
