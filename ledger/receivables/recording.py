"""Events that the operator makes in the ledger itself: waivers, and payouts that stay within their funds."""

import json
from collections.abc import Mapping, Sequence
from datetime import date

from events.base import Raw
from events.parsing import parse
from events.receivables import Payout
from ledger.book import Ledger
from ledger.core.errors import NotFound, Refused
from ledger.core.money import to_major
from ledger.engine.intake import admit
from ledger.engine.session import Session
from ledger.receivables.accounts import transfers_by_party
from ledger.receivables.funds import Fund, funds
from ledger.receivables.queries import queries
from ledger.store.journal import ACCRUED, WAIVED

_SENDER = "operator"


def waive(ledger: Ledger, charge: str, reason: str, query: str | None = None) -> str:
    """Returns the id of the waiver, which a void takes back."""
    with ledger.write("waiver") as session:
        rows = session.tx.run("SELECT scheme, book FROM charges WHERE id = ?", charge.lower())
        scheme, book = rows[0] if rows else (None, None)
        if book == WAIVED:
            raise Refused(f"charge {charge} is already waived")
        if book != ACCRUED:
            raise NotFound(f"no charge that stands has the id {charge!r}")
        if query is not None and query not in (each.query.id for each in queries(session, scheme=scheme)):
            raise NotFound(f"{scheme} has no query {query!r}")
        fields = {"type": "waiver", "scheme": scheme, "charge": charge, "reason": reason, "query": query}
        [id] = _record(session, [fields])
        return id


def pay_out(ledger: Ledger, scheme_name: str, on: date | None = None) -> list[Fund]:
    """Record a payout of every claim as far as its fund allows. Returns the funds as they stood before."""
    scheme = ledger.schemes[scheme_name]
    with ledger.write("payouts") as session:
        books, today = session.books(scheme), session.today(scheme)
        day = on or today
        if day > today:
            raise Refused(f"payouts cannot be dated {day}, which is after today, {today}")
        made = [each.date for own in transfers_by_party(books).values() for each in own if isinstance(each, Payout)]
        if made and max(made) > day:
            raise Refused(f"payouts cannot be dated {day}, as that would count again what was paid on {max(made)}")
        found = funds(books, day)
        common = {"type": "payout", "scheme": scheme.name, "date": day.isoformat()}
        payouts = [
            {**common, "party": claim.party, "amount": str(to_major(claim.payable_minor)), "fund": fund.name or None}
            for fund in found
            for claim in fund.claims
            if claim.payable_minor
        ]
        _record(session, payouts)
        return found


def _record(session: Session, events: Sequence[Mapping[str, str | None]]) -> list[str]:
    """All or none. Each id holds the event's place in the record, and a piece of the chain's head to keep it apart."""
    first = session.head.counts.get("events", 0) + 1
    ids = [f"{event['type']}-{seq}-{session.head.hash[:6]}" for seq, event in enumerate(events, first)]
    stated = [
        {"id": id} | {k: v for k, v in event.items() if v is not None} for id, event in zip(ids, events, strict=True)
    ]
    raws = [Raw(json.dumps(event), f"{session.cause} {event['id']}") for event in stated]
    if refused := admit(session, [parse(raw, session.schemes.contracts) for raw in raws], _SENDER).refused:
        raise Refused(*(each.reason for each in refused))
    return ids
