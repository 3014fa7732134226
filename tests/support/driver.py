"""Drives a ledger as a user would, in few words."""

from datetime import UTC, date, datetime
from itertools import count

from events.base import Raw
from ledger import charges, close, deadlines, explain, ingest, liabilities, status, verify
from ledger.book import Ledger
from ledger.core.money import to_major
from services.formats import to_json

NOW = datetime(2026, 6, 17, 12, tzinfo=UTC)

_ids = count(1)


def event(type, **fields):
    return {"id": f"e{next(_ids):05}", "type": type, **fields}


def revised(original, **changes):
    return {**original, "revision": original.get("revision", 1) + 1, **changes}


def voided(original):
    return {"id": original["id"], "type": original["type"], "revision": original.get("revision", 1) + 1, "void": True}


def parameter(scheme, name, value, effective="2000-01-01", **more):
    return event("parameter", scheme=scheme, name=name, value=value, effective=effective, **more)


def raws(events):
    return [Raw(each if isinstance(each, str) else to_json(each), f"line {n}") for n, each in enumerate(events, 1)]


class Driver:
    """Set `now` to move the wall clock."""

    def __init__(self, url, schemes=None):
        self.url, self.now = url, NOW
        self.ledger = Ledger(url, schemes, now=lambda: self.now)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.ledger.database.close()

    def offer(self, *events):
        return ingest.ingest(self.ledger, raws(events))

    def take(self, *events, as_of=None):
        assert self.offer(*events).refused == []
        if as_of:
            ingest.advance(self.ledger, date.fromisoformat(as_of))
        assert [remark for remark in self.remarks() if remark.kind == "failed"] == []

    def refusal(self, event):
        [refusal] = self.offer(event).refused
        return refusal.reason

    def charges(self, **filters):
        with self.ledger.read() as view:
            return list(charges.charges(view, **filters))

    def owed(self, *measures, **filters):
        """Such as "R7A SW>CMA 2024-05-13 25.00", sorted; only measures that start with one of these, if any."""
        found = [each for each in self.charges(**filters) if each.measure.startswith(measures or "")]
        return sorted(f"{c.measure} {c.payer}>{c.payee} {c.date} {to_major(c.amount_minor)}" for c in found)

    def documents(self, scheme, period, on=None, **options):
        return close.close(self.ledger, scheme, period, on=on and date.fromisoformat(on), **options)

    def close(self, scheme, period, on=None, **options):
        """Such as {"LP1 CMA": "30.01"}."""
        sums = {}
        for document in self.documents(scheme, period, on, **options):
            for line in document.lines:
                key = f"{document.party} {line.code}"
                sums[key] = sums.get(key, 0) + line.amount_minor
        return {key: str(to_major(amount)) for key, amount in sums.items()}

    def performance(self, scheme, period):
        with self.ledger.read() as view:
            return view.schemes[scheme].performance(period, view.books(view.schemes[scheme]))

    def liabilities(self, **filters):
        with self.ledger.read() as view:
            return {each.position.party: each for each in liabilities.liabilities(view, **filters)}

    def due(self, **filters):
        with self.ledger.read() as view:
            return [each.deadline for each in deadlines.due(view, **filters)]

    def explain(self, id):
        with self.ledger.read() as view:
            return explain.explain(view, id).text

    def remarks(self):
        with self.ledger.read() as view:
            return [remark for _, remark in status.remarks(view)]

    def status(self):
        with self.ledger.read() as view:
            return status.status(view)

    def sql(self, statement, *values):
        with self.ledger.database.write() as tx:
            return tx.run(statement, *values)

    def verify(self):
        return verify.verify(self.ledger)
