"""Interest for charges that were billed late: after a late report, or an outage of the monitoring system."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta

from events.receivables import LateReport, Unavailability
from ledger.core.cash import DELAYS
from ledger.core.documents import INTEREST, DocumentLine
from ledger.core.errors import Refused
from ledger.core.subjects import latest_by
from ledger.core.terms import LateReports, Outages
from ledger.engine.books import SchemeBooks
from ledger.receivables.accounts import Account
from ledger.receivables.interest import Accrual, Rate


def check_available(books: SchemeBooks, on: date) -> None:
    if (terms := books.scheme.terms.outages) and (outage := _outage_on(books, on)):
        until = f"until {outage.end}" if outage.end else "with no end yet"
        raise Refused(
            f"nothing can be invoiced on {on}: the monitoring system is unavailable from {outage.start} {until} "
            f"(event {outage.id}; {terms.clause})"
        )


def late_report_interest(
    books: SchemeBooks, terms: LateReports, account: Account, drafted: Mapping[str, Sequence[DocumentLine]]
) -> Iterator[Accrual]:
    """On what was billed for the report's period once it had come. `drafted` has this close's lines, by period."""
    reports = [report for report in books.file(DELAYS).of(LateReport) if report.party == account.party]
    for label, report in sorted(latest_by(reports, lambda report: report.period, books.scheme.zone).items()):
        if report.received <= account.on:
            since = [each for each in account.documents if each.period == label and each.date >= report.received]
            lines = [*(line for each in since for line in each.lines), *drafted.get(label, ())]
            charged = max(0, sum(line.amount_minor for line in lines if line.code in terms.codes))
            period = books.scheme.billing.period(label, None, books)
            what = f"charged for {label} after its late report (event {report.id})"
            default = terms.default(period, report.received, books.rules)
            yield from Rate(books.rules, terms.rate, account.party).accrue(what, charged, *default)


def outage_interest(books: SchemeBooks, terms: Outages, account: Account) -> Iterator[Accrual]:
    """On the invoices of a period whose first close an outage held up, from their deemed due date until paid."""
    if not books.file(DELAYS).of(Unavailability):
        return
    first_closed = {each.period: each.on for each in reversed(books.closes()) if not each.interim}
    for invoice in account.invoices:
        document = invoice.document
        deemed = terms.invoice_day(books.scheme.billing.period(document.period, None, books))
        if deemed < document.date == first_closed.get(document.period) and _outage_on(books, deemed):
            due = deemed + timedelta(days=books.rules.get(int, "payment_days", deemed, account.party))
            not_held_up = sum(line.amount_minor for line in document.lines if line.code == INTEREST)
            rate = Rate(books.rules, terms.rate, account.party)
            yield from invoice.interest(rate, due, account.on, exempt_minor=not_held_up)


def _outage_on(books: SchemeBooks, day: date) -> Unavailability | None:
    outages = sorted(books.file(DELAYS).of(Unavailability), key=lambda each: each.id)
    return next((each for each in outages if each.start <= day <= (each.end or day)), None)
