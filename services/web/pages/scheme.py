"""One scheme: a period's measured levels, the scheme's own views of them, and every party's position."""

from collections.abc import Sequence

from fastapi import Response

from ledger.core.reports import Level
from ledger.core.scheme import Scheme
from services.web.paging import Start, part_of
from services.web.positions import cap_meter, positions
from services.web.route import page_router
from services.web.schemes import Exhibit, exhibits
from services.web.visit import SignedIn, Visit

router = page_router()

_MOST_TRIED = 4  # Periods that are looked at for one with results, when none is asked for.


@router.get("/schemes/{name}")
def scheme_page(visitor: SignedIn, name: str, period: str = "", party: str = "", start: Start = 0) -> Response:
    only = visitor.caller.narrow(party.strip() or None)
    with visitor.visit() as visit:
        scheme = visit.view.schemes[name]
        books = visit.view.books(scheme)
        periods = visit.recall(("periods", name), lambda: scheme.billing.periods(books))
        newest_first = sorted(periods, key=lambda each: each[0].start, reverse=True)
        labels = list(dict.fromkeys(each.label for each, whose in newest_first if not only or whose in (None, only)))
        measured = (label for label in labels[:_MOST_TRIED] if _levels(visit, scheme, label, only))
        period = period or next(measured, labels[0] if labels else "")
        levels = _levels(visit, scheme, period, only) if period else []
        own = _exhibits(visit, scheme, period, only) if period else []
        shown = part_of(levels, start)
        return visit.page(
            "scheme.html",
            scheme=scheme,
            period=period,
            party=party,
            start=start,
            labels=labels if period in ("", *labels) else [period, *labels],
            exhibits=own,
            levels=shown,
            columns=_columns(shown.items, [column for each in own for column in each.drawn]),
            about={measure.name: measure.about for measure in scheme.measures},
            names=visit.names(each.party for each in own),
            types=[kind for kind, owner in visit.view.schemes.owners.items() if owner is scheme],
        )


@router.get("/schemes/{name}/parties")
def parties_page(visitor: SignedIn, name: str, start: Start = 0) -> Response:
    with visitor.visit() as visit:
        scheme = visit.view.schemes[name]
        shown = part_of(positions(visit, scheme), start)
        names = visit.names(each.position.party for each in shown.items)
        return visit.page("parties.html", scheme=scheme, shown=shown, start=start, names=names, cap_meter=cap_meter)


def _columns(levels: Sequence[Level], drawn: Sequence[str]) -> dict[str, bool]:
    """The scheme's own columns that hold anything, and whether each holds numbers."""
    cells = (each for level in levels for each in level.details.items() if each[0] not in drawn)
    return {column: not isinstance(value, str) for column, value in cells if value not in (None, "")}


def _levels(visit: Visit, scheme: Scheme, period: str, party: str | None) -> Sequence[Level]:
    found = visit.recall(("levels", scheme.name, period), lambda: visit.reader.performance(scheme.name, period))
    return [each for each in found if party in (None, each.party)]


def _exhibits(visit: Visit, scheme: Scheme, period: str, party: str | None) -> list[Exhibit]:
    def work() -> list[Exhibit]:
        return exhibits(scheme.name, period, _levels(visit, scheme, period, None), visit.view.books(scheme))

    return [each for each in visit.recall(("exhibits", scheme.name, period), work) if party in (None, each.party)]
