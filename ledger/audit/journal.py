"""The journal's entries, in the order of the record, for other tools."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from ledger.core.chunks import chunks
from ledger.engine.session import View
from ledger.store.journal import Entry
from ledger.store.tables import BatchRow, EntryRow


class Recorded(NamedTuple):
    seq: int
    batch: int
    recorded_at: datetime
    entry: Entry


def entries(view: View, scheme: str | None = None) -> Iterator[Recorded]:
    """Of every book. They are read a page at a time, so a journal of any length can be written out."""
    only = ("AND scheme = ?", view.schemes[scheme].name) if scheme is not None else ("",)
    for rows in chunks(view.tx.scan(EntryRow, *only), 5000):
        batches = view.tx.fetch(BatchRow, "seq, recorded_at", "seq", {row[1] for row in rows})
        times = {seq: datetime.fromisoformat(text) for seq, text in batches}
        for seq, batch, *terms, _ in rows:
            yield Recorded(seq, batch, times[batch], Entry._make(terms))
