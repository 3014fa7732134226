"""What each party owes now. It is read from the balances, not from the charges."""

from collections import Counter
from typing import NamedTuple

from ledger.core.reports import Position
from ledger.core.scheme import Scheme
from ledger.engine.session import View
from ledger.store.journal import BILLED, PAID


class Liability(NamedTuple):
    scheme: str
    currency: str
    position: Position
    invoiced_minor: int  # Invoices less credit notes, with VAT and interest.
    paid_minor: int  # Payments less payouts.


def liabilities(view: View, *, scheme: str | None = None, party: str | None = None) -> list[Liability]:
    found = []
    for each in view.schemes.chosen(scheme):
        positions = {position.party: position for position in each.positions(view.books(each))}
        invoiced, paid = _totals(view, each, BILLED, PAID)
        found += [
            Liability(each.name, each.currency, positions.get(name, Position(name, 0, 0)), invoiced[name], paid[name])
            for name in sorted(positions.keys() | invoiced.keys() | paid.keys())
            if party in (None, name)
        ]
    return found


def _totals(view: View, scheme: Scheme, *books: str) -> list[Counter[str]]:
    """In each book: from each party to the operator, less what went the other way."""
    query = (
        "SELECT book, payer, payee, SUM(amount_minor) FROM balances"
        f" WHERE scheme = ? AND book IN ({', '.join('?' * len(books))}) GROUP BY book, payer, payee"
    )
    totals = {book: Counter[str]() for book in books}
    for book, payer, payee, total in view.tx.run(query, scheme.name, *books):
        party, sign = (payer, 1) if payee == scheme.operator else (payee, -1)
        totals[book][party] += sign * int(total)
    return [Counter({party: total for party, total in each.items() if total}) for each in totals.values()]
