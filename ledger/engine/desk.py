"""One scheme's work in hand: the files that changed, and the subjects that must be assessed again."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from operator import itemgetter

from events.base import Event
from events.common import Parameter
from events.receivables import Waiver
from ledger.core.cash import DOCUMENT
from ledger.core.subjects import CLOSED, RULINGS, Closed, Key, closes_key
from ledger.engine import links
from ledger.engine.assess import Outcome, assess
from ledger.engine.books import SchemeBooks
from ledger.engine.cabinet import key_of
from ledger.engine.causes import Causes
from ledger.engine.memory import remember
from ledger.engine.posting import Posting
from ledger.engine.tallies import count_tallies
from ledger.store import subjects
from ledger.store.derived import NoteRow
from ledger.store.journal import Journal

_DUE_AT_ONCE = 5000  # Bounds the memory that a long clock move or a new rate takes.
_MOST_ROUNDS = 10_000
_CLOCK = "the clock"


Filing = tuple[Key, int, Event, bool]  # A file, an event's seq, the event, and whether it is withdrawn.


class Desk:
    def __init__(self, books: SchemeBooks, journal: Journal) -> None:
        self.books = books
        self._journal = journal
        self._tx, self._scheme, self._cabinet = books.tx, books.scheme, books.cabinet
        self._changed: dict[Key, None] = {}  # Files whose readers are still to be told.
        self._unsaved: dict[Key, None] = {}
        self._fresh: defaultdict[Key, list[Event]] = defaultdict(list)
        self._withdrawn: defaultdict[Key, list[Event]] = defaultdict(list)
        self._disturbed: defaultdict[Key, dict[Key, Sequence[Event]]] = defaultdict(dict)  # By reader, then by file.
        self._causes = Causes(self._withdrawn, self._fresh)
        self._everything: str | None = None  # Why every subject must be reworked, if so.

    def file(self, filings: Sequence[Filing]) -> None:
        cabinet, fresh, keys = self._cabinet, self._fresh, dict.fromkeys(map(itemgetter(0), filings))
        cabinet.load(keys)
        self._changed |= keys
        self._unsaved |= keys
        removed: list[tuple[Key, int]] = []
        for key, seq, event, withdrawn in filings:
            if withdrawn:
                removed.append((key, seq))
                self._withdrawn[key].append(event)
            else:
                cabinet.add(key, seq, event)
                fresh[key].append(event)
        cabinet.remove(removed)
        if RULINGS in keys:
            self.books.forget_rules()
            for ruling in (event for key, _, event, _ in filings if key == RULINGS):
                if isinstance(ruling, Waiver):
                    self._rework_bearer(ruling)
                elif not (isinstance(ruling, Parameter) and self._scheme.parameters.find(ruling.name).billing):
                    self.rework_everything(f"event {ruling.id}")

    def file_close(self, close: Closed) -> None:
        key = closes_key(close.period)
        sender = self._cabinet.id_of(("~close", str(close.number)))
        self._tx.upsert(NoteRow, [(self._cabinet.id_of(key), sender, CLOSED.dump(close))])
        self._cabinet.forget_notes([key])
        self._changed[key] = None
        self._causes.add(key, f"the close of {close.period}")

    def file_document(self, number: str) -> None:
        self._cabinet.forget_notes([(DOCUMENT, number)])
        self._changed[DOCUMENT, number] = None

    def rework_everything(self, cause: str) -> None:
        self._everything = cause

    def settle(self) -> None:
        """Assess every subject that has changed or fallen due, and post the differences."""
        cause, self._everything = self._everything, None
        if cause:
            self.put_off()
            subjects.put_off_all(self._tx, self._scheme.name, self._scheme.kinds)
        elif len(readers := self._readers(self._changed)) > len(self._changed) + _DUE_AT_ONCE:
            cause = self._causes.text(readers[0], _CLOCK)
            self.put_off()
        elif self._changed:
            due = self._due()
            self._pass(due if len(due) < _DUE_AT_ONCE else (), readers, _CLOCK)
        kinds = list(self._scheme.kinds)
        while due := self._due():
            if len(due) == _DUE_AT_ONCE:  # One kind at a time, so that no reader sees only some of its notes.
                for index, kind in enumerate(kinds):
                    while some := self._due(kind):
                        self._pass(some, (), cause or _CLOCK, later=kinds[index + 1 :])
                due = self._due()
            self._pass(due, (), cause or _CLOCK)

    def put_off(self) -> None:
        """Leave the changed subjects for `settle` to find, so that each is assessed once after much filing."""
        self._put_off([*self._readers(self._changed), *(key for key in self._changed if key[0] in self._scheme.kinds)])
        self._save()

    def _put_off(self, keys: Collection[Key]) -> None:
        self._cabinet.load(keys)
        for key in keys:
            self._cabinet.subjects[key].put_off()
            self._unsaved[key] = None

    def _due(self, kind: str | None = None) -> list[Key]:
        return list(map(key_of, subjects.due(self._tx, self._scheme.name, self.books.clock, _DUE_AT_ONCE, kind)))

    def _pass(self, due: Iterable[Key], readers: Sequence[Key], cause: str, later: Collection[str] = ()) -> None:
        """Nothing is posted until every note has arrived, so that no passing state reaches the journal.

        Subjects of the `later` kinds are put off, unposted. A few still send their notes, in case a sender reads them.
        """
        books, cabinet = self.books, self._cabinet
        dirty: dict[str, dict[Key, None]] = {kind: {} for kind in self._scheme.kinds}
        outcomes: dict[Key, Outcome] = {}
        changed: Iterable[Key] = self._changed
        # A new file is already in hand, so a rule that reads one need not be started twice.
        cabinet.open([key for key in self._fresh if not cabinet.subjects[key].stored])
        for key in due:
            dirty.setdefault(key[0], {})[key] = None  # An upgrade may have dropped its kind.
        for _ in range(_MOST_ROUNDS):
            for key in (*changed, *readers):
                if key[0] in dirty:
                    dirty[key[0]][key] = None
            if (kind := next((kind for kind, keys in dirty.items() if keys), None)) is None:
                break
            keys, dirty[kind] = dirty[kind], {}
            if kind in later:
                self._put_off(keys)
                keys = keys if len(keys) <= _DUE_AT_ONCE else {}
            found = assess(
                self._scheme, books.rules, books.clock, cabinet, keys, self._fresh, self._disturbed, self._journal.flush
            )
            outcomes |= {} if kind in later else found
            links.keep_watches(self._tx, cabinet, found.values())
            changed = senders = links.send_notes(self._tx, cabinet, found)
            self._causes.pass_on(senders.items())
            readers = self._readers(senders)
        else:
            raise RuntimeError(f"the subjects of {self._scheme.name} send each other notes without end")
        if outcomes:
            posting = Posting(self._tx, self._journal, self._scheme, books.rules)
            assessed = outcomes.values()
            posting.post(assessed, lambda key: self._causes.text(key, cause))
            count_tallies(self._tx, self._scheme.name, assessed)
            remember(books.clock, assessed)
            self._unsaved |= dict.fromkeys(outcomes)
        self._save()

    def _rework_bearer(self, waiver: Waiver) -> None:
        """A waiver touches one subject. A charge that is posted after it goes straight to the waived book."""
        query = "SELECT subject FROM charges WHERE id = ? AND scheme = ?"
        for (subject,) in self._tx.run(query, waiver.charge, self._scheme.name):
            self._cabinet.load([key := key_of(subject)])
            self._cabinet.subjects[key].state = None
            self._changed[key] = self._unsaved[key] = None
            self._causes.add(key, waiver)

    def _readers(self, files: Iterable[Key]) -> list[Key]:
        pairs = list(links.watchers(self._tx, self._cabinet.by_id(files)))
        self._causes.pass_on(pairs)
        news = {
            file: [*self._fresh.get(file, ()), *self._withdrawn.get(file, ())] for file in {*map(itemgetter(1), pairs)}
        }
        for watcher, file in pairs:
            self._disturbed[watcher][file] = news[file]
        return [watcher for watcher, _ in pairs]

    def _save(self) -> None:
        if self._unsaved:
            self._tx.winding_up()
        self._journal.flush()
        subjects.save(self._tx, [self._cabinet.subjects[key] for key in self._unsaved])
        self._cabinet.clear()
        for held in (self._changed, self._unsaved, self._fresh, self._withdrawn, self._disturbed, self._causes):
            held.clear()
