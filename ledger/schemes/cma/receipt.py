"""Judges a transaction when it is received, by the Business Days since the date that started its clock."""

from collections.abc import Sequence
from datetime import date

from msgspec import Struct

from events.cma import Transaction
from ledger.core.findings import Charge, Findings
from ledger.core.prose import counted
from ledger.schemes.cma.table import Standard, Table


class Submission(Struct, frozen=True):
    table: Table
    transaction: Transaction
    party: str
    since: date
    received: int
    what: str  # The transaction in words, ending with what `since` is to it.

    @property
    def elapsed(self) -> int:
        return self.received - self.table.number(self.since)

    def judge(self, found: Findings, measures: tuple[str, ...], limit: str = "within") -> None:
        for standard in self.missed(found, measures, limit):
            found.charges.append(self.charge(standard))

    def missed(self, found: Findings, measures: tuple[str, ...], limit: str = "within") -> Sequence[Standard]:
        """Counts the task under each measure, and returns the standards that it missed."""
        tallies, missed = self.table.verdict(measures, self.party, self.since, self.received, limit)
        found.tallies += tallies
        return missed

    def charge(self, standard: Standard, *more: str) -> Charge:
        table, transaction = self.table, self.transaction

        def why() -> list[str]:
            return [
                f"{self.what} {table.date_text(self.since)}, received {table.moment_text(transaction.at)} "
                f"(event {transaction.id})",
                f"{counted(self.elapsed, 'Business Day')}, {standard.within} allowed"
                + table.holidays_text(table.number(self.since), self.received),
                *more,
            ]

        return table.charge(standard, transaction.id, self.received, why)
