"""Closes a period in one transaction: issues what is due, less what was billed."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, timedelta

from sqlmodel import func, select

from ledger.book import Ledger
from ledger.core.billing import Closing, Line
from ledger.core.errors import Refused
from ledger.core.periods import Period
from ledger.core.scheme import Scheme
from ledger.core.subjects import Closed
from ledger.documents import Document, DocumentLine
from ledger.engine.books import SchemeBooks
from ledger.engine.session import Session
from ledger.ingest import day_end
from ledger.store.journal import BILLED, Entry
from ledger.store.tables import CloseRow, DocumentRow


def close(
    ledger: Ledger,
    scheme_name: str,
    label: str,
    *,
    on: date | None = None,
    party: str | None = None,
    dry_run: bool = False,
    interim: bool = False,
    only_first: bool = False,
) -> list[Document]:
    """With `only_first`, a period that has been closed is left alone, so that schedules may run side by side."""
    scheme = ledger.schemes[scheme_name]
    if party is not None and not scheme.billing.by_party:
        raise Refused(f"{scheme.name} closes for all of its parties at once")
    if interim and not scheme.billing.interim:
        raise Refused(f"{scheme.name} issues nothing before a period closes")
    with ledger.write("close", commit=not dry_run) as session:
        books, today = session.books(scheme), session.now.astimezone(scheme.zone).date()
        closing = Closing(scheme.billing.period(label, party, books), on or today, party, interim)
        if only_first and _was_closed(books.closes(), label, party):
            return []
        if not interim:
            if not dry_run:
                _check_ended(closing, today)
            session.move_clock(scheme, day_end(session, scheme, closing.period.end))
            session.settle()
        if failures := [remark.reason for remark in books.remarks() if remark.kind == "failed"]:
            raise Refused(*failures)
        number = record_close(session, scheme, closing, scheme.billing.fix(closing, books))
        session.seal()  # So that the head which the documents print covers all that they rest on.
        return issue(session, scheme, closing, number, differences(books, closing))


def unclosed(ledger: Ledger, after_days: int) -> list[tuple[Scheme, Period, str | None]]:
    """What a schedule should close: periods that ended at least so many days ago, and were never closed."""
    found = []
    with ledger.read() as view:
        for scheme in ledger.schemes:
            books = view.books(scheme)
            closes = books.closes()
            ended_by = view.now.astimezone(scheme.zone).date() - timedelta(days=after_days)
            found += [
                (scheme, period, party)
                for period, party in scheme.billing.periods(books)
                if period.end < ended_by and not _was_closed(closes, period.label, party)
            ]
    return found


def record_close(session: Session, scheme: Scheme, closing: Closing, fixed: Mapping[str, str]) -> int:
    period, on, party, interim = closing
    row = (scheme.name, period.label, party, on.isoformat(), int(interim), json.dumps(dict(fixed), sort_keys=True))
    number = session.journal.append(CloseRow, *row)
    session.journal.flush()
    session.desk(scheme).file_close(Closed(number, period.label, on, party, interim, dict(fixed)))
    return number


def differences(books: SchemeBooks, closing: Closing) -> dict[str, list[DocumentLine]]:
    """For each party, the lines that bring what it was billed to what is due."""
    bill = books.scheme.billing.bill(closing, books)
    billed: Counter[tuple[str, str, str]] = Counter()
    for balance in books.balances(BILLED, bill.periods):
        if bill.restates(balance.measure, balance.scope):
            billed[balance.payer, balance.measure, balance.scope] += balance.amount_minor
    due = {(line.party, line.code, line.scope): line for line in bill.lines}
    if len(due) < len(bill.lines):
        raise ValueError(f"{books.scheme.name} billed a party twice under one code and scope")
    clauses = {line.code: line.clause for line in bill.lines}
    for party, code, scope in sorted(billed.keys() - due.keys()):
        due[party, code, scope] = Line(
            party, code, 0, clauses.get(code, books.scheme.title), ["Nothing is now due"], scope
        )
    lines: defaultdict[str, list[DocumentLine]] = defaultdict(list)
    for key, (party, code, due_minor, clause, working, scope) in due.items():
        if amount_minor := due_minor - billed[key]:
            lines[party].append(
                DocumentLine(
                    code=code,
                    scope=scope,
                    amount_minor=amount_minor,
                    due_minor=due_minor,
                    clause=clause,
                    working=tuple(working),
                )
            )
    return dict(sorted(lines.items()))


def issue(
    session: Session, scheme: Scheme, closing: Closing, close_number: int, lines: Mapping[str, list[DocumentLine]]
) -> list[Document]:
    [last] = session.tx.all(select(func.max(DocumentRow.serial)).where(DocumentRow.scheme == scheme.name))
    issued = []
    for serial, (party, own) in enumerate(lines.items(), (last or 0) + 1):
        document = Document(
            number=f"{scheme.name.upper()}-{serial:06}",
            scheme=scheme.name,
            period=closing.period.label,
            date=closing.on,
            issuer=scheme.operator,
            party=party,
            currency=scheme.currency,
            lines=tuple(own),
            chain_head=session.head.hash,
        )
        enter(session, close_number, serial, document)
        issued.append(document)
    return issued


def enter(session: Session, close_number: int, serial: int, document: Document) -> None:
    number, day = document.number, document.date.isoformat()
    session.journal.append(
        DocumentRow, close_number, document.scheme, serial, number, document.party, document.model_dump_json()
    )
    for line in document.lines:
        terms = (line.code, line.scope, document.period, day, document.party, document.issuer, line.amount_minor)
        session.journal.post(
            Entry(document.scheme, BILLED, number, "", *terms, document.currency, None, line.clause, "")
        )


def _was_closed(closes: Iterable[Closed], label: str, party: str | None) -> bool:
    return any(each.period == label and each.party in (party, None) and not each.interim for each in closes)


def _check_ended(closing: Closing, today: date) -> None:
    period = closing.period
    if period.end >= today:
        raise Refused(f"{period.label} has not ended: its last day is {period.end}. A dry run shows it so far")
    if closing.on < period.end:
        raise Refused(
            f"the documents of {period.label} cannot be dated {closing.on}, before its last day, {period.end}"
        )
