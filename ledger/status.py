"""Counts and clocks, and the events that were refused or are waiting."""

from collections.abc import Sequence

from sqlmodel import col, select

from ledger.core.findings import Remark
from ledger.engine.session import View
from ledger.glance import Status, count
from ledger.store.tables import RefusalRow


def status(view: View) -> Status:
    return count(view.tx, view.head, list(view.schemes))


def refusals(view: View, *, after: int = 0, most: int | None = None) -> Sequence[RefusalRow]:
    return view.tx.all(select(RefusalRow).where(RefusalRow.seq > after).order_by(col(RefusalRow.seq)).limit(most))


def remarks(view: View, scheme: str | None = None) -> list[tuple[str, Remark]]:
    return [(each.name, remark) for each in view.schemes.chosen(scheme) for remark in view.books(each).remarks()]
