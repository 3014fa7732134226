"""Closes a period in one transaction: issues what is due, less what was billed."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple, ParamSpec

from ledger.book import Ledger
from ledger.close.drafting import differences, draft
from ledger.close.issuing import enter, issue
from ledger.core.billing import Closing, Line
from ledger.core.documents import Document
from ledger.core.errors import Refused
from ledger.core.periods import Period
from ledger.core.scheme import Scheme
from ledger.core.subjects import Closed
from ledger.documents import documents
from ledger.engine.session import Session
from ledger.ingest import day_end
from ledger.receivables.delays import check_available
from ledger.store.tables import CloseRow

__all__ = ["MadeAlready", "Result", "close", "close_in_full", "differences", "enter", "record_close", "unclosed"]

_Arguments = ParamSpec("_Arguments")


class Result(NamedTuple):
    documents: list[Document]
    retained: Sequence[Line]  # What stays with the operator, for the whole period. It is on no document.


class MadeAlready(Exception):
    """The close that a request asks for was made for that same request, and issued these documents."""

    def __init__(self, issued: list[Document]) -> None:
        self.documents = issued


def close_in_full(
    ledger: Ledger,
    scheme_name: str,
    label: str,
    *,
    on: date | None = None,
    party: str | None = None,
    dry_run: bool = False,
    interim: bool = False,
    only_first: bool = False,
    request: str | None = None,
) -> Result:
    """With `only_first`, a period that has been closed is left alone, so that schedules may run side by side.

    `request` names a message that may be delivered again. It closes once, and after that raises MadeAlready.
    """
    scheme = ledger.schemes[scheme_name]
    if party is not None and not scheme.billing.by_party:
        raise Refused(f"{scheme.name} closes for all of its parties at once")
    if interim and not scheme.billing.interim:
        raise Refused(f"{scheme.name} issues nothing before a period closes")
    with ledger.write(f"close for {request}" if request else "close", commit=not dry_run) as session:
        if request:
            _check_new(session)
        books, today = session.books(scheme), session.today(scheme)
        closing = Closing(scheme.billing.period(label, party, books), on or today, party, interim)
        if only_first and _was_closed(books.closes(), label, party):
            return Result([], [])
        if not dry_run:
            check_available(books, closing.on)
        if not interim:
            if not dry_run:
                _check_ended(closing, today)
            session.move_clock(scheme, day_end(session, scheme, closing.period.end))
            session.settle()
        if failures := [remark.reason for remark in books.remarks() if remark.kind == "failed"]:
            raise Refused(*failures)
        number = record_close(session, scheme, closing, scheme.billing.fix(closing, books))
        session.seal()  # So that the head which the documents print covers all that they rest on.
        drafted = draft(books, closing)
        return Result(issue(session, scheme, closing, number, drafted), drafted.bill.retained)


def _documents_of(closer: Callable[_Arguments, Result]) -> Callable[_Arguments, list[Document]]:
    return lambda *arguments, **options: closer(*arguments, **options).documents


close = _documents_of(close_in_full)


def unclosed(ledger: Ledger, after_days: int) -> list[tuple[Scheme, Period, str | None]]:
    """What a schedule should close: periods that ended at least so many days ago, and were never closed."""
    found = []
    with ledger.read() as view:
        for scheme in ledger.schemes:
            books = view.books(scheme)
            closes = books.closes()
            ended_by = view.today(scheme) - timedelta(days=after_days)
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


def _check_new(session: Session) -> None:
    query = "SELECT seq FROM closes WHERE (SELECT cause FROM batches WHERE batches.seq = closes.batch) = ?"
    if made := session.tx.run(query, session.cause):
        raise MadeAlready(documents(session, close=made[0][0]))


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
