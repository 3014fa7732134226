"""Why a charge or a document is what it is."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from sqlmodel import col, select

from ledger.core.errors import NotFound
from ledger.core.money import money
from ledger.core.prose import day_text, time_text
from ledger.documents import Document, documents
from ledger.engine.cabinet import key_of
from ledger.engine.posting import charge_id, payable
from ledger.engine.session import View
from ledger.store.tables import BatchRow, EntryRow


class Explanation(NamedTuple):
    id: str
    scheme: str
    parties: tuple[str, ...]
    heading: str
    why: Sequence[str]
    history: Sequence[str] = ()

    @property
    def text(self) -> str:
        return "\n".join([self.heading, *(f"  {line}" for line in (*self.why, *self.history))])


def explain(view: View, id: str) -> Explanation:
    for document in documents(view, number=id.upper()):
        return _of_document(document)
    if entries := view.tx.all(select(EntryRow).where(EntryRow.ref == id).order_by(col(EntryRow.seq))):
        return _of_charge(view, entries)
    raise NotFound(f"no charge or document has the id {id!r}")


def _of_charge(view: View, entries: Sequence[EntryRow]) -> Explanation:
    last = next(entry for entry in reversed(entries) if entry.reverses is None)
    stands = entries[-1] is last
    heading = f"{last.measure}  {money(last.amount_minor, last.currency)}  {last.payer} to {last.payee}  {last.clause}"
    why = (stands and _why_now(view, last)) or last.why.split("\n")
    history = [f"Dated {day_text(date.fromisoformat(last.date))}, in {last.period}"]
    if len(entries) > 1:
        batches = view.tx.all(select(BatchRow).where(col(BatchRow.seq).in_({entry.batch for entry in entries})))
        times = {batch.seq: time_text(datetime.fromisoformat(batch.recorded_at)) for batch in batches}
        for entry in entries:
            amount = money(abs(entry.amount_minor), entry.currency)
            did = f"Reversed {amount} after {entry.why}" if entry.reverses else f"Posted {amount}"
            history.append(f"{did} (entry {entry.seq}, recorded {times[entry.batch]} UTC)")
    heading += "" if stands else "  (reversed)"
    return Explanation(last.ref, last.scheme, (last.payer, last.payee), heading, why, history)


def _why_now(view: View, entry: EntryRow) -> Sequence[str] | None:
    """The facts may have moved on since the entry was posted, without changing its amount."""
    books = view.books(view.schemes[entry.scheme])
    for outcome in books.ask([key_of(entry.subject)], whole=True).values():
        for charge, _ in payable(outcome.assessment, books.rules):
            if charge_id(entry.subject, charge) == entry.ref:
                return charge.why()
    return None


def _of_document(document: Document) -> Explanation:
    def sum_of(amount_minor: int) -> str:
        return money(amount_minor, document.currency)

    why = []
    for line in document.lines:
        why.append("  ".join(filter(None, (line.code, line.scope, sum_of(line.amount_minor), line.clause))))
        why += [f"  {step}" for step in line.working]
        if before := line.due_minor - line.amount_minor:
            why.append(f"  {sum_of(line.due_minor)} due, less {sum_of(before)} on earlier documents")
    kind = document.kind.replace("_", " ")
    heading = f"{document.number}  {sum_of(document.total_minor)}  {kind} from {document.issuer} to {document.party}"
    history = [f"Dated {day_text(document.date)}, for {document.period}", f"Chain head {document.chain_head}"]
    return Explanation(document.number, document.scheme, (document.party,), heading, why, history)
