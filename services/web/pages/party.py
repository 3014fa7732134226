"""One party: its positions and trends, its deadlines at risk, its latest charges and its documents."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated

from fastapi import Query, Response

from ledger.deadlines import Due
from ledger.receivables.statement import Statement, aged
from services.web.charts import Chart
from services.web.pages.charges import latest_charges
from services.web.pages.documents import latest_documents
from services.web.paging import PAGE_SIZE, Start, part_of
from services.web.positions import cap_meter, parties_like, positions
from services.web.route import page_router
from services.web.trend import monthly_sums, trend_chart
from services.web.visit import SignedIn, Visit

router = page_router()

_AT_RISK_DAYS = 14
_MOST_ROWS = 8


@router.get("/party")
def party_page(visitor: SignedIn, id: str = "") -> Response:
    with visitor.visit() as visit:
        party = visit.one_party(id)
        owed = [each for scheme in visit.view.schemes for each in positions(visit, scheme, party)]
        at_risk = _deadlines(visit, party, _AT_RISK_DAYS)
        name = visit.names([party]).get(party)
        if not (owed or at_risk or name) and (alike := parties_like(visit, party, PAGE_SIZE)):
            return visit.page("search.html", live=False, text=party, alike=alike)
        return visit.page(
            "party.html",
            party=party,
            name=name,
            owed=[(each, _trend(visit, each.scheme, party), _statement(visit, each.scheme, party)) for each in owed],
            within=_AT_RISK_DAYS,
            deadlines=part_of(at_risk, size=_MOST_ROWS),
            costs=_costs(at_risk),
            charges=latest_charges(visit, party=party, size=_MOST_ROWS),
            documents=latest_documents(visit, party=party, size=_MOST_ROWS),
            cap_meter=cap_meter,
            aged=aged,
        )


@router.get("/deadlines")
def deadlines_page(
    visitor: SignedIn, party: str = "", within: Annotated[int, Query(ge=1, le=366)] = _AT_RISK_DAYS, start: Start = 0
) -> Response:
    with visitor.visit() as visit:
        found = _deadlines(visit, party.strip() or None, within)
        return visit.page(
            "deadlines.html",
            party=party,
            within=within,
            start=start,
            deadlines=part_of(found, start),
            costs=_costs(found),
        )


def _deadlines(visit: Visit, party: str | None, within_days: int) -> list[Due]:
    party = visit.caller.narrow(party)
    found = visit.recall(("deadlines", within_days), lambda: visit.reader.deadlines(within_days=within_days))
    return [each for each in found if party in (None, each.deadline.party)]


def _costs(deadlines: Sequence[Due]) -> Counter[str]:
    """By currency."""
    costs: Counter[str] = Counter()
    for each in deadlines:
        costs[each.currency] += each.deadline.cost_minor
    return costs


def _trend(visit: Visit, name: str, party: str) -> Chart | None:
    scheme = visit.view.schemes[name]
    sums = visit.recall(("trend", name, party), lambda: monthly_sums(visit.view, scheme, party))
    return trend_chart(sums, scheme.currency)


def _statement(visit: Visit, name: str, party: str) -> Statement:
    return visit.recall(("statement", name, party), lambda: visit.reader.statement(name, party))
