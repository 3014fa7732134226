"""The backing sheet: every charge behind a document, from the journal as it stood at the close."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Literal, NamedTuple

from ledger.core.documents import Backing, Document
from ledger.engine.session import View
from ledger.store.journal import ACCRUED, WAIVED, Entry
from ledger.store.tables import DocumentRow, EntryRow

_FEW_PARTIES = 200  # Beyond this, the database is asked for everyone's entries.

Posting = tuple[int, Entry]


class Backed(NamedTuple):
    id: str
    date: date
    period: str
    measure: str
    scope: str
    payer: str
    payee: str
    amount_minor: int  # Before caps. Positive if the document's party pays it.
    clause: str
    why: Sequence[str]
    # Against the document that this one follows. Reversed and waived charges are no part of what is due.
    status: Literal["new", "unchanged", "reversed", "waived"]

    @property
    def stands(self) -> bool:
        return self.status in ("new", "unchanged")


def backing_sheets(view: View, documents: Sequence[Document]) -> dict[str, list[Backed]]:
    """By number. The journal is read once for each scheme, however many documents there are."""
    sheets = {}
    numbers = {document.backing.follows for document in documents} - {None}
    rows = view.tx.fetch(DocumentRow, "number, body", "number", numbers)
    followed = {number: Document.model_validate_json(body).backing for number, body in rows}
    for scheme in {document.scheme for document in documents}:
        own = [document for document in documents if document.scheme == scheme]
        postings = _postings(view, own)
        for document in own:
            sheet = _sheet(document, followed.get(document.backing.follows), postings[document.party])
            sheets[document.number] = sorted(sheet, key=lambda each: (each.date, each.measure, each.scope, each.id))
    return sheets


def _postings(view: View, documents: Sequence[Document]) -> dict[str, list[Posting]]:
    found: dict[str, list[Posting]] = {document.party: [] for document in documents}
    periods = sorted({period for document in documents for period in document.backing.periods})
    condition = f"AND seq <= ? AND scheme = ? AND book IN (?, ?) AND period IN ({_marks(len(periods))})"
    values = [max(document.backing.entries for document in documents), documents[0].scheme, ACCRUED, WAIVED, *periods]
    if len(found) <= _FEW_PARTIES:
        condition += f" AND (payer IN ({_marks(len(found))}) OR payee IN ({_marks(len(found))}))"
        values += [*found, *found]
    for row in view.tx.scan(EntryRow, condition, *values):
        entry = Entry._make(row[2:-1])
        for party in found.keys() & {entry.payer, entry.payee}:
            found[party].append((row[0], entry))
    return found


def _sheet(document: Document, earlier: Backing | None, postings: Sequence[Posting]) -> Iterator[Backed]:
    backing = document.backing
    history: defaultdict[str, list[Posting]] = defaultdict(list)
    for seq, entry in postings:
        if _covers(backing, entry) and seq <= backing.entries:
            history[entry.ref].append((seq, entry))
    for own in history.values():
        now, before = _standing(own, backing.entries), _standing(own, backing.entries_before)
        if not (before and before.book == ACCRUED and earlier and _covers(earlier, before)):
            before = None  # It may have been in the journal then, but it was not behind that document.
        if now and now.book == WAIVED:
            yield _backed(document, now, "waived")
        elif now and before and now._replace(why="") == before._replace(why=""):
            yield _backed(document, now, "unchanged")
        else:
            if before:
                yield _backed(document, before, "reversed")
            if now:
                yield _backed(document, now, "new")


def _covers(backing: Backing, entry: Entry) -> bool:
    return entry.period in backing.periods and backing.closed_for in (None, entry.payer, entry.payee)


def _standing(postings: Sequence[Posting], through: int) -> Entry | None:
    """A charge's entries take turns to post it and to reverse it, so the last one says how it stands."""
    last = next((entry for seq, entry in reversed(postings) if seq <= through), None)
    return last if last and last.reverses is None else None


def _backed(document: Document, entry: Entry, status: Literal["new", "unchanged", "reversed", "waived"]) -> Backed:
    return Backed(
        id=entry.ref,
        date=date.fromisoformat(entry.date),
        period=entry.period,
        measure=entry.measure,
        scope=entry.scope,
        payer=entry.payer,
        payee=entry.payee,
        amount_minor=entry.amount_minor if entry.payer == document.party else -entry.amount_minor,
        clause=entry.clause,
        why=entry.why.split("\n"),
        status=status,
    )


def _marks(count: int) -> str:
    return ", ".join("?" * count) or "NULL"
