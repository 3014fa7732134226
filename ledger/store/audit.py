"""Checks that the record is as it was written, and that the balances and standing charges agree with it."""

import json
from collections.abc import Iterator
from itertools import islice

from ledger.store.chain import ENCODING, GENESIS, Rows, link_hash
from ledger.store.tables import CHAINED, BatchRow, CloseRow, DocumentRow, EntryRow, EventRow, RefusalRow
from ledger.store.transaction import Model, Row, Transaction, columns

ACCOUNT = "scheme, book, period, measure, scope, payer, payee"

_NAMES: dict[Model, str] = {
    EventRow: "event {id} (row {seq})",
    RefusalRow: "refusal {seq}",
    EntryRow: "entry {seq} ({ref})",
    CloseRow: "close {seq} ({scheme} {period})",
    DocumentRow: "document {number} (row {seq})",
}


def chain_faults(tx: Transaction) -> Iterator[str]:
    tables = [_Table(tx, model) for model in CHAINED]
    previous, expected = GENESIS, 1
    for *header, link in tx.scan(BatchRow):
        seq, encoding, _, _, counts, _, follows = header
        if seq != expected:
            yield f"batch {expected} is missing"
        elif follows != previous:
            yield f"batch {seq} does not follow from the batch before it"
        if encoding != ENCODING or (totals := _counts(counts)) is None:
            yield f"batch {seq} was altered, or is in an encoding that this release does not know"
            return
        hashes = [Rows() for _ in tables]
        faults = [fault for each, rows in zip(tables, hashes, strict=True) for fault in each.read(totals, rows)]
        yield from faults
        if not faults and link_hash(tuple(header), hashes) != link:
            yield f"batch {seq} does not match its hash: it or one of its rows was altered"
        previous, expected = link, seq + 1
    for each in tables:
        yield from each.strays()


def balance_faults(tx: Transaction) -> Iterator[str]:
    for *account, gap in tx.run(
        f"SELECT {ACCOUNT}, SUM(amount_minor) FROM ("
        f" SELECT {ACCOUNT}, amount_minor FROM balances UNION ALL SELECT {ACCOUNT}, -amount_minor FROM entries"
        f") AS both_sides GROUP BY {ACCOUNT} HAVING SUM(amount_minor) <> 0 ORDER BY {ACCOUNT}"
    ):
        yield f"the balance of {' '.join(filter(None, account))} differs from its entries by {gap} minor units"
    for ref, gap in tx.run(
        "SELECT ref, SUM(amount_minor) FROM ("
        f" SELECT id AS ref, date, {ACCOUNT}, amount_minor FROM charges UNION ALL"
        f" SELECT ref, date, {ACCOUNT}, -amount_minor FROM entries WHERE subject <> ''"
        f") AS both_sides GROUP BY ref, date, {ACCOUNT} HAVING SUM(amount_minor) <> 0 ORDER BY ref"
    ):
        yield f"charge {ref} differs from its entries by {gap} minor units"


def _counts(text: str) -> dict[str, int] | None:
    try:
        return {name: int(count) for name, count in json.loads(text).items()}
    except (ValueError, TypeError, AttributeError):
        return None


class _Table:
    """Reads one chained table forwards, a batch's rows at a time."""

    def __init__(self, tx: Transaction, model: Model) -> None:
        self._model = model
        self._rows = tx.scan(model)
        self._next = next(self._rows, None)
        self._seen = 0

    def read(self, totals: dict[str, int], hashed: Rows) -> Iterator[str]:
        last = totals.get(str(self._model.__tablename__), 0)
        while self._next and self._next[0] <= last:
            row, self._next = self._next, next(self._rows, None)
            yield from self._missing(before=row[0])
            if not all(isinstance(value, str | int | None) for value in row) or hashed.take([row[:-1]]) != [row[-1]]:
                yield f"{self._name(row)} was altered"
            self._seen = row[0]
        yield from self._missing(before=last + 1)
        self._seen = max(self._seen, last)

    def strays(self) -> Iterator[str]:
        if self._next:
            for row in (self._next, *islice(self._rows, 10)):
                yield f"{self._name(row)} belongs to no batch"

    def _missing(self, before: int) -> Iterator[str]:
        first, last = self._seen + 1, before - 1
        if first <= last:
            rows = f"row {first} is" if first == last else f"rows {first} to {last} are"
            yield f"{rows} missing from {self._model.__tablename__}"

    def _name(self, row: Row) -> str:
        return _NAMES[self._model].format_map(dict(zip(columns(self._model), row, strict=True)))
