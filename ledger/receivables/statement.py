"""What a party owes on a day, and how old its debt is."""

from bisect import bisect_left
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ledger.core.documents import Addressee
from ledger.documents import addressee
from ledger.engine.session import View
from ledger.receivables.accounts import Account, Invoice, accounts
from ledger.receivables.charging import Earned, billed_minor, earned
from ledger.receivables.interest import DEFAULT_RATE, rate_on, total_minor
from ledger.receivables.queries import Dispute, queries

AGES = ("current", "days_1_to_30", "days_31_to_60", "days_61_to_90", "over_90_days")
_OLDEST_OF_EACH = (0, 30, 60, 90)


class Statement(NamedTuple):
    scheme: str
    rulebook: str
    currency: str
    issuer: Addressee
    addressee: Addressee
    account: Account
    rate: Decimal | None  # For late payment, in the statement's month.
    late_payment: Earned
    other_interest: list[Earned]
    queries: list[Dispute]  # Those that are open. They take nothing off what is owed.
    chain_head: str

    @property
    def interest_minor(self) -> int:
        """For late payment so far, whether or not it has been billed."""
        return total_minor(self.late_payment.accruals)

    @property
    def unbilled_interest_minor(self) -> int:
        """Of every kind."""
        return sum(
            total_minor(each.accruals) - billed_minor(self.account.documents, each.kind)
            for each in (self.late_payment, *self.other_interest)
        )


class Debt(NamedTuple):
    scheme: str
    currency: str
    account: Account


def statement(view: View, scheme: str, party: str, on: date | None = None) -> Statement:
    chosen = view.schemes[scheme]
    books, day = view.books(chosen), on or view.today(chosen)
    [found] = accounts(books, day, [party])
    late_payment, *others = earned(books, found)
    return Statement(
        scheme=chosen.name,
        rulebook=chosen.title,
        currency=chosen.currency,
        issuer=addressee(books, chosen.operator),
        addressee=addressee(books, party),
        account=found,
        rate=rate_on(books.rules, DEFAULT_RATE, day, party),
        late_payment=late_payment,
        other_interest=[each for each in others if each.accruals or billed_minor(found.documents, each.kind)],
        queries=[each for each in queries(view, scheme=scheme, party=party) if each.open_on(day)],
        chain_head=view.head.hash,
    )


def debts(view: View, *, scheme: str | None = None, party: str | None = None, on: date | None = None) -> list[Debt]:
    """Every account with an unpaid invoice, or with a payment that is not applied."""
    return [
        Debt(each.name, each.currency, found)
        for each in view.schemes.chosen(scheme)
        for found in accounts(view.books(each), on or view.today(each), None if party is None else [party])
        if found.outstanding_minor or found.unapplied_minor
    ]


def days_overdue(invoice: Invoice, on: date) -> int:
    return max(0, (on - invoice.document.pay_by).days) if invoice.unpaid_minor else 0


def aged(found: Account) -> Mapping[str, int]:
    """What is unpaid, by days past its due date."""
    ages = dict.fromkeys(AGES, 0)
    for invoice in found.invoices:
        ages[AGES[bisect_left(_OLDEST_OF_EACH, days_overdue(invoice, found.on))]] += invoice.unpaid_minor
    return ages
