"""Queries, tracked to their outcome, and the waivers that the operator has granted."""

from collections import defaultdict
from datetime import date
from typing import Literal, NamedTuple

from events.receivables import Query, QueryOutcome, Waiver
from ledger.core.books import Posted
from ledger.core.cash import QUERY
from ledger.core.prose import day_text
from ledger.core.subjects import RULINGS, latest
from ledger.documents import documents
from ledger.engine.books import POSTED_COLUMNS, posted
from ledger.engine.session import View
from ledger.store.derived import ChargeRow
from ledger.store.journal import WAIVED


class Dispute(NamedTuple):
    query: Query
    query_by: date | None  # None while the party has no such document.
    outcome: QueryOutcome | None
    waivers: list[Waiver]

    @property
    def status(self) -> Literal["waiting", "open", "upheld", "rejected", "withdrawn"]:
        if self.outcome:
            return self.outcome.outcome
        return "upheld" if self.waivers else "open" if self.query_by else "waiting"

    @property
    def in_time(self) -> bool | None:
        return self.query.date <= self.query_by if self.query_by else None

    @property
    def remedy(self) -> str:
        done = [f"charge {each.charge} waived by event {each.id}" for each in self.waivers]
        if self.outcome and self.outcome.correction:
            done.insert(0, f"corrected by event {self.outcome.correction}")
        return "; ".join(done) or ("not yet corrected or waived" if self.status == "upheld" else "")

    def open_on(self, day: date) -> bool:
        return self.query.date <= day and (self.outcome.date > day if self.outcome else self.status == "open")

    def summary(self) -> str:
        """Without anyone's own words, so that the other party to a charge may read it."""
        late = ", out of time" if self.in_time is False else ""
        ended = f" on {day_text(self.outcome.date)}" if self.outcome else ""
        text = f"Query {self.query.id}, raised {day_text(self.query.date)}{late}: {self.status}{ended}"
        return f"{text}; {self.remedy}" if self.remedy else text


class Waived(NamedTuple):
    waiver: Waiver
    currency: str
    charge: Posted | None  # None while the rules give no such charge.


def queries(view: View, *, scheme: str | None = None, party: str | None = None) -> list[Dispute]:
    """Oldest first."""
    found = []
    for each in view.schemes.chosen(scheme):
        books = view.books(each)
        granted: defaultdict[str | None, list[Waiver]] = defaultdict(list)
        for waiver in sorted(books.file(RULINGS).of(Waiver), key=lambda waiver: waiver.id):
            granted[waiver.query].append(waiver)
        for file in books.files((QUERY,)).values():
            for query in file.of(Query):
                if party in (None, query.party):
                    queried = documents(view, scheme=each.name, party=query.party, number=query.document)
                    outcome = latest(file.of(QueryOutcome), each.zone)
                    found.append(Dispute(query, queried[0].query_by if queried else None, outcome, granted[query.id]))
    return sorted(found, key=lambda dispute: (dispute.query.date, dispute.query.id))


def waivers(view: View, *, scheme: str | None = None) -> list[Waived]:
    found = []
    for each in view.schemes.chosen(scheme):
        granted = view.books(each).rules.waivers
        rows = view.tx.fetch(ChargeRow, POSTED_COLUMNS, "id", granted, f"AND book = '{WAIVED}'")
        standing = {charge.id: charge for charge in map(posted, rows) if charge.scheme == each.name}
        found += [Waived(granted[id], each.currency, standing.get(id)) for id in sorted(granted)]
    return found
