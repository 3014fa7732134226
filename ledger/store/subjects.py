"""Reads and writes subjects, and finds those that are due."""

from collections.abc import Collection, Iterable, Iterator
from itertools import starmap
from operator import attrgetter, itemgetter

from msgspec import Struct

from ledger.core.clock import Clock
from ledger.store.derived import ShelfRow, SubjectRow
from ledger.store.transaction import Row, Transaction, columns

_COLUMNS, _SHELF_COLUMNS = ", ".join(columns(SubjectRow)), ", ".join(columns(ShelfRow))
_as_row = attrgetter(*columns(SubjectRow))
_LONGEST_LISTS = 128  # In characters, before a folded subject's are shelved.
FILED = "(events <> '' OR shelf <> 0)"  # Of a row whose file holds an event.
_FURTHEST_WEST_S = 12 * 3600  # No zone's local time runs further behind UTC.
_DUE = "scheme = ? AND wake_s <= ? AND (wake_s <= ? OR wake_local_s <= ?)"


class Subject(Struct, gc=False):
    """A SubjectRow that is cheap to make and to change."""

    id: str
    scheme: str
    wake_s: int | None = None
    wake_local_s: int | None = None
    open_charges: int = 0
    notes_sent: int = 0
    watching: int = 0
    remarks: str | None = None
    state: str | None = None
    open_tallies: str = ""
    settled_tallies: str = ""
    events: str = ""
    shelf: int = 0
    stored: bool = False
    emptied: tuple[int, ...] = ()  # The shelves whose lists it has taken back.

    @property
    def empty(self) -> bool:
        holds = self.events or self.shelf or self.state or self.remarks or self.open_tallies or self.settled_tallies
        return not (holds or self.open_charges or self.notes_sent or self.watching) and self.wake_s is None

    def put_off(self) -> None:
        """Due at once, and from its whole file."""
        self.state, self.wake_s, self.wake_local_s = None, 0, 0


def load(tx: Transaction, ids: Collection[str]) -> Iterator[Subject]:
    return starmap(Subject, tx.fetch(SubjectRow, f"{_COLUMNS}, TRUE", "id", ids))


def unshelve(tx: Transaction, subjects: Iterable[Subject]) -> None:
    """Make their lists whole. Nothing is written until they are saved."""
    while wanted := {subject.shelf: subject for subject in subjects if subject.shelf}:
        subjects = wanted.values()
        for subject in subjects:
            subject.shelf = 0
        for number, _, earlier, tallies, events in tx.fetch(ShelfRow, _SHELF_COLUMNS, "number", wanted):
            subject = wanted[number]
            subject.shelf = earlier if earlier < number else 0  # A damaged chain must not loop.
            subject.emptied += (number,)
            subject.settled_tallies, subject.events = tallies + subject.settled_tallies, events + subject.events


def save(tx: Transaction, subjects: Collection[Subject]) -> None:
    _shelve(tx, subjects)
    kept, dropped = [], []
    for subject in subjects:
        if not subject.empty:
            kept.append(_as_row(subject))
        elif subject.stored:
            dropped.append(subject.id)
    kept.sort(key=itemgetter(0))
    tx.upsert(SubjectRow, kept)
    tx.delete(SubjectRow, "id", dropped)


def _shelve(tx: Transaction, subjects: Collection[Subject]) -> None:
    """A subject with no folded state needs its whole lists every time, so it keeps them."""
    tx.delete(ShelfRow, "number", [number for each in subjects for number in each.emptied])
    folded = [each for each in subjects if each.state and each.events]
    if long := [each for each in folded if len(each.events) + len(each.settled_tallies) > _LONGEST_LISTS]:
        [(last,)] = tx.run("SELECT COALESCE(MAX(number), 0) FROM shelves")
        rows: list[Row] = []
        for number, subject in enumerate(long, last + 1):
            rows.append((number, subject.scheme, subject.shelf, subject.settled_tallies, subject.events))
            subject.shelf, subject.settled_tallies, subject.events = number, "", ""
        tx.insert(ShelfRow, rows)


def due(tx: Transaction, scheme: str, clock: Clock, most: int, kind: str | None = None) -> list[str]:
    # Joining on nothing keeps the planner to the index of wake-ups: the range of ids may hold millions.
    of_kind, within = ("AND id || '' >= ? AND id || '' < ?", under(f"{scheme}\t{kind}")) if kind else ("", ())
    query = f"SELECT id FROM subjects WHERE {_DUE} {of_kind} ORDER BY wake_s LIMIT {most}"
    return [id for (id,) in tx.run(query, scheme, *_bounds(clock), *within)]


def all_due(tx: Transaction, scheme: str, clock: Clock | None) -> Iterator[str]:
    """By `clock`, or ever."""
    bounds = _bounds(clock or Clock(2**62, 0))
    return (id for (id,) in tx.run(f"SELECT id FROM subjects WHERE {_DUE}", scheme, *bounds))


def put_off_all(tx: Transaction, scheme: str, kinds: Iterable[str]) -> None:
    """Make every subject of these kinds due, with those that hold only notes and so have no row."""
    for kind in kinds:
        within = under(f"{scheme}\t{kind}")
        tx.run("UPDATE subjects SET state = NULL, wake_s = 0, wake_local_s = 0 WHERE id >= ? AND id < ?", *within)
        tx.run(
            f"INSERT INTO subjects ({_COLUMNS})"
            " SELECT recipient, ?, 0, 0, 0, 0, 0, NULL, NULL, '', '', '', 0 FROM notes"
            " WHERE recipient >= ? AND recipient < ? GROUP BY recipient ON CONFLICT (id) DO NOTHING",
            scheme,
            *within,
        )


def under(prefix: str) -> tuple[str, str]:
    """The range of ids that are `prefix` or go on from it: a tab sorts just before a line feed."""
    return prefix, prefix + "\n"


def _bounds(clock: Clock) -> tuple[int, int, int]:
    return max(clock.instant_s, clock.local_s + _FURTHEST_WEST_S), clock.instant_s, clock.local_s
