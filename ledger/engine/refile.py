"""Works derived state out again from the record: after an upgrade of the rules, or on request."""

from collections.abc import Iterator

from events.parsing import load
from ledger.core.chunks import chunks
from ledger.core.clock import Clock
from ledger.core.scheme import Scheme
from ledger.engine.registry import edition
from ledger.engine.session import Session, View
from ledger.store.audit import ACCOUNT
from ledger.store.chain import Standing
from ledger.store.subjects import under
from ledger.store.tables import EventRow

_NOT_SUPERSEDED = (
    "AND NOT EXISTS (SELECT 1 FROM events AS later WHERE later.id = events.id AND later.revision > events.revision)"
)


def outdated(view: View) -> list[Scheme]:
    """The schemes that this ledger last assessed under other rules, or never."""
    editions = {name: standing.edition for name, standing in view.head.schemes.items()}
    return [scheme for scheme in view.schemes if editions.get(scheme.name) != edition(scheme)]


def standing_events(view: View, scheme: Scheme) -> Iterator[tuple[int, str]]:
    """The seq and text of the highest revision of each event that is the scheme's own, or that any scheme takes."""
    types = [name for name in view.schemes.contracts if view.schemes.owners.get(name, scheme) is scheme]
    rows = view.tx.scan(EventRow, f"AND type IN ({', '.join('?' * len(types))}) {_NOT_SUPERSEDED}", *types)
    return ((seq, body) for seq, _, _, _, _, body, *_ in rows)


def refile(session: Session, scheme: Scheme, cause: str) -> None:
    """File the scheme's events afresh. `settle` then posts whatever the rules now say differently."""
    tx, desk, within = session.tx, session.desk(scheme), under(scheme.name)
    before = session.journal.schemes.get(scheme.name)
    session.journal.schemes[scheme.name] = Standing(before.clock if before else Clock(), edition(scheme))
    for name, column in (("subjects", "id"), ("watches", "target"), ("notes", "recipient"), ("tallies", "id")):
        tx.run(f"DELETE FROM {name} WHERE {column} >= ? AND {column} < ?", *within)
    tx.run("DELETE FROM shelves WHERE scheme = ?", scheme.name)
    # A subject that bears a charge must be asked about it, even if no event leads to it now.
    tx.run(
        "INSERT INTO subjects SELECT subject, scheme, 0, 0, 1, 0, 0, NULL, NULL, '', '', '', 0"
        " FROM charges WHERE scheme = ? GROUP BY subject, scheme",
        scheme.name,
    )
    contracts = session.schemes.contracts
    for rows in chunks(standing_events(session, scheme), 10_000):
        session.file(((seq, load(body, contracts), False) for seq, body in rows), only=scheme)
        desk.put_off()
    for close in desk.books.closes():
        desk.file_close(close)
    desk.rework_everything(cause)


def recount(session: Session) -> None:
    """Work the balances and the standing charges out again from the entries."""
    tx = session.tx
    tx.run("DELETE FROM balances")
    tx.run(f"INSERT INTO balances SELECT {ACCOUNT}, SUM(amount_minor) FROM entries GROUP BY {ACCOUNT}")
    tx.run("DELETE FROM charges")
    tx.run(
        "INSERT INTO charges SELECT ref, subject, 0, seq, scheme, book, measure, scope, period, date, payer, payee,"
        " amount_minor FROM entries AS entry WHERE subject <> '' AND reverses IS NULL AND NOT EXISTS"
        " (SELECT 1 FROM entries AS later WHERE later.ref = entry.ref AND later.reverses = entry.seq)"
    )
