"""Judges a transaction when it is received, by the Business Days since the date that started its clock."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from events.cma import Transaction
from ledger.core.findings import Charge, Findings
from ledger.core.prose import counted
from ledger.schemes.cma.table import Standard, Table


class Submission(NamedTuple):
    table: Table
    transaction: Transaction
    party: str
    since: date
    received: int
    what: Callable[[], str]  # The transaction in words, ending with what `since` is to it.

    @property
    def elapsed(self) -> int:
        return self.received - self.table.number(self.since)

    def judge(self, found: Findings, *measures: str, limit: str = "within") -> None:
        for measure in measures:
            if standard := self.missed(found, measure, limit):
                found.charges.append(self.charge(standard))

    def missed(self, found: Findings, measure: str, limit: str = "within") -> Standard | None:
        """Counts the task, and returns the standard if it was missed."""
        if (standard := self.table.standard(measure, self.party, self.received, limit)) is None:
            return None
        met = self.elapsed <= standard.within
        found.tallies.append(self.table.tally(standard, self.received, met=met))
        return None if met else standard

    def charge(self, standard: Standard, *more: str) -> Charge:
        table, transaction = self.table, self.transaction

        def why() -> list[str]:
            return [
                f"{self.what()} {table.date_text(self.since)}, received {table.moment_text(transaction.at)} "
                f"(event {transaction.id})",
                f"{counted(self.elapsed, 'Business Day')}, {standard.within} allowed"
                + table.holidays_text(table.number(self.since), self.received),
                *more,
            ]

        return table.charge(standard, transaction.id, self.received, why)
