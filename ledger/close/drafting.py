"""The lines of a close: what is due less what was billed, then VAT and interest."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ledger.core.billing import Bill, Closing, Line
from ledger.core.documents import INTEREST, VAT, Document, DocumentLine
from ledger.documents import by_party
from ledger.documents.settling import documented
from ledger.engine.books import SchemeBooks
from ledger.receivables.charging import interest_lines, unset_interest
from ledger.receivables.vat import with_vat


class Draft(NamedTuple):
    bill: Bill
    lines: dict[str, list[DocumentLine]]  # By party, in order.
    earlier: Mapping[str, Sequence[Document]]  # Each party's documents for the periods that the bill restates.
    notes: Mapping[str, Sequence[str]]  # What a party's document must say besides its terms.


def differences(books: SchemeBooks, closing: Closing) -> dict[str, list[DocumentLine]]:
    """For each party, the lines that bring what it was billed to what is due."""
    return draft(books, closing).lines


def draft(books: SchemeBooks, closing: Closing) -> Draft:
    scheme = books.scheme
    bill = scheme.billing.bill(closing, books)
    again = any(
        each.period == closing.period.label
        and not each.interim
        and (None in (each.party, closing.party) or each.party == closing.party)
        for each in books.closes()[:-1]
    )
    in_revenue = () if books.rules.get(bool, "revenue_lines_owed", closing.on) else scheme.terms.in_revenue
    lines = _unbilled(books, bill, in_revenue, keep_nil=scheme.billing.nil_returns and not (again or closing.interim))
    earlier = {
        party: [document for document in own if document.period in bill.periods]
        for party, own in by_party(books, lines).items()
    }
    for party, own in lines.items():
        percent = books.rules.number("vat_rate", closing.on, party)
        own[:] = [with_vat(line, percent, scheme.terms, earlier.get(party, ())) for line in own]
    if not closing.interim:
        for party, own in interest_lines(books, closing, lines, again=again).items():
            lines.setdefault(party, []).extend(own)
    notes = {party: list(unset_interest(books, closing, party, own)) for party, own in lines.items() if again}
    return Draft(bill, dict(sorted(lines.items())), earlier, notes)


def _unbilled(
    books: SchemeBooks, bill: Bill, in_revenue: Collection[str], *, keep_nil: bool
) -> dict[str, list[DocumentLine]]:
    billed: Counter[tuple[str, str, str]] = Counter()
    for balance in documented(books, bill.periods):
        if balance.measure not in (INTEREST, VAT) and bill.restates(balance.measure, balance.scope):
            billed[balance.payer, balance.measure, balance.scope] += balance.amount_minor
    due = {(line.party, line.code, line.scope): line for line in bill.lines}
    if len(due) < len(bill.lines):
        raise ValueError(f"{books.scheme.name} billed a party twice under one code and scope")
    clauses = {line.code: line.clause for line in bill.lines}
    for party, code, scope in sorted(billed.keys() - due.keys()):
        clause = clauses.get(code, books.scheme.title)
        due[party, code, scope] = Line(party, code, 0, clause, ["Nothing is now due"], scope)
    lines: defaultdict[str, list[DocumentLine]] = defaultdict(list)
    for key, (party, code, due_minor, clause, working, scope) in due.items():
        if (amount_minor := due_minor - billed[key]) or keep_nil:
            lines[party].append(
                DocumentLine(
                    code=code,
                    scope=scope,
                    amount_minor=amount_minor,
                    due_minor=due_minor,
                    clause=clause,
                    working=tuple(working),
                    in_revenue=code in in_revenue,
                )
            )
    return dict(lines)
