"""The ledger as it was at an earlier recorded time. What was posted comes from the journal, never from the rules."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from sqlmodel import col, select

from ledger.charges import matching
from ledger.core.books import Posted
from ledger.engine.books import POSTED_COLUMNS, posted
from ledger.engine.registry import edition
from ledger.engine.session import Session, View
from ledger.liabilities import Liability, liabilities
from ledger.replay import replay, scratch
from ledger.store.audit import ACCOUNT
from ledger.store.chain import read_schemes
from ledger.store.derived import BalanceRow, ChargeRow
from ledger.store.journal import recorded
from ledger.store.tables import BatchRow, EntryRow

# The rows that `charges` held when the journal had so many entries.
_STOOD = (
    "SELECT ref AS id, subject, 0 AS settled, seq, scheme, book, measure, scope, period, date, payer, payee,"
    " amount_minor FROM entries AS entry WHERE seq <= ? AND subject <> '' AND reverses IS NULL AND NOT EXISTS"
    " (SELECT 1 FROM entries AS later WHERE later.ref = entry.ref AND later.reverses = entry.seq AND later.seq <= ?)"
)


class Past(NamedTuple):
    """The last batch that was recorded by some time. Before the first, `batch` is 0."""

    batch: int
    entries: int
    upgraded: list[str]  # The schemes whose packaged rules have changed since.


def past(view: View, moment: datetime) -> Past:
    latest_first = (col(BatchRow.recorded_at).desc(), col(BatchRow.seq).desc())
    query = select(BatchRow).where(BatchRow.recorded_at <= recorded(moment)).order_by(*latest_first).limit(1)
    for batch in view.tx.all(query):
        then = read_schemes(batch.schemes)
        upgraded = [
            each.name for each in view.schemes if each.name in then and then[each.name].edition != edition(each)
        ]
        return Past(batch.seq, batch.count_of(EntryRow), upgraded)
    return Past(0, 0, [])


def charges_at(
    view: View, then: Past, *, scheme: str | None = None, party: str | None = None, period: str | None = None
) -> Iterator[Posted]:
    condition, values = matching(view, scheme, party, period)
    query = f"SELECT {POSTED_COLUMNS} FROM ({_STOOD}) AS stood WHERE {condition} ORDER BY date, id"
    return map(posted, view.tx.run(query, then.entries, then.entries, *values))


def liabilities_at(view: View, then: Past, *, scheme: str | None = None, party: str | None = None) -> list[Liability]:
    """Caps are not posted. A replay recovers the facts and parameters that they were worked out from."""
    view.schemes.chosen(scheme)  # An unknown name is refused before the long part.
    with scratch(view) as again:
        replay(view, again, then.batch)
        _restore_postings(view, then, again)
        return liabilities(again, scheme=scheme, party=party)


def _restore_postings(view: View, then: Past, into: Session) -> None:
    """Puts what was posted in place of what today's rules make of the same events."""
    into.seal()
    sums = view.tx.run(
        f"SELECT {ACCOUNT}, SUM(amount_minor) FROM entries WHERE seq <= ? GROUP BY {ACCOUNT}", then.entries
    )
    for model, rows in (
        (BalanceRow, [(*account, int(total)) for *account, total in sums]),
        (ChargeRow, view.tx.run(_STOOD, then.entries, then.entries)),
    ):
        into.tx.run(f"DELETE FROM {model.__tablename__}")
        into.tx.insert(model, rows)
