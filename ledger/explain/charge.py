"""A charge: the rule's own reasons, each entry that it has had, and any query or waiver of it."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from sqlmodel import col, select

from ledger.core.money import money
from ledger.core.prose import day_text, time_text
from ledger.engine.cabinet import key_of
from ledger.engine.posting import charge_id, payable
from ledger.engine.session import View
from ledger.explain.explanation import Explanation
from ledger.receivables.queries import queries
from ledger.store.journal import WAIVED
from ledger.store.tables import BatchRow, EntryRow


def of_charge(view: View, entries: Sequence[EntryRow]) -> Explanation:
    last = next(entry for entry in reversed(entries) if entry.reverses is None)
    stands = entries[-1] is last
    state = "(reversed)" if not stands else "(waived)" if last.book == WAIVED else ""
    parts = (last.measure, money(last.amount_minor, last.currency), f"{last.payer} to {last.payee}", last.clause, state)
    why = (stands and _why_now(view, last)) or last.why.split("\n")
    history = [
        f"Dated {day_text(date.fromisoformat(last.date))}, in {last.period}",
        *(_postings(view, entries) if len(entries) > 1 else ()),
        *_disputes(view, last),
    ]
    return Explanation(last.ref, last.scheme, (last.payer, last.payee), "  ".join(filter(None, parts)), why, history)


def _why_now(view: View, entry: EntryRow) -> Sequence[str] | None:
    """The facts may have moved on since the entry was posted, without changing its amount."""
    books = view.books(view.schemes[entry.scheme])
    for key, outcome in books.ask([key_of(entry.subject)], whole=True).items():
        for charge, _ in payable(key, outcome.assessment, books.rules):
            if charge_id(entry.subject, charge) == entry.ref:
                return charge.why()
    return None


def _postings(view: View, entries: Sequence[EntryRow]) -> Iterator[str]:
    batches = view.tx.all(select(BatchRow).where(col(BatchRow.seq).in_({entry.batch for entry in entries})))
    times = {batch.seq: time_text(datetime.fromisoformat(batch.recorded_at)) for batch in batches}
    for entry in entries:
        amount = money(abs(entry.amount_minor), entry.currency)
        if entry.book == WAIVED:
            did = f"No longer waived after {entry.why}" if entry.reverses else f"Waived {amount}"
        else:
            did = f"Reversed {amount} after {entry.why}" if entry.reverses else f"Posted {amount}"
        yield f"{did} (entry {entry.seq}, recorded {times[entry.batch]} UTC)"


def _disputes(view: View, entry: EntryRow) -> Iterator[str]:
    waiver = view.books(view.schemes[entry.scheme]).rules.waivers.get(entry.ref)
    for each in queries(view, scheme=entry.scheme):
        named = each.query.charge == entry.ref and each.query.party in (entry.payer, entry.payee)
        if named or waiver in each.waivers:
            yield each.summary()
    if waiver:
        yield f"Waiver (event {waiver.id}): {waiver.reason}"
