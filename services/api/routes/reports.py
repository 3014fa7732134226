"""What is owed, and why."""

from datetime import UTC, date
from typing import Annotated

from fastapi import APIRouter, Query, Response

from ledger.deadlines import Due
from services import views
from services.access.reading import reading
from services.api.context import OperatorOrParty, Running
from services.api.paging import Paging, answer
from services.api.routes.parameters import InPath, PartyFilter, PeriodFilter, SchemeFilter
from services.contracts import shapes

router = APIRouter(prefix="/v1", tags=["Reports"])


@router.get("/charges", response_model=shapes.Page[shapes.Charge])
def list_charges(
    service: Running,
    caller: OperatorOrParty,
    paging: Paging,
    scheme: SchemeFilter = None,
    party: PartyFilter = None,
    period: PeriodFilter = None,
) -> Response:
    """The charges that stand now, before caps, by date. A party's are those that it pays or is paid."""
    after, schemes = paging.after(date.fromisoformat, str), service.ledger.schemes
    with reading(service.ledger, caller) as reader:
        return paging.page(
            reader.charges(scheme=scheme, party=party, period=period, after=after, page=paging.limit + 1),
            lambda each: (each.date.isoformat(), each.id),
            lambda each: views.charge(each, schemes[each.scheme].currency),
        )


@router.get("/liabilities", response_model=shapes.Page[shapes.Liability])
def list_liabilities(
    service: Running, caller: OperatorOrParty, paging: Paging, scheme: SchemeFilter = None, party: PartyFilter = None
) -> Response:
    """Each party's running position: accrued, after caps, invoiced and paid."""
    with reading(service.ledger, caller) as reader:
        found = reader.liabilities(scheme=scheme, party=party)
    return paging.page_of_all(found, lambda each: f"{each.scheme}\t{each.position.party}", views.liability)


@router.get("/deadlines", response_model=shapes.Page[shapes.Deadline])
def list_deadlines(
    service: Running,
    caller: OperatorOrParty,
    paging: Paging,
    scheme: SchemeFilter = None,
    party: PartyFilter = None,
    within: Annotated[int | None, Query(ge=0, le=36_500, description="Only those this many days near.")] = None,
) -> Response:
    """Open deadlines, soonest first, and what missing each will cost."""
    with reading(service.ledger, caller) as reader:
        found = reader.deadlines(scheme=scheme, party=party, within_days=within)
    return paging.page_of_all(found, _soonest, views.deadline)


@router.get("/performance/{scheme}/{period}", response_model=shapes.Page[shapes.Level])
def list_performance(
    service: Running, caller: OperatorOrParty, paging: Paging, scheme: InPath, period: InPath, party: PartyFilter = None
) -> Response:
    """A period's measured levels and factors, charged or not."""
    with reading(service.ledger, caller) as reader:
        found = reader.performance(scheme, period, party=party)
    return paging.page_of_all(found, lambda each: each.party, views.level)


@router.get("/explanations/{id}", response_model=shapes.Explanation)
def get_explanation(service: Running, caller: OperatorOrParty, id: InPath) -> Response:
    """Why a charge or a document is what it is, by the charge's id or the document's number."""
    with reading(service.ledger, caller) as reader:
        return answer(views.explanation(reader.explanation(id)))


def _soonest(each: Due) -> str:
    deadline = each.deadline
    return "\t".join((deadline.at.astimezone(UTC).isoformat(), each.scheme, deadline.party, deadline.what))
