"""Counts and clocks, and the events that were refused or are waiting."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlmodel import col, select

from ledger.core.findings import Remark
from ledger.engine.session import View
from ledger.store.tables import RefusalRow


class Status(NamedTuple):
    events: int
    refused: int
    waiting: int
    failed: int
    entries: int
    documents: int
    batches: int
    chain_head: str
    clocks: dict[str, datetime | None]


def status(view: View) -> Status:
    counts = view.head.counts
    kinds = [remark.kind for _, remark in remarks(view)]
    clocks = {scheme: view.books(scheme).clock for scheme in view.schemes}
    return Status(
        events=counts.get("events", 0),
        refused=counts.get("refusals", 0),
        waiting=kinds.count("waiting"),
        failed=kinds.count("failed"),
        entries=counts.get("entries", 0),
        documents=counts.get("documents", 0),
        batches=view.head.seq,
        chain_head=view.head.hash,
        clocks={scheme.name: clock.now(scheme.zone) if clock.started else None for scheme, clock in clocks.items()},
    )


def refusals(view: View, *, after: int = 0, most: int | None = None) -> Sequence[RefusalRow]:
    return view.tx.all(select(RefusalRow).where(RefusalRow.seq > after).order_by(col(RefusalRow.seq)).limit(most))


def remarks(view: View, scheme: str | None = None) -> list[tuple[str, Remark]]:
    return [(each.name, remark) for each in view.schemes.chosen(scheme) for remark in view.books(each).remarks()]
