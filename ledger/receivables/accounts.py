"""A party's account on a day: which money went to which invoice, and when."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from events.receivables import Payment, Payout, Transfer
from ledger.core.cash import TRANSFER
from ledger.core.documents import Document
from ledger.core.money import to_minor
from ledger.core.rules import Rules
from ledger.documents import by_party
from ledger.engine.books import SchemeBooks
from ledger.receivables.interest import Accrual, Rate


class Applied(NamedTuple):
    date: date
    amount_minor: int
    payment: str | None  # The event's id, or None for credit that was netted.


@dataclass(slots=True)
class Invoice:
    document: Document
    unpaid_minor: int
    applied: list[Applied] = field(default_factory=list)

    def interest(self, rate: Rate, start: date, on: date, *, exempt_minor: int) -> Iterator[Accrual]:
        """On each part, until it was paid. Every payment meets each line in proportion, as 4.1.10 has it."""
        number, payable = self.document.number, self.document.payable_minor
        bearing = Fraction(min(payable, max(0, payable - exempt_minor)), payable)
        for day, amount_minor, payment in self.applied:
            yield from rate.accrue(
                f"of {number}, until {'paid' if payment else 'netted'}", amount_minor * bearing, start, day
            )
        yield from rate.accrue(f"of {number}, unpaid", self.unpaid_minor * bearing, start, on)


@dataclass(slots=True)
class Account:
    party: str
    on: date
    documents: list[Document]  # Those dated by then, oldest first, and likewise the transfers.
    transfers: list[Transfer]
    invoices: list[Invoice] = field(default_factory=list)
    credit_minor: int = 0  # Credit notes, less what was paid out or netted.
    unapplied: dict[str, int] = field(default_factory=dict)  # What is left of each payment, by its id.

    @property
    def outstanding_minor(self) -> int:
        return sum(invoice.unpaid_minor for invoice in self.invoices)

    @property
    def unapplied_minor(self) -> int:
        return sum(self.unapplied.values())

    @property
    def balance_minor(self) -> int:
        return self.outstanding_minor - self.unapplied_minor - self.credit_minor


def accounts(books: SchemeBooks, on: date, parties: Collection[str] | None = None) -> list[Account]:
    """Of these parties, or of all that have a document or a transfer."""
    issued, transfers = by_party(books, parties), transfers_by_party(books, parties)
    return [
        account(party, issued.get(party, ()), transfers.get(party, ()), books.rules, on)
        for party in sorted({*issued, *transfers} if parties is None else parties)
    ]


def transfers_by_party(books: SchemeBooks, parties: Collection[str] | None = None) -> dict[str, list[Transfer]]:
    found: defaultdict[str, list[Transfer]] = defaultdict(list)
    for prefix in [(TRANSFER,)] if parties is None else [(TRANSFER, party) for party in parties]:
        for key, file in books.files(prefix).items():
            found[key[1]] += file.of(Transfer)
    return dict(found)


def account(
    party: str, documents: Sequence[Document], transfers: Sequence[Transfer], rules: Rules, on: date
) -> Account:
    """Plays the account through, a day at a time. The order in which things were recorded plays no part."""
    found = Account(
        party,
        on,
        documents=sorted((each for each in documents if each.date <= on), key=lambda each: each.date),
        transfers=sorted((each for each in transfers if each.date <= on), key=lambda each: (each.date, each.id)),
    )
    days: defaultdict[date, list[Document | Transfer]] = defaultdict(list)
    for document in found.documents:
        days[document.date].append(document)
    for transfer in found.transfers:
        days[transfer.date].append(transfer)
    if any(each.payable_minor > 0 for each in found.documents):
        days |= {day: [] for day in rules.changes("netting") if day <= on and day not in days}
    waiting: dict[str, str] = {}  # Payments that name a document, until it is issued.
    issued: dict[str, list[Invoice]] = {}
    for day in sorted(days):
        for item in days[day]:
            if isinstance(item, Document):
                issued[item.number] = _take_document(found, item)
            elif isinstance(item, Payment):
                found.unapplied[item.id] = to_minor(item.amount)
                waiting |= {item.id: item.invoice} if item.invoice else {}
        for payment, number in list(waiting.items()):
            if number in issued:
                found.unapplied[payment] = _apply(issued[number], day, found.unapplied[payment], payment)
                del waiting[payment]
        for payment, amount_minor in found.unapplied.items():
            if payment not in waiting:
                found.unapplied[payment] = _apply(found.invoices, day, amount_minor, payment)
        for item in days[day]:
            if isinstance(item, Payout):
                _pay_out(found, to_minor(item.amount))
        found.unapplied = {payment: left for payment, left in found.unapplied.items() if left or payment in waiting}
        if found.credit_minor > 0 and found.invoices and rules.get(bool, "netting", day, party):
            found.credit_minor = _apply(found.invoices, day, found.credit_minor, None)
    return found


def _take_document(found: Account, document: Document) -> list[Invoice]:
    """Returns the invoice, if it is one."""
    if (payable := document.payable_minor) <= 0:
        found.credit_minor -= payable
        return []
    found.invoices.append(Invoice(document, payable))
    return found.invoices[-1:]


def _apply(invoices: Sequence[Invoice], day: date, amount_minor: int, payment: str | None) -> int:
    """To each invoice in turn. Returns what is left."""
    for invoice in invoices:
        if part := min(amount_minor, invoice.unpaid_minor):
            invoice.applied.append(Applied(day, part, payment))
            invoice.unpaid_minor -= part
            amount_minor -= part
    return amount_minor


def _pay_out(found: Account, amount_minor: int) -> None:
    """Beyond the party's credit, a payout returns overpayments. Beyond those, its credit goes below zero."""
    excess = max(0, amount_minor - max(0, found.credit_minor))
    for payment, left in found.unapplied.items():
        returned = min(excess, left)
        found.unapplied[payment] -= returned
        excess -= returned
        amount_minor -= returned
    found.credit_minor -= amount_minor
