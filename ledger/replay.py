"""Plays a ledger's record into a scratch ledger, where every subject is assessed from its whole file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from sqlmodel import col, select

from events.base import Arrival
from events.parsing import load
from ledger.book import Ledger
from ledger.close import differences, enter, record_close
from ledger.core.billing import Closing
from ledger.core.chunks import chunks
from ledger.core.errors import Refused
from ledger.documents import Document, DocumentLine
from ledger.engine.books import closed
from ledger.engine.intake import admit
from ledger.engine.registry import edition
from ledger.engine.session import Session, View
from ledger.store.chain import read_schemes
from ledger.store.database import sqlite_url
from ledger.store.tables import BatchRow, CloseRow, DocumentRow, EventRow

Progress = Callable[[int], None]


class Reissue(NamedTuple):
    """What a past close issued, and what it comes to when it is worked out again."""

    close: CloseRow
    issued: list[Document]
    lines: dict[str, list[DocumentLine]]
    refusal: str | None = None


@contextmanager
def scratch(view: View) -> Iterator[Session]:
    with (
        TemporaryDirectory(prefix="chargebook-replay-") as folder,
        Ledger(sqlite_url(Path(folder, "replay.db")), view.schemes, lambda: view.now) as ledger,
        ledger.write("replay", commit=False) as session,
    ):
        yield session


def replay(view: View, into: Session, through: int, progress: Progress = lambda events: None) -> list[Reissue]:
    """Up to and including batch `through`. A close made under another edition of the rules is only copied."""
    reissues, done = [], 0
    for row in view.tx.all(select(CloseRow).where(CloseRow.batch <= through).order_by(col(CloseRow.seq))):
        editions = _catch_up(view, into, done, row.batch, progress)
        done = row.batch
        scheme, close = view.schemes[row.scheme], closed(row)
        books = into.books(scheme)
        closing = Closing(scheme.billing.period(close.period, close.party, books), close.on, close.party, close.interim)
        record_close(into, scheme, closing, close.fixed)
        into.settle()
        rows = view.tx.all(select(DocumentRow).where(DocumentRow.close == row.seq).order_by(col(DocumentRow.seq)))
        issued = [Document.model_validate_json(each.body) for each in rows]
        if editions[scheme.name] == edition(scheme):
            try:
                reissues.append(Reissue(row, issued, differences(books, closing)))
            except Refused as refusal:
                reissues.append(Reissue(row, issued, {}, str(refusal)))
        for each, document in zip(rows, issued, strict=True):
            enter(into, row.seq, each.serial, document)
        into.journal.flush()
    _catch_up(view, into, done, through, progress)
    return reissues


def _catch_up(view: View, into: Session, after: int, through: int, progress: Progress) -> dict[str, str]:
    """Take the events and clocks of these batches. Returns the editions that the last of them was made under."""
    batches = {row.seq: row for row in view.tx.all(select(BatchRow).where(col(BatchRow.seq).in_([after, through])))}
    if through not in batches:
        return {}
    first, last = (batches[seq].count_of(EventRow) if seq else 0 for seq in (after, through))
    for rows in chunks(view.tx.scan(EventRow, "AND seq > ? AND seq <= ?", first, last), 10_000):
        admit(into, [_arrival(view, id, body) for _, _, id, _, _, body, *_ in rows], "", vet=False)
        for desk in into.desks.values():
            desk.put_off()
        progress(len(rows))
    standings = read_schemes(batches[through].schemes)
    for scheme in view.schemes:
        if scheme.name in standings:
            into.set_clock(scheme, standings[scheme.name].clock)
    into.settle()
    return {name: standing.edition for name, standing in standings.items()}


def _arrival(view: View, id: str, body: str) -> Arrival:
    try:
        return Arrival(load(body, view.schemes.contracts), body, "")
    except ValueError as fault:
        raise Refused(f"event {id} cannot be replayed: {fault}") from None
