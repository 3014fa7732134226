"""Stores the events that are new, and sets duplicates and bad ones aside."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from hashlib import sha256

from events.base import Arrival, Refusal
from events.parsing import load
from ledger.core.scheme import Scheme
from ledger.engine.objections import conflict, objection
from ledger.engine.session import Change, Session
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
    last = [arrival for arrival in arrivals if arrival.event.type in vetted]
    first = [arrival for arrival in arrivals if arrival.event.type not in vetted] if last else arrivals
    for group in (first, last):
        if group:
            _admit(session, group, sender, receipt, vet)
    if receipt.refused:
        order = {item.where: index for index, item in enumerate(items)}
        receipt.refused.sort(key=lambda refusal: order[refusal.where])
        _set_aside(session, receipt.refused, sender)
    return receipt


def _admit(session: Session, arrivals: Sequence[Arrival], sender: str, receipt: Receipt, vet: bool) -> None:
    contracts, owner, append = session.schemes.contracts, session.schemes.owner, session.journal.append
    session.journal.flush()
    ids = [arrival.event.id for arrival in arrivals]
    known: dict[str, dict[int, tuple[int, str]]] = {id: {} for id in ids}
    for id, revision, seq, body in session.tx.fetch(EventRow, "id, revision, seq, body", "id", known):
        known[id][revision] = (seq, body)
    changes: list[Change] = []
    times: defaultdict[Scheme, list[datetime]] = defaultdict(list)
    for id, arrival in zip(ids, arrivals, strict=True):
        event, text, where, revisions = arrival.event, arrival.text, arrival.where, known[id]
        revision, scheme = event.revision, owner(event)
        if revision in revisions:
            stored = revisions[revision][1]
            if reason := stored != text and conflict(event, load(stored, contracts)):
                receipt.refused.append(Refusal(text, where, reason))
            else:
                receipt.duplicates += 1
        elif vet and (reason := objection(session, scheme, event, revisions)):
            receipt.refused.append(Refusal(text, where, reason))
        else:
            receipt.accepted += 1
            seq = append(EventRow, id, revision, event.type, text, _storable(where), sender)
            if revision > (highest := max(revisions) if revisions else 0):
                if highest:
                    changes.append((revisions[highest][0], load(revisions[highest][1], contracts), True))
                changes.append((seq, event, False))
            revisions[revision] = (seq, text)
            if scheme and (at := event.at):
                times[scheme].append(at)
    session.file(changes)
    for scheme, moments in times.items():
        kinds = [each for each in moments if each.tzinfo], [each for each in moments if not each.tzinfo]
        session.move_clock(scheme, *map(max, filter(None, kinds)))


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
