"""Stores the events that are new, and sets duplicates and bad ones aside."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from hashlib import sha256

from events.base import Arrival, Event, Refusal, Void, instant
from events.common import ForScheme, Parameter, Suspension
from events.parsing import load, unknown
from events.receivables import LateReport, Unavailability
from ledger.core.errors import Refused
from ledger.core.scheme import Scheme
from ledger.engine.session import Session
from ledger.store.tables import EventRow, RefusalRow

_MOST_AHEAD = timedelta(days=1)


@dataclass
class Receipt:
    accepted: int = 0
    duplicates: int = 0
    refused: list[Refusal] = field(default_factory=list)

    def add(self, other: "Receipt") -> None:
        self.accepted += other.accepted
        self.duplicates += other.duplicates
        self.refused += other.refused


def admit(session: Session, items: Sequence[Arrival | Refusal], sender: str, *, vet: bool = True) -> Receipt:
    """Without `vet`, for a replay: events that were once accepted are not questioned again."""
    receipt = Receipt(refused=[item for item in items if isinstance(item, Refusal)])
    arrivals = [item for item in items if isinstance(item, Arrival)]
    # Events that are vetted against the files go last, so that the rest of their batch is in those files.
    vetted = {name for scheme in session.schemes for name in scheme.vets}
    for last in (False, True):
        if group := [arrival for arrival in arrivals if (arrival.event.type in vetted) == last]:
            _admit(session, group, sender, receipt, vet)
    if receipt.refused:
        order = {item.where: index for index, item in enumerate(items)}
        receipt.refused.sort(key=lambda refusal: order[refusal.where])
        _set_aside(session, receipt.refused, sender)
    return receipt


def _admit(session: Session, arrivals: Sequence[Arrival], sender: str, receipt: Receipt, vet: bool) -> None:
    contracts = session.schemes.contracts
    known: defaultdict[str, dict[int, tuple[int, str]]] = defaultdict(dict)
    ids = {arrival.event.id for arrival in arrivals}
    for id, revision, seq, body in session.tx.fetch(EventRow, "id, revision, seq, body", "id", ids):
        known[id][revision] = (seq, body)
    changes: list[tuple[int, Event, bool]] = []
    times: defaultdict[Scheme, tuple[list[datetime], list[datetime]]] = defaultdict(lambda: ([], []))
    for event, text, where in arrivals:
        revisions, scheme = known[event.id], session.schemes.owner(event)
        if event.revision in revisions:
            stored = revisions[event.revision][1]
            if reason := stored != text and _conflict(event, load(stored, contracts)):
                receipt.refused.append(Refusal(text, where, reason))
            else:
                receipt.duplicates += 1
        elif vet and (reason := _objection(session, scheme, event) or _buried(session, event, revisions)):
            receipt.refused.append(Refusal(text, where, reason))
        else:
            receipt.accepted += 1
            seq = session.journal.append(EventRow, event.id, event.revision, event.type, text, _storable(where), sender)
            if event.revision > (highest := max(revisions) if revisions else 0):
                if highest:
                    changes.append((revisions[highest][0], load(revisions[highest][1], contracts), True))
                changes.append((seq, event, False))
            revisions[event.revision] = (seq, text)
            if scheme and event.at:
                times[scheme][event.at.tzinfo is None].append(event.at)
    session.file(changes)
    for scheme, kinds in times.items():
        session.move_clock(scheme, *(max(moments) for moments in kinds if moments))


def _conflict(event: Event, stored: Event) -> str | None:
    ours, theirs = vars(event), vars(stored)
    if differing := [name for name in ours | theirs if ours.get(name) != theirs.get(name)]:
        return (
            f"id {event.id} revision {event.revision} is already in the ledger with another "
            f"{', '.join(differing[:6])}; a correction needs a higher revision"
        )
    return None


def _buried(session: Session, event: Event, revisions: dict[int, tuple[int, str]]) -> str | None:
    """A feed that took the id first must not cancel an operator's event in silence."""
    market = session.schemes.market_types
    if revisions and event.type not in market and (highest := max(revisions)) > event.revision:
        kind = load(revisions[highest][1], session.schemes.contracts).type
        if kind in market:
            return f"id {event.id} is taken by revision {highest} of a {kind} event, so this one would not stand"
    return None


def _objection(session: Session, scheme: Scheme | None, event: Event) -> str | None:
    if event.at and event.at.year >= session.now.year:  # The year is a cheap first test.
        zone = scheme.zone if scheme else session.now.tzinfo
        if zone and instant(event.at, zone) > session.now + _MOST_AHEAD:
            return f"at: {event.at.isoformat()} is more than a day ahead of the clock"
    if type(event) is Void:
        return None
    if scheme and (vet := scheme.vets.get(event.type)):
        return vet(event, session.books(scheme).file)
    if event.type not in session.schemes.owners and isinstance(event, ForScheme):
        try:
            _check_names(event, session.schemes[event.scheme], session)
        except (Refused, ValueError) as fault:
            return str(fault)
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


def _set_aside(session: Session, refusals: Sequence[Refusal], sender: str) -> None:
    rows = [tuple(map(_storable, (where, sender, reason, text))) for text, where, reason in refusals]
    fresh = {sha256("\0".join(row).encode()).hexdigest(): row for row in rows}
    for (fingerprint,) in session.tx.fetch(RefusalRow, "fingerprint", "fingerprint", fresh):
        del fresh[fingerprint]
    for fingerprint, row in fresh.items():
        session.journal.append(RefusalRow, fingerprint, *row)
    session.journal.flush()


def _storable(text: str) -> str:
    """Neither a NUL nor a broken character can be stored, so they are spelt out."""
    if text.isascii() and "\0" not in text:
        return text
    return text.encode("utf-8", "backslashreplace").decode().replace("\0", "\\x00")
