"""How subjects bear on each other: the notes that they send, and the files that they watch."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from ledger.core.subjects import Key
from ledger.engine.assess import Outcome
from ledger.engine.cabinet import Cabinet, key_of
from ledger.store.derived import NoteRow, WatchRow
from ledger.store.transaction import Row, Transaction


def send_notes(tx: Transaction, cabinet: Cabinet, outcomes: Mapping[Key, Outcome]) -> dict[Key, Key]:
    """Store the notes that changed. Returns each file that changed, with a sender that changed it."""
    senders = {
        outcome.subject.id: key
        for key, outcome in outcomes.items()
        if (outcome.assessment.notes or outcome.subject.notes_sent) and not outcome.failure
    }
    before: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for sender, recipient, body in tx.fetch(NoteRow, "sender, recipient, body", "sender", senders):
        before[sender][recipient] = body
    changed: dict[Key, Key] = {}
    written: list[Row] = []
    dropped: list[Row] = []
    for sender, key in senders.items():
        notes, stale = outcomes[key].assessment.notes, before[sender]
        outcomes[key].subject.notes_sent = len(notes)
        for to, body in notes.items():
            if stale.pop(recipient := cabinet.id_of(to), None) != body:
                written.append((recipient, sender, body))
                changed[to] = key
        for recipient in stale:
            dropped.append((recipient, sender))
            changed[key_of(recipient)] = key
    tx.upsert(NoteRow, sorted(written))
    tx.delete_rows(NoteRow, dropped)
    cabinet.forget_notes(changed)
    return changed


def keep_watches(tx: Transaction, cabinet: Cabinet, outcomes: Iterable[Outcome]) -> None:
    """Folded state may rest on any file read since the last rework, so only a rework ends a watch."""
    ended: list[str] = []
    begun: list[Row] = []
    for outcome in outcomes:
        subject = outcome.subject
        if outcome.whole and subject.watching:
            ended.append(subject.id)
            subject.watching = 0
        if outcome.watched:
            subject.watching = 1
            for target in outcome.watched:
                begun.append((cabinet.id_of(target), subject.id))
    tx.delete(WatchRow, "watcher", ended)
    tx.upsert(WatchRow, begun)


def watchers(tx: Transaction, files: Mapping[str, Key]) -> Iterator[tuple[Key, Key]]:
    """Each subject that watches one of these files, which are given by id, with that file."""
    for watcher, target in tx.fetch(WatchRow, "watcher, target", "target", files):
        yield key_of(watcher), files[target]
