"""The charges that stand, and each one's explanation."""

from datetime import date
from typing import NamedTuple

from fastapi import Response

from events.fields import read_day
from ledger.core.books import Posted
from ledger.core.errors import Refused
from ledger.store.tables import EntryRow
from services.web.paging import PAGE_SIZE, Page, first_of
from services.web.route import page_router
from services.web.visit import SignedIn, Visit

router = page_router()


class Listed(NamedTuple):
    charge: Posted
    currency: str
    about: str
    lead: str  # The first line of its explanation, which tells it from others of its measure.


@router.get("/charges")
def charges_page(visitor: SignedIn, scheme: str = "", party: str = "", period: str = "", start: str = "") -> Response:
    with visitor.visit() as visit:
        found = latest_charges(visit, scheme or None, party.strip() or None, period.strip() or None, _cursor(start))
        return visit.page("charges.html", charges=found, scheme=scheme, party=party, period=period, start=start)


@router.get("/charges/{id}")
def charge_page(visitor: SignedIn, id: str) -> Response:
    with visitor.visit() as visit:
        return visit.page("charge.html", explanation=visit.reader.explanation(id))


def latest_charges(
    visit: Visit,
    scheme: str | None = None,
    party: str | None = None,
    period: str | None = None,
    after: tuple[date, str] | None = None,
    size: int = PAGE_SIZE,
) -> Page[Listed]:
    def work() -> Page[Listed]:
        schemes = visit.view.schemes
        about = {(each.name, measure.name): measure.about for each in schemes for measure in each.measures}
        found = visit.reader.charges(
            scheme=scheme, party=party, period=period, after=after, page=size + 1, newest_first=True
        )
        shown = first_of(found, lambda last: f"{last.date}_{last.id}", size)
        entries = visit.view.tx.fetch(EntryRow, "seq, ref, why", "ref", [each.id for each in shown.items])
        leads = {id: why.partition("\n")[0] for _, id, why in sorted(entries)}  # A charge's last entry posts it.
        rows = [
            Listed(each, schemes[each.scheme].currency, about.get((each.scheme, each.measure), ""), leads[each.id])
            for each in shown.items
        ]
        return Page(rows, shown.next)

    return visit.recall(("charges", scheme, party, period, after, size), work)


def _cursor(start: str) -> tuple[date, str] | None:
    day, _, id = start.partition("_")
    try:
        return (read_day(day), id) if start else None
    except ValueError:
        raise Refused(f"start: {start!r} is not a place in the list of charges") from None
