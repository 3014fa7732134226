"""What each party owes now. It is read from the balances, not from the charges."""

from typing import NamedTuple

from ledger.core.reports import Position
from ledger.engine.session import View
from ledger.store.journal import BILLED


class Liability(NamedTuple):
    scheme: str
    currency: str
    position: Position
    invoiced_minor: int  # Invoices less credit notes.
    paid_minor: int


def liabilities(view: View, *, scheme: str | None = None, party: str | None = None) -> list[Liability]:
    found = []
    for each in view.schemes.chosen(scheme):
        positions = {position.party: position for position in each.positions(view.books(each))}
        invoiced = _totals(view, each.name, BILLED)
        found += [
            Liability(each.name, each.currency, positions.get(name, Position(name, 0, 0)), invoiced.get(name, 0), 0)
            for name in sorted(positions.keys() | invoiced.keys())
            if party in (None, name)
        ]
    return found


def _totals(view: View, scheme: str, book: str) -> dict[str, int]:
    query = "SELECT payer, SUM(amount_minor) FROM balances WHERE scheme = ? AND book = ? GROUP BY payer"
    return {party: int(total) for party, total in view.tx.run(query, scheme, book)}
