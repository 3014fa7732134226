"""Proves the ledger: the hash chain, the balances, the documents, and a replay of everything."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from heapq import merge
from itertools import chain, groupby, islice, starmap
from operator import itemgetter

from ledger.book import Ledger
from ledger.core.chunks import chunks
from ledger.core.money import money
from ledger.documents import Document, DocumentLine
from ledger.engine.refile import recount, refile
from ledger.engine.session import View
from ledger.replay import Progress, Reissue, replay, scratch
from ledger.store.audit import balance_faults, chain_faults
from ledger.store.derived import ChargeRow, SubjectRow, TallyRow, WatchRow
from ledger.store.subjects import FILED, Subject, unshelve
from ledger.store.tables import DocumentRow
from ledger.store.transaction import Row, Transaction

_MOST_FAULTS = 50
_IN_USE = f"AND ({FILED} OR wake_s IS NOT NULL OR remarks IS NOT NULL)"


def verify(ledger: Ledger, progress: Progress = lambda events: None) -> list[str]:
    """The faults, in the order of the record. Nothing is replayed from a record that was altered."""
    with ledger.read() as view:
        if faults := list(islice(chain_faults(view.tx), _MOST_FAULTS)):
            return faults
        faults = list(islice(chain(balance_faults(view.tx), _document_faults(view)), _MOST_FAULTS))
        with scratch(view) as again:
            for reissue in replay(view, again, view.head.seq, progress):
                faults += _close_faults(reissue)
            faults += islice(_replay_faults(view, again), _MOST_FAULTS)
        for scheme in view.schemes:
            faults += [remark.reason for remark in view.books(scheme).remarks() if remark.kind == "failed"]
        return faults[:_MOST_FAULTS]


def rebuild(ledger: Ledger) -> None:
    """Throw the derived tables away, and work them out again from the record."""
    with ledger.write("rebuild") as session:
        recount(session)
        for scheme in ledger.schemes:
            refile(session, scheme, "a rebuild")


def _document_faults(view: View) -> Iterator[str]:
    entered: dict[str, int] = dict(
        view.tx.run("SELECT ref, SUM(amount_minor) FROM entries WHERE subject = '' GROUP BY ref")
    )
    serials: Counter[str] = Counter()
    for _, _, _, scheme, serial, number, _, body, _ in view.tx.scan(DocumentRow):
        if serial != serials[scheme] + 1:
            yield f"the numbers of {scheme} have a gap before {number}"
        serials[scheme] = serial
        document = Document.model_validate_json(body)
        if document.total_minor + document.added_vat_minor != entered.get(number, 0):
            yield f"document {number} differs from its entries"


def _close_faults(reissue: Reissue) -> Iterator[str]:
    name = f"close {reissue.close.seq} ({reissue.close.scheme} {reissue.close.period})"
    if reissue.refusal:
        yield f"a replay refuses {name}: {reissue.refusal}"
        return
    issued, again = _amounts({each.party: each.lines for each in reissue.issued}), _amounts(reissue.lines)
    for key in sorted(issued.keys() | again.keys()):
        if (was := issued.get(key, 0)) != (now := again.get(key, 0)):
            yield f"{name} issued {was} minor units for {' '.join(key).strip()}, and a replay gives {now}"


def _amounts(lines: Mapping[str, Sequence[DocumentLine]]) -> dict[tuple[str, ...], int]:
    return {
        (party, code, line.scope): amount_minor
        for party, own in lines.items()
        for line in own
        for code, amount_minor in ((line.code, line.amount_minor), (f"VAT on {line.code}", line.vat_minor))
    }


def _replay_faults(view: View, again: View) -> Iterator[str]:
    def charge(row: Row | None) -> str:
        if row is None:
            return "nothing"
        scheme, _, measure, _, _, day, payer, payee, amount_minor = row[1:]
        return f"{measure} {money(amount_minor, view.schemes[scheme].currency)} {payer} to {payee} on {day}"

    for id, ours, theirs in _differing(view, again, _charges):
        yield f"charge {id} stands as {charge(ours)}, and a replay gives {charge(theirs)}"
    for id, *_ in _differing(view, again, _counts):
        yield f"the count of {' '.join(id.split())} differs from a replay's"
    # These decide what is charged next, so a fault in them would show only later.
    for id, ours, theirs in _differing(view, again, _outlooks):
        if not (ours and theirs) or ours[2:] != theirs[2:] or ours[1] > theirs[1]:
            yield f"the file, remarks or wake-up of {' '.join(id.split())} differ from a replay's"
    for rows in chunks(again.tx.scan(SubjectRow, "AND watching > 0"), 5000):
        ids = [row[0] for row in rows]
        kept, needed = (set(each.tx.fetch(WatchRow, "watcher, target", "watcher", ids)) for each in (view, again))
        for watcher, target in sorted(needed - kept):
            yield f"{' '.join(watcher.split())} does not watch {' '.join(target.split())}, as it does in a replay"


def _charges(tx: Transaction) -> Iterator[Row]:
    return map(itemgetter(0, *range(4, 13)), tx.scan(ChargeRow))


def _counts(tx: Transaction) -> Iterator[Row]:
    return map(itemgetter(0, 2), tx.scan(TallyRow, "AND count <> 0"))


def _outlooks(tx: Transaction) -> Iterator[Row]:
    for subjects in chunks(starmap(Subject, tx.scan(SubjectRow, _IN_USE)), 5000):
        unshelve(tx, subjects)
        for each in subjects:
            yield each.id, math.inf if each.wake_s is None else each.wake_s, each.remarks, each.events.count(" ")


def _differing(
    view: View, again: View, compared: Callable[[Transaction], Iterator[Row]]
) -> Iterator[tuple[str, Row | None, Row | None]]:
    def side(index: int, of: View) -> Iterator[tuple[str, int, Row]]:
        return ((row[0], index, row) for row in compared(of.tx))

    for id, group in groupby(merge(side(0, view), side(1, again)), key=itemgetter(0)):
        rows = {index: row for _, index, row in group}
        if rows.get(0) != rows.get(1):
            yield id, rows.get(0), rows.get(1)
