"""What was collected for each fund, and how much of the credit against it can be paid out."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from events.receivables import Payout
from ledger.core.documents import INTEREST, Document
from ledger.core.money import share, to_minor
from ledger.core.terms import Terms
from ledger.engine.books import SchemeBooks
from ledger.receivables.accounts import Account, accounts

NO_FUND = ""  # VAT, interest, and the lines of a scheme that keeps no funds.


class Claim(NamedTuple):
    party: str
    owed_minor: int
    payable_minor: int


class Fund(NamedTuple):
    name: str
    charged_minor: int
    collected_minor: int
    paid_out_minor: int  # In cash, or by setting a credit against a charge.
    claims: Sequence[Claim]

    @property
    def held_minor(self) -> int:
        return self.collected_minor - self.paid_out_minor


def funds(books: SchemeBooks, on: date) -> list[Fund]:
    terms = books.scheme.terms
    charged, credited, unpaid = Counter[str](), Counter[str](), Counter[str]()
    owed: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for account in accounts(books, on):
        parts = {document.number: _parts(document, terms) for document in account.documents}
        for own in parts.values():
            charged.update(+own)
            credited.update(-own)
        for invoice in account.invoices:  # 4.1.10: a shortfall falls on each fund in proportion.
            unpaid.update(_spread(invoice.unpaid_minor, +parts[invoice.document.number]))
        for name, amount_minor in _claims(account, parts).items():
            owed[name][account.party] = amount_minor
    found = [
        Fund(name, charged[name], charged[name] - unpaid[name], credited[name] - sum(owed[name].values()), ())
        for name in sorted({*charged, *credited})
    ]
    payable = _payable(found, owed)
    return [fund._replace(claims=_shared(payable[fund.name], owed[fund.name])) for fund in found]


def _parts(document: Document, terms: Terms) -> Counter[str]:
    parts = Counter({NO_FUND: document.added_vat_minor})
    for line in document.lines:
        if not line.in_revenue:
            parts[NO_FUND if line.code == INTEREST else terms.fund(line.code, line.scope)] += line.amount_minor
    return parts


def _claims(account: Account, parts: Mapping[str, Counter[str]]) -> Counter[str]:
    """The party's credit, by fund. What was netted, or paid out of no named fund, comes off each in proportion."""
    claims = Counter[str]()
    for document in account.documents:
        claims.update(_spread(-document.payable_minor, -parts[document.number]))
    for transfer in account.transfers:
        if isinstance(transfer, Payout) and (transfer.fund or NO_FUND) in claims:
            claims[transfer.fund or NO_FUND] -= to_minor(transfer.amount)
    return +Counter(_spread(account.credit_minor, +claims))


def _payable(found: Sequence[Fund], owed: Mapping[str, Mapping[str, int]]) -> dict[str, int]:
    """No more than a fund holds. A set-off can overdraw one, and then the others have that much less in cash."""
    held = {fund.name: fund.held_minor for fund in found if fund.name != NO_FUND}
    wanted = {name: min(max(0, amount_minor), sum(owed[name].values())) for name, amount_minor in held.items()}
    limited = _spread(min(sum(wanted.values()), sum(held.values())), wanted)
    other = sum(owed[NO_FUND].values())
    if held:  # Where a scheme keeps funds, VAT and interest too are given back only out of what was collected.
        other = min(other, sum(fund.held_minor for fund in found if fund.name == NO_FUND))
    return dict.fromkeys(held, 0) | limited | {NO_FUND: other}


def _shared(payable_minor: int, owed: Mapping[str, int]) -> list[Claim]:
    shares = _spread(payable_minor, owed)
    return [Claim(party, amount_minor, shares.get(party, 0)) for party, amount_minor in owed.items()]


def _spread(amount_minor: int, weights: Mapping[str, int]) -> dict[str, int]:
    if amount_minor <= 0:
        return {}
    return dict(weights) if amount_minor == sum(weights.values()) else share(amount_minor, weights)
