"""Why an event that meets its contract may still be refused."""

from collections.abc import Mapping
from datetime import timedelta

from events.base import Event, Void, instant
from events.common import ForScheme, Parameter, Suspension
from events.parsing import load, unknown
from events.receivables import LateReport, Unavailability
from ledger.core.errors import Refused
from ledger.core.scheme import Scheme
from ledger.engine.session import Session

_MOST_AHEAD = timedelta(days=1)

Revisions = Mapping[int, tuple[int, str]]  # For one id: each stored revision's seq and text.


def conflict(event: Event, stored: Event) -> str | None:
    ours, theirs = vars(event), vars(stored)
    if differing := [name for name in ours | theirs if ours.get(name) != theirs.get(name)]:
        return (
            f"id {event.id} revision {event.revision} is already in the ledger with another "
            f"{', '.join(differing[:6])}; a correction needs a higher revision"
        )
    return None


def objection(session: Session, scheme: Scheme | None, event: Event, revisions: Revisions) -> str | None:
    if (at := event.at) and at.year >= session.now.year:  # The year is a cheap first test.
        zone = scheme.zone if scheme else session.now.tzinfo
        if zone and instant(at, zone) > session.now + _MOST_AHEAD:
            return f"at: {at.isoformat()} is more than a day ahead of the clock"
    if revisions and (reason := _mistaken_id(session, event, revisions)):
        return reason
    if type(event) is Void:
        return None
    if event.type not in session.schemes.owners and isinstance(event, ForScheme):
        try:
            _check_names(event, session.schemes[event.scheme], session)
        except (Refused, ValueError) as fault:
            return str(fault)
    vet = scheme.vets.get(event.type) if scheme else None
    return vet(event, session.books(scheme).file) if scheme and vet else None


def _mistaken_id(session: Session, event: Event, revisions: Revisions) -> str | None:
    highest, market = max(revisions), session.schemes.market_types
    if type(event) is Void and event.revision == highest + 1:
        kind = load(revisions[highest][1], session.schemes.contracts).type
        if kind != event.type:
            return f"id {event.id} is a {kind} event, and this would withdraw a {event.type}"
    elif event.revision < highest and event.type not in market:
        # A feed that took the id first must not cancel an operator's event in silence.
        kind = load(revisions[highest][1], session.schemes.contracts).type
        if kind in market:
            return f"id {event.id} is taken by revision {highest} of a {kind} event, so this one would not stand"
    return None


def _check_names(event: ForScheme, scheme: Scheme, session: Session) -> None:
    if isinstance(event, Parameter):
        definition = scheme.parameters.find(event.name)
        try:
            definition.read(event.value)
        except ValueError as fault:
            raise ValueError(f"value of {event.name}: {fault}") from None
    measures = [measure.name for measure in scheme.measures]
    if isinstance(event, Suspension) and event.measure not in (None, *measures):
        raise ValueError(unknown("measure", str(event.measure), measures))
    if isinstance(event, LateReport):
        if not scheme.terms.late_reports:
            raise ValueError(f"{scheme.name} has no terms for a late report")
        scheme.billing.period(event.period, None, session.books(scheme))
    if isinstance(event, Unavailability) and not scheme.terms.outages:
        raise ValueError(f"{scheme.name} has no terms for an unavailable system")
