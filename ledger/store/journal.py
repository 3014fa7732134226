"""Appends to the record, keeps the balances in step with it, and seals each batch into the chain."""

import json
from collections import Counter
from datetime import UTC, datetime
from typing import NamedTuple

from ledger.store.chain import ENCODING, Head, Rows, link_hash
from ledger.store.derived import BalanceRow
from ledger.store.tables import CHAINED, BatchRow, EntryRow
from ledger.store.transaction import Model, Row, Transaction

ACCRUED = "accrued"  # The book of charges, before caps.
WAIVED = "waived"  # The book of charges that the rules give and the operator has given up.
BILLED = "billed"  # The book of what documents ask for.
PAID = "paid"  # The book of payments and payouts.

LARGEST_AMOUNT_MINOR = 10**15  # Leaves room to sum thousands of them in 64 bits.


class Entry(NamedTuple):
    scheme: str
    book: str
    ref: str
    subject: str
    measure: str
    scope: str
    period: str
    date: str
    payer: str
    payee: str
    amount_minor: int
    currency: str
    reverses: int | None
    clause: str
    why: str


def recorded(moment: datetime) -> str:
    """A recorded time, as text that sorts."""
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


class Journal:
    """Only for the holder of the write lock."""

    def __init__(self, tx: Transaction, head: Head) -> None:
        self._tx = tx
        self.head = head
        self.schemes = dict(head.schemes)
        self._counts = {model: head.counts.get(str(model.__tablename__), 0) for model in CHAINED}
        self._hashes = {model: Rows() for model in CHAINED}
        self._unwritten: dict[Model, list[Row]] = {model: [] for model in CHAINED}
        self._movements: Counter[Row] = Counter()

    def append(self, model: Model, *values: object) -> int:
        """`values` are the columns between `batch` and `digest`. Returns the row's seq."""
        seq = self._counts[model] = self._counts[model] + 1
        self._unwritten[model].append((seq, self.head.seq + 1, *values))
        return seq

    def post(self, entry: Entry) -> int:
        if type(entry.amount_minor) is not int or not 0 < abs(entry.amount_minor) < LARGEST_AMOUNT_MINOR:
            raise ValueError(f"{entry.ref}: {entry.amount_minor!r} is not an amount that the journal takes")
        account = (entry.scheme, entry.book, entry.period, entry.measure, entry.scope, entry.payer, entry.payee)
        self._movements[account] += entry.amount_minor
        return self.append(EntryRow, *entry)

    def flush(self) -> None:
        """Let the rest of the transaction read what has been appended."""
        for model, rows in self._unwritten.items():
            if rows:
                digests = self._hashes[model].take(rows)
                self._tx.insert(model, [(*row, digest) for row, digest in zip(rows, digests, strict=True)])
                rows.clear()
        self._tx.add(BalanceRow, [(*account, amount) for account, amount in self._movements.items() if amount])
        self._movements.clear()

    def seal(self, cause: str, now: datetime) -> None:
        """End the batch with a link, unless nothing has happened since the last one."""
        self.flush()
        counts = {str(model.__tablename__): count for model, count in self._counts.items() if count}
        if counts == self.head.counts and self.schemes == self.head.schemes:
            return
        # Recorded times never go back, even if the machine's clock does.
        seq, when = self.head.seq + 1, max(recorded(now), self.head.recorded_at or "")
        header = (seq, ENCODING, when, cause, json.dumps(counts), json.dumps(self.schemes), self.head.hash)
        link = link_hash(header, self._hashes.values())
        self._tx.insert(BatchRow, [(*header, link)])
        self.head = Head(seq, link, when, counts, dict(self.schemes))
        self._hashes = {model: Rows() for model in CHAINED}
