"""Lines that are not simply cash between the operator and the party, and what a document says of them."""

from collections.abc import Iterator, Sequence

from ledger.core.documents import DocumentLine
from ledger.core.money import money
from ledger.core.prose import listed

# Each by scheme and line code.
_IN_REVENUE = {("stpis", "S_FACTOR")}  # They change what the party may charge its customers.
_WITH_SCOPE = {("stpis", "GSL")}  # They are settled with the party that their scope names.


def in_revenue(scheme: str, lines: Sequence[DocumentLine]) -> list[DocumentLine]:
    return [line for line in lines if (scheme, line.code) in _IN_REVENUE]


def in_cash(scheme: str, lines: Sequence[DocumentLine]) -> list[DocumentLine]:
    return [line for line in lines if (scheme, line.code) not in _IN_REVENUE]


def payable_minor(lines: Sequence[DocumentLine]) -> int:
    return sum(line.amount_minor + line.added_vat_minor for line in lines)


def principals(scheme: str, party: str, lines: Sequence[DocumentLine]) -> list[str]:
    """Those for whom the operator issues the lines, such as a customer's network."""
    return sorted({line.scope for line in lines if (scheme, line.code) in _WITH_SCOPE} - {party})


def revenue_terms(scheme: str, currency: str, lines: Sequence[DocumentLine]) -> Iterator[str]:
    if not (adjusting := in_revenue(scheme, lines)):
        return
    codes, change_minor = listed(sorted({line.code for line in adjusting})), -payable_minor(adjusting)
    verb = "raises" if change_minor > 0 else "lowers"
    yield f"{codes} is not paid in cash: it {verb} your allowed revenue by {money(abs(change_minor), currency)}."
    if cash_minor := payable_minor(in_cash(scheme, lines)):
        whom = "by you" if cash_minor > 0 else "to you"
        yield f"The rest, {money(abs(cash_minor), currency)}, is payable {whom} in cash."
