"""The INTEREST lines of a close. Each kind is all that a party has earned so far, less what it was billed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ledger.core.billing import Closing
from ledger.core.documents import INTEREST, Document, DocumentLine
from ledger.core.terms import Redetermination
from ledger.documents import by_party
from ledger.engine.books import SchemeBooks
from ledger.receivables.accounts import Account, account, transfers_by_party
from ledger.receivables.delays import late_report_interest, outage_interest
from ledger.receivables.interest import DEFAULT_RATE, Accrual, Rate, total_minor
from ledger.store.journal import BILLED

LATE_PAYMENT = "late payment"
REDETERMINATION = "redetermination"
LATE_REPORT = "late report"
UNAVAILABILITY = "unavailability"

# These grow by the day. Closing a period again issues only its differences, so they wait for a period's first close.
_RUNNING = (LATE_PAYMENT, UNAVAILABILITY)


class Earned(NamedTuple):
    kind: str
    clause: str
    accruals: list[Accrual]


def earned(
    books: SchemeBooks, found: Account, drafted: Mapping[str, Sequence[DocumentLine]] | None = None
) -> Iterator[Earned]:
    """Each kind of interest that runs on from close to close, late payment first."""
    terms, rate = books.scheme.terms, Rate(books.rules, DEFAULT_RATE, found.party)
    late = [
        accrual
        for invoice in found.invoices
        for accrual in invoice.interest(
            rate, invoice.document.pay_by, found.on, exempt_minor=billed_minor([invoice.document], LATE_PAYMENT)
        )
    ]
    yield Earned(LATE_PAYMENT, books.rules.catalogue.definitions[DEFAULT_RATE].clause, late)
    if reports := terms.late_reports:
        yield Earned(LATE_REPORT, reports.clause, list(late_report_interest(books, reports, found, drafted or {})))
    if outages := terms.outages:
        yield Earned(UNAVAILABILITY, outages.clause, list(outage_interest(books, outages, found)))


def billed_minor(documents: Iterable[Document], kind: str) -> int:
    return sum(
        line.amount_minor for each in documents for line in each.lines if (line.code, line.scope) == (INTEREST, kind)
    )


def interest_lines(
    books: SchemeBooks, closing: Closing, lines: Mapping[str, Sequence[DocumentLine]], *, again: bool
) -> dict[str, list[DocumentLine]]:
    found: defaultdict[str, list[DocumentLine]] = defaultdict(list)
    if again and (terms := books.scheme.terms.redetermination):
        for party, own in lines.items():
            found[party] += _line(books, _redetermined(books, terms, closing, party, own), 0)
    if _may_be_earned(books):
        parties = None if closing.party is None else [closing.party]
        issued, transfers = by_party(books, parties), transfers_by_party(books, parties)
        for party in {*issued, *(parties or lines)}:
            documents = issued.get(party, [])
            # A close that is dated back must not credit interest that an earlier one rightly billed.
            on = max([closing.on, *(each.date for each in documents if _has_running_interest(each))])
            standing = account(party, documents, transfers.get(party, ()), books.rules, on)
            for each in earned(books, standing, {closing.period.label: lines.get(party, ())}):
                if not (again and each.kind in _RUNNING):
                    found[party] += _line(books, each, billed_minor(documents, each.kind))
    return {party: own for party, own in found.items() if own}


def unset_interest(books: SchemeBooks, closing: Closing, party: str, lines: Sequence[DocumentLine]) -> Iterator[str]:
    """For a period closed again: says so if the difference earns nothing for want of a rate."""
    if terms := books.scheme.terms.redetermination:
        accruals = _redetermined(books, terms, closing, party, lines).accruals
        if accruals and all(rate is None for each in accruals for _, rate in each.rates):
            yield f"The rate of interest on a redetermined amount is not set, so none is applied ({terms.clause})."


def _redetermined(
    books: SchemeBooks, terms: Redetermination, closing: Closing, party: str, lines: Sequence[DocumentLine]
) -> Earned:
    """From the first day after the period to the last day of the month before this close."""
    difference = sum(line.amount_minor for line in lines if line.code in terms.codes and not line.in_revenue)
    what, rate = f"of net difference for {closing.period.label}", Rate(books.rules, terms.rate, party)
    accruals = list(rate.accrue(what, difference, closing.period.day_after, closing.on.replace(day=1)))
    return Earned(REDETERMINATION, terms.clause, accruals)


def _line(books: SchemeBooks, interest: Earned, before_minor: int) -> Iterator[DocumentLine]:
    due_minor = total_minor(interest.accruals)
    if due_minor != before_minor:
        working = [accrual.text(books.scheme.currency) for accrual in interest.accruals if accrual.exact_minor]
        yield DocumentLine(
            code=INTEREST,
            scope=interest.kind,
            amount_minor=due_minor - before_minor,
            due_minor=due_minor,
            clause=interest.clause,
            working=(*working, "Simple interest, actual/365, rounded once") if working else ("Nothing is now due",),
        )


def _may_be_earned(books: SchemeBooks) -> bool:
    """Spares a scheme that charges no interest the reading of every document."""
    terms = books.scheme.terms
    rates = [DEFAULT_RATE, *(each.rate for each in (terms.late_reports, terms.outages) if each)]
    return any(map(books.rules.changes, rates)) or bool(
        books.tx.run(
            "SELECT 1 FROM balances WHERE scheme = ? AND book = ? AND measure = ? LIMIT 1",
            *(books.scheme.name, BILLED, INTEREST),
        )
    )


def _has_running_interest(document: Document) -> bool:
    return any(line.code == INTEREST and line.scope in _RUNNING for line in document.lines)
