"""For the operator: how far the consumers are behind, what the ledger could not take, and a close's preview."""

import shlex
from collections.abc import Sequence
from typing import NamedTuple

from fastapi import Depends, Response

from ledger.close import Result, close_in_full
from ledger.core.errors import Refused, Unavailable
from ledger.core.periods import Period
from ledger.core.scheme import Scheme
from ledger.status import refusals, remarks
from ledger.store.tables import RefusalRow
from services.access.callers import Role
from services.web.paging import PAGE_SIZE, Page, Start, first_of, part_of
from services.web.route import Form, page_router
from services.web.visit import SignedIn, Visit
from services.workers.backlog import backlog

_MOST_ROWS = 8
_URGENCY = ("failed", "waiting", "flagged")


def _operator(visitor: SignedIn) -> None:
    visitor.caller.require(Role.OPERATOR)


router = page_router()
router.dependencies.append(Depends(_operator))


class Closable(NamedTuple):
    period: Period
    party: str | None
    state: str


@router.get("/operations")
def operations(visitor: SignedIn) -> Response:
    url = visitor.service.redis_url
    try:
        lag, silence = (backlog(url), "") if url else (None, "This process has no Redis server to ask.")
    except Unavailable:
        lag, silence = None, "Redis is not answering, so no events can arrive by the stream."
    with visitor.visit() as visit:
        return visit.page(
            "operations.html",
            lag=lag,
            silence=silence,
            head=visit.view.head,
            refused=_refused(visit, 0, _MOST_ROWS),
            waiting=_waiting(visit, 0, _MOST_ROWS),
            closable={scheme: _closable(visit, scheme) for scheme in visit.view.schemes},
        )


@router.get("/operations/refused")
def refused_page(visitor: SignedIn, start: Start = 0) -> Response:
    with visitor.visit() as visit:
        return visit.page("refused.html", refused=_refused(visit, start, PAGE_SIZE), start=start)


@router.get("/operations/waiting")
def waiting_page(visitor: SignedIn, start: Start = 0) -> Response:
    with visitor.visit() as visit:
        return visit.page("waiting.html", waiting=_waiting(visit, start, PAGE_SIZE), start=start)


@router.post("/operations/preview")
def preview(visitor: SignedIn, form: Form) -> Response:
    """A dry run writes nothing but holds the write lock, so no link or refresh by itself may start one."""
    ledger = visitor.service.ledger
    scheme, (period, _, party) = ledger.schemes[form.get("scheme", "")], form.get("close", "").partition(" ")
    lacks: Sequence[str] = ()
    try:
        result = close_in_full(ledger, scheme.name, period, party=party or None, dry_run=True)
    except Refused as refusal:
        result, lacks = Result([], ()), refusal.reasons
    with visitor.visit() as visit:
        shown = part_of(sorted(result.documents, key=lambda each: -abs(each.payable_minor)))
        return visit.page(
            "preview.html",
            live=False,
            scheme=scheme,
            period=period,
            party=party,
            lacks=lacks,
            documents=shown,
            totals=[each.payable_minor for each in result.documents],
            retained=result.retained,
            waiting=sum(remark.kind == "waiting" for _, remark in remarks(visit.view, scheme.name)),
            command=shlex.join(["chargebook", "close", scheme.name, period, *([f"--party={party}"] if party else [])]),
        )


def _refused(visit: Visit, before: int, size: int) -> Page[RefusalRow]:
    """Newest first. Refusals are numbered without gaps, so a page is a range of numbers."""
    total = visit.view.head.counts.get("refusals", 0)
    last = min(before - 1, total) if before else total
    after = max(0, last - size - 1)
    rows = refusals(visit.view, after=after, most=last - after)
    return first_of(reversed(rows), lambda row: row.seq, size)._replace(total=total)


def _waiting(visit: Visit, start: int, size: int) -> Page[object]:
    found = visit.recall("remarks", lambda: sorted(remarks(visit.view), key=lambda each: _URGENCY.index(each[1].kind)))
    return part_of(found, start, size)


def _closable(visit: Visit, scheme: Scheme) -> Sequence[Closable]:
    books, today = visit.view.books(scheme), visit.view.now.astimezone(scheme.zone).date()
    closed = {(each.period, each.party) for each in books.closes() if not each.interim}

    def state(period: Period, party: str | None) -> str:
        if {(period.label, party), (period.label, None)} & closed:
            return "closed"
        return "due" if period.end < today else "running"

    periods = visit.recall(("periods", scheme.name), lambda: scheme.billing.periods(books))
    return [Closable(period, party, state(period, party)) for period, party in periods]
