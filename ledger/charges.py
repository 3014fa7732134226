"""The charges that stand now, before caps."""

from collections.abc import Iterator
from datetime import date

from ledger.core.books import Posted
from ledger.engine.books import POSTED_COLUMNS, posted
from ledger.engine.session import View
from ledger.store.journal import ACCRUED


def charges(
    view: View,
    *,
    scheme: str | None = None,
    party: str | None = None,
    period: str | None = None,
    after: tuple[date, str] | None = None,
    page: int = 5000,
    newest_first: bool = False,
) -> Iterator[Posted]:
    """By date and id, from just past `after`."""
    condition, values = matching(view, scheme, party, period)
    past, order, first = ("<", "date DESC, id DESC", date.max) if newest_first else (">", "date, id", date.min)
    query = f"SELECT {POSTED_COLUMNS} FROM charges WHERE (date, id) {past} (?, ?) AND {condition}"
    day, id = after or (first, "")
    while rows := view.tx.run(f"{query} ORDER BY {order} LIMIT {page}", day.isoformat(), id, *values):
        for charge in map(posted, rows):
            yield charge
        day, id = charge.date, charge.id


def matching(view: View, scheme: str | None, party: str | None, period: str | None) -> tuple[str, list[str]]:
    """A condition on charges or entries, and its values.

    `period` is a period, the year of a scheme's quarters, or the month in which the charges are dated.
    """
    conditions, values = ["book = ?"], [ACCRUED]
    if scheme is not None:
        conditions.append("scheme || '' = ?")  # Keeps the planner on the index that gives the order.
        values.append(view.schemes[scheme].name)
    if party is not None:
        conditions.append("? IN (payer, payee)")
        values.append(party)
    if period is not None:
        conditions.append("(? IN (period, substr(date, 1, 7)) OR substr(period, 1, 9) = ?)")
        values += [period, f"{period}-Q"]
    return " AND ".join(conditions), values
