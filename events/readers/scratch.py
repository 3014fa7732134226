"""What must be remembered of every row is kept on disk, so that memory does not grow with the file."""

import sqlite3
from contextlib import ExitStack, closing


def scratch_database(stack: ExitStack, schema: str) -> sqlite3.Connection:
    """SQLite deletes a database without a name when it is closed."""
    database = stack.enter_context(closing(sqlite3.connect("")))
    database.executescript(f"PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; {schema}")
    return database
