"""The market: each party's running liability against its cap, by scheme."""

from fastapi import Response
from fastapi.responses import RedirectResponse

from services.access.callers import Role
from services.web.paging import part_of
from services.web.positions import cap_meter, charged, positions
from services.web.route import page_router
from services.web.visit import SignedIn

router = page_router()

_MOST_PARTIES = 8


@router.get("/")
def market(visitor: SignedIn) -> Response:
    if visitor.caller.role is Role.PARTY:
        return RedirectResponse("/party", 303)
    with visitor.visit() as visit:
        everyone = {scheme: positions(visit, scheme) for scheme in visit.view.schemes}
        shown = {scheme: part_of(charged(found), size=_MOST_PARTIES) for scheme, found in everyone.items()}
        clocks = {scheme: visit.view.books(scheme).clock for scheme in shown}
        return visit.page(
            "market.html",
            everyone=everyone,
            shown=shown,
            totals={scheme: sum(each.position.after_caps_minor for each in everyone[scheme]) for scheme in shown},
            clocks={scheme: clock.now(scheme.zone) for scheme, clock in clocks.items() if clock.started},
            names=visit.names(each.position.party for page in shown.values() for each in page.items),
            events=visit.view.head.counts.get("events", 0),
            cap_meter=cap_meter,
        )
