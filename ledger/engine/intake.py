"""Stores the events that are new, and sets duplicates and bad ones aside."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from hashlib import sha256

from events.base import Arrival, Event, Refusal
from events.parsing import load
from ledger.core.scheme import Scheme
from ledger.engine.objections import conflict, objection
from ledger.engine.session import Session
from ledger.store.tables import EventRow, RefusalRow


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
            if reason := stored != text and conflict(event, load(stored, contracts)):
                receipt.refused.append(Refusal(text, where, reason))
            else:
                receipt.duplicates += 1
        elif vet and (reason := objection(session, scheme, event, revisions)):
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
