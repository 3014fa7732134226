"""One scheme's subjects and files within one transaction, loaded in bulk and kept until cleared."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from itertools import chain, filterfalse
from types import MappingProxyType

from events.base import Event
from events.parsing import Contracts, load
from ledger.core.cash import DOCUMENT
from ledger.core.subjects import Extract, File, Key
from ledger.store import subjects
from ledger.store.derived import NoteRow
from ledger.store.subjects import Subject
from ledger.store.tables import DocumentRow, EventRow
from ledger.store.transaction import Transaction

_NO_NOTES: Mapping[Key, str] = MappingProxyType({})


def key_of(subject_id: str) -> Key:
    return tuple(subject_id.split("\t")[1:])


class Cabinet:
    def __init__(self, tx: Transaction, scheme: str, contracts: Contracts) -> None:
        self._tx = tx
        self._scheme = scheme
        self._contracts = contracts
        self.subjects: dict[Key, Subject] = {}
        self.files: dict[Key | Extract, File] = {}
        self.inboxes: dict[Key, Mapping[Key, str]] = {}
        self.parsed: dict[str, Event] = {}  # By seq, as a subject lists them.

    def id_of(self, key: Key) -> str:
        return "\t".join((self._scheme, *key))

    def by_id(self, keys: Iterable[Key]) -> dict[str, Key]:
        prefix, join = self._scheme + "\t", "\t".join
        return {prefix + join(key): key for key in keys}

    def load(self, keys: Iterable[Key]) -> None:
        """Fill `subjects`. One that was never stored starts empty."""
        wanted = self.by_id(filterfalse(self.subjects.__contains__, keys))
        self.subjects |= {wanted.pop(subject.id): subject for subject in subjects.load(self._tx, wanted)}
        self.subjects |= {key: Subject(id, self._scheme) for id, key in wanted.items()}

    def load_notes(self, keys: Iterable[Key]) -> None:
        """Fill `inboxes`, for subjects that are loaded."""
        wanted = {self.subjects[key].id: key for key in keys if key not in self.inboxes}
        if not wanted:
            return
        found: defaultdict[Key, dict[Key, str]] = defaultdict(dict)
        # One look at the range that they span is cheaper, where few subjects are sent notes.
        query = "SELECT 1 FROM notes WHERE recipient >= ? AND recipient <= ? LIMIT 1"
        first, last = min(wanted), max(wanted)
        if first == last or self._tx.run(query, first, last):
            for recipient, sender, body in self._tx.fetch(NoteRow, "recipient, sender, body", "recipient", wanted):
                found[wanted[recipient]][key_of(sender)] = body
        # A document is already in the record, so the note that its file holds is not stored again.
        prefix = self.id_of((DOCUMENT, ""))
        numbers = [id.removeprefix(prefix) for id in wanted if id.startswith(prefix)] if last >= prefix else []
        for scheme, number, body in self._tx.fetch(DocumentRow, "scheme, number, body", "number", numbers):
            if scheme == self._scheme:
                found[DOCUMENT, number][(DOCUMENT,)] = body
        self.inboxes |= dict.fromkeys(wanted.values(), _NO_NOTES) | found

    def open(self, wanted: Collection[Key | Extract]) -> None:
        """Fill `files`."""
        wanted = [each for each in wanted if each not in self.files]
        self._open_files([each for each in wanted if not isinstance(each, Extract)])
        self._open_extracts([each for each in wanted if isinstance(each, Extract)])

    def _open_files(self, keys: Sequence[Key]) -> None:
        self.load(keys)
        self.load_notes(keys)
        opened = [self.subjects[key] for key in keys]
        subjects.unshelve(self._tx, opened)
        listed = [subject.events.split() for subject in opened]
        self._read(listed)
        event = self.parsed.__getitem__
        for key, seqs in zip(keys, listed, strict=True):
            self.files[key] = File(list(map(event, seqs)), self.inboxes[key])

    def _open_extracts(self, extracts: Collection[Extract]) -> None:
        """Filing does not keep these up to date. Only rules ask for them, when the filing is over."""
        self.load(each.key for each in extracts)
        copies = {key: copy(self.subjects[key]) for key, _ in extracts}  # So that their shelves stay as they are.
        subjects.unshelve(self._tx, copies.values())
        listed = {each: copies[each.key].events.split() for each in extracts}
        self._read(listed.values(), {name for each in extracts for name in each.types})
        for each, seqs in listed.items():
            read = filter(None, map(self.parsed.get, seqs))
            self.files[each] = File([event for event in read if event.type in each.types], _NO_NOTES)

    def _read(self, listed: Iterable[list[str]], types: Collection[str] | None = None) -> None:
        unread = set(chain.from_iterable(listed)).difference(self.parsed)
        for seq, name, body in self._tx.fetch(EventRow, "seq, type, body", "seq", list(map(int, unread))):
            if types is None or name in types:
                self.parsed[str(seq)] = load(body, self._contracts)

    def file(self, key: Key) -> File:
        if key not in self.files:
            self.open([key])
        return self.files[key]

    def add(self, key: Key, seq: int, event: Event) -> None:
        self.parsed[listed := str(seq)] = event
        self.subjects[key].events += listed + " "
        self.files.pop(key, None)

    def remove(self, removed: Collection[tuple[Key, int]]) -> None:
        """What a subject folded may rest on an event that is taken out, so that goes too."""
        subjects.unshelve(self._tx, [self.subjects[key] for key, _ in removed])
        for key, seq in removed:
            subject = self.subjects[key]
            subject.events, subject.state = f" {subject.events}".replace(f" {seq} ", " ")[1:], None
            self.files.pop(key, None)

    def forget_notes(self, keys: Iterable[Key]) -> None:
        for key in keys:
            self.inboxes.pop(key, None)
            self.files.pop(key, None)

    def clear(self) -> None:
        for held in (self.subjects, self.files, self.inboxes, self.parsed):
            held.clear()
