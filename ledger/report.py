"""A scheme's own report on a period, as named tables."""

from collections.abc import Sequence
from typing import NamedTuple

from events.parsing import unknown
from ledger.core.errors import NotFound, Refused
from ledger.core.reports import TableRow
from ledger.engine.session import View


class Section(NamedTuple):
    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[TableRow]


def report(view: View, scheme: str, label: str, *, party: str | None = None, table: str | None = None) -> list[Section]:
    chosen = view.schemes[scheme]
    if not chosen.tables:
        raise Refused(f"{scheme} has no report of its own; `performance` shows what it measures")
    if table is not None and table not in chosen.tables:
        raise NotFound(unknown("table", table, chosen.tables))
    books = view.books(chosen)
    chosen.billing.period(label, party if chosen.billing.by_party else None, books)  # Refuses one that does not exist.
    return [
        Section(name, title, columns, [row for row in rows(label, books) if party in (None, row[0])])
        for name, (title, columns, rows) in chosen.tables.items()
        if table in (None, name)
    ]
