"""Stored rows as the events of `services.contracts.outgoing`.

An id holds its row's digest, as a ledger that is restored from a backup uses later row numbers again.
"""

import json
from collections.abc import Callable, Iterator
from datetime import date

from ledger.core.books import Posted
from ledger.documents import Document
from ledger.engine.session import View
from ledger.store.journal import ACCRUED
from services import views

Span = tuple[int, int]  # After one seq, and through another.

_IN_SPAN = "AS own JOIN batches ON batches.seq = own.batch WHERE own.seq > ? AND own.seq <= ?"


def _charges(view: View, span: Span) -> Iterator[views.Record]:
    terms = ("scheme", "measure", "scope", "period", "payer", "payee")
    for seq, digest, recorded_at, reverses, why, currency, ref, day, amount_minor, *values in view.tx.run(
        f"SELECT own.seq, digest, recorded_at, reverses, why, currency, ref, date, amount_minor, {', '.join(terms)}"
        f" FROM entries {_IN_SPAN} AND book = ? ORDER BY own.seq",
        *span,
        ACCRUED,
    ):
        as_posted = -amount_minor if reverses else amount_minor
        posted = Posted(
            id=ref, date=date.fromisoformat(day), amount_minor=as_posted, **dict(zip(terms, values, strict=True))
        )
        yield {
            "id": f"entry-{seq}-{digest}",
            "type": "charge.reversed" if reverses else "charge.posted",
            "recorded_at": recorded_at,
            "entry": seq,
            **({"reverses": reverses} if reverses else {}),
            "charge": views.charge(posted, currency),
            "why": why.split("\n"),
        }


def _documents(view: View, span: Span) -> Iterator[views.Record]:
    query = f"SELECT own.seq, digest, recorded_at, body FROM documents {_IN_SPAN} ORDER BY own.seq"
    for seq, digest, recorded_at, body in view.tx.run(query, *span):
        yield {
            "id": f"document-{seq}-{digest}",
            "type": "document.issued",
            "recorded_at": recorded_at,
            "document": views.document(Document.model_validate_json(body)),
        }


def _warnings(view: View, span: Span) -> Iterator[views.Record]:
    query = "SELECT deadline, body FROM warnings WHERE seq > ? AND seq <= ? ORDER BY seq"
    for deadline, body in view.tx.run(query, *span):
        yield {"id": f"deadline-{deadline}", "type": "deadline.near", **json.loads(body)}


# By table, in the order of publishing.
SOURCES: dict[str, Callable[[View, Span], Iterator[views.Record]]] = {
    "warnings": _warnings,
    "entries": _charges,
    "documents": _documents,
}
