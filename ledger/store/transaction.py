"""One database transaction: SQLModel queries for reports, and bulk statements for the hot path.

Bulk rows are tuples in the order of the table's columns. They go straight to the driver, as an
object or a parameter dictionary for each row would cost more than the rules do.
"""

import sqlite3
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, cached_property
from itertools import chain, islice
from typing import Any, TypeVar

from msgspec.json import encode
from sqlalchemy import Connection, Executable, Integer
from sqlmodel import Session, SQLModel
from sqlmodel.sql.expression import SelectOfScalar

from ledger.store.tables import table

M = TypeVar("M")
Row = tuple[Any, ...]
Model = type[SQLModel]

# In one statement. A few sizes are each prepared once, and a long statement lets other threads run meanwhile.
_ROWS_AT_ONCE = (1024, 32, 1)

# This changes no value. Without it, the driver makes a slow search for an adapter at every NULL.
sqlite3.register_adapter(type(None), lambda _: None)


@cache
def columns(model: Model) -> tuple[str, ...]:
    return tuple(table(model).columns.keys())


@cache
def _keys(model: Model) -> tuple[str, ...]:
    return tuple(table(model).primary_key.columns.keys())


class Transaction:
    """Speaks SQLite. Statements mark their parameters with `?`."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._cursor: Any = connection.connection.cursor()
        # Called when little is left but to wait for the database, as its caller may have a use for that time.
        self.winding_up: Callable[[], object] = lambda: None

    @cached_property
    def _session(self) -> Session:
        return Session(self.connection, autoflush=False, join_transaction_mode="rollback_only")

    def all(self, query: SelectOfScalar[M]) -> Sequence[M]:
        return self._session.exec(query.execution_options(populate_existing=True)).all()

    def rows(self, query: Executable) -> Sequence[Any]:
        return self.connection.execute(query).all()

    def run(self, statement: str, *values: object) -> list[Row]:
        self._cursor.execute(statement, values)
        return self._cursor.fetchall() if self._cursor.description else []

    def abandon(self) -> None:
        """Closing the connection rolls back, whatever state it is in. SQLite waits for its cursors to close first."""
        try:
            self._cursor.close()
        finally:
            self.connection.invalidate()

    def fetch(self, model: Model, what: str, column: str, values: Collection[Any], also: str = "") -> list[Row]:
        """The rows whose `column` is one of `values`."""
        if not values:
            return []
        condition, parameter = self._among(column, values)
        return self.run(f"SELECT {what} FROM {model.__tablename__} WHERE {condition} {also}", parameter)

    def scan(self, model: Model, also: str = "", *values: object, page: int = 5000) -> Iterator[Row]:
        """Every row, in the order of the table's first column, which must be unique; a page at a time."""
        key, names = columns(model)[0], ", ".join(columns(model))
        after: object = -(2**63) if isinstance(table(model).columns[key].type, Integer) else ""
        query = f"SELECT {names} FROM {model.__tablename__} WHERE {key} > ? {also} ORDER BY {key} LIMIT {page}"
        while rows := self.run(query, after, *values):
            yield from rows
            after = rows[-1][0]

    def insert(self, model: Model, rows: Collection[Row]) -> None:
        self._write(model, rows, "")

    def upsert(self, model: Model, rows: Collection[Row]) -> None:
        changes = ", ".join(f"{name} = excluded.{name}" for name in columns(model) if name not in _keys(model))
        action = f"UPDATE SET {changes}" if changes else "NOTHING"
        self._write(model, rows, f"ON CONFLICT ({', '.join(_keys(model))}) DO {action}")

    def add(self, model: Model, rows: Collection[Row]) -> None:
        """Add each row's last value to the stored one."""
        total = columns(model)[-1]
        change = f"{total} = {model.__tablename__}.{total} + excluded.{total}"
        self._write(model, rows, f"ON CONFLICT ({', '.join(_keys(model))}) DO UPDATE SET {change}")

    def delete(self, model: Model, column: str, values: Collection[Any]) -> None:
        if values:
            condition, parameter = self._among(column, values)
            self.run(f"DELETE FROM {model.__tablename__} WHERE {condition}", parameter)

    def delete_rows(self, model: Model, keys: Collection[Row]) -> None:
        """By their whole primary keys."""
        if keys:
            condition = " AND ".join(f"{name} = ?" for name in _keys(model))
            self._cursor.executemany(self._marked(f"DELETE FROM {model.__tablename__} WHERE {condition}"), keys)

    def _marked(self, statement: str) -> str:
        return statement

    def _among(self, column: str, values: Collection[Any]) -> tuple[str, object]:
        return f"{column} IN (SELECT value FROM json_each(?))", encode(list(values)).decode()

    def _write(self, model: Model, rows: Collection[Row], conflict: str) -> None:
        names, values = columns(model), chain.from_iterable(rows)
        start, marks = f"INSERT INTO {model.__tablename__} ({', '.join(names)})", f"({', '.join('?' * len(names))})"
        left, most_values = len(rows), self._cursor.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
        for size in _ROWS_AT_ONCE:
            if left >= size and size * len(names) <= most_values:
                times, left = divmod(left, size)
                groups = [tuple(islice(values, size * len(names))) for _ in range(times)]
                self._cursor.executemany(f"{start} VALUES {', '.join([marks] * size)} {conflict}", groups)


class PostgresTransaction(Transaction):
    """Sends each batch of rows as one parameter, since a round trip costs far more here."""

    def run(self, statement: str, *values: object) -> list[Row]:
        self._cursor.execute(self._marked(statement), values)
        return [] if self._cursor.rownumber is None else self._cursor.fetchall()  # Its `description` is slow to make.

    def _marked(self, statement: str) -> str:
        return statement.replace("?", "%s")

    def _among(self, column: str, values: Collection[Any]) -> tuple[str, object]:
        if len(values) == 1:  # Much cheaper to plan.
            return f"{column} = ?", next(iter(values))
        kind = "bigint" if isinstance(next(iter(values)), int) else "text"
        members = f"ARRAY(SELECT json_array_elements_text(?::json)::{kind})"
        return f"{column} = ANY({members})", encode(list(values)).decode()

    def _write(self, model: Model, rows: Collection[Row], conflict: str) -> None:
        if rows:
            values = ", ".join(
                f"(r->>{index})::{'bigint' if isinstance(column.type, Integer) else 'text'}"
                for index, column in enumerate(table(model).columns)
            )
            target = f"{model.__tablename__} ({', '.join(columns(model))})"
            source = f"SELECT {values} FROM jsonb_array_elements(?::jsonb) AS r"
            self.run(f"INSERT INTO {target} {source} {conflict}", encode(list(rows)).decode())
