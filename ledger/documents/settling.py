"""Lines that are not simply cash between the operator and the party, and what a document says of them."""

from collections.abc import Collection, Iterator, Sequence

from ledger.core.books import Balance
from ledger.core.documents import DocumentLine
from ledger.core.money import money
from ledger.core.prose import listed
from ledger.core.terms import Terms
from ledger.engine.books import SchemeBooks
from ledger.store.journal import BILLED

REVENUE = "revenue"  # The book of changes to allowed revenue, kept apart so that BILLED holds only cash.


def book_of(line: DocumentLine) -> str:
    return REVENUE if line.in_revenue else BILLED


def documented(books: SchemeBooks, periods: Collection[str]) -> list[Balance]:
    """All that documents have stated for these periods, in cash or not."""
    return [*books.balances(BILLED, periods), *books.balances(REVENUE, periods)]


def principals(terms: Terms, party: str, lines: Sequence[DocumentLine]) -> list[str]:
    """Those for whom the operator issues the lines, such as a customer's network."""
    return sorted({line.scope for line in lines if line.code in terms.for_scope} - {party})


def revenue_terms(currency: str, lines: Sequence[DocumentLine]) -> Iterator[str]:
    if not (adjusting := [line for line in lines if line.in_revenue]):
        return
    codes = listed(sorted({line.code for line in adjusting}))
    change_minor = -sum(line.amount_minor for line in adjusting)
    verb = "raises" if change_minor > 0 else "lowers"
    yield f"{codes} is not paid in cash: it {verb} your allowed revenue by {money(abs(change_minor), currency)}."
    if cash_minor := sum(line.payable_minor for line in lines):
        whom = "by you" if cash_minor > 0 else "to you"
        yield f"The rest, {money(abs(cash_minor), currency)}, is payable {whom} in cash."
